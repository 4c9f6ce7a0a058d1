#include "vm/classfile/verifier.h"

#include <fmt/format.h>

#include <random>

#include "tests/support/class_hierarchy.h"
#include "tests/support/support.h"
#include "tests/unit/classfile/assembler.h"
#include "vm/classfile/type_flow.h"

namespace newvm::test {
namespace {

// Empty if the class is accepted.
std::string verdict(const ClassSource& source) {
  try {
    TestHierarchy().verify(*ClassFile::parse(assemble(source), "T"));
    return "";
  } catch (const ClassFileError& error) {
    return fmt::format("{}: {}", error.java_error, error.what());
  }
}

struct Case {
  std::string complaint;  // empty if the code is good
  ClassSource source;
};

ClassSource constructor(const std::string& code, const std::string& super = "java/lang/Object") {
  return {.code = code, .descriptor = "(I)V", .name = "<init>", .access = 0, .super = super};
}

ClassSource in_list(const std::string& code, const std::string& descriptor) {
  return {.code = code, .descriptor = descriptor, .access = 0, .super = "java/util/AbstractList"};
}

std::vector<Case> cases() {
  const std::string init = "invokespecial T <init> ()V";
  const std::string super_init = "aload_0, invokespecial java/lang/Object <init> ()V";
  const std::string either_number =
      "iload_0, ifeq b, aconst_null, checkcast java/lang/Integer, goto end, b: aconst_null, checkcast java/lang/Long, "
      "end: areturn";
  const std::string mod_count = "getfield java/util/AbstractList modCount I, pop, return";
  const std::string clone = "aload_1, invokevirtual java/lang/Object clone ()Ljava/lang/Object;, pop, return";
  // clang-format off
  return {
      // Uninitialised objects.
      {"", {"new T, dup, " + init + ", astore_0, return"}},
      {"", {"new T, " + init + ", return"}},
      {"", {"new T, astore_0, aload_0, " + init + ", aload_0, areturn", "()LT;"}},
      {"", {"top: new T, dup, " + init + ", astore_0, goto top"}},
      {"has no `dup`", {"new T, " + init + ", astore_0, return"}},
      {"has no `dup`", {"iconst_0, new T, " + init + ", areturn", "()LT;"}},
      {"cannot be used until", {"new T, areturn", "()LT;"}},
      {"cannot be used until", {"new T, getfield T x I, return"}},
      {"cannot be used until", {"new T, iconst_0, putfield T x I, return"}},
      {"cannot be used until", {"new T, checkcast T, return"}},
      {"cannot be used until", {"new T, new T, " + init + ", areturn", "()LT;"}},
      {"exactly once", {"new T, dup, " + init + ", " + init + ", return"}},
      {"exactly once", {"aconst_null, " + init + ", return"}},
      {"wrong <init>", {"new T, dup, invokespecial java/lang/Object <init> ()V, return"}},
      {"Only invokespecial", {"new T, invokevirtual T <init> ()V, return"}},
      {"Bad local variable", {"new T, astore_1, iload_0, ifeq a, aload_1, " + init + ", a: aload_1, return", "(I)V"}},
      {"Bad local variable", {"new T, astore_0, aload_0, a: " + init + ", b: return, h: aload_0, return, catch a b h"}},
      // Constructors.
      {"", constructor("aload_0, iload_1, putfield T x I, " + super_init + ", return")},
      {"", constructor("aload_0, " + init + ", return")},
      {"", constructor("aconst_null, athrow")},
      {"must call super()", constructor("return")},
      {"must call super()", constructor("iload_1, ifeq end, " + super_init + ", end: return")},
      {"must call super()", constructor("a: " + super_init + ", b: return, h: return, catch a b h")},
      {"exactly once", constructor(super_init + ", " + super_init + ", return")},
      {"direct superclass", constructor(super_init + ", return", "java/lang/Exception")},
      {"uninitialized this", constructor("aload_0, getfield T x I, return")},
      {"uninitialized this", constructor("aload_0, iload_1, putfield T inherited I, return")},
      // The stack and the locals.
      {"", {"lconst_0, iconst_0, dup_x2, pop, dup2_x1, pop2, pop, lreturn", "()J"}},
      {"", {"dconst_0, lconst_0, dup2_x2, pop2, pop2, lreturn", "()J"}},
      {"", {"iconst_0, fconst_0, swap, ireturn", "()I"}},
      {"underflow", {"pop, return"}},
      {"overflow", {.code = "lconst_0, return", .max_stack = 1}},
      {"overflow", {.code = "a: return, h: return, catch a h h", .max_stack = 0}},
      {"stay together", {"lconst_0, pop, return"}},
      {"stay together", {"lconst_0, dup_x1, return"}},
      {"stay together", {"lconst_0, iconst_0, swap, return"}},
      {"stay together", {"lconst_0, iconst_0, dup2, return"}},
      {"expected int, found float", {"fconst_0, iconst_0, iadd, return"}},
      {"expected long, found int", {"iconst_0, iconst_0, lneg, return"}},
      {"expected a reference, found int", {"iconst_0, astore_0, return"}},
      {"local 0 holds no value", {"aload_0, return"}},
      {"local 0 holds float", {"iinc 0 1, return", "(F)V"}},
      {"local 0 holds no value", {"iconst_0, istore_1, lload_0, return", "(J)V"}},
      {"local 1 holds no value", {"lconst_0, lstore_0, aload_1, return", "(ILT;)V"}},
      {"local 0 holds no value", {"a: iconst_0, istore_0, nop, b: return, h: aload_0, return, catch a b h", "(LT;)V"}},
      {"", {"a: iconst_0, istore_0, b: return, h: aload_0, return, catch a b h", "(LT;)V"}},
      {"Illegal local variable", {"lconst_0, lstore 7, return"}},
      {"Inconsistent operand stack", {"top: iconst_0, goto top"}},
      {"Inconsistent operand stack", {"iconst_0, iload_0, ifeq end, pop, aconst_null, end: return", "(I)V"}},
      // Classes and arrays.
      {"", {either_number, "(I)Ljava/lang/Number;"}},
      {"", {either_number, "(I)Ljava/lang/Runnable;"}},
      {"found java.lang.Integer or java.lang.Long", {either_number, "(I)Ljava/lang/Long;"}},
      {"", {"aload_1, iload_0, ifeq end, pop, aload_2, end: areturn", "(ILMissing;LAbsent;)Ljava/lang/Object;"}},
      {"NoClassDefFoundError: Missing", {"aload_0, areturn", "(LMissing;)LT;"}},
      {"", {"aload_0, areturn", "([[I)[Ljava/lang/Cloneable;"}},
      {"expected java.lang.Object[]", {"aload_0, iconst_0, aaload, return", "([I)V"}},
      {"expected long[]", {"aload_0, iconst_0, laload, return", "([I)V"}},
      {"expected java.lang.Runnable", {.code = "aload_0, areturn", .descriptor = "([I)Ljava/lang/Runnable;", .version = 52}},
      {"", {"aload_0, iconst_0, baload, aconst_null, iconst_0, aaload, athrow", "([Z)V"}},
      {"expected a byte[]", {"aload_0, iconst_0, iconst_0, bastore, return", "([C)V"}},
      {"expected an array", {"aload_0, arraylength, return", "(LT;)V"}},
      {"expected T, found java.lang.String", {"ldc_w text, getfield T x I, return"}},
      {"expected java.lang.Throwable", {"ldc_w text, athrow"}},
      {"expected java.lang.Runnable", {"iconst_0, invokeinterface java/lang/Runnable run ()V, return"}},
      {"Catch type", {"a: return, h: return, catch a h h T"}},
      {"Wrong return type", {"iconst_0, ireturn"}},
      {"Wrong return type", {"return", "()LT;"}},
      {"Bad invokespecial", {"aconst_null, invokespecial java/lang/String length ()I, return"}},
      {"", in_list("aload_0, " + mod_count, "()V")},
      {"protected data", in_list("aload_1, " + mod_count, "(Ljava/util/ArrayList;)V")},
      {"", in_list(clone, "([I)V")},
      {"protected data", in_list(clone, "(Ljava/lang/String;)V")},
      {"protected <init>", in_list("new java/util/AbstractList, invokespecial java/util/AbstractList <init> ()V, return", "()V")},
      // Instructions by themselves.
      {"", {"return, pop, pop"}},
      {"Falling off", {"nop"}},
      {"Bad instruction", {"return, bytes 255"}},
      {"Bad instruction", {"return, sipush 1"}},
      {"Bad instruction", {"wide 0 0 0, return"}},
      {"Bad instruction", {"iconst_0, tableswitch 0 0  0 0 0 0  128 0 0 0  127 255 255 255, return"}},
      {"Unsorted", {"iconst_0, lookupswitch 0 0  0 0 0 27  0 0 0 2  0 0 0 5 0 0 0 27  0 0 0 4 0 0 0 27, return"}},
      {"Illegal target", {"bytes 167 0 1, return"}},
      {"Illegal target", {"goto end, end:"}},
      {"Illegal type at constant", {"ldc 0, return"}},
      {"cannot make an array", {"new [I, return"}},
      {"Illegal element type", {"iconst_0, newarray 12, return"}},
      {"Illegal dimension", {"iconst_0, iconst_0, multianewarray [I 2, return"}},
      {"too many dimensions", {"iconst_0, anewarray " + std::string(255, '[') + "I, return"}},
      {"ClassFormatError: Illegal exception table", {"a: bytes 16, h: bytes 0, b: return, catch a b h"}},
      {"", {"jsr sub, return, sub: astore_0, ret 0"}},
      {"jsr and ret", {.code = "jsr sub, return, sub: astore_0, ret 0", .version = 52}},
  };
  // clang-format on
}

TEST(Verifier, JudgesEachCase) {
  for (const auto& [complaint, source] : cases()) {
    const std::string found = verdict(source);
    if (complaint.empty()) {
      EXPECT_EQ(found, "") << source.code;
    } else {
      EXPECT_TRUE(contains(found, complaint)) << source.code;
    }
  }
}

TEST(Verifier, HotSpotAcceptsAndRefusesTheSameCases) {
  const TempFolder folder;
  folder.write("Judge.java", R"(
      import java.nio.file.*;
      public class Judge extends ClassLoader {
        public static void main(String[] files) throws Exception {
          for (String file : files) {
            byte[] bytes = Files.readAllBytes(Path.of(file));
            try {
              new Judge().defineClass("T", bytes, 0, bytes.length).getMethods();
              System.out.println("accepted");
            } catch (LinkageError error) {
              System.out.println("refused");
            }
          }
        }
      })");
  Words command{"Judge.java"};
  std::vector<Case> compared;
  for (const Case& each : cases()) {
    // To merge two classes, HotSpot's verifier for code without stack maps must load them.
    if (each.source.descriptor.find("Absent") != std::string::npos) continue;
    const std::vector<uint8_t> bytes = assemble(each.source);
    command.push_back(fmt::format("{}.class", compared.size()));
    folder.write(command.back(), std::string(bytes.begin(), bytes.end()));
    compared.push_back(each);
  }
  const Words verdicts = lines_of(run_java(command, {.folder = folder.path()}).out);
  ASSERT_EQ(verdicts.size(), compared.size());
  for (size_t i = 0; i < compared.size(); i++) {
    EXPECT_EQ(verdicts[i], compared[i].complaint.empty() ? "accepted" : "refused") << compared[i].source.code;
  }
}

TEST(Verifier, ShowsTheBytecodeTheStackAndTheRule) {
  EXPECT_EQ(verdict({"iconst_1, new T, dup, invokevirtual T go ()V, return"}),
            "java/lang/VerifyError: Bad type on operand stack in T.f()V at bci 5\n"
            "  Reason: expected T, found uninitialized T (new at bci 1): an object cannot be used until invokespecial "
            "has called its <init>\n"
            "  Bytecode:\n"
            "       0: iconst_1\n"
            "       1: new T\n"
            "       4: dup\n"
            "  >    5: invokevirtual T.go()V\n"
            "       8: return\n"
            "  Stack (top last): [int, uninitialized T (new at bci 1), uninitialized T (new at bci 1)]");
}

std::string repeated(int count, const std::function<std::string(int)>& piece) {
  std::string code;
  for (int i = 0; i < count; i++) code += piece(i);
  return code;
}

// The verifier gives up on a method whose cost is out of proportion to its length, so passing shows a linear cost.
TEST(Verifier, TakesLongMethodsInItsStride) {
  const auto own_local = [](int i) {
    return fmt::format("iconst_0, wide 54 {0} {1}, iload_0, ifeq a{2}, a{2}:,", i >> 8, i & 255, i);
  };
  const auto own_class = [](int i) { return fmt::format("aconst_null, checkcast C{}, astore_1, nop,", i); };
  const auto own_handler = [](int i) {
    return fmt::format("a{0}: nop, goto b{0}, h{0}: pop, b{0}: catch a{0} h{0} h{0},", i);
  };
  for (const std::string& body :
       {repeated(6500, own_local), repeated(10000, own_class), repeated(12000, own_handler)}) {
    const std::string code = "top: " + body + "iload_0, ifeq end, end: return, h: athrow, catch top end h";
    EXPECT_EQ(verdict({.code = code, .descriptor = "(I)V", .max_locals = 65535}), "");
  }
}

TEST(Verifier, RefusesMethodsContrivedToBeSlow) {
  const std::string blocks = repeated(6000, [](int i) { return fmt::format("goto a{0}, a{0}:,", i); });
  const std::string handlers = repeated(6000, [](int) { return "catch top end end,"; });
  EXPECT_TRUE(contains(verdict({"top: " + blocks + "return, end: athrow," + handlers}), "too complex"));
  const std::string deep = repeated(20000, [](int) { return "iconst_0,"; });
  EXPECT_TRUE(contains(verdict({.code = deep + blocks + "return", .max_stack = 20000}), "too complex"));
}

std::string kinds(const std::vector<SlotType>& slots) {
  std::string letters;
  for (const SlotType& slot : slots) letters += "-IFJDNRUT"[slot.kind];
  return letters;
}

TEST(TypeFlow, FollowsAnObjectFromNewToItsConstructor) {
  const auto file = ClassFile::parse(
      assemble({"nop, new T, dup, dup, astore_3, invokespecial T <init> ()V, return, nop", "(JF)V"}), "T");
  const TypeFlow flow(*file, file->methods[0]);
  EXPECT_EQ(kinds(flow.before(7).locals), "J-FU----");
  EXPECT_EQ(kinds(flow.before(7).stack), "UU");
  EXPECT_EQ(flow.before(7).stack[0].new_bci, 1);
  EXPECT_EQ(kinds(flow.before(10).locals), "J-FR----");
  EXPECT_EQ(kinds(flow.before(10).stack), "R");
  EXPECT_FALSE(flow.is_reachable(11));
}

TEST(TypeFlow, MergesBranchesLikeAPlainArray) {
  const std::array<std::pair<char, std::string>, 4> values{{{'I', "iconst_0, wide 54"},
                                                            {'F', "fconst_0, wide 56"},
                                                            {'N', "aconst_null, wide 58"},
                                                            {'R', "ldc_w s, wide 58"}}};
  std::mt19937 random(5);
  for (const size_t locals : {2, 8, 9, 64, 65, 600, 5000}) {
    const auto stores = [&](std::string& state) {
      return repeated(40, [&](int) {
        const size_t local = 1 + random() % 30 * 997 % (locals - 1);
        const auto& [kind, code] = values[random() % values.size()];
        state[local] = kind;
        return fmt::format("{} {} {},", code, local >> 8, local & 255);
      });
    };
    std::string skipped = "I" + std::string(locals - 1, '-');
    std::string code = stores(skipped) + "iload_0, ifeq end,";
    std::string merged = skipped;
    code += stores(merged) + "end: return";
    for (size_t i = 0; i < locals; i++) {
      const std::string both{merged[i], skipped[i]};
      if (both[0] != both[1]) merged[i] = both == "NR" || both == "RN" ? 'R' : '-';
    }
    const auto file =
        ClassFile::parse(assemble({.code = code, .descriptor = "(I)V", .max_locals = static_cast<int>(locals)}), "T");
    const int last = static_cast<int>(file->code_of(file->methods[0]).bytes.size()) - 1;
    EXPECT_EQ(kinds(TypeFlow(*file, file->methods[0]).before(last).locals), merged);
  }
}

}  // namespace
}  // namespace newvm::test
