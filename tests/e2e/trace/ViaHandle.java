import java.lang.invoke.*;

// Makes an object through a method handle, and another through one that is adapted.
public class ViaHandle {
    static class Box {
        int size;

        Box(int size) {
            this.size = size;
        }
    }

    public static void main(String[] args) throws Throwable {
        MethodHandle maker = MethodHandles.lookup().findConstructor(Box.class, MethodType.methodType(void.class, int.class));
        Box exact = (Box) maker.invokeExact(7);
        Object adapted = MethodHandles.insertArguments(maker, 0, 8).invoke();
        Object spread = maker.invokeWithArguments(9);
        Object ints = MethodHandles.arrayConstructor(int[].class).invoke(3);
        System.out.println("size " + exact.size);
    }
}
