// Class files from other compilers, and bad ones.
#include <fmt/format.h>

#include <filesystem>
#include <sstream>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

constexpr const char* kPortable = R"(
    import java.util.*;
    public class Main {
      enum Colour { RED, GREEN }
      interface Shape { default String name() { return "shape"; } }
      private int secret = 4;
      class Inner implements Shape { int peek() { return secret++; } }
      public static void main(String[] args) throws Exception {
        Main.Inner inner = new Main().new Inner();
        List<Number> numbers = new ArrayList<>();
        numbers.add(args.length == 0 ? (Number) Long.valueOf(inner.peek()) : new java.math.BigDecimal(1));
        try (AutoCloseable resource = () -> numbers.add(2.5)) {
          switch (Colour.GREEN) { case GREEN: numbers.add(inner.peek()); break; default: }
          switch (inner.name()) { case "shape": throw new IllegalStateException(); default: }
        } catch (IllegalStateException | ClassCastException thrown) {
          numbers.add(-1);
        } finally {
          numbers.stream().map(Number::toString).forEach(text -> System.out.print(text + ";"));
        }
      }
    })";

constexpr const char* kJava25 = R"(
    public class Main {
      sealed interface Shape {}
      record Circle(int radius) implements Shape {}
      enum Unit implements Shape { DOT }
      final int early;
      Main(int value) { if (value < 0) throw new Error(); early = value; super(); }
      public static void main(String[] args) {
        for (Shape shape : new Shape[] {new Circle(new Main(2).early), Unit.DOT}) {
          System.out.print(switch (shape) { case Circle(int r) when r > 1 -> shape + ";"; case Circle _ -> "small";
                                            case Unit.DOT -> "dot"; });
        }
      }
    })";

void expect_compiled_by(const Words& compiler, const char* source, const std::string& output) {
  const TempFolder folder;
  folder.write("Main.java", source);
  const Outcome compiled = run(compiler + Words{"-nowarn", "-d", folder.path(), folder / "Main.java"});
  ASSERT_EQ(compiled.status, 0) << compiled;
  const Outcome outcome = run_newvm({"-cp", folder.path(), "Main"});
  EXPECT_EQ(outcome.out, output) << fmt::format("{}\n", fmt::join(compiler, " ")) << outcome;
}

TEST(Compilers, Javac) {
  expect_compiled_by({jdk_tool("javac"), "--release", "8", "-g:none"}, kPortable, "4;5;2.5;-1;");
  expect_compiled_by({jdk_tool("javac"), "--release", "11", "-g", "-parameters"}, kPortable, "4;5;2.5;-1;");
}

TEST(Compilers, Ecj) {
  expect_compiled_by({"ecj", "-proc:none", "-8", "-g:none"}, kPortable, "4;5;2.5;-1;");
  expect_compiled_by({"ecj", "-proc:none", "-17", "-g"}, kPortable, "4;5;2.5;-1;");
}

TEST(Compilers, Javac25) {
  std::string javac;
  for (const auto& jdk : std::filesystem::directory_iterator("/usr/lib/jvm")) {
    if (contains(jdk.path().filename().string(), "-25-")) javac = jdk.path() / "bin/javac";
  }
  if (javac.empty()) GTEST_SKIP() << "no JDK 25 under /usr/lib/jvm";
  expect_compiled_by({javac}, kPortable, "4;5;2.5;-1;");
  expect_compiled_by({javac}, kJava25, "Circle[radius=2];dot");
}

Outcome run_jasmin(const std::string& body) {
  const TempFolder folder;
  folder.write("Main.j", fmt::format(".class public Main\n.super java/lang/Object\n"
                                     ".method public static main([Ljava/lang/String;)V\n"
                                     ".limit stack 4\n.limit locals 2\n{}\n.end method\n",
                                     body));
  const Outcome assembled = run({"jasmin", "-d", folder.path(), folder / "Main.j"});
  EXPECT_EQ(assembled.status, 0) << assembled;
  return run_newvm({"-cp", folder.path(), "Main"});
}

TEST(Jasmin, CodeWithoutStackMapsOrDupRuns) {
  const Outcome outcome = run_jasmin(R"(
      new java/lang/StringBuilder
      astore_1
      aload_1
      invokespecial java/lang/StringBuilder/<init>()V
    again:
      aload_1
      iconst_5
      invokevirtual java/lang/StringBuilder/append(I)Ljava/lang/StringBuilder;
      invokevirtual java/lang/StringBuilder/length()I
      iconst_3
      if_icmplt again
      aload_1
      getstatic java/lang/System/out Ljava/io/PrintStream;
      swap
      invokevirtual java/io/PrintStream/print(Ljava/lang/Object;)V
      return)");
  EXPECT_EQ(outcome.out, "555") << outcome;
}

TEST(Jasmin, AMissingDupIsExplained) {
  const Outcome outcome =
      run_jasmin("new java/lang/Object\ninvokespecial java/lang/Object/<init>()V\nastore_1\nreturn");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(contains(outcome.err, "java.lang.VerifyError: Operand stack underflow in Main.main"));
  EXPECT_TRUE(contains(outcome.err, "the `new` at bci 0 has no `dup`"));
  EXPECT_TRUE(contains(outcome.err, ">    6: astore_1"));
}

TEST(Jasmin, ASubroutineIsAnErrorThatNamesIt) {
  const Outcome outcome = run_jasmin("jsr away\nreturn\naway:\nastore_1\nret 1");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(contains(outcome.err, "jsr"));
}

TEST(Damage, NoSingleByteEndsInASignal) {
  const std::string folder = fixtures("class_files");
  for (const char* tier : {"-Xint", "-Xcomp"}) {
    const Outcome outcome = run_newvm({tier, "-cp", folder, "Damager", folder + "/Victim.class", "1", "2", "128"});
    ASSERT_EQ(outcome.status, 0) << outcome;
    int ran = 0;
    int refused = 0;
    std::istringstream(outcome.out) >> ran >> refused;
    EXPECT_GT(ran, 500) << outcome;
    EXPECT_GT(refused, 500) << outcome;
  }
}

}  // namespace
}  // namespace newvm::test
