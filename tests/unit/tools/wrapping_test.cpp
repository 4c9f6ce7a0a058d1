#include <gtest/gtest.h>

#include <random>

#include "tools/text/strings.h"
#include "tools/text/terminal.h"

namespace newvm::tools {
namespace {

using Lines = std::vector<std::string>;

TEST(Wrapping, BreaksWhereEachScriptAllows) {
  EXPECT_EQ(wrap("one two three", 7), (Lines{"one two", "three"}));
  EXPECT_EQ(wrap("指针碰撞，很快", 8), (Lines{"指针碰", "撞，很快"}));
  EXPECT_EQ(wrap("对象头（Mark Word）", 8), (Lines{"对象头", "（Mark", "Word）"}));
  EXPECT_EQ(wrap("a .class file", 6), (Lines{"a", ".class", "file"}));
  EXPECT_EQ(wrap("a\n\n  b", 6), (Lines{"a", "", "  b"}));
  EXPECT_EQ(wrap("", 6), (Lines{""}));
}

TEST(Wrapping, LongWordIsBrokenOrKept) {
  EXPECT_EQ(wrap("in /a/long/path now", 8), (Lines{"in", "/a/long/", "path now"}));
  EXPECT_EQ(wrap("in /a/long/path now", 8, LongWords::kKeep), (Lines{"in", "/a/long/path", "now"}));
}

TEST(Wrapping, ParagraphHangsUnderItsLead) {
  const std::string word(40, 'x');
  EXPECT_EQ(paragraph("错误：", word + " " + word), "错误：" + word + "\n      " + word + "\n");
  EXPECT_EQ(paragraph("lead ", word + " " + word, 2), "lead " + word + "\n  " + word + "\n");
}

TEST(Wrapping, LosesNothingAndStrandsNoPunctuation) {
  const Lines pieces = {"对象", "头，", "TLAB ", "Eden。", "（句柄）", "“锁”", " ", "java.lang.Object", "碰撞"};
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    std::string text;
    for (int i = 0; i < 30; ++i) text += pieces[random() % pieces.size()];
    const int width = 10 + static_cast<int>(random() % 40);
    std::string joined;
    for (const std::string& line : wrap(text, width)) {
      EXPECT_LE(display_width(line), width) << line;
      for (const char* mark : {"，", "。", "）", "”"}) EXPECT_FALSE(line.starts_with(mark)) << text;
      joined += line;
    }
    EXPECT_EQ(replace_all(joined, " ", ""), replace_all(text, " ", ""));
  }
}

}  // namespace
}  // namespace newvm::tools
