package demo;

class Helper {
    static String greeting() { return "hello from demo"; }
}
