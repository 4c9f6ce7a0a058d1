#include "jit/code/installation.h"

#include <fmt/format.h>

#include <chrono>

#include "interpreter/compiler.h"
#include "interpreter/method_data.h"
#include "jit/code/stubs.h"
#include "jit/history.h"
#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/threads/safepoint.h"

namespace newvm::jit {
namespace {

const auto start_time = std::chrono::steady_clock::now();

// In the columns of HotSpot's -XX:+PrintCompilation.
void print_compilation(const CompiledMethod& code, std::string_view remark) {
  if (!flags.PrintCompilation) return;
  const auto millis =
      std::chrono::duration_cast<std::chrono::milliseconds>(std::chrono::steady_clock::now() - start_time);
  const Method& method = *code.method;
  const bool is_osr = code.entry_bci != FrameState::kEntry;
  std::string name = method.external_name();
  name.replace(name.rfind('.'), 1, "::");
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return c < ' '; }, '?');
  fmt::print("{:7} {:4} {}{}{}   {}{} ({} bytes){}\n", millis.count(), code.id, is_osr ? '%' : ' ',
             method.is(kAccSynchronized) ? 's' : ' ', method.code().handlers.empty() ? ' ' : '!', name,
             is_osr ? fmt::format(" @ {}", code.entry_bci) : "", method.code().bytes.size(), remark);
  std::fflush(stdout);
}

// False if it was out of use already.
bool make_not_entrant(CompiledMethod& code, std::string_view reason) {
  Method& method = *code.method;
  MethodHistory& history = history_of(method);
  const auto installed = history.code.find(code.entry_bci);
  if (installed == history.code.end() || installed->second != &code) return false;
  history.code.erase(installed);
  MethodData& data = MethodData::of(method);
  if (code.entry_bci == FrameState::kEntry) {
    method.interpreter_entry.store(data.entry());
    method.compiled_entry.store(stub_address(Stub::kCallInterpreted));
  }
  // Each time the interpreter gets twice as long to see what else has changed.
  constexpr int kLongestWait = 12;
  const int64_t wait = std::clamp<int64_t>(flags.CompileThreshold / 20, 1, 500)
                       << std::min(history.recompilations++, kLongestWait);
  data.profile.heat.set(compiler->call_threshold - wait);
  print_compilation(code, fmt::format("   made not entrant: {}", reason));
  return true;
}

}  // namespace

void install_code(CompiledMethod& code) {
  static int last_id = 0;
  code.id = ++last_id;
  ++statistics.compiled_methods;
  history_of(*code.method).code[code.entry_bci] = &code;
  if (code.entry_bci == FrameState::kEntry) {
    code.method->compiled_entry.store(code.code);
    code.method->interpreter_entry.store(entry_to_compiled_code());
  }
  print_compilation(code, "");
}

void record_trap(Thread& thread, const Site& site, Trap trap) {
  const std::unique_lock lock = lock_blocking(thread, history_mutex);
  if (make_not_entrant(*site.owner, describe(trap))) ++history_of(*site.state->method).traps[{site.state->bci, trap}];
}

void invalidate_for(Thread& thread, Klass& klass) {
  if (klass.super == nullptr || klass.is_interface()) return;
  const std::unique_lock lock = lock_blocking(thread, history_mutex);
  std::vector<CompiledMethod*> wrong;
  for (int index = 0; index < klass.super->vtable_length; ++index) {
    Method& inherited = *klass.super->vtable[index];
    if (klass.vtable[index] == &inherited || std::exchange(inherited.overridden, true) || inherited.is(kAccAbstract))
      continue;
    const std::vector<CompiledMethod*> dependents = std::move(history_of(inherited).dependents);
    wrong.insert(wrong.end(), dependents.begin(), dependents.end());
  }
  if (wrong.empty()) return;
  // Every frame in such code is now in a call or a slow path, and each looks on its way back.
  stop_the_world(thread, [&] {
    for (CompiledMethod* code : wrong) {
      make_not_entrant(*code, klass.external_name() + " overrides a method");
      code->is_invalid = true;
      for (const size_t check : code->checks_after_calls) make_check_fail(code->code + check);
    }
  });
}

void next_stress_interval() {
  constexpr int64_t kAtEveryPoint = 200;
  static std::atomic<int64_t> count{0};
  const int64_t later = std::max<int64_t>(count++ - kAtEveryPoint, 0);
  stress_countdown = later * later / 64;
}

}  // namespace newvm::jit
