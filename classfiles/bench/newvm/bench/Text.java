package newvm.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static newvm.bench.Things.RING;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The group "text": strings as ordinary programs make them, in both of the library's encodings. */
final class Text {
    private static final String LATIN = "sku=7731,item=lantern,cost=42.50,labels=blue;large;new";
    private static final String CHINESE = "编号=7731，名称=灯笼，说明=对象在 Eden 区分配，之后进入 Survivor 区，最后晋升到老年代";
    private static final Pattern PAIR = Pattern.compile("(\\w+)=([^,]*)");
    private static final String[] PATHS = new String[16];

    static {
        for (int i = 0; i < PATHS.length; i++) PATHS[i] = "/srv/archive/2019/customers/invoices/page-" + i * 7 % 16;
    }

    private Text() {}

    static long concat(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            String key = "order-" + (i & 0xffff) + "/" + (i & 7);
            RING[i & 255] = key;
            sum += key.length();
        }
        return sum;
    }

    static long append(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            sum += new StringBuilder().append("line ").append(i & 1023).append(' ').append(LATIN).toString().hashCode();
        }
        return sum;
    }

    static long split(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            for (String pair : LATIN.split(",")) sum += pair.substring(pair.indexOf('=') + 1).length();
        }
        return sum;
    }

    private static long roundTrips(String text, int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) sum += new String(text.getBytes(UTF_8), UTF_8).equals(text) ? 1 : 0;
        return sum;
    }

    static long utf8(int n) { return roundTrips(LATIN, n); }

    static long utf8Chinese(int n) { return roundTrips(CHINESE, n); }

    static long format(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) sum += String.format("%s/%05d", "bin", i & 4095).length();
        return sum;
    }

    static long utf16(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            String line = new StringBuilder(LATIN).append(i & 255).append(CHINESE).toString();
            sum += line.indexOf('晋') + line.indexOf("Survivor") + line.substring(i & 15, 50).length();
        }
        return sum;
    }

    static long chars(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            char[] chars = ((i & 1) == 0 ? LATIN : CHINESE).toCharArray();
            chars[i & 31] = '#';
            sum += new String(chars).lastIndexOf('=');
        }
        return sum;
    }

    static long compare(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            String path = PATHS[i & 15];
            sum += path.compareTo(PATHS[i >> 4 & 15]) + (path.contains("page-1") ? 1 : 0);
        }
        return sum;
    }

    static long regex(int n) {
        long sum = 0;
        for (int i = 0; i < n; i++) {
            for (Matcher matcher = PAIR.matcher(LATIN); matcher.find(); ) sum += matcher.group(2).length();
        }
        return sum;
    }
}
