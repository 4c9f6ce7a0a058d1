// An object's header in each state: fresh, biased, hashed, thin, fat and aged. Watch the low bits of the first byte
// (001 unlocked, 101 biased, 00 thin, 10 fat), the hash appear above that byte, and the age in its bits 3 to 6.
// Leave out `trace --class=Item` to see only JOL's tables, and add --jol=0.17 to have the mark word spelled out.
// Run: newvm trace --class=Item -XX:BiasedLockingStartupDelay=0 HeaderStates
import org.openjdk.jol.info.ClassLayout;
import org.openjdk.jol.vm.VM;

public class HeaderStates {
    static class Item {
        int value = 7;
    }

    static byte[] garbage;

    public static void main(String[] args) throws InterruptedException {
        Item item = new Item();
        show("fresh", item);

        boolean biasable = (VM.current().getByte(item, 0) & 0b111) == 0b101;
        if (biasable) {
            synchronized (item) {
                item.value++;
            }
            show("biased: the thread stays in the header after unlocking", item);
        } else {
            System.out.println("To see a biased header, add -XX:+UseBiasedLocking -XX:BiasedLockingStartupDelay=0\n");
        }

        System.identityHashCode(item);
        show("hashed: the hash needs the bits that a bias would use", item);

        synchronized (item) {
            show("thin: the header points to a lock record on the stack", item);
            item.wait(1);
            show("fat: wait() needs a monitor", item);
        }

        Item survivor = new Item();
        long born = VM.current().addressOf(survivor);
        while (VM.current().addressOf(survivor) == born) {
            garbage = new byte[64 * 1024];
        }
        show("aged: a young collection has copied it", survivor);
    }

    static void show(String state, Object object) {
        String table = ClassLayout.parseInstance(object).toPrintable();
        System.out.println("== " + state);
        System.out.println(table);
    }
}
