#include "vm/object/method.h"

#include <memory>

#include "vm/base/text.h"
#include "vm/classfile/annotations.h"
#include "vm/object/klass.h"

namespace newvm {
namespace {

constexpr uint8_t kTraitsKnown = 0x80;

constexpr std::pair<MethodTrait, std::string_view> kTraitAnnotations[] = {
    {MethodTrait::kHidden, "Ljdk/internal/vm/annotation/Hidden;"},
    {MethodTrait::kAdapter, "Ljava/lang/invoke/LambdaForm$Compiled;"},
    {MethodTrait::kForceInline, "Ljdk/internal/vm/annotation/ForceInline;"},
    {MethodTrait::kDontInline, "Ljdk/internal/vm/annotation/DontInline;"},
    {MethodTrait::kCallerSensitive, "Ljdk/internal/reflect/CallerSensitive;"},
};

constexpr uint8_t trait_bit(MethodTrait trait) { return static_cast<uint8_t>(trait); }

uint8_t read_traits(const Method& method) {
  uint8_t traits = kTraitsKnown | (method.holder->is_hidden ? trait_bit(MethodTrait::kHidden) : 0);
  if (method.holder->is_user) return traits;
  for (const auto& [trait, annotation] : kTraitAnnotations) {
    if (has_annotation(method.info->attributes, annotation)) traits |= trait_bit(trait);
  }
  return traits;
}

}  // namespace

bool Method::has(MethodTrait trait) const {
  uint8_t traits = traits_.load(std::memory_order_relaxed);
  if (traits == 0) {
    traits = read_traits(*this);
    traits_.store(traits, std::memory_order_relaxed);
  }
  return (traits & trait_bit(trait)) != 0;
}

void Method::mark_as_adapter() {
  traits_ = kTraitsKnown | trait_bit(MethodTrait::kHidden) | trait_bit(MethodTrait::kAdapter) |
            trait_bit(MethodTrait::kForceInline);
}

const Code& Method::code() const {
  const Code* known = code_.load(std::memory_order_acquire);
  if (known != nullptr) return *known;
  auto parsed = std::make_unique<Code>(holder->file->code_of(*info));
  return code_.compare_exchange_strong(known, parsed.get()) ? *parsed.release() : *known;
}

std::string Method::external_name() const { return holder->external_name() + "." + to_utf8(name); }

}  // namespace newvm
