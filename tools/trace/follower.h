// After `push`, a new object is only half made: ordinary bytecodes copy the reference, call the constructors, fill
// the fields and store the result. This watches one thread for them and reports each, then `ready`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/trace/step.h"
#include "vm/classfile/bytecodes.h"

namespace newvm::tools {

// With the method, bci and line of a bytecode.
Event event_at(EventKind kind, int64_t creation, Place place);

class Follower {
 public:
  // The object has just been pushed, by the newest frame.
  void start(Thread& thread, int64_t creation, const CreationOrigin& origin, bool is_array);
  // Reports what the bytecode before this one did, and the creations that it ended.
  void look_back(Thread& thread, const Method& method, int bci);
  // Notes what this bytecode is about to do.
  void look_ahead(Thread& thread, const Method& method, int bci);

  [[nodiscard]] bool is_idle() const { return objects_.empty(); }
  // The newest creation that is not over, or 0.
  [[nodiscard]] int64_t current() const { return is_idle() ? 0 : objects_.back().creation; }
  // Whether this frame of the thread is a constructor of, or the maker of, the current creation's object.
  [[nodiscard]] bool is_constructing(const Method& method, int height) const;

 private:
  enum class Stage : uint8_t { kUninitialized, kConstructing, kConstructed };

  // A bytecode is reported once it has had its effect.
  struct Pending {
    Event event;
    int height;
    int next_bci;
  };

  struct Followed {
    int64_t creation;
    const Method* origin_method;
    int origin_height;  // of its frame on the stack: the oldest has 1
    int maker_height;   // of the frame that pushed it
    const Method* maker;
    bool is_array;
    Stage stage;
    int resume_bci = 0;  // where the origin goes on if construction ends well
    int steps = 0;
    std::vector<std::string> constructors;
    std::optional<Pending> pending;

    [[nodiscard]] bool takes_part(const Method& method, int height) const;
    [[nodiscard]] bool is_over(Thread& thread, const Method& method, int bci);
    void note_constructor(const FrameView& view, bool by_native);
    void note_bytecode(const FrameView& view, const Bytecode& bytecode, int height);
    void report_ready() const;
  };

  std::vector<Followed> objects_;  // creations nest: the newest is last
};

}  // namespace newvm::tools
