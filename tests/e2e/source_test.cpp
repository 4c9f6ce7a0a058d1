// Sources as readers paste them, and the cache of their classes. Each new text costs a run of javac.
#include <fmt/format.h>

#include <filesystem>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

namespace fs = std::filesystem;

class Pasted : public testing::Test {
 protected:
  [[nodiscard]] Outcome newvm(const Words& arguments, const std::string& input = "") const {
    return run_newvm(
        arguments, {.input = input, .folder = folder_.path(), .environment = {"XDG_CACHE_HOME=" + folder_ / "cache"}});
  }

  TempFolder folder_;
};

TEST_F(Pasted, StatementsKeepTheirLinesInEveryCommand) {
  folder_.write("Rows.java",
                "\uFEFFpackage com.demo;\r\n\r\nstatic class Stack { long depth; }\r\n"
                "\u00a0\u00a0List<Stack> rows = new ArrayList<>();\r\n\u3000rows.add(new Stack());\r\n"
                "import java.time.Duration;\r\nSystem.out.println(rows.get(0).depth + \" \" + Duration.ZERO);\r\n"
                "throw new IOException(\"end\");");
  const Outcome outcome = newvm({"Rows.java"});
  EXPECT_EQ(outcome.out, "0 PT0S\n");
  EXPECT_EQ(lines_of(outcome.err).at(0), "newvm: supplied class Rows; main(); import ArrayList, IOException, List");
  EXPECT_TRUE(contains(outcome.err, "com.demo.Rows.main(Rows.java:8)"));
  EXPECT_TRUE(contains(newvm({"trace", "Rows.java"}).out, "Rows.java:5"));
  EXPECT_TRUE(contains(newvm({"layout", "Rows.Stack"}).out, "depth"));
}

TEST_F(Pasted, StandardInputMayHaveNumberedLines) {
  const Outcome outcome = newvm({"-", "a", "b"},
                                " 9 static int twice(int n) { return 2 * n; }\n10\n11 new Object() {}; "
                                "System.out.println(twice(args.length));\n");
  EXPECT_EQ(outcome.out, "4\n") << outcome;
}

TEST_F(Pasted, ErrorShowsTheReadersOwnLine) {
  REQUIRE_JDK(17);
  const Outcome outcome = newvm({on_jdk(17), "-"}, "List<String> names = null;\n\nint n = names;\n");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(contains(outcome.err, "Stdin.java:3: error: incompatible types"));
  EXPECT_TRUE(contains(outcome.err, "\nint n = names;\n        ^\n"));
}

TEST_F(Pasted, TestMethodRunsOnAnInstance) {
  folder_.write("Main.java", R"(import org.junit.Test;
      public class Main { int count = 3; static class User { byte age; } @Test public void check() { System.out.println(count); } }
      class Other { char grade; })");
  EXPECT_EQ(newvm({"Main.check"}).out, "3\n");
  EXPECT_TRUE(contains(newvm({"Main.java"}).err, "Main.check"));
  EXPECT_TRUE(contains(newvm({"Main.chek"}).err, "These would do: check"));
  const std::string layouts = newvm({"layout", "Main.java"}).out;
  for (const char* field : {"count", "age", "grade"}) EXPECT_TRUE(contains(layouts, field));
}

TEST_F(Pasted, ContendedOfJava8Pads) {
  const Outcome outcome = newvm({"-XX:-RestrictContended", "-"}, R"(class Cell { @sun.misc.Contended long value; }
      System.out.println(ClassLayout.parseClass(Cell.class).instanceSize() > 256);)");
  EXPECT_EQ(outcome.out, "true\n") << outcome;
}

TEST_F(Pasted, FlagsInCommentsWaitToBeAskedFor) {
  folder_.write("Heap.java",
                R"(/** VM Args：-Xmx20M-XX：SurvivorRatio=8，-Dwho=comment. Raise -Xmx, or set -XX:NewRatio. */
      public class Heap { public static void main(String[] a) { String s = "// -Xmx1m";
        System.out.println((Runtime.getRuntime().maxMemory() <= 20 << 20) + " " + System.getProperty("who")); } })");
  const Outcome plain = newvm({"Heap.java"});
  EXPECT_EQ(plain.out, "false null\n");
  EXPECT_EQ(plain.err, "newvm: ignored without --comment-flags: -Xmx20M -Dwho=comment\n");
  const Outcome applied = newvm({"--comment-flags", "Heap.java"});
  EXPECT_EQ(applied.out + applied.err, "true comment\n");
  EXPECT_EQ(newvm({"-XX:MaxHeapSize=64m", "--comment-flags", "Heap.java"}).out, "false comment\n");
  EXPECT_EQ(newvm({"-Xmx20m", "-Dwho=me", "Heap.java"}).err, "");
  EXPECT_TRUE(contains(newvm({"--comment-flags", "-"}, "// +XX:UseTLAB\nint a;").err, "Did you mean -XX:+UseTLAB?"));
}

TEST_F(Pasted, GbkRunsAndUtf8StaysSilent) {
  // One text in several encodings is compiled once. In GBK, these two characters are valid UTF-8 as well.
  const std::string text = "class Name { public static void main(String[] a) { System.out.println(\"小学\"); } }";
  folder_.write("Name.java", run({"iconv", "-f", "UTF-8", "-t", "GBK"}, {.input = text}).out);
  const Outcome outcome = newvm({"Name.java"});
  EXPECT_TRUE(contains(outcome.err, "GBK"));
  EXPECT_TRUE(contains(outcome.err, "--encoding"));
  EXPECT_EQ(lines_of(outcome.err).size(), 1);
  const Outcome named = newvm({"--encoding=GBK", "Name.java"});
  EXPECT_EQ(named.out + named.err, "小学\n");
  folder_.write("Name.java", text);
  const Outcome unicode = newvm({"Name.java"});
  EXPECT_EQ(unicode.out + unicode.err, "小学\n");
}

// An argument file is decoded as a source is, and needs no javac.
TEST_F(Pasted, ShortTextsAreToldApart) {
  const auto remark_on = [&](const std::string& text, const char* encoding) {
    folder_.write("args", "# " + run({"iconv", "-f", "UTF-8", "-t", encoding}, {.input = text}).out);
    return newvm({"@args", "--help"}).err;
  };
  for (const char* text : {"张三", "状态", "模式", "目录", "系统", "谢谢", "一些", "女", "鑫", "𠀀"}) {
    EXPECT_TRUE(contains(remark_on(text, "GB18030"), "GB")) << text;
  }
  for (const char* text :
       {"é", "ää", "°C", "µs", "αβ", "λ", "да", "Тема", "бөлме", "עם", "żółć", "ơ", "한글", "状态", "😀"}) {
    EXPECT_EQ(remark_on(text, "UTF-8"), "") << text;
  }
  EXPECT_TRUE(contains(remark_on("größe café", "ISO-8859-1"), "is not UTF-8"));
}

TEST_F(Pasted, Java25NeedsNoOption) {
  REQUIRE_JDK(25);
  const Outcome outcome =
      newvm({"-"}, "void main() { IO.println(List.of(1, 2).reversed() + \" \" + Runtime.version().feature()); }");
  EXPECT_EQ(outcome.out + outcome.err, "[2, 1] 25\n");
}

using SourceCache = Pasted;

TEST_F(SourceCache, NoticesWhatJavacReadIndirectlyAndHealsItself) {
  folder_.compile({{"Base.java", "public class Base { public static final String V = \"old!\"; }"},
                   {"Lib.java", "public class Lib extends Base {}"}});
  fs::create_directory(folder_ / "lib");
  for (const std::string name : {"Base", "Lib"}) {
    fs::rename(folder_ / (name + ".class"), folder_ / ("lib/" + name + ".class"));
    fs::remove(folder_ / (name + ".java"));
  }
  folder_.write("Shapes.java", "class Shapes {} class Second { static int n = 2; }");
  folder_.write("Main.java",
                "class Main { public static void main(String[] a) { System.out.print(Lib.V + Second.n); } }");
  const Words command = {"-cp", "lib", "Main.java"};
  EXPECT_EQ(newvm(command).out, "old!2");

  // Neither its size nor its time of modification tells.
  const std::string base = folder_ / "lib/Base.class";
  const auto time = fs::last_write_time(base);
  std::string bytes = read_file(base);
  folder_.write("lib/Base.class", bytes.replace(bytes.find("old!"), 4, "new!"));
  fs::last_write_time(base, time);
  EXPECT_EQ(newvm(command).out, "new!2");

  for (const auto& file : fs::recursive_directory_iterator(folder_ / "cache")) {
    if (file.path().filename() == "Second.class") fs::resize_file(file, 10);
  }
  EXPECT_EQ(newvm(command).out, "new!2");
}

}  // namespace
}  // namespace newvm::test
