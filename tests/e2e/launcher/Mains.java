/** Classes whose `main` is missing, or is not of the usual form. */
class Mains {
    static class None {}

    static class OfInstance {
        private final String made = "constructed";

        public void main(String[] args) { System.out.println(made + " " + args.length); }
    }

    static class Bare {
        static void main() { System.out.println("bare"); }
    }

    static class Throws {
        public static void main(String[] args) { throw new IllegalStateException("thrown"); }
    }

    static class Inherits extends Echo {}

    static class Allocates {
        static Object kept;

        public static void main(String[] args) {
            for (int i = 0; i < 1000; i++) kept = new long[8];
        }
    }

    public static class Release {
        public static void main(String[] args) {
            System.out.println(System.getProperty("java.specification.version"));
        }
    }
}
