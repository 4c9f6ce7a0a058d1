// Names and strings that must stay text on a terminal, in JSON and on a page.
public class Awkward {
    static class 坐标点 {
        String 名字 = "</script><img src=x>";
        String escape = "\033[31m\"\\\n"; // <!-- <script> </script>
        char 一个名字很长很长很长很长很长很长的字段 = '中';
    }

    public static void main(String[] args) {
        Thread.currentThread().setName("<b>主线程</b>\033[2J");
        坐标点 点 = new 坐标点(); // 这一行的注释很长很长很长很长很长很长很长很长很长很长很长很长很长很长很长很长很长很长很长很长
    }
}
