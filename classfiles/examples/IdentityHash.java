// An object is born without a hash. Watch the first hashCode() write one into the mark word, and the second write
// nothing. The other object is locked when it is asked, so its mark is away in a lock record and the lock must inflate.
// Run: newvm trace IdentityHash
public class IdentityHash {
    public static void main(String[] args) {
        Object idle = new Object();
        System.out.println("the hash stays the same: " + (idle.hashCode() == idle.hashCode()));

        Object held = new Object();
        synchronized (held) {
            held.hashCode();
        }
    }
}
