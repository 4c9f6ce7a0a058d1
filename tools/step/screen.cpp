#include "tools/step/screen.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/trace/drawing.h"
#include "vm/base/flags.h"
#include "vm/classfile/bytecodes.h"

namespace newvm::tools {
namespace {

std::string draw_rule(const Painter& paint, std::string_view title, std::string_view thread) {
  const std::string right = truncate(" " + thread_title(thread), 26);
  const std::string left = truncate(printable(title), kColumns - display_width(right) - 7);
  const int dashes = kColumns - 4 - display_width(left) - display_width(right);
  return fmt::format("{} {} {}\n", paint(Style::kDim, "--"), paint(Style::kBold, left),
                     paint(Style::kDim, std::string(dashes, '-') + right));
}

std::string draw_code(const Painter& paint, Sources& sources, const Step& step) {
  const EventKind kind = step.kind();
  const bool has_run = (kind > EventKind::kPush && kind < EventKind::kConstructor) || kind == EventKind::kLiteral;
  const bool is_next = kind == EventKind::kBytecode || kind == EventKind::kReady;
  const char* label = is_next ? "step:row-next" : has_run ? "trace:row-bytecode" : "step:row-inside";
  return draw_place(paint, sources, step.place) + draw_row(paint, label, numbered_bytecode(step.place));
}

}  // namespace

std::string draw_tlab(const Painter& paint, const Step& step) {
  const Tlab& tlab = step.tlab;
  if (tlab.start == 0) {
    return draw_labelled(paint, Style::kDim, "TLAB", say(flags.UseTLAB ? "step:tlab-none" : "step:tlab-off"));
  }
  const bool at_top = step.object && step.object->site.address + step.object->size == tlab.top;
  return draw_bar(paint, "TLAB", {tlab.start, tlab.top, tlab.end}, tlab.top - tlab.start,
                  at_top ? step.object->size : 0);
}

std::string draw_screen(const Painter& paint, Sources& sources, const Step& step, std::string_view title) {
  std::string lines = draw_rule(paint, title, step.thread);
  if (step.place.method != nullptr) lines += draw_code(paint, sources, step);
  if (step.frame) lines += draw_row(paint, "trace:row-stack", stack_text(step.frame->stack));
  lines += draw_tlab(paint, step);
  return step.object ? lines + draw_object(paint, *step.object) : lines;
}

Message narrate_bytecode(Place ran, int frames_added, const Step& now) {
  const Bytecode code = read_bytecode(ran.method->code().bytes, ran.bci);
  const auto [pops, pushes] = stack_effect(code, ran.method->holder->pool());
  const FrameState& frame = *now.frame;
  const auto tell = [&, count = pops](std::string_view sentence, std::initializer_list<Fact> more = {}) {
    Message message(sentence, {{"bytecode", bytecode_text(ran)},
                               {"method", short_name(*ran.method)},
                               {"here", short_name(*now.place.method)},
                               {"bci", now.place.bci},
                               {"count", count},
                               {"top", frame.stack.empty() ? Message() : frame.stack.back().spelled()}});
    message.facts.insert(message.facts.end(), more);
    return message;
  };
  if (frames_added > 0) return tell(frame.locals.empty() ? "step:led-to" : "step:led-to-with-arguments");
  if (code.is_return()) return tell("step:returned");
  if (frames_added == 0 && (code.is_conditional() || code.is_switch() || code.op == Opcode::kGoto)) {
    if (!code.is_conditional()) return tell("step:jumped");
    return tell(now.place.bci == code.next ? "step:did-not-jump" : "step:condition-holds");
  }
  if (frames_added < 0 || now.place.bci != code.next || code.op == Opcode::kAthrow) return tell("step:threw");
  if ((code.op >= Opcode::kIstore && code.op <= Opcode::kAstore) || code.op == Opcode::kIinc) {
    const auto local = std::ranges::find(frame.locals, code.index, &Variable::slot);
    return tell(local->name.empty() ? "step:stored" : "step:stored-named",
                {{"slot", code.index}, {"name", local->name}, {"value", local->value.spelled()}});
  }
  if (code.is_invoke()) return tell(pushes > 0 ? "step:called-for-value" : "step:called");
  if (pushes == 0) return tell("step:popped");
  return tell(pops == 0 || code.op == Opcode::kDup ? "step:pushed" : "step:popped-and-pushed");
}

}  // namespace newvm::tools
