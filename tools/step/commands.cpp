// The prompt's commands.
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "tools/step/interrupt.h"
#include "tools/step/prompt.h"
#include "tools/step/screen.h"
#include "tools/step/stepper.h"
#include "tools/text/spelling.h"
#include "tools/trace/drawing.h"
#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/classes/classes.h"
#include "vm/library/boot.h"

namespace newvm::tools {

struct Stepper::Command {
  std::string_view name;
  std::string_view operands;  // as many words as it takes at most
  std::string_view help;
  void (*run)(Stepper& stepper, Stop& stop, const Words& operands);
};

// Name, operands, help, action. In an action `s` is the stepper, and `w` has an empty word for each operand left out.
// clang-format off
#define NEWVM_STEPPER_COMMANDS(X) \
  X("step", "", "One step inside a creation, else one bytecode (or Enter)", s.resume(stop, Mode::kStep)) \
  X("next", "", "One bytecode, over calls and creations", s.resume(stop, Mode::kNext)) \
  X("continue", "", "Run to the next stop; Ctrl-C breaks in", s.resume(stop, std::nullopt)) \
  X("back", "", "Review the step before; `step` comes forward again", s.review(stop, stop.steps_back + 1)) \
  X("stop", "new|in|at PLACE", "At CLASS, CLASS.METHOD or CLASS:LINE; alone, list them", s.set_breakpoint(w)) \
  X("clear", "", "Forget every stop and watch", s.clear()) \
  X("watch", "OBJECT", "Stop when its mark changes, it moves or it dies", s.watch(stop, w[0])) \
  X("where", "", "This thread's frames", s.out_.write(s.inspector(stop).where())) \
  X("threads", "", "Every thread", s.out_.write(s.inspector(stop).threads(stop.at_safepoint))) \
  X("stack", "", "The operand stack", s.out_.write(s.inspector(stop).stack())) \
  X("locals", "", "The local variables", s.out_.write(s.inspector(stop).locals())) \
  X("inspect", "OBJECT", "Its bytes, fields and decoded mark", s.out_.write(s.inspector(stop).inspect(w[0]))) \
  X("mem", "ADDRESS [WORDS]", "Raw memory, anywhere", s.out_.write(s.inspector(stop).memory(w[0], w[1]))) \
  X("klass", "CLASS", "What the VM knows of a class", s.out_.write(s.inspector(stop).klass(w[0]))) \
  X("tlab", "", "This thread's allocation buffer", s.out_.write(s.inspector(stop).tlab())) \
  X("heap", "", "Eden, the survivors and the old space", s.out_.write(s.inspector(stop).heap())) \
  X("gc", "[young|full]", "Collect now: the young generation, unless you say", s.collect(stop, w[0])) \
  X("help", "", "This list", s.help()) \
  X("quit", "", "End the program (or Ctrl-D)", quit(stop))
// clang-format on

std::span<const Stepper::Command> Stepper::commands() {
#define NEWVM_STEPPER_COMMAND(name, operands, help, action) \
  {name, operands, help,                                    \
   []([[maybe_unused]] Stepper& s, [[maybe_unused]] Stop& stop, [[maybe_unused]] const Words& w) { action; }},
  static constexpr Command kAll[] = {NEWVM_STEPPER_COMMANDS(NEWVM_STEPPER_COMMAND)};
#undef NEWVM_STEPPER_COMMAND
  return kAll;
}

void Stepper::prompt(Stop& stop) {
  prompting_ = true;
  let_signals_end_the_process();
  while (!stop.resumed) {
    const auto line = read_line("(newvm) ", [&](const Words& words) { return completions(stop, words); });
    if (!line) {
      out_.write("\n");
      quit(stop);
    }
    try {
      if (line->find('\0') != std::string::npos || to_utf8(*line) != *line) {
        throw UsageError("That line is not UTF-8, which commands must be.");
      }
      const Words words = words_of(*line);
      execute(stop, words.empty() ? Words{"step"} : words);
    } catch (const UsageError& error) {
      say(error.what());
    }
    // Listing the threads is a safepoint, and another thread may have been waiting for one to collect in.
    if (!stop.resumed && stop.at_safepoint) refresh(stop);
  }
  catch_one_interrupt();
  prompting_ = false;
}

void Stepper::execute(Stop& stop, const Words& words) {
  // The first command that starts so: s, n, c and b are the four that move.
  const auto all = commands();
  const auto command = std::ranges::find_if(all, [&](const Command& c) { return c.name.starts_with(words[0]); });
  if (command == all.end()) {
    std::vector<std::string_view> names;
    for (const Command& known : all) names.push_back(known.name);
    const std::string_view guess = nearest(words[0], names);
    throw UsageError(fmt::format(
        "Unknown command `{}`. {}`help` lists the commands.", truncate(words[0], 30),
        is_near(words[0], guess) || words[0][0] == guess[0] ? fmt::format("Did you mean `{}`? ", guess) : ""));
  }
  Words operands(words.begin() + 1, words.end());
  const size_t most = words_of(std::string(command->operands)).size();
  if (operands.size() > most)
    throw UsageError(fmt::format("Too many words. Usage: {} {}", command->name, command->operands));
  operands.resize(most);
  command->run(*this, stop, operands);
}

Stepper::Words Stepper::completions(const Stop& stop, const Words& words) {
  Words choices;
  if (words.empty()) {
    for (const Command& command : commands()) choices.emplace_back(command.name);
  } else if (words[0] == "gc") {
    choices = {"young", "full"};
  } else if (words == Words{"stop"}) {
    choices = {"new", "in", "at"};
  } else if (words[0] == "stop" || words[0] == "klass") {
    for_each_klass([&](Klass& klass) {
      if (!klass.is_user || klass.is_hidden) return;
      if (words.back() != "in") return choices.push_back(short_name(klass.source_name()));
      for (const Method& method : klass.methods) choices.push_back(short_name(method));
    });
  } else {
    for (const Variable& local : stop.now.frame->locals) {
      choices.push_back(local.name.empty() ? fmt::format("local{}", local.slot) : local.name);
    }
  }
  for (std::string& choice : choices) choice = printable(choice);
  return choices;
}

void Stepper::resume(Stop& stop, std::optional<Mode> mode) {
  if (stop.steps_back > 0 && mode == Mode::kStep) return review(stop, stop.steps_back - 1);
  stepping_ = mode ? &stop.thread : nullptr;
  mode_ = mode.value_or(Mode::kStep);
  from_ = stop.now.place;
  from_height_ = frame_count(stop.thread) - nearest_origin(stop.thread).depth;
  stop.resumed = true;
}

void Stepper::review(Stop& stop, size_t steps_back) {
  std::unique_lock lock(history_mutex_);
  if (steps_back >= history_.size()) throw UsageError("No earlier step is recorded.");
  const Step step = history_[history_.size() - 1 - steps_back];
  lock.unlock();
  stop.steps_back = steps_back;
  if (steps_back == 0) return show(stop, {step});
  show({stop.thread, step, fmt::format("review, {} back: the VM itself stays put", steps_back), false}, {step});
}

void Stepper::set_breakpoint(const Words& words) {
  if (!words[0].empty()) return say(breakpoints_.add(words[1].empty() ? "" : words[0], words[1]));
  const Words all = breakpoints_.list();
  for (const std::string& command : all) say(command);
  if (all.empty()) say("There are no stops. Try: stop new CLASS, stop in CLASS.METHOD or stop at CLASS:LINE");
}

void Stepper::clear() {
  breakpoints_.clear();
  say("Cleared.");
  const std::lock_guard lock(history_mutex_);
  watched_.clear();
}

void Stepper::watch(const Stop& stop, const std::string& expression) {
  const Address address = inspector(stop).find_object(expression).address;
  const int64_t creation = tracer_.follow(address);
  say(fmt::format("Watching #{} at {:#x}.", creation, address));
  const std::lock_guard lock(history_mutex_);
  watched_.insert(creation);
}

void Stepper::collect(Stop& stop, const std::string& kind) {
  if (!kind.empty() && kind != "young" && kind != "full") throw UsageError("Say which: gc young, or gc full");
  const heap::Collection collection = kind == "full" ? heap::Collection::kFull : heap::Collection::kYoung;
  if (!stop.at_safepoint) {
    postponed_collection_ = collection;
    return say("Nothing may move in the middle of a creation. The collection will run at the next stop on a bytecode.");
  }
  collect_now(collection);
  stop.steps_back = 0;
}

void Stepper::collect_now(heap::Collection kind) {
  const Untraced no_part_of_any_creation;
  heap::collect(kind, "Diagnostic Command");  // HotSpot's cause for a collection that a tool asks for
}

void Stepper::refresh(Stop& stop) {
  stop.now = tracer_.observe(stop.thread, stop.now.event);
  for (const Step& step : take_unseen()) out_.write(draw_note(paint_, step));
}

void Stepper::help() {
  for (const Command& command : commands()) {
    const std::string usage = fmt::format("{} {}", paint_(Style::kBold, command.name), command.operands);
    out_.write(fmt::format("  {} {}\n", pad_right(usage, 20), command.help));
  }
  say("An OBJECT is #3, a local's name, local2, stack0 or Class.field, then any .field and [index]. Left out, it is "
      "the one on the screen. A CLASS may have * in it. Commands may be cut short, and Tab completes them.");
}

void Stepper::quit(const Stop& stop) {
  if (stop.at_safepoint) halt(stop.thread, 0);
  _exit(0);  // halting stops the world, which a half-made object forbids
}

}  // namespace newvm::tools
