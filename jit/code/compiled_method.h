// Machine code, and what the VM must know about each place where that code can be found waiting.
#pragma once

#include <deque>

#include "jit/ir/node.h"

namespace newvm::jit {

struct Location {
  enum Kind : uint8_t { kRegister, kXmm, kStack, kConstant, kRoot, kVirtual };
  Kind kind;
  int64_t value;  // the register's number, the frame's slot, the bits, the root's address or an index into `virtuals`
  bool operator==(const Location&) const = default;
};

struct CompiledMethod;

// A call, or a way out to a slow path. Most of it is copied from the node.
struct Site {
  struct Virtual {
    std::shared_ptr<const Shape> shape;
    int first;
    int locks;
  };

  CompiledMethod* owner;
  Op op;
  Type type;
  Trap trap;
  bool is_final_guess;
  bool resumes_after;
  Klass* klass;
  std::shared_ptr<const Shape> shape;  // of an allocation whose operands include its members

  std::shared_ptr<const FrameState> state;
  int operand_count;
  std::vector<Location> in;
  std::vector<Virtual> virtuals;
  std::vector<Location> references;  // for the collector
};

// HotSpot's nmethod. Once discarded, it is freed when no frame is left in it (installation.h).
struct CompiledMethod {
  Method* method;
  int entry_bci;
  int id = 0;
  uint8_t* code = nullptr;
  size_t size = 0;
  size_t hot_size = 0;    // without the slow paths
  size_t frame_size = 0;  // between the two return addresses
  std::deque<Site> sites;
  std::vector<size_t> checks_after_calls;  // where in the code
  std::vector<Method*> not_overridden;     // what it takes for granted
  bool is_invalid = false;                 // wrong, not just outdated: frames must leave it as soon as they wake
};

}  // namespace newvm::jit
