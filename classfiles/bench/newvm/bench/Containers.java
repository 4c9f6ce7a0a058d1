package newvm.bench;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The group "collections": the nodes, boxes and arrays that the library makes on a program's behalf. */
final class Containers {
    private record Sale(int id, String town, long cents) {}

    private static final List<Sale> SALES = new ArrayList<>(
            IntStream.range(0, 32).mapToObj(i -> new Sale(i, "town" + i % 5, i * 41L)).toList());

    private Containers() {}

    static long list(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            List<Integer> numbers = new ArrayList<>();
            for (int k = 0; k < 24; k++) numbers.add(i + k);
            for (int number : numbers) sum += number;
        }
        return sum;
    }

    static long hashMap(int n) {
        Map<Long, Integer> counts = new HashMap<>();
        for (int i = 0; i < n; i++) {
            if ((i & 8191) == 0) counts = new HashMap<>();
            counts.merge(i * 29L & 4095, 1, Integer::sum);
        }
        return counts.size();
    }

    static long treeMap(int n) {
        TreeMap<Integer, Sale> sales = new TreeMap<>();
        for (int i = 0; i < n; i++) {
            sales.put(i * 7907 & 0xfffff, SALES.get(i & 31));
            if (sales.size() > 500) sales.pollFirstEntry();
        }
        return sales.firstKey();
    }

    static long concurrentMap(int n) {
        Map<Integer, long[]> counts = new ConcurrentHashMap<>();
        for (int i = 0; i < n; i++) {
            counts.computeIfAbsent(i & 2047, key -> new long[2])[0]++;
            counts.remove(i + 1024 & 2047);
        }
        return counts.size();
    }

    static long queues(int n) {
        Queue<Sale> lockFree = new ConcurrentLinkedQueue<>(SALES);
        Queue<Sale> locking = new LinkedBlockingQueue<>(SALES);
        long sum = 0;
        for (int i = 0; i < n; i++) {
            locking.add(lockFree.remove());
            Sale sale = locking.remove();
            lockFree.add(sale);
            sum += sale.cents();
        }
        return sum;
    }

    static long atomics(int n) {
        AtomicLong total = new AtomicLong();
        AtomicIntegerArray slots = new AtomicIntegerArray(16);
        AtomicReference<Sale> last = new AtomicReference<>(SALES.get(0));
        LongAdder rounds = new LongAdder();
        for (int i = 0; i < n; i++) {
            total.addAndGet(slots.incrementAndGet(i & 15));
            last.updateAndGet(sale -> new Sale(sale.id() + 1, sale.town(), sale.cents()));
            rounds.increment();
        }
        return total.get() + last.get().id() + rounds.sum();
    }

    static long stream(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            sum += SALES.stream()
                    .filter(sale -> sale.cents() > 100)
                    .collect(Collectors.groupingBy(Sale::town, Collectors.summingLong(Sale::cents)))
                    .get("town1");
        }
        return sum;
    }

    static long decimal(int n) {
        BigDecimal total = BigDecimal.ZERO;
        BigDecimal tax = new BigDecimal("1.19");
        for (int i = 0; i < n; i++) total = total.add(BigDecimal.valueOf(i & 1023, 2).multiply(tax));
        return total.longValue();
    }

    static long bigInteger(int n) {
        BigInteger large = BigInteger.valueOf(3).pow(200);
        long sum = 0;
        for (int i = 0; i < n; i++) sum += large.add(BigInteger.valueOf(i)).multiply(large).shiftRight(70).bitCount();
        return sum;
    }
}
