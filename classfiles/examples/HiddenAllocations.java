// No `new` is written in the hot methods, yet they make iterators, boxes, Optionals and lambdas. Watch the JIT inline
// the library's code and remove them, all but the box that is kept.
// Run: newvm explain HiddenAllocations
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

public class HiddenAllocations {
    static Integer best;

    static int total(List<Integer> prices) {
        int sum = 0;
        for (int price : prices) sum += price;
        return sum;
    }

    static int discounted(int price, int percent) {
        return Optional.of(price)
                .map(full -> full * (100 - percent) / 100)
                .orElseThrow();
    }

    static void remember(int price) {
        best = price;
    }

    public static void main(String[] args) {
        List<Integer> prices = new ArrayList<>(List.of(1200, 3400, 5600));
        for (int i = 0; i < 100_000; i++) remember(discounted(total(prices), i % 50));
        System.out.println(best);
    }
}
