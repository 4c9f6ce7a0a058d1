// A lock that nobody else wants. Watch the outer block swap the mark word for the address of a lock record, the inner
// block write nothing, and the end of the outer one put the mark back.
// Run: newvm trace StackLock
public class StackLock {
    public static void main(String[] args) {
        Object lock = new Object();
        synchronized (lock) {
            synchronized (lock) {
                System.out.println("locked twice, written once");
            }
        }
    }
}
