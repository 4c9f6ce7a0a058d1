// Fields are not stored in the order in which they are declared. Watch the int move up into the gap before the long,
// and where Child's byte goes: HotSpot 8 never reuses a superclass's gap, and --hotspot=17 does.
// `newvm layout --compare FieldOrder.Child` shows the same for every pointer mode without running anything.
// Run: newvm trace FieldOrder
import org.openjdk.jol.info.ClassLayout;

public class FieldOrder {
    static class Parent {
        byte flag = 1;
        long total = 2;
        Object name = "parent";
        int count = 3;
    }

    static class Child extends Parent {
        byte level = 4;
    }

    public static void main(String[] args) {
        System.out.println(ClassLayout.parseInstance(new Parent()).toPrintable());
        System.out.println(ClassLayout.parseInstance(new Child()).toPrintable());
    }
}
