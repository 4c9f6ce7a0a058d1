// The trace as a worked example: source line, bytecode, each step with its reason, the finished object.
#include <fmt/format.h>

#include "tools/trace/drawing.h"
#include "tools/trace/trace_writer.h"

namespace newvm::tools {
namespace {

class TextWriter final : public TraceWriter {
 public:
  TextWriter(OutputFile& out, Sources& sources) : out_(out), sources_(sources), paint_(out.wants_colour()) {}

  void start(const Klass& /*main_class*/, const CommandLine& /*line*/) override {}

  void record(const Step& step) override {
    if (step.creation() == 0 && is_class_event(step.kind())) return;  // no part of any object's story
    // Moves and deaths name their objects, and stay under the collection that caused them.
    const bool is_fate = step.kind() == EventKind::kMove || step.kind() == EventKind::kDeath;
    std::string text;
    if (starts_creation(step.kind())) {
      text = heading(step, step.class_name) + place_lines(step) + "\n";
      if (step.in_native || step.place.method != step.origin.method || step.place.method->holder->is_hidden)
        text += draw_note(paint_, step);
    } else {
      if (!is_fate && (step.creation() != creation_ || step.thread != thread_)) text = resumed_heading(step);
      text += draw_note(paint_, step) + detail(step);
    }
    creation_ = is_fate ? kNone : step.creation();
    thread_ = step.thread;
    // The program's own output may come next.
    at_gap_ = step.kind() == EventKind::kReady || step.kind() == EventKind::kThrow;
    if (at_gap_) creation_ = kNone;
    out_.write(at_gap_ ? text + "\n" : text);
  }

  void finish(const Totals& totals) override {
    std::string text = fmt::format("Traced {} creation{}", totals.shown, totals.shown == 1 ? "" : "s");
    if (totals.left_out > 0) text += fmt::format(" and left out {} more (--limit=0 shows all)", totals.left_out);
    if (totals.shown == 0) text += ": check --class, or add --all for the library's";
    text += ".\n";
    if (totals.mark_changes_left_out > 0) {
      text += fmt::format("Left out {} further mark changes (--limit=0 shows all).\n", totals.mark_changes_left_out);
    }
    out_.write(at_gap_ ? text : "\n" + text);
  }

 private:
  static constexpr int64_t kNone = -1;

  std::string heading(const Step& step, std::string_view title) {
    const std::string thread = truncate("thread " + printable(step.thread), 30);
    const std::string number = step.creation() == 0 ? "" : fmt::format("#{} ", step.creation());
    const int room = kColumns - display_width(thread) - 1;
    return fmt::format("{}{} {}\n", at_gap_ ? "" : "\n",
                       pad_right(paint_(Style::kBold, truncate(number + printable(title), room)), room),
                       paint_(Style::kDim, thread));
  }

  std::string resumed_heading(const Step& step) {
    if (step.creation() == 0) return heading(step, "Collection");
    return heading(step, step.class_name + (is_later_life(step.kind()) ? ", later" : ", continued"));
  }

  std::string place_lines(const Step& step) {
    if (step.origin.method == nullptr) return "";
    const std::string position = source_position(step.origin);
    const std::string source = sources_.line_at(step.origin);
    const std::string method = step.origin.method->external_name();
    return draw_labelled(paint_, Style::kDim, "in", position.empty() ? method : method + " (" + position + ")") +
           (source.empty() ? "" : draw_labelled(paint_, Style::kDim, "source", source)) +
           draw_labelled(paint_, Style::kDim, "bytecode",
                         fmt::format("{}: {}", step.origin.bci, bytecode_text(step.origin)));
  }

  std::string detail(const Step& step) {
    const EventKind kind = step.kind();
    if (kind == EventKind::kReady && step.object) return "\n" + draw_object(paint_, *step.object);
    // The stack after a store is rarely of interest, and a call's is shown as the call starts.
    const bool shows_stack = kind == EventKind::kPush || kind == EventKind::kDup || kind == EventKind::kInvokeSpecial;
    if (!shows_stack || !step.frame || step.place.method != step.origin.method) return "";
    return draw_labelled(paint_, Style::kDim, "  stack", stack_text(step.frame->stack));
  }

  OutputFile& out_;
  Sources& sources_;
  Painter paint_;
  int64_t creation_ = kNone;  // whose heading the next line would come under
  std::string thread_;
  bool at_gap_ = true;
};

}  // namespace

std::unique_ptr<TraceWriter> make_text_writer(OutputFile& out, Sources& sources) {
  return std::make_unique<TextWriter>(out, sources);
}

}  // namespace newvm::tools
