public class Opener {
    public static void main(String[] args) throws Exception {
        String.class.getDeclaredField("value").setAccessible(true);
        System.out.println(Object.class.getModule().isExported("jdk.internal.misc", Opener.class.getModule()));
    }
}
