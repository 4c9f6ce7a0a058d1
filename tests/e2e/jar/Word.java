/** Copies of its class file are told apart by another word. */
public class Word {
    public static void main(String[] args) {
        System.out.println("word:____");
    }
}
