import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

public class ThroughHandle {
  record Point(int x) {}

  public static void main(String[] args) throws Throwable {
    MethodHandle make = MethodHandles.lookup().findConstructor(Point.class, MethodType.methodType(void.class, int.class));
    Point exact = (Point) make.invokeExact(1);
    Object adapted = MethodHandles.insertArguments(make, 0, 2).invoke();
  }
}
