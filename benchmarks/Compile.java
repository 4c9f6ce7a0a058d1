import java.util.Arrays;

/** Runs javac in this process: the number of rounds, then javac's arguments. */
public class Compile {
    public static void main(String[] args) {
        String[] arguments = Arrays.copyOfRange(args, 1, args.length);
        for (int round = Integer.parseInt(args[0]); round > 0; round--) {
            if (com.sun.tools.javac.Main.compile(arguments) != 0) System.exit(1);
        }
    }
}
