#include "vm/base/text.h"

#include <gtest/gtest.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <random>

#include "tools/text/html.h"
#include "tools/text/json.h"
#include "tools/text/terminal.h"

namespace newvm::tools {
namespace {

TEST(Terminal, WidthCountsColumns) {
  EXPECT_EQ(display_width("point"), 5);
  EXPECT_EQ(display_width("坐标x"), 5);
  EXPECT_EQ(display_width("e\u0301"), 1);
  EXPECT_EQ(display_width(Painter(true)(Style::kRed, "红")), 2);
  EXPECT_EQ(pad_right("点", 4), "点  ");
  EXPECT_EQ(pad_left("点", 1), "点");
  EXPECT_EQ(truncate("坐标坐标", 8), "坐标坐标");
  EXPECT_EQ(truncate("坐标坐标", 6), "坐...");
}

TEST(Terminal, UsersTextCannotActOnIt) {
  EXPECT_EQ(printable("a\x1b[2J\n\u009b点\xff"), "a\\u001b[2J\\n\\u009b点\uFFFD");
  EXPECT_EQ(Painter(false)(Style::kRed, "plain"), "plain");
}

TEST(Html, UsersTextStaysText) {
  EXPECT_EQ(escape_html("<init> & \"it's\""), "&lt;init&gt; &amp; &quot;it&#39;s&quot;");
  EXPECT_EQ(json_for_script(json_string("</script>")), R"("\u003c/script>")");
}

TEST(Json, MembersKeepTheirOrder) {
  const std::vector<std::string> texts = {"a", "\""};
  EXPECT_EQ(JsonObject().number("n", -1).flag("f", true).real("r", NAN).list("l", texts).line(),
            R"({"n":-1,"f":true,"r":null,"l":["a","\""]})"
            "\n");
}

TEST(Json, AnyBytesComeBackAsTheirText) {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    std::string bytes(random() % 8, '\0');
    for (char& byte : bytes) byte = static_cast<char>(random());
    EXPECT_EQ(nlohmann::json::parse(json_string(bytes)), to_utf8(bytes));
  }
}

}  // namespace
}  // namespace newvm::tools
