package ruler;

import java.util.Collections;
import java.util.Locale;
import java.util.Objects;
import java.util.Properties;
import java.util.TimeZone;
import java.util.logging.LogManager;
import java.util.logging.Logger;

/** The JDK's settings as they were before any program ran. `needs.py` lists those that cannot be put back. */
final class Defaults {
    private final Locale locale = Locale.getDefault();
    private final Locale display = Locale.getDefault(Locale.Category.DISPLAY);
    private final Locale format = Locale.getDefault(Locale.Category.FORMAT);
    private final Properties properties = (Properties) System.getProperties().clone();

    /** False if the program has set one of the JDK's own properties, many of which are read only once. */
    boolean restore(boolean logs) {
        Properties left = System.getProperties();
        System.setProperties((Properties) properties.clone());
        Locale.setDefault(locale);
        Locale.setDefault(Locale.Category.DISPLAY, display);
        Locale.setDefault(Locale.Category.FORMAT, format);
        TimeZone.setDefault(null);
        Thread.setDefaultUncaughtExceptionHandler(null);
        if (logs) resetLoggers();
        for (var each : left.entrySet()) {
            boolean changed = !Objects.equals(each.getValue(), properties.get(each.getKey()));
            if (changed && each.getKey().toString().matches("(javax?|jdk|sun)\\..*")) return false;
        }
        return true;
    }

    private static void resetLoggers() {
        LogManager manager = LogManager.getLogManager();
        manager.reset();
        for (String name : Collections.list(manager.getLoggerNames())) {
            Logger logger = manager.getLogger(name);
            if (logger == null) continue;
            logger.setFilter(null);
            logger.setUseParentHandlers(true);
        }
        Logger.getLogger("").addHandler(new java.util.logging.ConsoleHandler());
    }
}
