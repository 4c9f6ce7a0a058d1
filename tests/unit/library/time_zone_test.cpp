#include "vm/library/util/time_zone.h"

#include "tests/support/support.h"

namespace newvm::test {
namespace {

class TimeZone : public testing::Test {
 protected:
  void SetUp() override {
    root_.write("zoneinfo/UTC", "rules 0");
    root_.write("zoneinfo/Etc/UTC", "rules 0");
    root_.write("zoneinfo/Asia/Shanghai", "rules 8");
    root_.write("zoneinfo/posixrules", "rules 8");
    root_.write("etc/timezone", "Europe/Berlin\n");
    link("Shanghai", "zoneinfo/Asia/Chongqing");
  }

  void link(const char* target, const char* name) const { std::filesystem::create_symlink(target, root_ / name); }
  [[nodiscard]] std::string zone(const char* variable = nullptr) const {
    return system_time_zone(variable, root_ / "etc/localtime", root_ / "zoneinfo");
  }

  TempFolder root_;
};

TEST_F(TimeZone, TheVariableComesFirst) {
  link("../zoneinfo/UTC", "etc/localtime");
  EXPECT_EQ(zone(":Asia/Tokyo"), "Asia/Tokyo");
  EXPECT_EQ(zone("posix/Asia/Tokyo"), "Asia/Tokyo");
  EXPECT_EQ(zone(""), "UTC");
}

TEST_F(TimeZone, ALinkGivesItsOwnName) {
  link("../zoneinfo//Asia/./Chongqing", "etc/localtime");
  EXPECT_EQ(zone(), "Asia/Chongqing");
}

TEST_F(TimeZone, ALinkMayLeadToAnother) {
  link("../zoneinfo/Asia/Shanghai", "etc/chosen");
  link("chosen", "etc/localtime");
  EXPECT_EQ(zone(), "Asia/Shanghai");
}

TEST_F(TimeZone, ACopyIsFoundByItsContent) {
  root_.write("etc/localtime", "rules 8");
  EXPECT_EQ(zone(), "Asia/Shanghai");
  root_.write("etc/localtime", "rules 0");
  EXPECT_EQ(zone(), "UTC");
  root_.write("etc/localtime", "rules 9");
  EXPECT_EQ(zone(), "");
}

TEST_F(TimeZone, ThereMayBeNone) { EXPECT_EQ(zone(), ""); }

}  // namespace
}  // namespace newvm::test
