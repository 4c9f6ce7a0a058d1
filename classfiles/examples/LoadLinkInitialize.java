// Loading, linking and initialising are separate steps, each put off until it is needed. Watch the array load Child and
// Parent but initialise neither; the first `new` link and initialise them, superclass first; and the second `new`,
// which shares the resolved constant-pool entry, take the fast path.
// Run: newvm trace LoadLinkInitialize
public class LoadLinkInitialize {
    static class Parent {
        static { System.out.println("Parent is initialised"); }
    }

    static class Child extends Parent {
        static { System.out.println("Child is initialised"); }
    }

    public static void main(String[] args) {
        Child[] children = new Child[2];
        children[0] = new Child();
        children[1] = new Child();
    }
}
