// The JIT as the interpreter sees it: when to compile, and the ways into compiled code. A thread compiles what it has
// found hot itself, at once, so that the same program is compiled the same way in every run.
#include "jit/jit.h"

#include "interpreter/compiler.h"
#include "interpreter/method_data.h"
#include "jit/code/compiled_frame.h"
#include "jit/code/installation.h"
#include "jit/code/stubs.h"
#include "jit/compilation.h"
#include "jit/history.h"
#include "vm/base/flags.h"
#include "vm/threads/safepoint.h"

namespace newvm::jit {
namespace {

class Jit final : public Compiler {
 public:
  // Nothing is worth compiling for start-up.
  Jit() { call_threshold = loop_threshold = INT64_MAX; }

  void prepare(Method& method) override {
    method.compiled_entry.store(stub_address(Stub::kCallInterpreted), std::memory_order_relaxed);
  }
  void klass_linked(Thread& thread, Klass& klass) override { invalidate_for(thread, klass); }

  void main_starts() override {
    const bool at_once = flags.tiers == Tiers::kCompileAtFirstCall;
    call_threshold = at_once ? 0 : flags.CompileThreshold;
    // Later, so that a method with short loops is compiled whole at its next call instead.
    loop_threshold = call_threshold + (at_once ? 100 : call_threshold * 2 / 5);
  }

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
    // With less native stack than this, the compiler might overflow it, and compiled code soon would.
    constexpr size_t kStackToCompile = 192 * kKB;
    if (reinterpret_cast<Address>(__builtin_frame_address(0)) < thread.real_native_limit + kStackToCompile)
      return nullptr;
    Method& method = *thread.top_frame->method;
    const std::unique_lock lock = lock_blocking(thread, history_mutex);
    MethodHistory& history = history_of(method);
    if (const auto found = history.code.find(entry_bci); found != history.code.end()) return found->second;
    const CompiledMethod* code = history.not_compilable ? nullptr : compile(method, entry_bci);
    if (code == nullptr) {
      history.not_compilable = true;
      MethodData::of(method).profile.heat.set(INT64_MIN);
    }
    return code;
  }
};

}  // namespace

void install() {
  static Jit jit;
  reserve_code_cache();
  compiler = &jit;
}

}  // namespace newvm::jit
