public final class Clock {
    static final int MINUTES_PER_DAY = 24 * 60;

    public static int wrap(int minutes) {
        return minutes % MINUTES_PER_DAY;
    }

    public static int waitingTime(int now, int then) {
        return wrap(then - now);
    }
}
