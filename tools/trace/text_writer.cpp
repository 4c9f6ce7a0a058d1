// The trace as a worked example: source line, bytecode, each step with its reason, the finished object.
#include <fmt/format.h>

#include "tools/text/strings.h"
#include "tools/trace/drawing.h"
#include "tools/trace/trace_writer.h"

namespace newvm::tools {
namespace {

class TextWriter final : public StoryWriter {
 public:
  TextWriter(OutputFile& out, Sources& sources, bool all, bool holds_output)
      : out_(out), sources_(sources), paint_(out.wants_colour()), all_(all), holds_output_(holds_output) {}

  void record(const Step& step) override {
    const EventKind kind = step.kind();
    if (kind == EventKind::kOutput) return note_output(step.event);
    const Section section = section_of(step);
    std::string text;
    if (starts_creation(kind)) {
      text = heading(step, verbatim(short_name(step.class_name))) + place_lines(step.origin) + "\n";
      if (step.in_native || step.place.method != step.origin.method || step.place.method->holder->is_hidden ||
          field<std::string>(step.event, "maker") == maker_name(Maker::kVm)) {
        text += draw_note(paint_, step);
      }
    } else {
      // Moves and deaths name their objects, and stay under the collection that caused them.
      if (!is_fate(kind) && section != section_) text = resumed_heading(step, section.place);
      if (is_locking(kind)) text += locking_line(step, section != section_);
      text += draw_note(paint_, step) + detail(step);
    }
    const bool is_over = kind == EventKind::kReady || kind == EventKind::kThrow;
    write(text, is_over);
    section_ = is_over || is_fate(kind) ? Section{} : section;
  }

  void fold(const Note& lines, int64_t /*creations*/) override {
    std::string text = gap();
    for (const Message& line : lines) text += draw_labelled(paint_, Style::kYellow, "...", say(line));
    write(text, true);
    section_ = {};
  }

  void finish(const Totals& totals) override {
    std::string text = gap();
    const Note note = narrate(totals, all_);
    text += draw_paragraph(say(note.front()));
    if (note.size() > 1) text += draw_paragraph(say(Note(note.begin() + 1, note.end())));
    write(text, false);
  }

 private:
  // The steps under one heading.
  struct Section {
    int64_t creation = -1;
    std::string thread;
    int topic = 0;  // and the place, for steps that belong to no creation
    Place place;
    friend bool operator==(const Section&, const Section&) = default;
  };

  static Section section_of(const Step& step) {
    if (step.creation() != 0) return {step.creation(), step.thread};
    if (step.kind() == EventKind::kGc) return {0, step.thread};
    if (takes_memory(step.kind())) return {0, step.thread, 1, step.origin};
    const bool in_program = step.place.method != nullptr && step.place.method->holder->is_user;
    return {0, step.thread, step.kind() == EventKind::kLiteral ? 2 : 3, in_program ? step.place : Place{}};
  }

  // A blank line after the text leaves room for the program's own output, which may come next.
  void write(const std::string& text, bool with_gap) {
    std::string start;
    if (!open_line_.empty()) start = holds_output_ ? quoted_output(open_line_) : "\n";
    open_line_.clear();
    at_gap_ = with_gap;
    out_.write(start + text + (with_gap ? "\n" : ""));
  }

  [[nodiscard]] std::string gap() const { return at_gap_ ? "" : "\n"; }

  [[nodiscard]] std::string quoted_output(std::string_view line) const {
    return draw_labelled(paint_, Style::kDim, say(label_of(EventKind::kOutput)), line.empty() ? " " : line);
  }

  void note_output(const Event& event) {
    const auto bytes = field<std::string>(event, "text");
    if (bytes.empty() || (!holds_output_ && field<int64_t>(event, "descriptor") != 1 && !out_.is_terminal())) return;
    if (!holds_output_) {
      open_line_ = bytes.ends_with('\n') ? "" : bytes.substr(bytes.size() - 1);
      return;
    }
    std::vector<std::string> lines = split(open_line_ + bytes, '\n');
    open_line_ = std::move(lines.back());
    lines.pop_back();
    for (const std::string& line : lines) out_.write(quoted_output(line));
    at_gap_ = false;
  }

  std::string heading(const Step& step, const Message& title) {
    const std::string thread = truncate(thread_title(step.thread), 30);
    const bool is_numbered = step.creation() != 0 && step.kind() != EventKind::kGc;
    const std::string number = is_numbered ? fmt::format("#{} ", step.creation()) : "";
    const int room = kColumns - display_width(thread) - 1;
    return fmt::format("{}{} {}\n", gap(),
                       pad_right(paint_(Style::kBold, truncate(number + printable(say(title)), room)), room),
                       paint_(Style::kDim, thread));
  }

  std::string resumed_heading(const Step& step, Place place) {
    const EventKind kind = step.kind();
    const char* code = "trace:heading-classes";
    if (kind == EventKind::kGc) {
      code = "trace:heading-collection";
    } else if (step.creation() != 0) {
      code = is_locking(kind) ? "trace:heading-later" : "trace:heading-continued";
    } else if (takes_memory(kind)) {
      code = "trace:heading-left-out";
    } else if (kind == EventKind::kLiteral) {
      code = "trace:heading-literal";
    }
    const std::string where = place_lines(place);
    return heading(step, Message(code, {{"name", short_name(step.class_name)}})) + where + (where.empty() ? "" : "\n");
  }

  std::string place_lines(Place place) {
    if (place.method == nullptr) return "";
    return draw_place(paint_, sources_, place) + draw_row(paint_, "trace:row-bytecode", numbered_bytecode(place));
  }

  // The program's line that locks, unlocks or hashes, unless it has just been shown. No line deflates a monitor.
  std::string locking_line(const Step& step, bool starts_section) {
    const bool deflates =
        step.kind() == EventKind::kMarkChange && MarkWord{field<Hex>(step.event, "from").bits}.is_inflated();
    const std::string line = step.place.method == nullptr || deflates ? "" : sources_.line_at(step.place);
    const std::string row = line.empty() ? "" : fmt::format("{}  // {}", line, source_position(step.place));
    if (std::exchange(locking_row_, row) == row && !starts_section) return "";
    return row.empty() ? "" : draw_row(paint_, "trace:row-source", row);
  }

  std::string detail(const Step& step) {
    const EventKind kind = step.kind();
    if (kind == EventKind::kReady && step.object) return "\n" + draw_object(paint_, *step.object);
    // The stack after a store is rarely of interest, and a call's is shown as the call starts.
    const bool shows_stack = kind == EventKind::kPush || kind == EventKind::kDup || kind == EventKind::kInvokeSpecial;
    if (!shows_stack || !step.frame || step.place.method != step.origin.method) return "";
    return draw_labelled(paint_, Style::kDim, "  " + say("trace:row-stack"), stack_text(step.frame->stack));
  }

  OutputFile& out_;
  Sources& sources_;
  Painter paint_;
  const bool all_;
  const bool holds_output_;
  Section section_;        // that the next line would come under
  std::string open_line_;  // the end of the program's output, if that is not a line's
  std::string locking_row_;
  bool at_gap_ = true;
};

}  // namespace

std::unique_ptr<StoryWriter> make_text_writer(OutputFile& out, Sources& sources, bool all, bool holds_output) {
  return std::make_unique<TextWriter>(out, sources, all, holds_output);
}

}  // namespace newvm::tools
