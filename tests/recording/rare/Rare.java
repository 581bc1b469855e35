import java.util.*;

/** Each call with one of the numbers from 3001 on is the only one to take some branch. */
public class Rare {
    static final int WIDE = 2 > 1 ? 3007 : 0;

    public static int pick(int n) {
        if (n == 3001) return 1;
        Helper.help(n);
        int total = n == 3003 ? 1 : 2, later;
        boolean isIt = n == 3004 && n > 0;
        List.of(n).stream().filter(each -> { if (each == 3005) return false; return true; }).count();
        for (int k = n; k == 3006; k++) total++;
        switch (n) {
            case WIDE -> total++;
            default -> total--;
        }
        total += switch (n) { case 3008 -> 5; default -> 6; };
        Object boxed = n;
        if (n >= 0 && boxed instanceof Integer whole && (later = whole) >= 0) total += later + whole;
        while (true) return total / (n - 3009);
    }

    public static boolean is_last(int n) {
        return n == 3010;
    }

    private static class Helper {
        static void help(int n) {
            if (n != 3002) n++;
        }
    }

    public static class Pile {
        private final List<Integer> items;

        public Pile() {
            super();
            items = new ArrayList<>();
        }

        public void push(int n) {
            if (items.size() == 70) items.clear();
            items.add(n);
        }
    }

    public static void main(String[] words) {
        for (int n = 0; n < 5000; n++) {
            try {
                is_last(n);
                pick(n);
            } catch (ArithmeticException expected) {
            }
        }
        Pile pile = new Pile();
        for (int n = 0; n < 100; n++) pile.push(n);
    }
}
