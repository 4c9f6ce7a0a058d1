#pragma once

#include <memory>
#include <mutex>
#include <unordered_map>

#include "interpreter/decoder.h"
#include "interpreter/profile.h"
#include "vm/classfile/type_flow.h"

namespace newvm {

// One store of a constructor that does nothing but store.
struct FieldSetter {
  int offset;
  BasicType type;
  int argument;  // its slot, or 0 for the constant
  Slot constant;
};

// What the engines keep about a method with bytecode. Any thread may ask for any of it, and nothing here collects.
struct MethodData {
  // Decodes the method if that has not happened yet.
  static MethodData& of(Method& method);

  explicit MethodData(Method& method);

  Instruction* entry() { return code.instructions.data(); }
  DecodedCode& plain_code();
  FrameTypes types_before(int bci);
  // The slots of a frame that hold references before this bytecode, rising. Only while the world is stopped.
  const std::vector<int>& reference_slots(int bci);

  Method& method;
  DecodedCode code;
  Profile profile;
  // Of a constructor, with those that it calls; see fusion.h.
  std::once_flag setters_once;
  bool only_sets_fields = false;
  std::vector<FieldSetter> setters;

 private:
  std::once_flag plain_once_, flow_once_;
  DecodedCode plain_;
  std::unique_ptr<TypeFlow> flow_;
  std::unordered_map<int, std::vector<int>> reference_slots_;
};

}  // namespace newvm
