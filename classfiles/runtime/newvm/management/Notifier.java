package newvm.management;

import jdk.internal.misc.InnocuousThread;

/** Calls the listeners of the memory beans. Initialising this class starts its thread. */
final class Notifier implements Runnable {
    static {
        Thread thread = InnocuousThread.newSystemThread("Notification Thread", new Notifier());
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void run() {
        while (true) {
            try {
                deliverNext();
            } catch (Throwable failure) {
                // One listener's failure, or a full heap, must not silence the news that follows.
            }
        }
    }

    /** Waits for it first. */
    private static native void deliverNext();
}
