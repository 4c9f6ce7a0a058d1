#include "vm/classfile/class_file.h"

#include <sys/stat.h>

#include <filesystem>

#include "tests/support/class_hierarchy.h"
#include "tests/support/support.h"
#include "tests/unit/classfile/assembler.h"
#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/classfile/bytecodes.h"
#include "vm/classfile/descriptor.h"

namespace newvm::test {
namespace {

using namespace std::string_literals;

std::string complaint_of(const std::function<void()>& action) {
  try {
    action();
    return "none";
  } catch (const ClassFileError& error) {
    return error.java_error + ": "s + error.what();
  } catch (const UsageError& error) {
    return error.what();
  }
}

std::string parse_complaint(std::vector<uint8_t> bytes) {
  return complaint_of([&] { ClassFile::parse(bytes, "T.class"); });
}

TEST(Text, ConvertsBetweenTheThreeEncodings) {
  const std::u16string text = u"a\0é点😀"s;
  const std::string modified = "a\xC0\x80é点\xED\xA0\xBD\xED\xB8\x80";
  EXPECT_EQ(to_utf8(text), "a\0é点😀"s);
  EXPECT_EQ(to_modified_utf8(text), modified);
  EXPECT_EQ(to_utf16(modified), text);
  EXPECT_EQ(to_utf16(to_utf8(text)), text);
  EXPECT_EQ(to_utf8(modified), to_utf8(text));
}

TEST(Text, ReplacesWhatIsMalformed) {
  EXPECT_EQ(to_utf8("\xE7\x82 \x80 \xC1\x81 \xED\xA0\xBD \xF4\x90\x80\x80 \xE7"), "�� � �� � ���� �");
}

TEST(Descriptor, IsTakenApart) {
  const std::string_view descriptor = "(J[[DLa)b;I)[Ljava/lang/String;";
  EXPECT_EQ(parameter_descriptors(descriptor), (std::vector<std::string_view>{"J", "[[D", "La)b;", "I"}));
  EXPECT_EQ(parameter_slots(descriptor), 5);
  EXPECT_EQ(source_type_name(return_descriptor(descriptor)), "java.lang.String[]");
}

TEST(Bytecodes, ShortAndWideFormsReadAsTheGeneralOne) {
  using enum Opcode;
  const auto file = ClassFile::parse(
      assemble({"iconst_m1, bipush 254, fconst_2, dstore_3, aload_1, wide 132 1 2 255 0, goto_w 255 255 255 244"}),
      "T");
  const Bytes code = file->code_of(file->methods[0]).bytes;
  std::vector<std::tuple<Opcode, int, int>> read;
  for (int bci = 0; bci < std::ssize(code); bci = read_bytecode(code, bci).next) {
    const Bytecode bytecode = read_bytecode(code, bci);
    read.emplace_back(bytecode.op, bytecode.index, bytecode.value);
  }
  EXPECT_EQ(read, (decltype(read){{kSipush, 0, -1},
                                  {kSipush, 0, -2},
                                  {kFconst0, 0, 2},
                                  {kDstore, 3, 0},
                                  {kAload, 1, 0},
                                  {kIinc, 258, -256},
                                  {kGoto, 0, 0}}));
  EXPECT_EQ(read_bytecode(code, 12).target, 0);
}

TEST(Bytecodes, SignaturesAgreeWithTheList) {
  for (int number = 0; number <= static_cast<int>(Opcode::kJsrW); number++) {
    const Bytecode bytecode{static_cast<Opcode>(number)};
    const std::string_view signature = stack_signature(bytecode.op);
    if (signature.empty() || bytecode.is_subroutine()) continue;
    const StackEffect effect = stack_effect(bytecode, ConstantPool());
    EXPECT_EQ(parameter_slots(signature), effect.pops) << mnemonic(bytecode.op);
    EXPECT_EQ(slot_count(basic_type(return_descriptor(signature))), effect.pushes) << mnemonic(bytecode.op);
  }
}

TEST(Format, EachFaultIsNamed) {
  const std::vector<std::pair<std::string, ClassSource>> faults{
      {"UnsupportedClassVersionError: newvm reads", {.version = 70}},
      {"Illegal method name", {.name = "a.b"}},
      {"Illegal UTF8", {.name = "\xF0\x9F\x98\x80"}},
      {"illegal signature", {.descriptor = "(V)V"}},
      {"illegal signature", {.descriptor = "(" + std::string(128, 'J') + ")V"}},
      {"illegal modifiers", {.access = kAccPublic | kAccPrivate}},
      {"illegal modifiers", {.name = "<init>"}},
      {"<clinit> is not", {.name = "<clinit>", .access = 0, .version = 51}},
      {"has 1 Code attributes", {.access = kAccNative}},
      {"Invalid superclass", {.super = "[I"}},
      {"Illegal class name", {.code = "new ../x"}},
      {"Invalid method Code length 0", {.code = ""}},
      {"can't fit into locals", {.descriptor = "(J)V", .max_locals = 1}},
      {"exception table range", {.code = "a: return, catch a a a"}},
  };
  for (const auto& [complaint, source] : faults) EXPECT_TRUE(contains(parse_complaint(assemble(source)), complaint));
}

TEST(Format, AFileMustBeWholeAndNoMore) {
  std::vector<uint8_t> bytes = assemble({});
  EXPECT_EQ(parse_complaint(bytes), "none");
  for (auto end = bytes.begin(); end != bytes.end(); ++end) {
    EXPECT_TRUE(contains(parse_complaint({bytes.begin(), end}), "ClassFormatError: Truncated class file"));
  }
  bytes.push_back(0);
  EXPECT_TRUE(contains(parse_complaint(bytes), "Extra bytes at the end in class file T.class"));
  bytes[0] = 0;
  EXPECT_TRUE(contains(parse_complaint(bytes), "Incompatible magic value"));
}

// Real classes, all of them if NEWVM_WHOLE_JDK is set: no rule may be stricter than what compilers write.
TEST(JdkImage, ItsClassesPassTheFormatCheckAndTheVerifier) {
  const Words listed = lines_of(run({jdk_tool("jimage"), "list", find_java_home("") + "/lib/modules"}).out);
  const int stride = std::getenv("NEWVM_WHOLE_JDK") == nullptr ? 40 : 1;
  TestHierarchy hierarchy;
  int checked = 0;
  for (size_t i = 0; i < listed.size(); i += stride) {
    if (!listed[i].ends_with(".class") || listed[i].ends_with("module-info.class")) continue;
    const std::string name = listed[i].substr(4, listed[i].size() - 10);
    const auto resource = test_jdk().find_class(name);
    if (!resource) FAIL() << name;
    const auto check = [&] {
      hierarchy.verify(*ClassFile::parse({resource->bytes.begin(), resource->bytes.end()}, name));
    };
    EXPECT_EQ(complaint_of(check), "none");
    checked++;
  }
  EXPECT_GT(checked, 500);
}

TEST(JdkImage, KnowsModulesAndWhatItLacks) {
  EXPECT_EQ(test_jdk().find_class("java/sql/Date").value_or(JdkImage::Resource()).module, "java.sql");
  EXPECT_TRUE(test_jdk().find("/java.base/java/lang/uniName.dat"));
  for (const char* name : {"java/lang/Strin", "java.lang.String", "String", "", "/", "demo/点"}) {
    EXPECT_FALSE(test_jdk().find_class(name)) << name;
  }
  const TempFolder folder;
  EXPECT_TRUE(contains(complaint_of([&] { find_java_home(folder.path()); }), "library:not-a-jdk"));
  folder.write("lib/modules", "not an image");
  EXPECT_TRUE(contains(complaint_of([&] { find_java_home(folder.path()); }), "library:unreadable-image"));
  EXPECT_TRUE(contains(complaint_of([&] { JdkImage{folder.path()}; }), "library:not-an-image"));
}

class ClassPathTest : public testing::Test {
 protected:
  void write_jar(const std::string& jar, const std::map<std::string, std::string>& files) const {
    const TempFolder content;
    for (const auto& [name, bytes] : files) content.write(name, bytes);
    ASSERT_EQ(run({jdk_tool("jar"), "cfM", folder_ / jar, "-C", content.path(), "."}).status, 0);
  }

  static std::string found_in(const ClassPath& path, std::string_view name) {
    const auto found = path.find_class(name);
    return found ? std::string(found->bytes.begin(), found->bytes.end()) : "nowhere";
  }

  TempFolder folder_;
};

TEST_F(ClassPathTest, SearchesInOrderAndFollowsManifests) {
  write_jar("app.jar", {{"META-INF/MANIFEST.MF",
                         "main-class: demo.\r\n Main \r\nMulti-Release: true\r\nClass-Path: app.jar my%20lib/\r\n\r\n"
                         "Name: x\r\nLater: no\r\n"},
                        {"A.class", "jar"},
                        {"V.class", "old"},
                        {"META-INF/versions/11/V.class", "11"},
                        {"META-INF/versions/21/V.class", "21"}});
  folder_.write("my lib/B.class", "named by the jar");
  folder_.write("last/A.class", "last");
  folder_.write("last/B.class", "last");
  folder_.write("last/包/点.class", "Chinese");
  folder_.write("text.jar", "no jar");
  ASSERT_EQ(mkfifo((folder_ / "last/Pipe.class").c_str(), 0600), 0);
  const ClassPath path({folder_ / "absent", folder_ / "text.jar", folder_ / "app.jar", folder_ / "last"});
  EXPECT_EQ(found_in(path, "A"), "jar");
  EXPECT_EQ(found_in(path, "B"), "named by the jar");
  EXPECT_EQ(found_in(path, "V"), "11");
  EXPECT_EQ(found_in(path, "包/点"), "Chinese");
  EXPECT_EQ(found_in(path, "Pipe"), "nowhere");
  EXPECT_EQ(found_in(path, "../last/A"), "nowhere");
  ASSERT_EQ(path.problems().size(), 1);
  EXPECT_EQ(path.problems()[0], "launcher:cannot-open-jar");
  EXPECT_EQ(manifest_attribute(folder_ / "app.jar", "Main-Class"), "demo.Main");
  EXPECT_EQ(manifest_attribute(folder_ / "app.jar", "Later"), std::nullopt);
}

TEST_F(ClassPathTest, RefusesWhatIsTooLargeOrDamaged) {
  write_jar("a.jar", {{"Bomb.class", std::string(kMaxClassFileSize + 1, 0)}, {"Hurt.class", "abcdefghijklmnop"}});
  std::string jar = read_file(folder_ / "a.jar");
  jar[jar.find("Hurt.class") + 16] ^= 1;
  folder_.write("a.jar", jar);
  folder_.write("Huge.class", "");
  std::filesystem::resize_file(folder_ / "Huge.class", 8 * kGB);
  const ClassPath path({folder_ / "a.jar", folder_.path()});
  EXPECT_TRUE(contains(complaint_of([&] { found_in(path, "Bomb"); }), "limit is 16 MB"));
  EXPECT_TRUE(contains(complaint_of([&] { found_in(path, "Huge"); }), "limit is 16 MB"));
  EXPECT_TRUE(contains(complaint_of([&] { found_in(path, "Hurt"); }), "the jar is damaged"));
}

}  // namespace
}  // namespace newvm::test
