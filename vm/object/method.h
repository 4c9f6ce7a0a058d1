#pragma once

#include <atomic>
#include <string>
#include <string_view>

#include "vm/classfile/class_file.h"

namespace newvm {

struct Klass;
class Thread;
struct Instruction;  // the interpreter's
struct MethodData;   // what the interpreter and the JIT know about a method

// `arguments` has the receiver first and two slots for a long or double. The collector keeps its references current.
using NativeFunction = Slot (*)(Thread& thread, Slot* arguments);

// What the library's annotations tell the VM about a method. A program's own methods cannot claim any of it.
enum class MethodTrait : uint8_t {
  kHidden = 1,   // left out of stack traces: @Hidden, or of a hidden class
  kAdapter = 2,  // lies between the caller of a method handle and its target, and so is nobody's caller
  kForceInline = 4,
  kDontInline = 8,
  kCallerSensitive = 16,
};

// Methods are never moved or freed.
struct Method {
  // Where a call from interpreted code goes, and one from compiled code. The Engine sets both when the klass is linked.
  std::atomic<Instruction*> interpreter_entry{nullptr};
  std::atomic<const void*> compiled_entry{nullptr};
  std::atomic<MethodData*> data{nullptr};

  Klass* holder = nullptr;
  const MemberInfo* info = nullptr;
  std::string_view name;
  std::string_view descriptor;
  uint16_t access = 0;
  uint16_t argument_slots = 0;  // with the receiver
  BasicType result = BasicType::kVoid;
  // In the vtable; for a method of an interface, in that interface's part of an itable. -1 if calls are direct.
  int table_index = -1;
  bool overridden = false;  // by a linked class; only the JIT keeps this up
  // Bound when the klass is linked. It may also stand in for a library method that has bytecode.
  NativeFunction native = nullptr;

  [[nodiscard]] bool is(AccessFlag flag) const { return (access & flag) != 0; }
  [[nodiscard]] bool is_static() const { return is(kAccStatic); }
  // Whoever runs a static method has waited for its class's initialiser, or is the one who runs that.
  [[nodiscard]] bool implies_initialized(const Klass* klass) const { return is_static() && klass == holder; }
  [[nodiscard]] bool is_constructor() const { return name == "<init>"; }
  [[nodiscard]] bool has_bytecode() const { return native == nullptr && (access & (kAccNative | kAccAbstract)) == 0; }

  // Both are parsed on first use, by any thread.
  [[nodiscard]] bool has(MethodTrait trait) const;
  [[nodiscard]] const Code& code() const;
  // For people, in standard UTF-8: "demo.Point.<init>".
  [[nodiscard]] std::string external_name() const;

  // For a method that the VM has written itself.
  void mark_as_adapter();

 private:
  mutable std::atomic<uint8_t> traits_{0};
  mutable std::atomic<const Code*> code_{nullptr};
};

}  // namespace newvm
