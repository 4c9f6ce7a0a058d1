// The interpreter as the runtime's Engine: a thread's stacks, and the way in from C++.
#include "interpreter/interpreter.h"

#include <sys/mman.h>

#include <mutex>

#include "interpreter/compiler.h"
#include "interpreter/stack_walk.h"
#include "vm/classes/exceptions.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

// A call checks only where its frame starts, so the largest frame there can be must fit beyond the limit; and so must
// the frames that build a StackOverflowError.
constexpr size_t kLargestFrame = 2 * 65536 + 2;
constexpr size_t kSpareSlots = threads::kSlotStackReserve / sizeof(Slot);

// Returning to a boundary is like any return: it stores the result, and goes on after the call.
Instruction boundary_code[2];
Instruction undecoded_entry;
Instruction compiled_entry;

// Which handlers there are depends on the geometry, and so on the heap.
void set_special_handlers() {
  boundary_code[1].handler = handler_of(Op::kExit);
  undecoded_entry.handler = handler_of(Op::kDecode);
  compiled_entry.handler = handler_of(Op::kCompiled);
}

class Interpreter final : public Engine {
 public:
  bool attach(Thread& thread, size_t stack_size) override {
    static std::once_flag first_thread;
    std::call_once(first_thread, set_special_handlers);
    const size_t slots = stack_size / sizeof(Slot);
    // Every frame but an activation starts at least a slot above the one before.
    const size_t frame_bytes = 2 * (slots + kSpareSlots) * sizeof(Frame);
    const size_t size = frame_bytes + (slots + kSpareSlots + kLargestFrame) * sizeof(Slot);
    void* memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) return false;
    thread.slot_base = reinterpret_cast<Slot*>(static_cast<char*>(memory) + frame_bytes);
    thread.top_frame = thread.frame_base = static_cast<Frame*>(memory);
    // The first slots carry compiled code's surplus arguments, of which there are at most 255.
    thread.overflow_arguments = thread.slot_base;
    *thread.frame_base = {nullptr, thread.slot_base + 256, boundary_code, size};
    set_stack_limits(thread, reinterpret_cast<Address>(thread.slot_base + slots), thread.real_native_limit);
    return true;
  }

  // The base frame stands for no code, so attach() has kept the size of the mapping in it.
  void detach(Thread& thread) override {
    munmap(thread.frame_base, thread.frame_base->compiled_sp);
    thread.top_frame = thread.frame_base = nullptr;
  }

  void prepare(Method& method) override {
    method.interpreter_entry.store(&undecoded_entry, std::memory_order_relaxed);
    if (compiler != nullptr) compiler->prepare(method);
  }
  void klass_linked(Thread& thread, Klass& klass) override {
    if (compiler != nullptr) compiler->klass_linked(thread, klass);
  }
  void main_starts() override {
    if (compiler != nullptr) compiler->main_starts();
  }

  Slot call(Thread& thread, Method& method, std::span<const Slot> arguments) override {
    Slot* slots = push_boundary(thread);
    std::copy(arguments.begin(), arguments.end(), slots);
    push_frame(thread, method, slots, method.interpreter_entry.load(std::memory_order_acquire));
    // The caller may be in the middle of handling an exception.
    const Local earlier(thread, std::exchange(thread.exception, nullptr));
    const Slot result = interpret(thread);
    if (thread.exception != nullptr) throw JavaException{};
    thread.exception = earlier.get();
    return result;
  }

  void visit_roots(Thread& thread, RootVisitor visit) override { visit_frame_roots(thread, visit); }
  void for_each_frame(Thread& thread, FunctionRef<bool(const StackFrame&)> visit) override {
    walk_frames(thread, visit);
  }
};

Slot* first_free_slot(const Frame& frame) {
  if (frame.method == nullptr) return frame.slots;
  if (!frame.has_started()) return frame.slots + frame.method->argument_slots;
  const Code& code = frame.method->code();
  return frame.slots + stack_base(code) + code.max_stack;
}

}  // namespace

Slot* push_boundary_at(Thread& thread, Slot* free) {
  *++thread.top_frame = {nullptr, free, boundary_code, 0};
  return free + 1;
}

Slot* push_boundary(Thread& thread) {
  Slot* free = first_free_slot(*thread.top_frame);
  if (reinterpret_cast<Address>(free) > thread.real_slot_limit ||
      reinterpret_cast<Address>(__builtin_frame_address(0)) < thread.real_native_limit) {
    throw_stack_overflow(thread);
  }
  return push_boundary_at(thread, free);
}

Instruction* entry_to_compiled_code() { return &compiled_entry; }

void install_interpreter() {
  static Interpreter interpreter;
  engine = &interpreter;
}

}  // namespace newvm
