/** Prints its arguments, the property "p", whether assertions are on, and its input. */
public class Echo {
    public static void main(String[] args) throws Exception {
        System.out.println(String.join("|", args));
        if (System.getProperty("p") != null) System.out.println("p=" + System.getProperty("p"));
        if (Echo.class.desiredAssertionStatus()) System.out.println("assertions");
        System.out.write(System.in.readAllBytes());
        System.out.flush();
    }
}
