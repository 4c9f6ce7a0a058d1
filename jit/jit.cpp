// The JIT as the interpreter sees it: the ways into compiled code.
#include "jit/jit.h"

#include "interpreter/compiler.h"
#include "jit/broker.h"
#include "jit/code/code_cache.h"
#include "jit/code/compiled_frame.h"
#include "jit/code/installation.h"
#include "jit/code/stubs.h"
#include "jit/intrinsics/invokers.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"

namespace newvm::jit {
namespace {

class Jit final : public Compiler {
 public:
  // Nothing is worth compiling for start-up.
  Jit() {
    call_threshold.set(INT64_MAX);
    loop_threshold.set(INT64_MAX);
  }

  void prepare(Method& method) override {
    method.compiled_entry.store(stub_address(Stub::kCallInterpreted), std::memory_order_relaxed);
    watch_if_reflective(method);
  }
  void klass_linked(Thread& thread, Klass& klass) override { invalidate_for(thread, klass); }
  void main_starts() override { open_broker(); }

  bool compile_method(Thread& thread) override { return code_for(thread, FrameState::kEntry) != nullptr; }

  Slot run_method(Thread& thread) override {
    const Frame& frame = *thread.top_frame;
    Method* method = frame.method;
    for (int i = kArgumentRegisters; i < method->argument_slots; ++i) thread.overflow_arguments[i] = frame.slots[i];
    return run(thread, method->compiled_entry.load(), frame.slots);
  }

  std::optional<Slot> run_loop(Thread& thread) override {
    const CompiledMethod* code = code_for(thread, thread.top_frame->ip->bci);
    if (code == nullptr) return std::nullopt;
    const Slot arguments[kArgumentRegisters] = {reinterpret_cast<int64_t>(thread.top_frame->slots)};
    return run(thread, code->code, arguments);
  }

  void visit_roots(const Frame& activation, RootVisitor visit) override { visit_compiled_roots(activation, visit); }
  bool for_each_frame(const Frame& activation, FunctionRef<bool(const StackFrame&)> visit) override {
    return walk_compiled_frames(activation, visit);
  }

 private:
  static Slot run(Thread& thread, const void* code, const Slot* arguments) {
    Method* method = std::exchange(thread.top_frame->method, nullptr);
    thread.top_frame->ip = nullptr;
    return enter_compiled_code(thread, code, arguments, method);
  }

  static const CompiledMethod* code_for(Thread& thread, int entry_bci) {
    Method& method = *thread.top_frame->method;
    if (const CompiledMethod* code = installed_code(method, entry_bci)) return code;
    request_code(thread, method, entry_bci);
    return installed_code(method, entry_bci);
  }
};

}  // namespace

void install() {
  static Jit jit;
  if (code_cache::reserve()) {
    compiler = &jit;
  } else {
    warn("builder:no-executable-memory");
    flags.tiers = Tiers::kInterpreterOnly;
  }
}

}  // namespace newvm::jit
