#include "tools/step/stepper.h"

#include <algorithm>

#include "tools/commands.h"
#include "tools/launcher/launcher.h"
#include "tools/step/interrupt.h"
#include "tools/step/prompt.h"
#include "tools/step/screen.h"
#include "tools/trace/drawing.h"
#include "vm/threads/safepoint.h"

namespace newvm::tools {
namespace {

constexpr size_t kHistorySteps = 2000;
constexpr size_t kMostNotes = 16;

// Asks whichever thread next reaches a bytecode to stop: a watched object may change where no thread can.
std::atomic<bool> watch_fired{false};
// Why this thread should stop at its next bytecode, having found the prompt taken in the middle of a creation.
thread_local std::string postponed_stop;

// Until the memory is taken, the creation has nothing that a collection could spoil. A native may hold raw references.
bool allows_collection(const Step& step) {
  const bool early =
      starts_creation(step.kind()) || step.kind() == EventKind::kResolve || step.kind() == EventKind::kCheck;
  return early && !step.in_native;
}

// The first of the user's methods to run, other than to initialise the main class or to make its instance. The launcher
// may have frames of its own below.
bool is_entry(Thread& thread, const Method& method) {
  if (!method.holder->is_user || method.holder->is_hidden || method.name.starts_with('<')) return false;
  int frames = 0;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    frames += frame.method->holder->is_user ? 1 : 0;
    return true;
  });
  return frames == 1;
}

}  // namespace

Stepper::Stepper(const CommandLine& line)
    : sources_(line), library_too_(line.has("--all")), tracer_(Selection::from(line), *this, true) {}

void Stepper::begin(Thread& thread) {
  stepping_ = &thread;
  tracer_.begin();
  tell("step:welcome");
  when_finished([this] {
    if (prompting_) return;  // the user has quit
    for (const Step& step : take_unseen()) out_.write(draw_note(paint_, step));
    tell("step:ended");
  });
}

void Stepper::tell(const Message& message) { out_.write(draw_paragraph(say(message))); }

void Stepper::record(const Step& step) {
  const std::lock_guard lock(history_mutex_);
  history_.push_back(step);
  if (history_.size() > kHistorySteps) history_.pop_front();
  const bool changes = step.kind() >= EventKind::kMarkChange && step.kind() <= EventKind::kDeath;
  if (changes && watched_.contains(step.creation())) watch_fired = true;
  if (stepping_ != nullptr || watch_fired || prompting_) unseen_ = std::min(unseen_ + 1, history_.size());
}

std::vector<Step> Stepper::take_unseen() {
  const std::lock_guard lock(history_mutex_);
  watch_fired = false;
  std::vector<Step> news(history_.end() - static_cast<ptrdiff_t>(std::exchange(unseen_, 0)), history_.end());
  // What befell other objects is left to `back`: after a run, or if there is too much of it.
  const bool ran_on = stepping_ == nullptr && !prompting_;
  if (ran_on || news.size() > kMostNotes) {
    std::erase_if(news, [&](const Step& step) {
      return (ran_on || is_later_life(step.kind())) && step.kind() != EventKind::kGc &&
             !watched_.contains(step.creation());
    });
  }
  if (news.size() > kMostNotes) news.erase(news.begin(), news.end() - kMostNotes);
  return news;
}

bool Stepper::insists(Thread& thread, std::string_view class_name) {
  return (stepping_ == &thread && from_.method != nullptr &&
          (mode_ == Mode::kStep || frame_count(thread) == from_height_)) ||
         !breakpoints_.at_creation(class_name).empty();
}

void Stepper::after_step(Thread& thread, const Step& step) {
  // From `push` on, a step is shown at the next bytecode, where its effect can be seen and nothing is half done.
  if (step.creation() == 0 || step.kind() >= EventKind::kPush || !step.frame) return;
  const std::string hit = starts_creation(step.kind()) ? breakpoints_.at_creation(step.class_name) : "";
  if (hit.empty() && (stepping_ != &thread || mode_ != Mode::kStep || from_.method == nullptr)) return;
  // Waiting for the prompt would hold up a collection that is asked for there.
  const std::unique_lock lock(prompt_mutex_, std::try_to_lock);
  if (!lock.owns_lock()) {
    postponed_stop = hit;
    return;
  }
  std::vector<Step> news = take_unseen();
  if (news.empty()) news.push_back(step);
  const std::string title = say(hit.empty() ? "step:title-creating" : "step:title-stopped-creating",
                                {{"stop", hit}, {"number", step.creation()}, {"name", short_name(step.class_name)}});
  Stop stop{thread, step, title, allows_collection(step)};
  show(stop, news);
  prompt(stop);
}

bool Stepper::step_ends_at(Thread& thread, const Method& method) {
  if (from_.method == nullptr) return is_entry(thread, method);
  if (mode_ == Mode::kStep && (library_too_ || (method.holder->is_user && !method.holder->is_hidden))) return true;
  const int height = frame_count(thread);
  if (mode_ == Mode::kStep && Tracer::follower().is_constructing(method, height)) return true;
  // Otherwise the library is passed over, unless the user has asked to stop in it.
  if (height > from_height_) return false;
  return method.holder->is_user ? !method.holder->is_hidden : &method == from_.method && height == from_height_;
}

void Stepper::before_bytecode(Thread& thread, Method& method, int bci) {
  if (prompting_) std::ignore = lock_blocking(thread, prompt_mutex_);
  std::string reason = breakpoints_.at_bytecode(method, bci);
  if (!postponed_stop.empty()) reason = std::exchange(postponed_stop, "");
  if (take_interrupt()) reason = say("step:title-interrupted");
  if (watch_fired && method.holder->is_user && watch_fired.exchange(false)) reason = say("step:title-watch");
  if (reason.empty() && (stepping_ != &thread || !step_ends_at(thread, method))) return;
  const std::unique_lock lock = lock_blocking(thread, prompt_mutex_);
  stop_at_bytecode(thread, reason);
}

void Stepper::stop_at_bytecode(Thread& thread, const std::string& reason) {
  const bool was_stepping = stepping_ == &thread && from_.method != nullptr;
  if (const auto kind = std::exchange(postponed_collection_, std::nullopt)) collect_now(*kind);
  std::vector<Step> news = take_unseen();
  const auto latest =
      std::ranges::find_if(news.rbegin(), news.rend(), [](const Step& step) { return step.creation() != 0; });
  const int64_t subject = latest != news.rend() ? latest->creation() : Tracer::follower().current();
  Stop stop{thread, tracer_.observe(thread, Event(EventKind::kBytecode, subject)), reason, true};

  if (stop.now.object) {
    // The step that wrote last may be a little way back: `ready` writes nothing.
    for (const Step& step : news) {
      if (step.creation() != subject || !step.object || step.kind() < EventKind::kPush) continue;
      for (const Part& part : step.object->parts) {
        if (part.fresh) stop.now.object->highlight(part.offset, part.size);
      }
    }
  }
  const bool told = std::ranges::any_of(news, [](const Step& step) {
    return (step.kind() >= EventKind::kPush && step.kind() < EventKind::kReady) || step.kind() == EventKind::kLiteral;
  });
  if (news.empty() || (was_stepping && !told)) {
    const Place place = stop.now.place;
    stop.now.event.reason("note", was_stepping ? narrate_bytecode(from_, frame_count(thread) - from_height_, stop.now)
                                               : Message("step:about-to-run",
                                                         {{"method", short_name(*place.method)}, {"bci", place.bci}}));
    record(stop.now);
    take_unseen();
    news.push_back(stop.now);
  }
  if (stop.title.empty()) stop.title = short_name(*stop.now.place.method);
  show(stop, news);
  prompt(stop);
}

void Stepper::show(const Stop& stop, const std::vector<Step>& news) {
  std::string text = draw_screen(paint_, sources_, stop.now, stop.title);
  if (!news.empty()) text += "\n";
  for (const Step& step : news) text += draw_note(paint_, step);
  out_.write(text);
}

int step_command(Arguments arguments) {
  const Usage usage = {
      .command = "step",
      .operands = "PROGRAM [ARGS]",
      .description = "step:help",
      .options = Selection::options(),
  };
  const CommandLine line = parse_command_line(usage, arguments);
  const Program program = locate_program(line);
  if (line.operands.front() == "-") take_commands_from_terminal();
  Stepper stepper(line);
  run_program(line, program, [&](Thread& thread, Klass&) { stepper.begin(thread); });
}

}  // namespace newvm::tools
