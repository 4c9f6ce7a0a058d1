#include "interpreter/instruction.h"

namespace newvm {

const AccessForms& access_forms(BasicType type) {
  switch (type) {
    case BasicType::kBoolean: return kBooleanForms;
    case BasicType::kByte: return kByteForms;
    case BasicType::kChar: return kCharForms;
    case BasicType::kShort: return kShortForms;
    case BasicType::kInt:
    case BasicType::kFloat: return kIntForms;
    case BasicType::kLong:
    case BasicType::kDouble: return kLongForms;
    default: return kReferenceForms;
  }
}

std::optional<Op> opposite(Op op) {
  // clang-format off
  switch (op) {
#define NEWVM_OPPOSITE(name, is, other) \
    case Op::name: return Op::other; \
    case Op::name##Constant: return Op::other##Constant; \
    case Op::name##Wide: return Op::other##Wide; \
    case Op::name##WideConstant: return Op::other##WideConstant;
    NEWVM_CONDITIONS(NEWVM_OPPOSITE)
    default: return std::nullopt;
  }
  // clang-format on
}

}  // namespace newvm
