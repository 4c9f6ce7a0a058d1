#include "tools/step/inspector.h"

#include <fmt/format.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>

#include "tools/step/screen.h"
#include "tools/trace/drawing.h"
#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/classfile/descriptor.h"
#include "vm/heap/instruments.h"
#include "vm/locks/lock_report.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm::tools {
namespace {

constexpr int kMostFrames = 40;
constexpr uint64_t kMostWords = 64;
constexpr int kListedAround = 5;
constexpr int kMostDecodings = 4;

// The kernel does the reading, on the way into a pipe, and so a bad address is an error and not a signal. It is a raw
// system call because a sanitizer would check the argument of write().
std::optional<uint64_t> read_word(Address address) {
  int ends[2];
  if (pipe(ends) != 0) return std::nullopt;
  uint64_t word = 0;
  const bool readable = syscall(SYS_write, ends[1], address, 8) == 8 && read(ends[0], &word, 8) == 8;
  close(ends[0]);
  close(ends[1]);
  return readable ? std::optional(word) : std::nullopt;
}

std::string frame_text(const StackFrame& frame) {
  const Fact method("method", short_name(*frame.method));
  if (frame.bci < 0) return say("step:frame-native", {method});
  const std::string position = source_position({frame.method, frame.bci});
  return fmt::format("{} ({}bci {})", short_name(*frame.method), position.empty() ? "" : position + ", ", frame.bci);
}

Hex address_of(const Klass* klass) { return {reinterpret_cast<Address>(klass)}; }

// What the word at this address is, if it is part of a handle.
std::string meaning_in_handle(Address at) {
  const Address start = at & ~Address{sizeof(ObjectHandle) - 1};
  if (!geometry.handles || at % kWordSize != 0 || !heap::is_handle(start)) return "";
  const Fact name("name", short_name(Object::at(start)->klass()->source_name()));
  return truncate(printable(say(at == start ? "step:word-instance" : "step:word-klass", {name})), 37);
}

}  // namespace

std::string Inspector::row(std::string_view label_code, std::string_view text) const {
  return draw_row(paint_, label_code, text);
}

std::string Inspector::slot_row(std::string_view label, std::string_view text) const {
  return draw_labelled(paint_, Style::kDim, label, text);
}

std::string Inspector::where() const {
  std::string lines;
  int depth = 0;
  engine->for_each_frame(thread_, [&](const StackFrame& frame) {
    lines += slot_row(say("step:row-frame", {{"depth", depth}}), frame_text(frame));
    return ++depth < kMostFrames;
  });
  const int more = frame_count(thread_) - depth;
  return more == 0 ? lines : lines + slot_row("", say("step:more-frames", {{"count", more}}));
}

std::string Inspector::threads() const {
  std::string lines;
  const auto describe = [&](Thread& thread) {
    const Message tlab(thread.tlab.start == 0 ? "step:thread-no-tlab" : "step:thread-tlab",
                       {{"name", thread.name()}, {"start", Hex{thread.tlab.start}}});
    std::string text = say(tlab);
    engine->for_each_frame(thread, [&](const StackFrame& frame) {
      text = say("step:thread-in", {{"thread", tlab}, {"frame", frame_text(frame)}});
      return false;
    });
    lines += row(&thread == &thread_ ? "step:row-this-thread" : "step:row-thread", text);
  };
  if (at_safepoint_) {
    stop_the_world(thread_, [&] { threads::for_each(describe); });
    return lines;
  }
  describe(thread_);
  return lines + slot_row("", say("step:others-not-stopped"));
}

std::string Inspector::stack() const {
  const std::vector<Value>& stack = now_.frame->stack;
  std::string lines;
  for (size_t i = stack.size(); i-- > 0;) {
    const std::string name = fmt::format("stack{}", i);
    lines += slot_row(lines.empty() ? say("step:row-top", {{"name", name}}) : name, say(stack[i].spelled()));
  }
  return stack.empty() ? row("trace:row-stack", say("step:stack-empty")) : lines;
}

std::string Inspector::locals() const {
  std::string lines;
  for (const Variable& local : now_.frame->locals) {
    lines += slot_row(fmt::format("local{}", local.slot),
                      (local.name.empty() ? "" : local.name + " = ") + say(local.value.spelled()));
  }
  return lines.empty() ? row("step:row-locals", say("step:locals-empty")) : lines;
}

std::string Inspector::list(Sources& sources, const std::string& line) const {
  const Place place = now_.place;
  const auto numbered = [&](int64_t number, bool is_current, std::string_view text) {
    const std::string margin = fmt::format("{:>5} {} ", number, is_current ? "=>" : "  ");
    return paint_(is_current ? Style::kBold : Style::kDim, margin) + truncate(printable(text), kColumns - 9) + "\n";
  };
  std::string lines;
  const std::vector<std::string>& source = sources.lines_of(*place.method->holder);
  const int current = place.method->code().line_at(place.bci);
  if (source.empty() || current < 1) {
    const std::vector<ListedBytecode> code = list_bytecodes(*place.method);
    const int64_t at = std::ranges::find(code, place.bci, &ListedBytecode::bci) - code.begin();
    for (int64_t i = std::max<int64_t>(at - kListedAround, 0); i <= std::min(at + kListedAround, std::ssize(code) - 1);
         ++i) {
      lines += numbered(code[i].bci, i == at, code[i].text);
    }
    return draw_paragraph(say("step:no-source")) + lines;
  }
  const auto middle = static_cast<int64_t>(line.empty() ? current : parse_number(line).value_or(0));
  const int64_t last = std::ssize(source) - (source.back().empty() ? 1 : 0);
  if (middle < 1 || middle > last) throw UsageError("step:list-usage", {{"count", last}});
  for (int64_t n = std::max<int64_t>(middle - kListedAround, 1); n <= std::min(middle + kListedAround, last); ++n) {
    lines += numbered(n, n == current, source[n - 1]);
  }
  return lines;
}

std::string Inspector::print(const std::string& expression) const {
  if (expression.empty()) throw UsageError("step:print-usage", {});
  return paragraph("  ", printable(expression + " = " + say(names_.evaluate(expression).value.spelled())));
}

std::string Inspector::dump(const std::string& expression) const {
  const bool is_object = expression.empty() || names_.evaluate(expression).object != nullptr;
  return is_object ? inspect(expression) : print(expression);
}

std::string Inspector::inspect(const std::string& expression) const {
  // The list is locked, and the world is not stopped: that would deflate an idle monitor before it could be seen.
  const auto list = at_safepoint_ ? threads::lock_list(thread_) : std::unique_lock<std::mutex>();
  const ObjectSite site = names_.find_object(expression);
  const ObjectState object = describe_object(site);
  const heap::Layout layout = heap::layout();
  const auto holds = [&](heap::SpaceBounds space) { return site.address >= space.bottom && site.address < space.end; };
  std::string lines = draw_object(paint_, object);
  lines += row("step:row-space", say(space_called(holds(layout.eden)  ? "eden"
                                                  : holds(layout.old) ? "old"
                                                                      : "survivor")));
  lines += row("step:row-klass", say(object.mirror == 0 ? "step:klass-at" : "step:klass-and-mirror",
                                     {{"name", short_name(object.class_name())},
                                      {"klass", address_of(site.klass)},
                                      {"mirror", Hex{object.mirror}}}));
  if (at_safepoint_ && site.is_whole()) {
    Event event(EventKind::kLock, 0);
    add_lock_fields(event, site.reference());
    if (const Note note = narrate_lock(event); !note.empty()) lines += row("trace:label-lock", say(note));
  }
  int decodings = 0;
  for (const Part& part : object.parts) {
    if (!geometry.compressed_oops || part.value.instance == 0 || decodings++ >= kMostDecodings) continue;
    lines += slot_row(fmt::format("  +{}", part.offset),
                      say(explain_decoding(static_cast<NarrowOop>(object.bits_of(part)))));
  }
  return lines;
}

std::string Inspector::words_at(Address start, uint64_t count) const {
  std::string lines;
  for (uint64_t i = 0; i < count; ++i) {
    const Address at = start + i * kWordSize;
    lines += paint_(Style::kDim, fmt::format("  {:#018x}  ", at));
    const std::optional<uint64_t> word = read_word(at);
    if (!word) return lines + say("step:unreadable") + "\n";
    const auto bytes = std::bit_cast<std::array<uint8_t, kWordSize>>(*word);
    const std::string meaning = meaning_in_handle(at);
    lines +=
        fmt::format("{:#018x}  {}\n", *word, meaning.empty() ? fmt::format("{:02x}", fmt::join(bytes, " ")) : meaning);
  }
  return lines;
}

std::string Inspector::memory(const std::string& address, const std::string& count) const {
  const std::optional<uint64_t> words = count.empty() ? 4 : parse_number(count);
  if (address.empty() || !words || *words < 1 || *words > kMostWords) {
    throw UsageError("step:mem-usage", {{"most", kMostWords}});
  }
  if (const std::optional<uint64_t> number = parse_number(address)) return words_at(*number, *words);
  const ObjectSite site = names_.find_object(address);
  if (site.handle == 0) return words_at(site.address, *words);
  return draw_paragraph(say("step:mem-handle", {{"handle", Hex{site.handle}}})) + words_at(site.handle, 2) +
         draw_paragraph(say("step:mem-instance")) + words_at(site.address, *words);
}

std::string Inspector::klass(const std::string& pattern) const {
  if (pattern.empty()) throw UsageError("step:klass-usage", {});
  const Klass* klass = find_klass(pattern);
  if (klass == nullptr) throw UsageError("step:not-loaded", {{"name", pattern}});
  constexpr const char* kStates[] = {"step:state-loaded", "step:state-linked", "step:state-initializing",
                                     "step:state-initialized", "step:state-failed"};
  const MarkWord prototype = klass->prototype_header;
  const std::string name = short_name(klass->source_name());
  std::string lines = row("step:row-klass", say("step:klass-at", {{"name", name}, {"klass", address_of(klass)}}));
  if (name != klass->source_name()) lines += row("step:row-binary-name", klass->source_name());
  if (klass->super != nullptr) lines += row("step:row-super", short_name(klass->super->source_name()));
  lines += row("step:row-state", say(kStates[static_cast<size_t>(klass->state.load())]));
  lines += row("step:row-prototype", fmt::format("{:#018x}: {}", prototype.bits, say(prototype.meaning())));
  if (klass->file == nullptr) return lines;
  lines += row(
      "step:row-instances",
      say("step:instances", {{"size", in_bytes(klass->instance_size)},
                             {"speed", Message(klass->fast_allocatable ? "step:fast" : "step:not-fast")},
                             {"finalizer", Message(klass->has_finalizer ? "step:finalizer" : "step:no-finalizer")}}));
  for (const Field* field : instance_fields(*klass)) {
    lines += slot_row(fmt::format("  +{}", field->offset),
                      short_name(source_type_name(field->descriptor)) + " " + to_utf8(field->name));
  }
  return lines;
}

std::string Inspector::tlab() const {
  const Tlab& tlab = now_.tlab;
  if (tlab.start == 0) return draw_tlab(paint_, now_);
  return draw_tlab(paint_, now_) + slot_row("start", fmt::format("{:#x}", tlab.start)) +
         slot_row("top", say("step:tlab-top", {{"top", Hex{tlab.top}}, {"size", in_bytes(tlab.top - tlab.start)}})) +
         slot_row("end", fmt::format("{:#x}", tlab.end));
}

std::string Inspector::heap() const {
  const auto space = [&](std::string_view code, heap::SpaceBounds bounds, size_t used, std::span<const Gap> gaps = {}) {
    return draw_bar(paint_, say(code), bounds, used, 0, gaps) +
           slot_row("", say("step:space",
                            {{"bottom", Hex{bounds.bottom}}, {"end", Hex{bounds.end}}, {"size", in_bytes(used)}}));
  };
  const auto bumped = [&](std::string_view code, heap::SpaceBounds bounds) {
    return space(code, bounds, bounds.top - bounds.bottom);
  };
  const heap::Layout layout = heap::layout();
  std::string lines = bumped("trace:space-eden", layout.eden) + bumped("step:row-from", layout.from) +
                      bumped("step:row-to", layout.to) +
                      space("trace:space-old", layout.old, layout.old_used, largest_gaps());
  if (const size_t holes = layout.old.top - layout.old.bottom - layout.old_used; holes > 0) {
    lines += slot_row("", say("step:holes", {{"size", in_bytes(holes)}}));
  }
  if (geometry.handles) lines += space("step:row-handles", layout.handles, layout.handles_used * sizeof(ObjectHandle));
  return lines;
}

}  // namespace newvm::tools
