// What each local variable and stack slot holds before each bytecode. One analysis serves the verifier, the
// collector's reference maps, on-stack replacement and the stepper.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "vm/classfile/class_file.h"
#include "vm/classfile/slot_type.h"

namespace newvm {

struct FrameTypes {
  std::vector<SlotType> locals;  // max_locals of them
  std::vector<SlotType> stack;   // as deep as the stack is, in slots
};

// For code that is trusted or has been verified. It ignores stack maps and loads no class, so it can run during a
// collection; and a local whose scope has ended is still a reference until overwritten, as in HotSpot's interpreter.
class TypeFlow {
 public:
  TypeFlow(const ClassFile& file, const MemberInfo& method);
  ~TypeFlow();
  // `bci` must start an instruction.
  [[nodiscard]] bool is_reachable(int bci) const;
  // `bci` must be reachable.
  [[nodiscard]] FrameTypes before(int bci) const;

 private:
  struct Analysis;
  std::unique_ptr<Analysis> analysis_;
};

}  // namespace newvm
