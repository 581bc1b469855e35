package ruler;

import java.time.*;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.Locale;
import java.util.TimeZone;

/** What a program calls in place of the JDK's ways to read the time, named as `Bytecode` says. */
public final class StoppedClock {
    /** 2024-03-15T12:00:00Z */
    private static final long NOW = 1_710_504_000_000L;
    /** After so many in a run, each takes a millisecond, so that a loop that waits for the clock ends. */
    private static final int STILL_READINGS = 10_000;

    private StoppedClock() {}

    public static long System$currentTimeMillis() {
        return NOW + Math.max(Run.current.clockReadings.getAndIncrement() - STILL_READINGS, 0);
    }

    public static Instant Instant$now() { return Instant.ofEpochMilli(System$currentTimeMillis()); }

    public static Clock Clock$system(ZoneId zone) { return Clock.fixed(Instant$now(), zone); }
    public static Clock Clock$systemUTC() { return Clock$system(ZoneOffset.UTC); }
    public static Clock Clock$systemDefaultZone() { return Clock$system(ZoneId.systemDefault()); }

    public static LocalDate LocalDate$now() { return LocalDate.now(Clock$systemDefaultZone()); }
    public static LocalDate LocalDate$now(ZoneId zone) { return LocalDate.now(Clock$system(zone)); }
    public static LocalDateTime LocalDateTime$now() { return LocalDateTime.now(Clock$systemDefaultZone()); }
    public static LocalDateTime LocalDateTime$now(ZoneId zone) { return LocalDateTime.now(Clock$system(zone)); }
    public static LocalTime LocalTime$now() { return LocalTime.now(Clock$systemDefaultZone()); }
    public static LocalTime LocalTime$now(ZoneId zone) { return LocalTime.now(Clock$system(zone)); }
    public static ZonedDateTime ZonedDateTime$now() { return ZonedDateTime.now(Clock$systemDefaultZone()); }
    public static ZonedDateTime ZonedDateTime$now(ZoneId zone) { return ZonedDateTime.now(Clock$system(zone)); }
    public static OffsetDateTime OffsetDateTime$now() { return OffsetDateTime.now(Clock$systemDefaultZone()); }
    public static OffsetDateTime OffsetDateTime$now(ZoneId zone) { return OffsetDateTime.now(Clock$system(zone)); }
    public static OffsetTime OffsetTime$now() { return OffsetTime.now(Clock$systemDefaultZone()); }
    public static OffsetTime OffsetTime$now(ZoneId zone) { return OffsetTime.now(Clock$system(zone)); }
    public static Year Year$now() { return Year.now(Clock$systemDefaultZone()); }
    public static Year Year$now(ZoneId zone) { return Year.now(Clock$system(zone)); }
    public static YearMonth YearMonth$now() { return YearMonth.now(Clock$systemDefaultZone()); }
    public static YearMonth YearMonth$now(ZoneId zone) { return YearMonth.now(Clock$system(zone)); }
    public static MonthDay MonthDay$now() { return MonthDay.now(Clock$systemDefaultZone()); }
    public static MonthDay MonthDay$now(ZoneId zone) { return MonthDay.now(Clock$system(zone)); }

    public static Date Date$new() { return new Date(System$currentTimeMillis()); }
    public static GregorianCalendar GregorianCalendar$new() { return stopped(new GregorianCalendar()); }
    public static Calendar GregorianCalendar$getInstance() { return Calendar$getInstance(); }
    public static Calendar Calendar$getInstance() { return stopped(Calendar.getInstance()); }
    public static Calendar Calendar$getInstance(TimeZone zone) { return stopped(Calendar.getInstance(zone)); }
    public static Calendar Calendar$getInstance(Locale locale) { return stopped(Calendar.getInstance(locale)); }

    public static Calendar Calendar$getInstance(TimeZone zone, Locale locale) {
        return stopped(Calendar.getInstance(zone, locale));
    }

    private static <T extends Calendar> T stopped(T calendar) {
        calendar.setTimeInMillis(System$currentTimeMillis());
        return calendar;
    }
}
