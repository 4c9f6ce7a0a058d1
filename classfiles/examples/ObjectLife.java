// One object from its `new` to its death. Watch its mark word: biased, hashed, locked. Then watch its address: each
// young collection copies it and adds to its age, until it is promoted. docs/tour.md walks through it.
// Run: newvm trace --class=Lamp -Xmx20m -Xmn10m -XX:MaxTenuringThreshold=2 -XX:BiasedLockingStartupDelay=0 ObjectLife
public class ObjectLife {
    static class Lamp {
        boolean on;
        long hours;
        String room;

        Lamp(String room) {
            this.room = room;
        }
    }

    static byte[] litter;

    public static void main(String[] args) {
        Lamp lamp = new Lamp("hall");
        synchronized (lamp) {
            lamp.on = true;
        }
        lamp.hashCode();
        synchronized (lamp) {
            lamp.hours = 1000;
        }
        for (int i = 0; i < 28; i++) {
            litter = new byte[1 << 20];
        }
        lamp = null;
        System.gc();
    }
}
