package ruler;

import java.io.File;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.*;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.*;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Makes the values that hold no others, from what `Tagged` has opened. */
final class Scalars {
    /** Each of these throws a RuntimeException where a value does not fit. */
    static final Map<Class<?>, Function<Object, Object>> MAKERS = new HashMap<>();

    static {
        add(Scalars::octet, byte.class, Byte.class);
        add(value -> decimal(value).shortValueExact(), short.class, Short.class);
        add(value -> decimal(value).intValueExact(), int.class, Integer.class);
        add(value -> decimal(value).longValueExact(), long.class, Long.class);
        add(value -> ((Number) value).floatValue(), float.class, Float.class);
        add(value -> ((Number) value).doubleValue(), double.class, Double.class);
        add(value -> decimal(value).toBigIntegerExact(), BigInteger.class);
        add(Scalars::decimal, BigDecimal.class);
        add(Scalars::truth, boolean.class, Boolean.class);
        add(Scalars::character, char.class, Character.class);
        add(Scalars::text, String.class, CharSequence.class);
        add(value -> new StringBuilder(text(value)), StringBuilder.class);
        add(value -> new StringBuffer(text(value)), StringBuffer.class);
        add(Scalars::ofText, Path.class, File.class, URI.class, UUID.class, ZoneId.class, Charset.class, Pattern.class);
        add(Scalars::ofMoment, Instant.class, LocalDate.class, LocalDateTime.class, ZonedDateTime.class,
                OffsetDateTime.class, Date.class, Calendar.class, GregorianCalendar.class);
        add(Scalars::natural, Temporal.class, TemporalAccessor.class, TemporalAmount.class, LocalTime.class, Duration.class);
        add(Scalars::period, Period.class);
    }

    private interface Maker {
        Object make(Object value, Class<?> kind);
    }

    private Scalars() {}

    private static void add(Function<Object, Object> maker, Class<?>... kinds) {
        for (Class<?> kind : kinds) MAKERS.put(kind, maker);
    }

    private static void add(Maker maker, Class<?>... kinds) {
        for (Class<?> kind : kinds) MAKERS.put(kind, value -> kind.cast(maker.make(value, kind)));
    }

    /** What a Java programmer would pass where the type says little. */
    static Object natural(Object value, Class<?> kind) {
        if (value instanceof Instant) return ofMoment(value, LocalDateTime.class);
        if (!(value instanceof BigInteger integer) || integer.bitLength() >= Long.SIZE) return value;
        if (integer.bitLength() < Integer.SIZE) return integer.intValue();
        return integer.longValue();
    }

    /** Bytes pass as bytes, signed or not. */
    private static Object octet(Object value) {
        int number = decimal(value).intValueExact();
        return number >= 0 && number <= 0xff ? (byte) number : decimal(value).byteValueExact();
    }

    private static BigDecimal decimal(Object value) {
        return value instanceof BigInteger whole ? new BigDecimal(whole) : new BigDecimal(((Number) value).toString());
    }

    private static Boolean truth(Object value) {
        return BigInteger.ZERO.equals(value) || BigInteger.ONE.equals(value)
                ? BigInteger.ONE.equals(value)
                : (boolean) value;
    }

    private static Character character(Object value) {
        return value instanceof String text && text.length() == 1 ? text.charAt(0) : (char) value;
    }

    /** A string and a list of its characters stand for each other. */
    private static String text(Object value) {
        if (value instanceof String || value instanceof Character) return value.toString();
        StringBuilder text = new StringBuilder();
        for (Object item : (List<?>) value) text.append(character(Tagged.opened(item)));
        return text.toString();
    }

    private static Object ofText(Object value, Class<?> kind) {
        String text = (String) value;
        if (kind == Path.class) return Path.of(text);
        if (kind == File.class) return new File(text);
        if (kind == URI.class) return URI.create(text);
        if (kind == UUID.class) return UUID.fromString(text);
        if (kind == ZoneId.class) return ZoneId.of(text);
        return kind == Charset.class ? Charset.forName(text) : Pattern.compile(text);
    }

    /** A date and the instant at its midnight stand for each other. */
    private static Object ofMoment(Object value, Class<?> kind) {
        Instant instant = Snapshot.instant(value);
        ZonedDateTime reading = instant.atZone(ZoneOffset.UTC);
        if (kind == ZonedDateTime.class) return reading;
        if (kind == OffsetDateTime.class) return reading.toOffsetDateTime();
        if (kind == LocalDateTime.class) return reading.toLocalDateTime();
        if (kind == LocalDate.class && reading.toLocalTime().equals(LocalTime.MIDNIGHT)) return reading.toLocalDate();
        if (kind == Date.class) return Date.from(instant);
        if (!Calendar.class.isAssignableFrom(kind)) return instant;
        Calendar calendar = new GregorianCalendar();
        calendar.setTimeInMillis(instant.toEpochMilli());
        return calendar;
    }

    private static Period period(Object value) {
        Duration span = (Duration) value;
        if (!span.equals(Duration.ofDays(span.toDays()))) throw new ArithmeticException();
        return Period.ofDays(Math.toIntExact(span.toDays()));
    }

    /** The constant of this name, whatever its case. */
    static Object constant(String name, Class<?> enumeration) {
        Object found = null;
        for (Object each : enumeration.getEnumConstants()) {
            String own = ((Enum<?>) each).name();
            if (own.equals(name) || found == null && loose(own).equals(loose(name))) found = each;
        }
        return Objects.requireNonNull(found);
    }

    /** The same for `unit_price` and `unitPrice`. */
    static String loose(String name) {
        return name.replace("_", "").toLowerCase(Locale.ROOT);
    }
}
