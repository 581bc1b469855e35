package store;

import java.util.List;

public class Check {
    public static void main(String[] args) throws Exception {
        Shop.gcd(12, 18);
        Shop.gcd(12, 18);
        Shop.drain(1, 2);
        Shop.rank(Shop.Level.HIGH);
        Shop.Point point = new Shop.Point(1, 2);
        point.x = 4;
        Shop.norm(point);
        Shop.apply(x -> x);

        Shop.Stack<Integer> stack = new Shop.Stack<>(List.of(7));
        stack.pop();
        try {
            stack.pop();
        } catch (IllegalStateException expected) {
            stack.push(3);
        }
        Shop.Stack<Integer> other = new Shop.Stack<>(List.of(8));
        other.push(9);
        stack.absorb(other);
        stack.size();
        Shop.Stack.of(5).push(6);

        new Thread(() -> Shop.gcd(9, 6)).start();
        new ProcessBuilder("java", "-cp", "out", "store.Shop").inheritIO().start().waitFor();
    }
}
