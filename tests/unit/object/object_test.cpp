#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "vm/classfile/descriptor.h"
#include "vm/object/class_space.h"
#include "vm/object/field_layout.h"

namespace newvm {
namespace {

class FieldLayout : public testing::Test {
 protected:
  FieldLayout() { geometry = {}; }

  // One letter a field, as in descriptors; a small letter makes it static.
  Klass* define(std::string_view types, Klass* super = nullptr, std::string_view name = "Sample") {
    Klass* klass = klasses_.emplace_back(new Klass).get();
    klass->name = name;
    klass->super = super;
    for (const char letter : types) {
      const uint16_t access = std::islower(letter) != 0 ? kAccStatic : 0;
      klass->fields.push_back(
          {.holder = klass, .access = access, .type = basic_type(std::string(1, std::toupper(letter)))});
    }
    lay_out_instance_fields(*klass);
    return klass;
  }

  // The offsets in declaration order, then the size.
  static std::string shape(const Klass* klass) {
    std::string text;
    for (const Field& field : klass->fields) text += std::to_string(field.offset) + " ";
    return text + "= " + std::to_string(klass->instance_size);
  }

 private:
  std::vector<std::unique_ptr<Klass>> klasses_;
};

TEST_F(FieldLayout, BothVersionsOrderOneClassAlike) {
  for (const int hotspot : {8, 17}) {
    geometry.hotspot = hotspot;
    EXPECT_EQ(shape(define("")), "= 16");
    EXPECT_EQ(shape(define("BJLIS")), "26 16 28 12 24 = 32");
    EXPECT_EQ(shape(define("JL")), "16 12 = 24");
    EXPECT_EQ(shape(define("JSBL")), "16 12 14 24 = 32");
    EXPECT_EQ(shape(define("JBBBBB")), "16 12 13 14 15 24 = 32");
  }
}

TEST_F(FieldLayout, Only17FillsASuperclasssHoles) {
  EXPECT_EQ(shape(define("I", define("J"))), "24 = 32");
  EXPECT_EQ(shape(define("B", define("B"))), "16 = 24");
  EXPECT_EQ(shape(define("JSB", define("B", define("B")))), "24 20 22 = 32");
  geometry.hotspot = 17;
  EXPECT_EQ(shape(define("I", define("J"))), "12 = 24");
  EXPECT_EQ(shape(define("B", define("B"))), "13 = 16");
  EXPECT_EQ(shape(define("JSB", define("B", define("B")))), "16 14 24 = 32");
}

TEST_F(FieldLayout, FlagsOf8) {
  geometry.fields_allocation_style = 0;
  EXPECT_EQ(shape(define("IJLL")), "20 24 12 16 = 32");
  geometry.fields_allocation_style = 2;
  EXPECT_EQ(shape(define("IL", define("IL"))), "24 20 = 32");
  EXPECT_EQ(shape(define("IL", define("II"))), "20 24 = 32");
  geometry = {.compact_fields = false};
  EXPECT_EQ(shape(define("IJ")), "24 16 = 32");
  geometry = {.alignment = 32};
  EXPECT_EQ(shape(define("I")), "12 = 32");
}

TEST_F(FieldLayout, CoreClassesOf8KeepReferencesFirst) {
  EXPECT_EQ(shape(define("IL", nullptr, "java/lang/String")), "16 12 = 24");
  EXPECT_EQ(shape(define("IL", nullptr, "my/String")), "12 16 = 24");
}

TEST_F(FieldLayout, OtherPointerWidths) {
  geometry = {.word_size = 4, .compressed_oops = false, .compressed_klass = false};
  EXPECT_EQ(shape(define("")), "= 8");
  EXPECT_EQ(shape(define("BJL")), "16 8 20 = 24");
  geometry = {.compressed_oops = false, .compressed_klass = false};
  EXPECT_EQ(shape(define("BL")), "16 24 = 32");
  geometry = {.hotspot = 17, .compressed_oops = false};
  EXPECT_EQ(shape(define("LI")), "16 12 = 24");
}

TEST_F(FieldLayout, StaticReferencesComeFirstInTheMirror) {
  collector_offsets.mirror_statics = 96;
  Klass* klass = define("bljI");
  lay_out_static_fields(*klass);
  EXPECT_EQ(shape(klass), "112 96 104 12 = 16");
  EXPECT_EQ(klass->static_reference_count, 1);
  EXPECT_EQ(klass->mirror_size, 120U);
}

TEST_F(FieldLayout, RandomHierarchiesAreAlignedAndNeverOverlap) {
  std::mt19937 random(1);
  const auto coin = [&] { return random() % 2 == 0; };
  for (int round = 0; round < 2000; ++round) {
    geometry = {.hotspot = coin() ? 8 : 17, .compressed_oops = coin(), .compressed_klass = coin()};
    geometry.fields_allocation_style = static_cast<int>(random() % 3);
    std::vector<bool> taken(geometry.header_size(), true);
    std::vector<uint32_t> references;
    Klass* klass = nullptr;
    for (int depth = 0; depth < 4; ++depth) {
      std::string types(random() % 6, ' ');
      for (char& type : types) type = "ZBCSIFJDLL"[random() % 10];
      klass = define(types, klass);
      taken.resize(klass->instance_size);
      for (const Field& field : klass->fields) {
        const int size = geometry.size_of(field.type);
        ASSERT_EQ(field.offset % size, 0) << "round " << round;
        for (int byte = field.offset; byte < field.offset + size; ++byte) {
          ASSERT_FALSE(taken.at(byte)) << "round " << round;
          taken[byte] = true;
        }
        if (field.type == BasicType::kObject) references.push_back(field.offset);
      }
    }
    std::ranges::sort(references);
    ASSERT_EQ(klass->reference_offsets, references);
  }
}

TEST(ClassSpace, KlassesFitInFourBytesAndAFailedOneLeavesItsPlace) {
  auto klass = std::make_unique<Klass>();
  const auto address = reinterpret_cast<Address>(klass.get());
  EXPECT_LT(address, 2 * kGB);
  EXPECT_TRUE(class_space::contains(address));
  EXPECT_FALSE(class_space::contains(address + 8));
  klass.reset();
  EXPECT_EQ(reinterpret_cast<Address>(std::make_unique<Klass>().get()), address);
}

TEST(MarkWords, AreDescribed) {
  EXPECT_EQ(MarkWord{0x682a0b2011}.describe(), "unlocked; hash 0x682a0b20; age 2");
  EXPECT_EQ(MarkWord::prototype().describe(), "unlocked; no hash; age 0");
  EXPECT_EQ(MarkWord::biased_prototype().describe(), "biasable; epoch 0; age 0");
  EXPECT_EQ(MarkWord{0x7000050d}.describe(), "biased; thread 0x70000400; epoch 1; age 1");
  EXPECT_EQ(MarkWord{0x7010}.describe(), "stack-locked; lock record 0x7010");
  EXPECT_EQ(MarkWord{0x7012}.describe(), "inflated; monitor 0x7010");
}

}  // namespace
}  // namespace newvm
