// Checks formatting by locale, time zones, charsets and the text tables that the library reads from the JDK's image.
import java.nio.charset.Charset;
import java.security.MessageDigest;
import java.text.*;
import java.time.*;
import java.time.format.*;
import java.util.*;

public class LocalesAndTime {
    public static void main(String[] args) throws Exception {
        ZonedDateTime moment = Instant.parse("2021-03-28T00:30:00Z").atZone(ZoneId.of("Europe/Berlin"));
        for (Locale locale : List.of(Locale.CHINA, Locale.GERMANY, Locale.US)) {
            System.out.println(String.format(locale, "%,.2f|%,d|%tB %<tA|%e", 1234567.891, -9876543, moment, 0.00012));
            System.out.println(NumberFormat.getCurrencyInstance(locale).format(1999.5) + " " + locale.getDisplayName(locale));
            System.out.println(moment.plusHours(1).format(DateTimeFormatter.ofLocalizedDate(FormatStyle.FULL).withLocale(locale)));
        }
        System.out.println(moment.plusHours(1) + " " + moment.withZoneSameInstant(ZoneId.of("Asia/Shanghai")));
        SimpleDateFormat old = new SimpleDateFormat("yyyy-MM-dd EEE HH:mm Z", Locale.CHINA);
        old.setTimeZone(TimeZone.getTimeZone("America/New_York"));
        System.out.println(old.format(Date.from(moment.toInstant())));
        System.out.println(Duration.between(Instant.now(), Instant.ofEpochMilli(System.currentTimeMillis())).abs().toHours());
        System.out.println(LocalDate.now().getYear() > 2020);

        for (String name : List.of("GBK", "GB18030", "Big5", "UTF-16", "Shift_JIS", "ISO-2022-JP", "ISO-8859-1")) {
            byte[] bytes = "中文 ok".getBytes(name);
            System.out.println(Charset.forName(name) + " " + HexFormat.of().formatHex(bytes) + " " + new String(bytes, name));
        }
        System.out.println(Charset.isSupported("no-such-charset"));
        List<String> cities = Arrays.asList("上海", "北京", "广州", "安庆");
        cities.sort(Collator.getInstance(Locale.CHINA));
        System.out.println(cities + " " + Normalizer.normalize("é", Normalizer.Form.NFD).length() + " " + "ß".toUpperCase());
        System.out.println(Character.getName('é') + " " + MessageFormat.format("{0,number,#.#} {1}", 2.25, "两"));
        System.out.println(Base64.getEncoder().encodeToString(MessageDigest.getInstance("SHA-256").digest(new byte[70])));
        System.out.println(UUID.randomUUID().version() + " " + new Random(7).nextGaussian());
    }
}
