package store;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;

public class Shop {
    static final int SIX = gcd(30, 6);

    enum Level { LOW, HIGH }

    static class Point {
        int x, y;

        Point(int x, int y) { this.x = x; this.y = y; }
    }

    static int gcd(int a, int b) { return b == 0 ? a : gcd(b, a % b); }

    static void drain(int... items) { java.util.Arrays.fill(items, 0); }

    static int rank(Level level) { return level.ordinal(); }

    static int norm(Point point) { return gcd(point.x, point.y); }

    static int apply(IntUnaryOperator function) { return function.applyAsInt(1); }

    static void unused() {}

    static class Stack<T> {
        private final List<T> items;

        Stack(List<T> items) { this(items, 0); }

        private Stack(List<T> items, int unused) { this.items = new ArrayList<>(items); }

        static <T> Stack<T> of(T item) { return new Stack<>(List.of(item)); }

        void push(T item) { items.add(item); }

        T pop() {
            if (size() == 0) throw new IllegalStateException("empty");
            return items.remove(size() - 1);
        }

        int size() { return items.size(); }

        void absorb(Stack<T> other) { items.addAll(other.items); }
    }

    public static void main(String[] args) { gcd(8, 4); }
}
