#include "jit/code/installation.h"

#include <fmt/format.h>

#include <chrono>
#include <set>

#include "interpreter/compiler.h"
#include "interpreter/method_data.h"
#include "jit/code/code_cache.h"
#include "jit/code/compiled_frame.h"
#include "jit/code/stubs.h"
#include "jit/history.h"
#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm::jit {
namespace {

const auto start_time = std::chrono::steady_clock::now();

// Both are guarded by history_mutex.
auto& discarded = *new std::vector<CompiledMethod*>;
size_t discarded_since_sweep = 0;  // bytes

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

// False if it was out of use already. The caller holds history_mutex.
bool make_not_entrant(CompiledMethod& code, std::string_view reason) {
  Method& method = *code.method;
  MethodHistory& history = history_of(method);
  const auto installed = history.code.find(code.entry_bci);
  if (installed == history.code.end() || installed->second != &code) return false;
  history.code.erase(installed);
  discarded.push_back(&code);
  discarded_since_sweep += code.size;
  MethodData& data = MethodData::of(method);
  if (code.entry_bci == FrameState::kEntry) {
    method.interpreter_entry.store(data.entry());
    method.compiled_entry.store(stub_address(Stub::kCallInterpreted));
  }
  // Each time the interpreter gets twice as long to see what else has changed.
  constexpr int kLongestWait = 12;
  const int64_t wait = std::clamp<int64_t>(flags.CompileThreshold / 20, 1, 500)
                       << std::min(history.recompilations++, kLongestWait);
  data.profile.heat.set(compiler->call_threshold.get() - wait);
  print_compilation(code, fmt::format("   made not entrant: {}", reason));
  return true;
}

void free_code(std::unique_ptr<CompiledMethod> code) {
  for (const Method* callee : code->not_overridden) std::erase(history_of(*callee).dependents, code.get());
  code_cache::release(code->code, code->size);
}

// While the world is stopped.
std::set<const CompiledMethod*> code_with_frames() {
  std::set<const CompiledMethod*> found;
  threads::for_each([&](Thread& thread) {
    for (const Frame* activation = thread.top_frame; activation != thread.frame_base; --activation) {
      if (!activation->is_activation()) continue;
      for (CompiledFrame frame(activation->compiled_sp); frame.exists(); frame = frame.caller()) {
        found.insert(frame.site().owner);
      }
    }
  });
  return found;
}

// Marks the methods that the klass overrides, and gives those on which some code depends.
std::vector<const Method*> note_overriding(const Klass& klass) {
  const std::lock_guard lock(history_mutex);
  std::vector<const Method*> depended_on;
  for (int index = 0; index < klass.super->vtable_length; ++index) {
    Method& inherited = *klass.super->vtable[index];
    if (klass.vtable[index] == &inherited || inherited.is(kAccAbstract)) continue;
    inherited.overridden = true;
    if (!history_of(inherited).dependents.empty()) depended_on.push_back(&inherited);
  }
  return depended_on;
}

}  // namespace

const CompiledMethod* install_code(std::unique_ptr<CompiledMethod> code) {
  static int last_id = 0;
  const std::lock_guard lock(history_mutex);
  if (std::ranges::any_of(code->not_overridden, &Method::overridden)) {
    free_code(std::move(code));
    return nullptr;
  }
  for (const Method* callee : code->not_overridden) history_of(*callee).dependents.push_back(code.get());
  code->id = ++last_id;
  ++statistics.compiled_methods;
  history_of(*code->method).code[code->entry_bci] = code.get();
  if (code->entry_bci == FrameState::kEntry) {
    code->method->compiled_entry.store(code->code);
    code->method->interpreter_entry.store(entry_to_compiled_code());
  }
  print_compilation(*code, "");
  return code.release();
}

const CompiledMethod* installed_code(const Method& method, int entry_bci) {
  const std::lock_guard lock(history_mutex);
  const std::map<int, CompiledMethod*>& code = history_of(method).code;
  const auto found = code.find(entry_bci);
  return found == code.end() ? nullptr : found->second;
}

size_t installed_size(const Method& method) {
  if (method.interpreter_entry.load() != entry_to_compiled_code()) return 0;
  const CompiledMethod* code = installed_code(method, FrameState::kEntry);
  return code == nullptr ? 0 : code->hot_size;
}

void record_trap(Thread& /*thread*/, const Site& site, Trap trap) {
  const std::lock_guard lock(history_mutex);
  if (!make_not_entrant(*site.owner, describe(trap))) return;
  ++history_of(*site.state->method).traps.by_bci[{site.state->bci, trap}];
}

void invalidate_for(Thread& thread, Klass& klass) {
  if (klass.super == nullptr || klass.is_interface()) return;
  const std::vector<const Method*> overridden = note_overriding(klass);
  if (overridden.empty()) return;
  // Every frame in such code is now in a call or a slow path, and each looks on its way back. The lists are emptied
  // only here, so another thread that overrides the same method meanwhile waits for this too.
  stop_the_world(thread, [&] {
    const std::lock_guard lock(history_mutex);
    for (const Method* method : overridden) {
      for (CompiledMethod* code : std::exchange(history_of(*method).dependents, {})) {
        make_not_entrant(*code, klass.external_name() + " overrides a method");
        code->is_invalid = true;
        for (const size_t check : code->checks_after_calls) make_check_fail(code->code + check);
      }
    }
  });
}

void sweep_code(Thread& thread) {
  constexpr size_t kWorthASweep = 256 * kKB;
  {
    const std::lock_guard lock(history_mutex);
    if (discarded_since_sweep <= (flags.stress_deopt ? 0 : kWorthASweep)) return;
    discarded_since_sweep = 0;
  }
  stop_the_world(thread, [] {
    const std::set<const CompiledMethod*> in_use = code_with_frames();
    const std::lock_guard lock(history_mutex);
    std::erase_if(discarded, [&](CompiledMethod* code) {
      if (in_use.contains(code)) return false;
      print_compilation(*code, "   made zombie");
      free_code(std::unique_ptr<CompiledMethod>(code));
      return true;
    });
  });
}

void next_stress_interval() {
  constexpr int64_t kAtEveryPoint = 200;
  static std::atomic<int64_t> count{0};
  const int64_t later = std::max<int64_t>(count++ - kAtEveryPoint, 0);
  stress_countdown = later * later / 64;
}

}  // namespace newvm::jit
