// Linkage errors. Each case was compiled against classes called ...V1 and runs with those called ...V2 in their place,
// as when a library changes under a program. Every case runs twice, for a failed entry must fail the same way again.
// also: -Xint --stress=gc
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;

public class ChangedClasses {
    static byte[] bytesOf(String name) throws ClassNotFoundException {
        try (FileInputStream in = new FileInputStream(System.getProperty("java.class.path") + "/" + name + ".class")) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new ClassNotFoundException(name);
        }
    }

    static class Changing extends ClassLoader {
        Changing() { super("changing", null); }

        @Override protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (name.equals("GoneV1")) throw new ClassNotFoundException(name);
            if (name.startsWith("Foreign")) return Class.forName(name.replace("V1", "V2"));
            String text = new String(bytesOf(name.replace("V1", "V2")), StandardCharsets.ISO_8859_1);
            byte[] bytes = text.replace("V2", "V1").getBytes(StandardCharsets.ISO_8859_1);
            return defineClass(name, bytes, 0, bytes.length);
        }
    }

    public static class Cases {
        public static void run(int kind) {
            switch (kind) {
                case 0 -> new GoneV1();
                case 1 -> new MembersV1().gone = 1;
                case 2 -> new MembersV1().gone(1, null);
                case 3 -> new MembersV1().hidden = 1;
                case 4 -> new MembersV1().hidden();
                case 5 -> new MembersV1().nowStatic = 1;
                case 6 -> MembersV1.nowInstance = 1;
                case 7 -> new MembersV1().nowStatic();
                case 8 -> MembersV1.nowInstance();
                case 9 -> new MembersV1().nowFinal = 1;
                case 10 -> new MembersV1(1);
                case 11 -> new NowAbstractV1();
                case 12 -> NowInterfaceV1.make();
                case 13 -> NowClassV1.make();
                case 14 -> new ExtendsInterface();
                case 15 -> new ImplementsClass();
                case 16 -> new ExtendsFinal();
                case 17 -> new OverridesFinal();
                case 18 -> new ExtendsSealed();
                case 19 -> new CircleV1();
                case 20 -> ((ShapeV1) new NoLongerShapeV1()).area();
                case 21 -> ((ShapeV1) new LacksMethodV1()).area();
                case 22 -> ((ShapeV1) new HidesMethodV1()).area();
                case 23 -> ((FirstV1) new Conflicted()).pick();
                case 24 -> new Conflicted().pick();
                case 25 -> new CallsAbstractSuper().work();
                case 26 -> ((WorkerV1) new Idle()).work();
                case 27 -> ((Runnable) new MembersV1()::hidden).run();
                case 28 -> System.out.println(new GoneV1[1][1]);
                case 29 -> new ForeignV1();
                default -> new MembersV1().becomesNative();
            }
        }
    }

    public static void main(String[] args) throws Exception {
        Class<?> cases = new Changing().loadClass("ChangedClasses$Cases");
        for (int kind = 0; kind <= 30; kind++) {
            String first = outcome(cases, kind);
            System.out.println(kind + ": " + first + (first.equals(outcome(cases, kind)) ? "" : " (then another)"));
        }
    }

    static String outcome(Class<?> cases, int kind) throws ReflectiveOperationException {
        try {
            cases.getMethod("run", int.class).invoke(null, kind);
            return "no error";
        } catch (java.lang.reflect.InvocationTargetException e) {
            Throwable error = e.getCause();
            // For this conflict HotSpot 17 throws a subclass of the error that the specification asks for.
            if (kind == 23) return "incompatible: " + (error instanceof IncompatibleClassChangeError);
            // newvm words these two in its own way.
            if (kind == 27 || kind == 30) return error.getClass().getName();
            return (error + " <- " + error.getCause()).replaceAll(" @[0-9a-f]+", "");
        }
    }
}

class GoneV1 {}
class ForeignV1 {}
class ForeignV2 {}

class MembersV1 {
    int gone, hidden, nowStatic, nowFinal;
    static int nowInstance;
    MembersV1() {}
    MembersV1(int gone) {}
    void gone(long number, String[] words) {}
    void hidden() {}
    void nowStatic() {}
    static void nowInstance() {}
    void becomesFinal() {}
    void becomesNative() {}
}

class MembersV2 {
    private int hidden;
    static int nowStatic;
    final int nowFinal = 0;
    int nowInstance;
    private void hidden() {}
    static void nowStatic() {}
    void nowInstance() {}
    final void becomesFinal() {}
    native void becomesNative();
}

class NowAbstractV1 {}
abstract class NowAbstractV2 {}
class NowInterfaceV1 { static void make() {} }
interface NowInterfaceV2 { static void make() {} }
interface NowClassV1 { static void make() {} }
class NowClassV2 { static void make() {} }
class NowFinalV1 {}
final class NowFinalV2 {}
class NowSealedV1 {}
sealed class NowSealedV2 permits OnlyHeir {}
final class OnlyHeir extends NowSealedV2 {}
class ExtendsInterface extends NowInterfaceV1 {}
class ImplementsClass implements NowClassV1 {}
class ExtendsFinal extends NowFinalV1 {}
class ExtendsSealed extends NowSealedV1 {}
class OverridesFinal extends MembersV1 { @Override void becomesFinal() {} }
class CircleV1 {}
class CircleV2 extends CircleV1 {}

interface ShapeV1 { int area(); }
interface ShapeV2 { int area(); }
class NoLongerShapeV1 implements ShapeV1 { public int area() { return 1; } }
class NoLongerShapeV2 {}
class LacksMethodV1 implements ShapeV1 { public int area() { return 1; } }
class LacksMethodV2 implements ExtendedV1 {}
class HidesMethodV1 implements ShapeV1 { public int area() { return 1; } }
class HidesMethodV2 implements ExtendedV1 { int area() { return 1; } }
interface ExtendedV1 {}
interface ExtendedV2 extends ShapeV2 {}

interface FirstV1 { default void pick() {} }
interface FirstV2 { default void pick() {} }
interface SecondV1 {}
interface SecondV2 { default void pick() {} }
class Conflicted implements FirstV1, SecondV1 {}

class WorkerV1 { void work() {} }
abstract class WorkerV2 { abstract void work(); }
class Idle extends WorkerV1 {}
class CallsAbstractSuper extends WorkerV1 { @Override void work() { super.work(); } }
