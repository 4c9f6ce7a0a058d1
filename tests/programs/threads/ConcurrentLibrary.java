// java.util.concurrent, which rests on park, Unsafe's atomics and VarHandle.
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import java.util.concurrent.locks.*;
import java.util.stream.IntStream;

@SuppressWarnings("serial")
public class ConcurrentLibrary {
    static final int THREADS = 4;
    static final int ROUNDS = 500;
    static final ExecutorService POOL = Executors.newFixedThreadPool(THREADS);

    interface Step {
        void run(int round) throws Exception;
    }

    static void together(int rounds, Step step) throws Exception {
        Callable<Void> task = () -> {
            for (int round = 0; round < rounds; round++) step.run(round);
            return null;
        };
        for (Future<Void> result : POOL.invokeAll(Collections.nCopies(THREADS, task))) result.get();
    }

    volatile int updated;
    static int guarded;

    static void atomics() throws Exception {
        AtomicLong number = new AtomicLong();
        LongAdder adder = new LongAdder();
        AtomicIntegerArray array = new AtomicIntegerArray(2);
        AtomicReference<Integer> boxed = new AtomicReference<>(0);
        AtomicStampedReference<String> stamped = new AtomicStampedReference<>("x", 0);
        var updater = AtomicIntegerFieldUpdater.newUpdater(ConcurrentLibrary.class, "updated");
        ConcurrentLibrary holder = new ConcurrentLibrary();
        together(ROUNDS, round -> {
            number.addAndGet(round);
            adder.increment();
            array.incrementAndGet(round & 1);
            boxed.updateAndGet(value -> value + 1);
            updater.incrementAndGet(holder);
            for (int stamp = stamped.getStamp(); !stamped.compareAndSet("x", "x", stamp, stamp + 1); ) stamp = stamped.getStamp();
        });
        System.out.println(number + " " + adder + " " + array + " " + boxed + " " + holder.updated + " " + stamped.getStamp());
    }

    static void locks() throws Exception {
        for (Lock lock : List.of(new ReentrantLock(), new ReentrantLock(true), new ReentrantReadWriteLock().writeLock(), new StampedLock().asWriteLock())) {
            together(ROUNDS, round -> {
                lock.lock();
                guarded++;
                lock.unlock();
            });
        }
        Semaphore one = new Semaphore(1);
        together(ROUNDS, round -> {
            one.acquire();
            guarded++;
            one.release();
        });
        CyclicBarrier barrier = new CyclicBarrier(THREADS, () -> guarded++);
        Phaser phaser = new Phaser(THREADS);
        together(20, round -> {
            barrier.await();
            phaser.arriveAndAwaitAdvance();
        });
        System.out.println(guarded + " " + phaser.getPhase());
    }

    static void collections() throws Exception {
        List<Map<Integer, Integer>> maps = List.of(new ConcurrentHashMap<>(), new ConcurrentSkipListMap<>());
        List<Collection<Integer>> bags = List.of(new ConcurrentLinkedQueue<>(), new ConcurrentLinkedDeque<>(), new CopyOnWriteArrayList<>());
        together(ROUNDS, round -> {
            for (Map<Integer, Integer> map : maps) map.merge(round % 100, 1, Integer::sum);
            for (Collection<Integer> bag : bags) bag.add(round);
        });
        System.out.println(maps.get(0).equals(maps.get(1)) + " " + maps.get(0).get(7));
        for (Collection<Integer> bag : bags) System.out.println(bag.stream().mapToInt(i -> i).sum());

        for (BlockingQueue<Integer> queue : List.<BlockingQueue<Integer>>of(new ArrayBlockingQueue<>(2), new LinkedBlockingQueue<>(), new SynchronousQueue<>(), new LinkedTransferQueue<>(), new PriorityBlockingQueue<>())) {
            Future<Integer> sum = POOL.submit(() -> {
                int total = 0;
                for (int i = 0; i < 50; i++) total += queue.take();
                return total;
            });
            for (int i = 0; i < 50; i++) queue.put(i);
            System.out.println(sum.get() + " " + queue.poll(1, TimeUnit.MILLISECONDS));
        }
    }

    static final class Fibonacci extends RecursiveTask<Integer> {
        final int n;

        Fibonacci(int n) {
            this.n = n;
        }

        @Override
        protected Integer compute() {
            if (n < 2) return n;
            ForkJoinTask<Integer> left = new Fibonacci(n - 1).fork();
            return new Fibonacci(n - 2).compute() + left.join();
        }
    }

    static void tasks() throws Exception {
        System.out.println(new ForkJoinPool(3).invoke(new Fibonacci(15)));
        System.out.println(IntStream.range(0, 10_000).parallel().mapToLong(i -> (long) i * i).sum());
        System.out.println(CompletableFuture.supplyAsync(() -> 6).thenCombineAsync(CompletableFuture.supplyAsync(() -> 7), (a, b) -> a * b).get());
        System.out.println(CompletableFuture.supplyAsync(() -> Integer.parseInt("x")).handle((value, e) -> e).get());

        Exchanger<String> exchanger = new Exchanger<>();
        Future<String> theirs = POOL.submit(() -> exchanger.exchange("from the pool"));
        System.out.println(exchanger.exchange("from main") + ", " + theirs.get());

        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
        System.out.println(timer.schedule(() -> "later", 5, TimeUnit.MILLISECONDS).get());
        timer.schedule(() -> "never", 1, TimeUnit.DAYS);
        System.out.println(timer.shutdownNow().size() + " " + timer.awaitTermination(1, TimeUnit.MINUTES));
        System.out.println(ThreadLocalRandom.current().nextInt(5, 6));
    }

    public static void main(String[] args) throws Exception {
        try {
            atomics();
            locks();
            collections();
            tasks();
        } finally {
            POOL.shutdown();
        }
    }
}
