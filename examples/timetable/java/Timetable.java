import java.util.ArrayList;
import java.util.List;

public class Timetable {
    private final List<Integer> departures = new ArrayList<>();

    public void add(int minute) {
        departures.add(Clock.wrap(minute));
    }

    public int countWithin(int now, int limit) {
        int count = 0;
        for (int departure : departures) {
            if (Clock.waitingTime(now, departure) < limit) {
                count++;
            }
        }
        return count;
    }
}
