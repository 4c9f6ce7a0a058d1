// The prompt's commands.
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "tools/step/interrupt.h"
#include "tools/step/prompt.h"
#include "tools/step/screen.h"
#include "tools/step/stepper.h"
#include "tools/text/spelling.h"
#include "tools/text/strings.h"
#include "tools/trace/drawing.h"
#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/classes/classes.h"
#include "vm/library/boot.h"
#include "vm/library/management/heap_inspection.h"
#include "vm/locks/deflation.h"

namespace newvm::tools {
namespace {

// jdb's. Its `cont` is `continue` cut short.
constexpr std::pair<std::string_view, std::string_view> kOtherNames[] = {
    {"run", "continue"}, {"r", "continue"}, {"?", "help"}, {"stepi", "step"}, {"eval", "print"}, {"exit", "quit"}};

// A file's name is taken as it was typed, with its spaces and full-width characters.
std::string after_first_word(const std::string& line) {
  constexpr std::u16string_view kSpaces = u" \t\u3000\u00a0";
  const std::u16string text = to_utf16(line);
  const size_t start = text.find_first_not_of(kSpaces, text.find_first_of(kSpaces, text.find_first_not_of(kSpaces)));
  if (start == std::u16string::npos) return "";
  return to_utf8(text.substr(start, text.find_last_not_of(kSpaces) + 1 - start));
}

}  // namespace

struct Stepper::Command {
  std::string_view name;
  std::string_view operands;  // as many words as it takes at most
  std::string_view help;
  std::string_view details;
  void (*run)(Stepper& stepper, Stop& stop, const Words& operands);
};

// Name, operands, help, more help, action. In an action `s` is the stepper, and `w` has an empty word for each operand
// left out. A command that is cut short means the first that starts so.
// clang-format off
#define NEWVM_STEPPER_COMMANDS(X) \
  X("step", "", "step:help-step", "step:about-step", s.resume(stop, Mode::kStep)) \
  X("next", "", "step:help-next", "step:about-next", s.resume(stop, Mode::kNext)) \
  X("continue", "", "step:help-continue", "step:about-continue", s.resume(stop, std::nullopt)) \
  X("back", "", "step:help-back", "step:about-back", s.review(stop, stop.steps_back + 1)) \
  X("stop", "new|in|at PLACE", "step:help-stop", "step:about-stop", s.set_breakpoint(stop, w)) \
  X("clear", "", "step:help-clear", "", s.clear()) \
  X("watch", "OBJECT", "step:help-watch", "step:about-objects", s.watch(stop, w[0])) \
  X("where", "", "step:help-where", "", s.out_.write(s.inspector(stop).where())) \
  X("threads", "", "step:help-threads", "step:about-threads", s.out_.write(s.inspector(stop).threads())) \
  X("stack", "", "step:help-stack", "", s.out_.write(s.inspector(stop).stack())) \
  X("locals", "", "step:help-locals", "step:about-locals", s.out_.write(s.inspector(stop).locals())) \
  X("list", "[LINE]", "step:help-list", "", s.out_.write(s.inspector(stop).list(s.sources_, w[0]))) \
  X("print", "NAME", "step:help-print", "step:about-print", s.out_.write(s.inspector(stop).print(w[0]))) \
  X("inspect", "OBJECT", "step:help-inspect", "step:about-objects", s.out_.write(s.inspector(stop).inspect(w[0]))) \
  X("dump", "NAME", "step:help-dump", "step:about-print", s.out_.write(s.inspector(stop).dump(w[0]))) \
  X("mem", "ADDRESS [WORDS]", "step:help-mem", "step:about-mem", s.out_.write(s.inspector(stop).memory(w[0], w[1]))) \
  X("klass", "CLASS", "step:help-klass", "", s.out_.write(s.inspector(stop).klass(w[0]))) \
  X("tlab", "", "step:help-tlab", "", s.out_.write(s.inspector(stop).tlab())) \
  X("heap", "", "step:help-heap", "", s.out_.write(s.inspector(stop).heap())) \
  X("gc", "[young|full]", "step:help-gc", "step:about-gc", s.collect(stop, w[0])) \
  X("help", "[COMMAND]", "step:help-help", "", s.help(w[0])) \
  X("histo", "[live]", "step:help-histo", "step:about-histo", s.histogram(stop, w[0])) \
  X("dumpheap", "FILE", "step:help-dumpheap", "step:about-dumpheap", s.write_heap_dump(stop, w[0])) \
  X("quit", "", "step:help-quit", "", quit(stop))
// clang-format on

std::span<const Stepper::Command> Stepper::commands() {
#define NEWVM_STEPPER_COMMAND(name, operands, help, details, action) \
  {name, operands, help, details,                                    \
   []([[maybe_unused]] Stepper& s, [[maybe_unused]] Stop& stop, [[maybe_unused]] const Words& w) { action; }},
  static constexpr Command kAll[] = {NEWVM_STEPPER_COMMANDS(NEWVM_STEPPER_COMMAND)};
#undef NEWVM_STEPPER_COMMAND
  return kAll;
}

void Stepper::prompt(Stop& stop) {
  prompting_ = true;
  deflation::postponed = true;
  let_signals_end_the_process();
  while (!stop.resumed) {
    const auto line = read_line(
        "(newvm) ", [&](const Words& words, const std::string& start) { return completions(stop, words, start); });
    if (!line) {
      out_.write("\n");
      quit(stop);
    }
    try {
      if (line->find('\0') != std::string::npos || to_utf8(*line) != *line) throw UsageError("step:not-utf8", {});
      execute(stop, *line);
    } catch (const UsageError& error) {
      out_.write(draw_paragraph(error.what()));
    }
    // Listing the threads is a safepoint, and another thread may have been waiting for one to collect in.
    if (!stop.resumed && stop.at_safepoint) refresh(stop);
  }
  catch_one_interrupt();
  deflation::postponed = false;
  prompting_ = false;
}

const Stepper::Command& Stepper::find_command(const std::string& word) {
  std::string_view name = word;
  for (const auto& [other, own] : kOtherNames) {
    if (other == word) name = own;
  }
  const auto all = commands();
  const auto command = std::ranges::find_if(all, [&](const Command& c) { return c.name.starts_with(name); });
  if (command != all.end()) return *command;
  std::vector<std::string_view> names;
  for (const Command& known : all) names.push_back(known.name);
  const std::string_view guess = nearest(word, names);
  throw UsageError(is_near(word, guess) || word[0] == guess[0] ? "step:unknown-command-near" : "step:unknown-command",
                   {{"word", truncate(word, 30)}, {"guess", guess}});
}

void Stepper::execute(Stop& stop, const std::string& line) {
  const Words words = words_of(line);
  const Command& command = find_command(words.empty() ? "step" : words[0]);
  Words operands(words.begin() + (words.empty() ? 0 : 1), words.end());
  if (command.operands == "FILE" && !operands.empty()) operands = {after_first_word(line)};
  const size_t most = words_of(std::string(command.operands)).size();
  if (operands.size() > most) {
    throw UsageError("step:too-many-words", {{"usage", fmt::format("{} {}", command.name, command.operands)}});
  }
  operands.resize(most);
  command.run(*this, stop, operands);
}

Stepper::Words Stepper::completions(const Stop& stop, const Words& words, const std::string& start) {
  Words choices;
  if (words.empty() || words[0] == "help") {
    for (const Command& command : commands()) choices.emplace_back(command.name);
  } else if (words[0] == "gc") {
    choices = {"young", "full"};
  } else if (words[0] == "histo") {
    choices = {"live"};
  } else if (words == Words{"stop"}) {
    choices = {"new", "in", "at"};
  } else if (words[0] == "stop" || words[0] == "klass") {
    for_each_klass([&](Klass& klass) {
      if (!klass.is_user || klass.is_hidden) return;
      if (words.back() != "in") return choices.push_back(short_name(klass.source_name()));
      for (const Method& method : klass.methods) choices.push_back(short_name(method));
    });
  } else if (words[0] != "dumpheap") {
    choices = inspector(stop).names().completions(start);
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
  if (steps_back >= history_.size()) throw UsageError("step:no-earlier-step", {});
  const Step step = history_[history_.size() - 1 - steps_back];
  lock.unlock();
  stop.steps_back = steps_back;
  if (steps_back == 0) return show(stop, {step});
  show({stop.thread, step, say("step:title-review", {{"steps", steps_back}}), false}, {step});
}

void Stepper::set_breakpoint(const Stop& stop, const Words& words) {
  if (!words[0].empty())
    return tell(breakpoints_.add(words[1].empty() ? "" : words[0], words[1], *stop.now.place.method->holder));
  const Words all = breakpoints_.list();
  for (const std::string& command : all) out_.write(draw_paragraph(command));
  if (all.empty()) tell("step:no-stops");
}

void Stepper::clear() {
  breakpoints_.clear();
  tell("step:cleared");
  const std::lock_guard lock(history_mutex_);
  watched_.clear();
}

void Stepper::watch(const Stop& stop, const std::string& expression) {
  const ObjectSite site = inspector(stop).names().find_object(expression);
  const int64_t creation = tracer_.follow(site);
  tell("step:watching", {{"number", creation}, {"address", Hex{site.address}}});
  const std::lock_guard lock(history_mutex_);
  watched_.insert(creation);
}

void Stepper::collect(Stop& stop, const std::string& kind) {
  if (!kind.empty() && kind != "young" && kind != "full") throw UsageError("step:gc-usage", {});
  const heap::Collection collection = kind == "full" ? heap::Collection::kFull : heap::Collection::kYoung;
  if (!stop.at_safepoint) {
    postponed_collection_ = collection;
    return tell("step:gc-postponed");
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

void Stepper::histogram(const Stop& stop, const std::string& which) {
  if (!which.empty() && which != "live") throw UsageError("step:histo-usage", {});
  if (!stop.at_safepoint) throw UsageError("step:heap-not-whole", {});
  const Untraced no_part_of_any_creation;
  std::vector<std::string> lines = split(management::class_histogram(stop.thread, which == "live"), '\n');
  if (lines.back().empty()) lines.pop_back();
  for (const std::string& line : lines) out_.write(printable(line) + "\n");
}

void Stepper::write_heap_dump(const Stop& stop, const std::string& path) {
  if (path.empty()) throw UsageError("step:dumpheap-usage", {});
  if (!stop.at_safepoint) throw UsageError("step:heap-not-whole", {});
  const Untraced no_part_of_any_creation;
  const management::HeapDumpResult result = management::dump_heap(stop.thread, path, false);
  if (!result.error.empty()) throw UsageError(result.error);
  tell("step:dumped", {{"path", path}, {"size", in_bytes(result.bytes)}});
}

void Stepper::help(const std::string& word) {
  const auto summary = [&](const Command& command) {
    const std::string usage = fmt::format("{} {}", paint_(Style::kBold, command.name), command.operands);
    out_.write(paragraph("  " + pad_right(usage, 20) + " ", say(command.help)));
  };
  if (word.empty()) {
    std::ranges::for_each(commands(), summary);
    tell("step:about-objects");
    return tell("step:about-commands");
  }
  const Command& command = find_command(word);
  summary(command);
  if (!command.details.empty()) tell(command.details);
}

void Stepper::quit(const Stop& stop) {
  if (stop.at_safepoint) halt(stop.thread, 0);
  _exit(0);  // halting stops the world, which a half-made object forbids
}

}  // namespace newvm::tools
