public class FirstUse {
    interface Named { default String name() { return ""; } }
    static class Base { static final int[] TABLE = new int[1]; }
    static class Derived extends Base implements Named {}

    public static void main(String[] args) {
        new Derived();
    }
}
