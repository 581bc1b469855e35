/** The fees and spaces of a car park. */
public class Parking {
    static final int MINUTES_PER_DAY = 24 * 60;

    public static int minutesParked(int arrival, int departure) {
        return Math.floorMod(departure - arrival, MINUTES_PER_DAY);
    }

    /** The first free space, or null if the car park is full. */
    public static Integer firstFree(boolean[] taken) {
        for (int space = 0; space < taken.length; space++) {
            if (!taken[space]) {
                return space;
            }
        }
        return null;
    }

    public static int fee(int minutes) {
        throw new UnsupportedOperationException("not ported yet");
    }
}
