// Each step of a creation becomes one event, sent after the step has happened and holding the values that it used, so a
// trace cannot differ from the run. Nothing here touches the object. HotSpot has no such stream: its nearest are JFR's
// ObjectAllocationInNewTLAB and ObjectAllocationOutsideTLAB, which see only the slow path.
#include "vm/creation/report.h"

#include <atomic>
#include <exception>
#include <vector>

#include "vm/base/flags.h"
#include "vm/classfile/descriptor.h"
#include "vm/heap/traced_objects.h"
#include "vm/threads/engine.h"

namespace newvm {
namespace {

std::atomic<int64_t> creations{0};

// What `push` will say of a creation.
struct Made {
  const Klass* klass = nullptr;
  Space space = Space::kTlab;
  bool fast = true;
  bool lacks_handle = false;
};
// One for each traced creation that is under way on this thread, the innermost last.
thread_local std::vector<Made> made;

const char* space_name(Space space) {
  constexpr const char* kNames[] = {"tlab", "eden", "survivor", "old"};
  return kNames[static_cast<size_t>(space)];
}

}  // namespace

CreationScope::CreationScope(Thread& thread, EventKind kind, std::string_view class_name, const char* how)
    : CreationScope() {
  const std::optional<CreationOrigin> origin = origin_if_traced(thread, kind, class_name);
  if (!origin) return;
  events::current_creation = ++creations;
  made.emplace_back();
  Event event(kind);
  event.text("class", class_name);
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    event.text("method", frame.method->external_name()).number("bci", frame.bci);
    event.number("line", frame.bci < 0 ? -1 : frame.method->code().line_at(frame.bci));
    return false;
  });
  if (how != nullptr) event.text("how", origin->route.empty() ? how : origin->route);
  event.text("maker", maker_name(origin->maker)).emit();
}

namespace report {

void resolve(int index, bool resolved) {
  if (events::tracing()) Event(EventKind::kResolve).number("index", index).flag("resolved", resolved).emit();
}

void check(bool initialized, bool fast_allocatable) {
  if (!events::tracing()) return;
  Event(EventKind::kCheck).flag("initialized", initialized).flag("fast_allocatable", fast_allocatable).emit();
}

void slow_path(SlowReason why) {
  if (!events::tracing()) return;
  constexpr const char* kCodes[] = {"heap:slow-unresolved", "heap:slow-uninitialized",   "heap:slow-not-fast",
                                    "heap:slow-no-room",    "heap:slow-negative-length", "heap:slow-huge-length"};
  Made& outer = made.back();
  outer.fast = false;
  const char* code =
      std::exchange(outer.lacks_handle, false) ? "heap:slow-no-handle" : kCodes[static_cast<size_t>(why)];
  Event(EventKind::kSlowPath).reason("reason", Message(code)).emit();
}

void tlab(const Tlab& tlab, size_t size) {
  if (!events::tracing() || !flags.UseTLAB) return;
  Event event(EventKind::kTlab);
  event.hex("top", tlab.top).hex("end", tlab.end).number("size", static_cast<int64_t>(size));
  event.flag("fits", size <= tlab.free()).emit();
}

void zero(Memory memory, const Klass& klass, size_t size, int32_t length, bool skipped) {
  if (!events::tracing()) return;
  // The rows of a multianewarray come after the outer array, which is the one pushed.
  if (Made& outer = made.back(); outer.klass == nullptr || outer.klass == &klass) {
    outer.klass = &klass;
    outer.space = memory.space;
  }
  Event event(EventKind::kZero);
  event.number("bytes", static_cast<int64_t>(size) - zeroing_start()).flag("skipped", skipped);
  event.hex("address", memory.address).number("size", static_cast<int64_t>(size));
  if (klass.is_array()) event.number("length", length);
  event.hex("klass", reinterpret_cast<Address>(&klass)).number("offset", zeroing_start()).emit();
}

void header(const Instance* instance, HeaderStore store) {
  if (!events::tracing()) return;
  constexpr EventKind kKinds[] = {EventKind::kMark, EventKind::kKlassGap, EventKind::kLength, EventKind::kKlass};
  const uint64_t value = instance->load_bits(store.offset, store.width);
  Event event(kKinds[static_cast<size_t>(store.word)]);
  event.hex("address", instance->address()).number("offset", store.offset).number("width", store.width);
  if (store.word == HeaderWord::kMark && geometry.compact_headers) event.flag("has_klass", true);
  (store.word == HeaderWord::kLength ? event.number("value", static_cast<int64_t>(value)) : event.hex("value", value))
      .emit();
}

void handle(const Object* object, bool reused) {
  if (!events::tracing()) return;
  Event event(EventKind::kHandle);
  event.hex("handle", object->bits()).hex("instance", object->address());
  event.hex("klass", reinterpret_cast<Address>(object->klass())).flag("reused", reused).emit();
}

void no_handle() {
  if (events::tracing()) made.back().lacks_handle = true;
}

void push(Object* object) {
  if (!events::tracing()) return;
  const Made how = made.back();
  traced_objects::add(object, events::current_creation);
  Event event(EventKind::kPush);
  event.hex("address", object->address()).number("size", static_cast<int64_t>(size_of(object)));
  event.text("path", how.fast ? "fast" : "slow").text("space", space_name(how.space));
  if (geometry.handles) event.hex("handle", object->bits());
  event.emit();
}

int64_t follow(Object* object) {
  const int64_t number = ++creations;
  traced_objects::add(object, number);
  return number;
}

void scope_ends() {
  made.pop_back();
  const Object* exception = Thread::current().exception;
  if (std::uncaught_exceptions() == 0 || exception == nullptr) return;
  Event(EventKind::kThrow).text("exception", dotted_name(exception->klass()->name)).emit();
}

}  // namespace report
}  // namespace newvm
