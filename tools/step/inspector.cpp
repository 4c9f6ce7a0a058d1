#include "tools/step/inspector.h"

#include <fmt/format.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>

#include "tools/step/screen.h"
#include "tools/trace/drawing.h"
#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/classes/classes.h"
#include "vm/classfile/descriptor.h"
#include "vm/threads/engine.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm::tools {
namespace {

constexpr int kMostFrames = 40;
constexpr uint64_t kMostWords = 64;

// Decimal, or hexadecimal after 0x.
std::optional<uint64_t> parse_number(std::string_view text) {
  if (text.starts_with('@')) text.remove_prefix(1);
  const bool is_hex = text.starts_with("0x");
  uint64_t number = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data() + (is_hex ? 2 : 0), last, number, is_hex ? 16 : 10);
  return error == std::errc() && end == last ? std::optional(number) : std::nullopt;
}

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

// An exact name wins, then the user's classes.
const Klass* find_klass(std::string_view pattern) {
  const Klass* best = nullptr;
  const auto rank = [&](const Klass& klass) { return klass.source_name() == pattern ? 2 : klass.is_user ? 1 : 0; };
  for_each_klass([&](Klass& klass) {
    if (class_matches(pattern, klass.source_name()) && (best == nullptr || rank(klass) > rank(*best))) best = &klass;
  });
  return best;
}

const Field* field_named(const Klass& klass, std::string_view name) {
  return klass.find_field(to_modified_utf8(to_utf16(name)));
}

// Takes a name, or an index with its brackets, off the front of an expression.
std::string_view take_step(std::string_view& expression) {
  if (expression.starts_with('.')) expression.remove_prefix(1);
  const std::string_view token = expression.substr(0, expression.find_first_of(".[", 1));
  expression.remove_prefix(token.size());
  return token;
}

const Object* member_of(const Object* object, std::string_view token) {
  const Klass& klass = *object->klass();
  if (klass.kind == KlassKind::kObjectArray && token.starts_with('[') && token.ends_with(']')) {
    const auto index = parse_number(token.substr(1, token.size() - 2));
    if (index && *index < static_cast<uint64_t>(object->length())) return object->element(static_cast<int32_t>(*index));
  }
  const Field* field = field_named(klass, token);
  if (field != nullptr && !field->is_static() && field->type == BasicType::kObject) {
    return object->reference_at(field->offset);
  }
  throw UsageError(fmt::format("{} has no reference called {}.", describe_reference(object), token));
}

std::string frame_text(const StackFrame& frame) {
  if (frame.bci < 0) return frame.method->external_name() + " (native)";
  const std::string position = source_position({frame.method, frame.bci});
  return fmt::format("{} ({}bci {})", frame.method->external_name(), position.empty() ? "" : position + ", ",
                     frame.bci);
}

}  // namespace

std::string Inspector::row(std::string_view label, std::string_view text) const {
  return draw_labelled(paint_, Style::kDim, label, text);
}

std::string Inspector::where() const {
  std::string lines;
  int depth = 0;
  engine->for_each_frame(thread_, [&](const StackFrame& frame) {
    lines += row(fmt::format("frame {}", depth), frame_text(frame));
    return ++depth < kMostFrames;
  });
  const int more = frame_count(thread_) - depth;
  return more == 0 ? lines : lines + row("", fmt::format("and {} more", more));
}

std::string Inspector::threads(bool at_safepoint) const {
  std::string lines;
  const auto describe = [&](Thread& thread) {
    std::string text = thread.name();
    text += thread.tlab.start == 0 ? ", no TLAB" : fmt::format(", TLAB at {:#x}", thread.tlab.start);
    engine->for_each_frame(thread, [&](const StackFrame& frame) {
      text += ", in " + frame_text(frame);
      return false;
    });
    lines += row(&thread == &thread_ ? "this thread" : "thread", text);
  };
  if (at_safepoint) {
    stop_the_world(thread_, [&] { threads::for_each(describe); });
    return lines;
  }
  describe(thread_);
  return lines + row("", "The others cannot be stopped to look at until this object is whole.");
}

std::string Inspector::stack() const {
  const std::vector<std::string>& stack = now_.frame->stack;
  std::string lines;
  for (size_t i = stack.size(); i-- > 0;)
    lines += row(fmt::format("stack{}{}", i, lines.empty() ? " (top)" : ""), stack[i]);
  return stack.empty() ? row("stack", "empty") : lines;
}

std::string Inspector::locals() const {
  std::string lines;
  for (const Variable& local : now_.frame->locals) {
    lines += row(fmt::format("local{}", local.slot), (local.name.empty() ? "" : local.name + " = ") + local.value);
  }
  return lines.empty() ? row("locals", "none holds a value") : lines;
}

ObjectSite Inspector::numbered_object(int64_t creation) const {
  if (const std::optional<ObjectSite> site = tracer_.site_of(creation)) return *site;
  if (creation == 0) throw UsageError("Name an object, such as #1, a local variable or a.next[2].");
  throw UsageError(fmt::format("Object #{} has no memory: it is yet to be allocated, or has died.", creation));
}

const Object* Inspector::find_root(std::string_view& expression) const {
  const std::string_view whole = expression;
  const std::string_view name = take_step(expression);
  const std::optional<uint64_t> number = parse_number(name.substr(name.starts_with('#') ? 1 : 0));
  const bool is_address = number && name.find("0x") != std::string_view::npos;
  if (const int64_t creation = is_address ? tracer_.creation_at(*number) : static_cast<int64_t>(number.value_or(0))) {
    const ObjectSite site = numbered_object(creation);
    if (site.header_written != ObjectSite::kWholeHeader) throw UsageError("That object is not whole yet.");
    return Object::at(site.address);
  }

  const FrameView view = view_frame(thread_, nearest_origin(thread_).depth);
  const auto is_it = [&](Slot slot, SlotType type, bool named) {
    if (named && !type.is_reference()) throw UsageError(fmt::format("{} is not a reference: try `locals`.", name));
    return named || (is_address && type.is_reference() && slot.ref == Object::at(*number));
  };
  for (const Variable& local : describe_frame(view).locals) {
    const bool named = (name == local.name && !name.empty()) || name == fmt::format("local{}", local.slot);
    if (is_it(view.locals[local.slot], view.types.locals[local.slot], named)) return view.locals[local.slot].ref;
  }
  for (size_t slot = 0, entry = 0; slot < view.stack.size(); ++slot) {
    const SlotType type = view.types.stack[slot];
    if (type.kind == SlotType::kTop) continue;
    if (is_it(view.stack[slot], type, name == fmt::format("stack{}", entry++))) return view.stack[slot].ref;
  }
  if (is_address) throw UsageError("No traced object, and none in this frame, starts there. `mem` shows any address.");

  // A static field: of this class, or of the one that the expression starts with.
  const Klass* holder = view.method->holder;
  for (std::string_view token = name; !token.empty(); token = take_step(expression)) {
    const Field* field = holder == nullptr ? nullptr : field_named(*holder, token);
    if (field != nullptr && field->is_static() && field->type == BasicType::kObject) {
      return field->holder->mirror == nullptr ? nullptr : field->holder->mirror->reference_at(field->offset);
    }
    holder = find_klass(whole.substr(0, whole.size() - expression.size()));
  }
  throw UsageError(
      fmt::format("No object is called {} here. Try #1, a name that `locals` shows, or Class.field.", whole));
}

ObjectSite Inspector::find_object(const std::string& expression) const {
  // The object on the screen may be half made, and then it has no klass pointer to go by.
  if (expression.empty() || expression == fmt::format("#{}", now_.creation())) return numbered_object(now_.creation());
  std::string_view rest = expression;
  const Object* object = find_root(rest);
  while (object != nullptr && !rest.empty()) object = member_of(object, take_step(rest));
  if (object == nullptr) throw UsageError(expression.substr(0, expression.size() - rest.size()) + " is null.");
  return ObjectSite::of(object);
}

std::string Inspector::inspect(const std::string& expression) const {
  const ObjectSite site = find_object(expression);
  const heap::Layout layout = heap::layout();
  const bool in_eden = site.address >= layout.eden.bottom && site.address < layout.eden.end;
  const char* space = in_eden ? "eden" : heap::is_young(Object::at(site.address)) ? "survivor" : "old";
  return draw_object(paint_, describe_object(site)) + row("space", space);
}

std::string Inspector::memory(const std::string& address, const std::string& count) const {
  const std::optional<uint64_t> words = count.empty() ? 4 : parse_number(count);
  if (address.empty() || !words || *words < 1 || *words > kMostWords) {
    throw UsageError(fmt::format("Give an address or an object, and up to {} words: mem 0xfec00000 8", kMostWords));
  }
  const std::optional<uint64_t> number = parse_number(address);
  const Address start = number ? *number : find_object(address).address;
  std::string lines;
  for (uint64_t i = 0; i < *words; ++i) {
    const Address at = start + i * kWordSize;
    lines += paint_(Style::kDim, fmt::format("  {:#018x}  ", at));
    const std::optional<uint64_t> word = read_word(at);
    if (!word) return lines + "cannot be read: no memory is there\n";
    const auto bytes = std::bit_cast<std::array<uint8_t, kWordSize>>(*word);
    lines += fmt::format("{:#018x}  {:02x}\n", *word, fmt::join(bytes, " "));
  }
  return lines;
}

std::string Inspector::klass(const std::string& pattern) const {
  if (pattern.empty()) throw UsageError("Name a class, as in: klass String");
  const Klass* klass = find_klass(pattern);
  if (klass == nullptr) throw UsageError(pattern + " is not loaded, so it has no klass yet.");
  constexpr const char* kStates[] = {"loaded", "linked", "being initialised", "initialised", "failed to initialise"};
  const MarkWord prototype = klass->prototype_header;
  std::string lines = row("klass", fmt::format("{} at {}", klass->source_name(), fmt::ptr(klass)));
  if (klass->super != nullptr) lines += row("super", klass->super->source_name());
  lines += row("state", kStates[static_cast<size_t>(klass->state.load())]);
  lines += row("prototype", fmt::format("{:#018x}: {}", prototype.bits, prototype.describe()));
  if (klass->file == nullptr) return lines;
  lines += row("instances", fmt::format("{}, {}fast-allocatable, {} finalizer", bytes_text(klass->instance_size),
                                        klass->fast_allocatable ? "" : "not ", klass->has_finalizer ? "with a" : "no"));
  for (const Field* field : instance_fields(*klass)) {
    lines += row(fmt::format("  +{}", field->offset), source_type_name(field->descriptor) + " " + to_utf8(field->name));
  }
  return lines;
}

std::string Inspector::tlab() const {
  const Tlab& tlab = now_.tlab;
  if (tlab.start == 0) return draw_tlab(paint_, now_);
  return draw_tlab(paint_, now_) + row("start", fmt::format("{:#x}", tlab.start)) +
         row("top", fmt::format("{:#x}, after {}", tlab.top, bytes_text(tlab.top - tlab.start))) +
         row("end", fmt::format("{:#x}", tlab.end));
}

std::string Inspector::heap() const {
  const auto space = [&](std::string_view name, heap::SpaceBounds bounds) {
    return draw_bar(paint_, name, bounds) + row("", fmt::format("{:#x} to {:#x}, {} used", bounds.bottom, bounds.end,
                                                                bytes_text(bounds.top - bounds.bottom)));
  };
  const heap::Layout layout = heap::layout();
  return space("eden", layout.eden) + space("survivor from", layout.from) + space("survivor to", layout.to) +
         space("old", layout.old);
}

}  // namespace newvm::tools
