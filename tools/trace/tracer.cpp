#include "tools/trace/tracer.h"

#include <algorithm>

#include "tools/trace/narration.h"
#include "vm/base/flags.h"

namespace newvm::tools {
namespace {

constexpr int64_t kDefaultLimit = 200;
// For each object, unless there is no limit: a lock in a loop would bury everything else.
constexpr int64_t kMostMarkChanges = 500;

thread_local Follower this_follower;
thread_local CreationOrigin this_origin;

bool is_header_store(EventKind kind) { return kind >= EventKind::kMark && kind <= EventKind::kKlass; }
bool takes_memory(EventKind kind) { return kind >= EventKind::kTlab && kind <= EventKind::kOld; }

// At `push` the frame still stands at the creating bytecode, whose operands have given way to the reference.
FrameState frame_after_push(const FrameView& view, const Object* object) {
  const Bytecode bytecode = read_bytecode(view.method->code().bytes, view.bci);
  FrameState frame = describe_frame(view, stack_effect(bytecode, view.method->holder->pool()).pops);
  frame.stack.push_back((bytecode.op == Opcode::kNew ? "uninitialized " : "") + describe_reference(object));
  return frame;
}

void highlight_writes(const Event& event, ObjectState& object) {
  if (event.kind() == EventKind::kZero) {
    const auto bytes = field<bool>(event, "skipped") ? 0 : field<int64_t>(event, "bytes");
    object.highlight(static_cast<int64_t>(object.size) - bytes, bytes);
  } else if (event.kind() == EventKind::kMarkChange) {
    // Another thread may have written the mark again since.
    const MarkWord mark{field<Hex>(event, "to").bits};
    std::memcpy(object.bytes.data(), &mark, sizeof mark);
    object.parts.front().value = mark.describe();
    object.highlight(Geometry::kMarkOffset, sizeof mark);
  } else {
    object.highlight(field<int64_t>(event, "offset"), field<int64_t>(event, "width"));
  }
}

}  // namespace

std::vector<Option> Selection::options() {
  return {{"--class", "GLOB", "Only objects of this class, such as Point, 'demo.*' or 'int[]'; may be repeated"},
          {"--limit", "N", "Trace the first N creations (200; 0 for all)"},
          {"--all", "", "The library's creations too"},
          {"--source-path", "DIR", "Where the sources are, if not near the classes; may be repeated"}};
}

Selection Selection::from(const CommandLine& line) {
  return {line.has("--class") ? line.options.find("--class")->second : std::vector<std::string>{},
          line.number("--limit", kDefaultLimit), line.has("--all")};
}

Tracer::Tracer(Selection selection, StepListener& listener, bool watch_everything)
    : selection_(std::move(selection)),
      listener_(listener),
      watch_everything_(watch_everything || selection_.library_too) {
  flags.tiers = Tiers::kInterpreterOnly;
  events::sink = this;
  creation_filter = this;
  bytecode_observer = this;
}

Totals Tracer::totals() {
  const std::lock_guard lock(mutex_);
  return totals_;
}

const Follower& Tracer::follower() { return this_follower; }

Step Tracer::observe(Thread& thread, const Event& event) {
  const std::lock_guard lock(mutex_);
  return make_step(thread, event);
}

std::optional<ObjectSite> Tracer::site_of(int64_t creation) {
  const std::lock_guard lock(mutex_);
  const auto found = traced_.find(creation);
  if (found == traced_.end() || found->second.site.klass == nullptr) return std::nullopt;
  return found->second.site;
}

int64_t Tracer::creation_at(Address address) {
  const std::lock_guard lock(mutex_);
  for (const auto& [creation, traced] : traced_) {
    if (traced.site.klass != nullptr && traced.site.address == address) return creation;
  }
  return 0;
}

int64_t Tracer::follow(Address address) {
  Object* object = Object::at(address);
  const int64_t known = creation_at(address);
  const int64_t creation = known != 0 ? known : report::follow(object);
  const std::lock_guard lock(mutex_);
  if (known == 0) traced_[creation] = {object->klass()->source_name(), {}, 0, ObjectSite::of(object), true};
  traced_[creation].mark_changes_left = INT64_MAX;
  return creation;
}

bool Tracer::wants(Thread& thread, const CreationOrigin& origin, std::string_view class_name) {
  if (!begun_ || (!selection_.library_too && origin.maker != Maker::kProgram)) return false;
  this_origin = origin;
  const bool insisted = listener_.insists(thread, class_name);
  const auto matches = [&](const std::string& pattern) { return class_matches(pattern, class_name); };
  if (!insisted && !selection_.classes.empty() && std::ranges::none_of(selection_.classes, matches)) return false;
  const std::lock_guard lock(mutex_);
  const bool wanted = insisted || has_room();
  ++(wanted ? totals_.shown : totals_.left_out);
  return wanted;
}

bool Tracer::watches(const Method& method) {
  return watch_everything_ || method.holder->is_user || method.is_constructor() || is_boxing(method);
}

void Tracer::before_bytecode(Thread& thread, Method& method, int bci) {
  if (!begun_) return;
  if (!this_follower.is_idle()) this_follower.look_back(thread, method, bci);
  listener_.before_bytecode(thread, method, bci);
  if (!this_follower.is_idle()) this_follower.look_ahead(thread, method, bci);
}

void Tracer::on_event(const Event& event) {
  if (!begun_) return;
  Thread& thread = Thread::current();
  std::unique_lock lock(mutex_);
  if (!is_shown(thread, event)) return;
  keep_track(thread, event);
  Step step = make_step(thread, event);
  step.note = narrate(step);
  if (event.kind() == EventKind::kDeath || event.kind() == EventKind::kThrow) traced_.erase(event.creation());
  listener_.record(step);
  lock.unlock();
  listener_.after_step(thread, step);
}

bool Tracer::is_shown(Thread& thread, const Event& event) {
  const EventKind kind = event.kind();
  if (starts_creation(kind)) return true;
  if (kind == EventKind::kGc) return has_room() || !traced_.empty();
  const auto found = traced_.find(event.creation());
  Traced* traced = found == traced_.end() ? nullptr : &found->second;
  // A class initialiser runs inside a creation, but the classes and memory that it needs are not that creation's.
  const bool own = traced != nullptr && frame_count(thread) == traced->maker_height;
  if (is_class_event(kind)) {
    if (own) return true;
    if (traced == nullptr && !(has_room() && selection_.classes.empty())) return false;
    return selection_.library_too || field<bool>(event, "user");
  }
  if (takes_memory(kind)) return own;
  if (traced != nullptr && kind == EventKind::kMarkChange && traced->mark_changes_left-- <= 0) {
    ++totals_.mark_changes_left_out;
    return false;
  }
  return traced != nullptr;
}

void Tracer::keep_track(Thread& thread, const Event& event) {
  const EventKind kind = event.kind();
  if (starts_creation(kind)) {
    const auto class_name = field<std::string>(event, "class");
    traced_[event.creation()] = {.class_name = class_name,
                                 .origin = this_origin,
                                 .maker_height = frame_count(thread),
                                 .mark_changes_left = selection_.limit == 0 ? INT64_MAX : kMostMarkChanges};
    return;
  }
  const auto found = traced_.find(event.creation());
  if (found == traced_.end()) return;
  Traced& traced = found->second;
  const Address address = field<Hex>(event, "address").bits;
  if (kind == EventKind::kZero) {
    traced.site = {reinterpret_cast<const Klass*>(field<Hex>(event, "klass").bits), address,
                   static_cast<int32_t>(field<int64_t>(event, "length")), 0};
  } else if (is_header_store(kind)) {
    traced.site.header_written |= ((1 << field<int64_t>(event, "width")) - 1) << field<int64_t>(event, "offset");
  } else if (kind == EventKind::kPush) {
    traced.site = ObjectSite::of(Object::at(address));
    traced.pushed = true;
    this_follower.start(thread, event.creation(), traced.origin, traced.site.klass->is_array());
  } else if (kind == EventKind::kMove) {
    traced.site.address = field<Hex>(event, "to").bits;
  } else if (kind == EventKind::kDeath || !traced.pushed) {
    traced.site = {};  // a row of a multianewarray, which a collection may now move unreported
  }
}

Step Tracer::make_step(Thread& thread, const Event& event) {
  const EventKind kind = event.kind();
  Step step{.event = event, .thread = thread.name(), .heap = heap::layout(), .tlab = thread.tlab};
  const auto found = traced_.find(event.creation());
  const Traced* traced = found == traced_.end() ? nullptr : &found->second;
  if (traced != nullptr) {
    step.class_name = traced->class_name;
    step.origin = {traced->origin.frame.method, traced->origin.frame.bci};
    if (traced->site.klass != nullptr) {
      step.object = describe_object(traced->site);
      highlight_writes(event, *step.object);
    }
  }

  const CreationOrigin top = nearest_origin(thread);
  step.place = {top.frame.method, top.frame.bci};
  step.in_native = top.depth > 0;
  if (top.frame.method == nullptr || is_later_life(kind)) return step;
  const int depth = top.depth;
  if (depth == 0 && event.find("bci") != nullptr) step.place.bci = static_cast<int>(field<int64_t>(event, "bci"));
  const FrameView view = view_frame(thread, depth);
  const bool has_pushed = kind == EventKind::kPush && depth == 0;
  step.frame = has_pushed ? frame_after_push(view, Object::at(traced->site.address)) : describe_frame(view);
  return step;
}

}  // namespace newvm::tools
