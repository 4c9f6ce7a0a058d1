#include "tools/step/screen.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/trace/drawing.h"
#include "vm/base/flags.h"
#include "vm/classfile/bytecodes.h"

namespace newvm::tools {
namespace {

std::string draw_rule(const Painter& paint, std::string_view title, std::string_view thread) {
  const std::string right = truncate(" thread " + printable(thread), 26);
  const std::string left = truncate(printable(title), kColumns - display_width(right) - 7);
  const int dashes = kColumns - 4 - display_width(left) - display_width(right);
  return fmt::format("{} {} {}\n", paint(Style::kDim, "--"), paint(Style::kBold, left),
                     paint(Style::kDim, std::string(dashes, '-') + right));
}

std::string draw_code(const Painter& paint, Sources& sources, const Step& step) {
  const Place place = step.place;
  const std::string source = sources.line_at(place);
  const std::string position = source_position(place);
  std::string lines = draw_labelled(paint, Style::kDim, "in",
                                    short_name(*place.method) + (position.empty() ? "" : " (" + position + ")"));
  if (!source.empty()) lines += draw_labelled(paint, Style::kDim, "source", source);
  const bool has_run = step.kind() > EventKind::kPush && step.kind() < EventKind::kConstructor;
  const bool is_next = step.kind() == EventKind::kBytecode || step.kind() == EventKind::kReady;
  return lines + draw_labelled(paint, Style::kDim,
                               is_next   ? "next bytecode"
                               : has_run ? "bytecode"
                                         : "inside",
                               fmt::format("{}: {}", place.bci, bytecode_text(place)));
}

}  // namespace

std::string draw_tlab(const Painter& paint, const Step& step) {
  const Tlab& tlab = step.tlab;
  if (tlab.start == 0)
    return draw_labelled(paint, Style::kDim, "TLAB", flags.UseTLAB ? "none at present" : "turned off");
  const bool at_top = step.object && step.object->address + step.object->size == tlab.top;
  return draw_bar(paint, "TLAB", {tlab.start, tlab.top, tlab.end}, at_top ? step.object->size : 0);
}

std::string draw_screen(const Painter& paint, Sources& sources, const Step& step, std::string_view title) {
  std::string lines = draw_rule(paint, title, step.thread);
  if (step.place.method != nullptr) lines += draw_code(paint, sources, step);
  if (step.frame) lines += draw_labelled(paint, Style::kDim, "stack", stack_text(step.frame->stack));
  lines += draw_tlab(paint, step);
  return step.object ? lines + draw_object(paint, *step.object) : lines;
}

std::string narrate_bytecode(Place ran, int frames_added, const Step& now) {
  const Bytecode code = read_bytecode(ran.method->code().bytes, ran.bci);
  const std::string text = bytecode_text(ran);
  const std::string here = short_name(*now.place.method);
  const std::string top = now.frame->stack.empty() ? "nothing" : now.frame->stack.back();
  if (frames_added > 0) {
    return fmt::format("{} led to {}, which has a new frame{}.", text, here,
                       now.frame->locals.empty() ? "" : " with the arguments as its first locals");
  }
  if (code.is_return()) return fmt::format("{} ended {}, and {} goes on.", text, short_name(*ran.method), here);
  if (frames_added == 0 && (code.is_conditional() || code.is_switch() || code.op == Opcode::kGoto)) {
    if (code.is_conditional() && now.place.bci == code.next) return text + " did not jump: its condition is false.";
    return fmt::format("{} jumped to {}{}.", text, now.place.bci, code.is_conditional() ? ": its condition holds" : "");
  }
  if (frames_added < 0 || now.place.bci != code.next || code.op == Opcode::kAthrow) {
    return fmt::format("{} ended in an exception, and {} has the handler.", text, here);
  }
  if ((code.op >= Opcode::kIstore && code.op <= Opcode::kAstore) || code.op == Opcode::kIinc) {
    const auto local = std::ranges::find(now.frame->locals, code.index, &Variable::slot);
    return fmt::format("{} made local {}{} hold {}.", text, code.index,
                       local->name.empty() ? "" : " (" + local->name + ")", local->value);
  }
  const auto [pops, pushes] = stack_effect(code, ran.method->holder->pool());
  if (code.is_invoke()) return fmt::format("{} ran and returned{}.", text, pushes > 0 ? " " + top : "");
  const std::string popped = fmt::format("popped {} slot{}", pops, pops == 1 ? "" : "s");
  if (pushes == 0) return fmt::format("{} {}.", text, popped);
  return fmt::format("{} {}pushed {}.", text, pops == 0 || code.op == Opcode::kDup ? "" : popped + " and ", top);
}

}  // namespace newvm::tools
