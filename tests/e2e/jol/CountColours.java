import java.io.File;
import javax.imageio.ImageIO;

/** For HotSpot, whose library can read a PNG. */
public class CountColours {
    public static void main(String[] args) throws Exception {
        var image = ImageIO.read(new File(args[0]));
        int[] pixels = image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth());
        System.out.println(image.getWidth() + "x" + image.getHeight() + " " + java.util.Arrays.stream(pixels).distinct().count());
    }
}
