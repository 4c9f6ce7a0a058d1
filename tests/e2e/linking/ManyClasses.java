import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;

/** Defines classes, whose names start with args[0] and that hold a text of args[1] bytes, until args[2] or an error. */
public class ManyClasses extends ClassLoader {
  static byte[] classFile(String name, int padding) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeLong(0xcafebabe_0000_0034L);
    out.writeShort(6);
    for (String text : new String[] {name, "java/lang/Object", "x".repeat(padding)}) {
      out.write(1);
      out.writeUTF(text);
    }
    out.write(new byte[] {7, 0, 1, 7, 0, 2});
    for (int value : new int[] {0x21, 4, 5, 0, 0, 0, 0}) out.writeShort(value);
    return bytes.toByteArray();
  }

  public static void main(String[] args) throws IOException {
    ManyClasses loader = new ManyClasses();
    int count = 0;
    try {
      for (; count < Integer.parseInt(args[2]); count++) {
        byte[] bytes = classFile(args[0].concat(Integer.toString(count)), Integer.parseInt(args[1]));
        loader.defineClass(null, bytes, 0, bytes.length);
      }
    } catch (OutOfMemoryError e) {
      System.out.println(count + " " + e);
    }
  }
}
