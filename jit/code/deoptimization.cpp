// Turns a compiled frame back into the interpreter frames that it stands for, one for each inlined method, allocating
// and locking the objects that escape analysis had kept virtual.
// HotSpot calls a failed guard an uncommon trap, and this unpacking. The program must not be able to tell it happened.
#include <algorithm>
#include <list>

#include "interpreter/method_data.h"
#include "jit/code/slow_paths.h"
#include "vm/base/statistics.h"
#include "vm/classes/exceptions.h"
#include "vm/creation/new.h"
#include "vm/heap/card_table.h"
#include "vm/locks/synchronizer.h"

namespace newvm::jit {
namespace {

class Deoptimizer {
 public:
  Deoptimizer(Thread& thread, const CompiledFrame& frame)
      : thread_(thread), frame_(frame), site_(frame.site()), objects_(site_.virtuals.size()) {
    for (const FrameState* state = site_.state.get(); state != nullptr; state = state->caller.get()) {
      states_.insert(states_.begin(), state);
    }
  }
  ~Deoptimizer() {
    while (!roots_.empty()) roots_.pop_back();  // newest first, as Locals must go
  }
  Deoptimizer(const Deoptimizer&) = delete;
  Deoptimizer& operator=(const Deoptimizer&) = delete;

  // False if the frames cannot be rebuilt, and an error is pending instead.
  bool rebuild_objects() {
    const bool has_reference = site_.resumes_after && site_.type == Type::kRef && thread_.exception == nullptr;
    const Local& result = roots_.emplace_back(thread_, has_reference ? frame_.result().ref : nullptr);
    try {
      allocate_objects();
    } catch (const JavaException&) {
      release_locks();
      return false;
    }
    for (size_t index = 0; index < objects_.size(); ++index) {
      if (objects_[index] != nullptr) fill(objects_[index]->get(), site_.virtuals[index]);
    }
    for (size_t index = 0; index < objects_.size(); ++index) {
      for (int lock = 0; lock < site_.virtuals[index].locks && objects_[index] != nullptr; ++lock) {
        synchronizer::enter(thread_, *objects_[index]);
      }
    }
    if (has_reference) frame_.result() = result.get();
    return true;
  }

  // Nothing here collects.
  void push_frames(Slot* slots) const {
    int input = site_.operand_count;
    for (const FrameState* state : states_) {
      std::fill_n(slots, state->top, Slot());
      for (const int slot : state->slots) slots[slot] = value(input++);
      DecodedCode& code = MethodData::of(*state->method).plain_code();
      const bool is_top = state == states_.back();
      push_frame(thread_, *state->method, slots, is_top ? resume_point(*state, code) : call_at(code, state->bci));
      slots += state->top;
    }
    if (site_.resumes_after) *slots = frame_.result();
  }

 private:
  [[nodiscard]] int real_input(const Site::Virtual& object) const {
    return object.first + static_cast<int>(object.shape->members.size());
  }

  // Only those that the frames can reach: the members of an object that is real on this path are not needed.
  void allocate_objects() {
    std::vector<int> inputs;
    for (int input = site_.operand_count; input < (site_.virtuals.empty() ? 0 : site_.virtuals[0].first); ++input) {
      inputs.push_back(input);
    }
    while (!inputs.empty()) {
      const Location location = site_.in[inputs.back()];
      inputs.pop_back();
      if (location.kind != Location::kVirtual || objects_[location.value] != nullptr) continue;
      const Site::Virtual& object = site_.virtuals[location.value];
      if (frame_.input(real_input(object)).j != kUnallocated) continue;
      Klass* klass = object.shape->klass;
      const int count = real_input(object) - object.first;
      Object* made = cached_box(object);
      if (made == nullptr) made = klass->is_array() ? new_array(thread_, klass, count) : new_instance(thread_, klass);
      objects_[location.value] = &roots_.emplace_back(thread_, made);
      for (int member = 0; member < count; ++member) inputs.push_back(object.first + member);
    }
  }

  [[nodiscard]] Object* cached_box(const Site::Virtual& object) const {
    const Shape& shape = *object.shape;
    if (shape.cache == nullptr) return nullptr;
    const Slot number = frame_.input(object.first);
    const int64_t index = (shape.members[0].type == BasicType::kLong ? number.j : number.i) - shape.least_cached;
    return index >= 0 && index < (*shape.cache)->length() ? (*shape.cache)->element(static_cast<int32_t>(index))
                                                          : nullptr;
  }

  [[nodiscard]] Slot value(int input) const {
    const Location location = site_.in[input];
    if (location.kind != Location::kVirtual) return frame_.input(input);
    const Local* made = objects_[location.value];
    return made != nullptr ? Slot(made->get()) : frame_.input(real_input(site_.virtuals[location.value]));
  }

  void fill(Object* object, const Site::Virtual& description) const {
    int input = description.first;
    for (const Shape::Member& member : description.shape->members) {
      store_value(object->instance(), member.offset, member.type, value(input++));
    }
  }

  // With no memory for their objects the frames cannot run again. As on HotSpot, the error skips their handlers.
  void release_locks() const {
    int locks = 0;
    for (const FrameState* state : states_) locks += static_cast<int>(locked_slots(*state).size());
    for (const Site::Virtual& object : site_.virtuals) locks -= object.locks;
    while (locks-- > 0 && thread_.lock_top != thread_.lock_base) {
      std::ignore = synchronizer::exit(thread_, thread_.lock_top[-1].object);
    }
  }

  // Profiling instructions come before the call itself.
  static Instruction* call_at(DecodedCode& code, int bci) { return code.at(bci + 1) - 1; }

  // Past the instruction that would only enter compiled code again.
  [[nodiscard]] Instruction* resume_point(const FrameState& state, DecodedCode& code) const {
    if (state.bci == FrameState::kEntry) return code.instructions.data() + 1;
    if (site_.resumes_after && thread_.exception == nullptr) return code.at(state.bci + 1);
    Instruction* first = code.at(state.bci);
    for (Instruction* ip = first; ip != std::to_address(code.instructions.end()) && ip->bci == state.bci; ++ip) {
      if (ip->op == newvm::Op::kCountLoop && thread_.exception == nullptr) return ip + 1;
    }
    return first;
  }

  Thread& thread_;
  const CompiledFrame& frame_;
  const Site& site_;
  std::vector<const FrameState*> states_;  // outermost first
  std::list<Local> roots_;
  std::vector<const Local*> objects_;  // by index of the virtual object; null if it was not allocated here
};

}  // namespace

void deoptimize(Thread& thread, const CompiledFrame& frame) {
  ++statistics.deoptimizations;
  Frame& activation = *thread.top_frame;
  const CompiledFrame caller = frame.caller();
  {
    Deoptimizer deoptimizer(thread, frame);
    if (!deoptimizer.rebuild_objects()) return;
    // If the interpreter called this frame, the new frames simply take the activation's place, and it resumes them.
    if (!caller.exists()) {
      --thread.top_frame;
      return deoptimizer.push_frames(activation.slots);
    }
    activation.compiled_sp = caller.sp();
    deoptimizer.push_frames(push_boundary_at(thread, activation.slots));
  }
  frame.result() = interpret(thread);
}

}  // namespace newvm::jit
