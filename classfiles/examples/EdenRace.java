// Without TLABs, threads race for eden's top. While a rival allocates as fast as it can, watch the eden-cas step of
// main's objects: some lose the compare-and-swap and retry. Drop -XX:-UseTLAB and the race is gone.
// Run: newvm trace -XX:-UseTLAB --class=*Entry EdenRace
public class EdenRace {
    static class Entry {}

    static volatile boolean racing;
    static volatile boolean done;

    public static void main(String[] args) throws InterruptedException {
        Thread rival = new Thread(() -> {
            racing = true;
            while (!done) "untraced".toCharArray();
        }, "rival");
        rival.start();
        while (!racing) Thread.onSpinWait();
        for (int i = 0; i < 100; i++) new Entry();
        done = true;
        rival.join();
    }
}
