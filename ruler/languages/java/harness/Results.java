package ruler;

import java.lang.reflect.InvocationTargetException;
import java.nio.file.Path;
import java.util.*;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.BaseStream;

/** Awaits a method's result, or drains it into a list. */
final class Results {
    private static final int MOST_ITEMS = 200;
    /** It shows as opaque. */
    private static final Object REST = new Object();

    private Results() {}

    /** An iterable of a class with a name stays an object, unless it is declared as no more than `Iterable`. */
    static Object settled(Object result, Class<?> declared) throws InvocationTargetException {
        if (result instanceof Future<?> future) return settled(awaited(future), Object.class);
        if (result instanceof Iterator<?> items) return drained(items);
        if (result instanceof Enumeration<?> items) return drained(items.asIterator());
        if (result instanceof BaseStream<?, ?> items) return drained(items.iterator());
        if (!(result instanceof Iterable<?> items) || result instanceof Collection || result instanceof Path) return result;
        Class<?> kind = result.getClass();
        return declared == Iterable.class || kind.isSynthetic() || kind.isAnonymousClass() ? drained(items.iterator()) : result;
    }

    private static Object awaited(Future<?> future) throws InvocationTargetException {
        try {
            return future.get();
        } catch (ExecutionException | InterruptedException failure) {
            Throwable thrown = failure;
            while ((thrown instanceof ExecutionException || thrown instanceof CompletionException) && thrown.getCause() != null) {
                thrown = thrown.getCause();
            }
            throw new InvocationTargetException(thrown);
        }
    }

    /** Whatever the program throws here is its failure, as in the call. */
    private static List<Object> drained(Iterator<?> iterator) throws InvocationTargetException {
        List<Object> items = new ArrayList<>();
        try {
            while (items.size() <= MOST_ITEMS && iterator.hasNext()) {
                items.add(items.size() < MOST_ITEMS ? settled(iterator.next(), Object.class) : REST);
            }
        } catch (RuntimeException | Error thrown) {
            throw new InvocationTargetException(thrown);
        }
        return items;
    }
}
