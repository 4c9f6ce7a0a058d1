// Tries the feature that its argument names.
import java.nio.file.FileSystems;

public class Unsupported {
    static native void inC();

    public static void main(String[] args) throws Exception {
        switch (args[0]) {
            case "native" -> inC();
            case "library" -> System.loadLibrary("greeting");
            case "socket" -> new java.net.ServerSocket().setReuseAddress(true);
            case "channel" -> java.nio.channels.SocketChannel.open();
            case "address" -> java.net.InetAddress.getLoopbackAddress();
            case "awt" -> new java.awt.Frame();
            case "swing" -> new javax.swing.JFrame();
            case "process" -> new ProcessBuilder("true").start();
            case "watch" -> FileSystems.getDefault().newWatchService();
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
