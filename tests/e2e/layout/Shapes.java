/** Classes to lay out. */
public class Shapes {
    static class Mixed { byte b; long l; Object o; int i; short s; }
    static class LongAndReference { long l; Object o; }
    static class SmallOnes { long l; short s; byte b; Object o; }
    static class P { long l; }
    static class Q extends P { int i; }
    static class A { byte a; }
    static class B extends A { byte b; }
    static class C extends B { long l; short s; byte c; }
    static class Loud {
        static int count;
        static { System.out.println("initialised"); }
    }
    static class Point { int x; String 下一个; }
}
