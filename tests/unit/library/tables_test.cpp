// The tables of natives against the class files of each installed JDK, including those that no other test loads.
#include <fmt/format.h>

#include "tests/support/support.h"
#include "vm/classfile/jdk_image.h"
#include "vm/library/native.h"

namespace newvm::test {
namespace {

class Tables : public testing::TestWithParam<int> {};

TEST_P(Tables, NameOnlyMethodsThatTheReleaseHas) {
  const int release = GetParam();
  REQUIRE_JDK(release);
  const JdkImage image(jdk_home(release));
  int checked = 0;
  for (const NativeClass* table = NativeClass::all; table != nullptr; table = table->next) {
    const std::string_view holder = table->name.in(release);
    if (holder.starts_with("newvm/") || holder.starts_with("org/openjdk/jol/")) continue;
    const auto resource = image.find_class(holder);
    const auto file = resource ? ClassFile::parse({resource->bytes.begin(), resource->bytes.end()}, holder) : nullptr;
    for (const Native& entry : table->methods) {
      if (!entry.is_for(release) || entry.is_optional) continue;
      const auto matches = [&](const MemberInfo& method) {
        return method.name == entry.name.in(release) &&
               (entry.descriptor.empty() ? (method.access & kAccNative) != 0 : method.descriptor == entry.descriptor);
      };
      EXPECT_TRUE(file != nullptr && std::ranges::any_of(file->methods, matches))
          << holder << "." << entry.name.in(release);
      ++checked;
    }
  }
  EXPECT_GT(checked, 300);
}

INSTANTIATE_TEST_SUITE_P(Library, Tables, testing::ValuesIn(kSupportedReleases), testing::PrintToStringParamName());

}  // namespace
}  // namespace newvm::test
