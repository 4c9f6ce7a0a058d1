#include "tests/fuzz/class_file_fuzzer.h"
#include "tests/support/class_hierarchy.h"
#include "tests/support/support.h"

namespace newvm::test {
namespace {

TEST(Fuzz, NoSingleDamagedByteGetsPastTheChecksToDoHarm) {
  for (const char* name : {"java/util/function/Consumer", "java/lang/ApplicationShutdownHooks"}) {
    const Bytes original = test_jdk().find_class(name).value_or(JdkImage::Resource()).bytes;
    ASSERT_TRUE(exercise_class_file(original)) << name;
    int refused = 0;
    for (size_t at = 0; at < original.size(); at++) {
      for (const int flipped : {0x01, 0x10, 0xFF}) {
        std::vector<uint8_t> bytes(original.begin(), original.end());
        bytes[at] ^= flipped;
        refused += exercise_class_file(bytes) ? 0 : 1;
      }
    }
    EXPECT_GT(refused, original.size()) << name;
  }
}

}  // namespace
}  // namespace newvm::test
