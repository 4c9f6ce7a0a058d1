#include "tools/trace/tracer.h"

#include <algorithm>

#include "tools/trace/literals.h"
#include "vm/base/flags.h"
#include "vm/creation/report.h"
#include "vm/heap/instruments.h"
#include "vm/threads/lock_hooks.h"

namespace newvm::tools {
namespace {

constexpr int64_t kDefaultLimit = 200;
// Of each object's mark changes, for one, unless there is no limit: a lock in a loop would bury everything else.
constexpr int64_t kMostRepeats = 500;
constexpr size_t kMostGaps = 64;

// The creation that this thread was last asked about.
struct Asked {
  CreationOrigin origin;
  std::string left_out_class;  // empty unless it lay beyond the limit
};

thread_local Follower this_follower;
thread_local LiteralWatch this_literal;
thread_local Asked this_asked;

bool is_header_store(EventKind kind) { return kind >= EventKind::kMark && kind <= EventKind::kKlass; }

uint32_t byte_mask(int64_t offset, int64_t width) { return ((1U << width) - 1) << offset; }

// At `push` the frame still stands at the creating bytecode, whose operands have given way to the reference.
FrameState frame_after_push(const FrameView& view, const Object* object) {
  const Bytecode bytecode = read_bytecode(view.method->code().bytes, view.bci);
  FrameState frame = describe_frame(view, stack_effect(bytecode, view.method->holder->pool()).pops);
  frame.stack.push_back(describe_reference(object));
  frame.stack.back().uninitialized = bytecode.op == Opcode::kNew;
  return frame;
}

void highlight_writes(const Event& event, ObjectState& object) {
  if (event.kind() == EventKind::kZero) {
    const auto bytes = field<bool>(event, "skipped") ? 0 : field<int64_t>(event, "bytes");
    object.highlight(static_cast<int64_t>(object.size) - bytes, bytes);
  } else if (is_locking(event.kind())) {
    // Another thread may have written the mark again since.
    const bool wrote = event.kind() == EventKind::kMarkChange;
    const uint64_t mark = field<Hex>(event, wrote ? "to" : "mark").bits;
    std::memcpy(object.bytes.data(), &mark, sizeof mark);
    if (wrote) object.highlight(Geometry::kMarkOffset, sizeof mark);
  } else {
    object.highlight(field<int64_t>(event, "offset"), field<int64_t>(event, "width"));
  }
}

}  // namespace

std::vector<Gap> largest_gaps() {
  std::vector<Gap> gaps;
  heap::for_each_gap([&](Address address, size_t size, bool is_filler) { gaps.push_back({address, size, is_filler}); });
  const size_t count = std::min(gaps.size(), kMostGaps);
  std::ranges::partial_sort(gaps, gaps.begin() + static_cast<ptrdiff_t>(count), std::greater(), &Gap::size);
  gaps.resize(count);
  return gaps;
}

std::vector<Option> Selection::options() {
  return {{"--class", "GLOB", "trace:help-class"},
          {"--limit", "N", "trace:help-limit"},
          {"--all", "", "trace:help-all"},
          {"--source-path", "DIR", "trace:help-source-path"}};
}

Selection Selection::from(const CommandLine& line) {
  return {line.has("--class") ? line.options.find("--class")->second : std::vector<std::string>{},
          line.number("--limit", kDefaultLimit), line.has("--all")};
}

bool Selection::has_class(std::string_view class_name) const {
  const auto matches = [&](const std::string& pattern) { return class_matches(pattern, class_name); };
  return classes.empty() || std::ranges::any_of(classes, matches);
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

Totals Tracer::end() {
  const std::lock_guard lock(mutex_);
  begun_ = false;
  return totals_;
}

const Follower& Tracer::follower() { return this_follower; }

int64_t Tracer::allowance() const { return selection_.limit == 0 ? INT64_MAX : kMostRepeats; }

Tracer::Traced* Tracer::find(int64_t creation) {
  const auto found = traced_.find(creation);
  return found == traced_.end() ? nullptr : &found->second;
}

Step Tracer::observe(Thread& thread, const Event& event) {
  const std::lock_guard lock(mutex_);
  return make_step(thread, event);
}

std::optional<ObjectSite> Tracer::site_of(int64_t creation) {
  const std::lock_guard lock(mutex_);
  const Traced* traced = find(creation);
  if (traced == nullptr || traced->site.klass == nullptr) return std::nullopt;
  return traced->site;
}

int64_t Tracer::creation_at(Address address) {
  const std::lock_guard lock(mutex_);
  for (const auto& [creation, traced] : traced_) {
    const ObjectSite& site = traced.site;
    if (site.klass != nullptr && address != 0 && (site.address == address || site.handle == address)) return creation;
  }
  return 0;
}

int64_t Tracer::follow(const ObjectSite& site) {
  const int64_t known = creation_at(site.address);
  const int64_t creation = known != 0 ? known : report::follow(site.reference());
  const std::lock_guard lock(mutex_);
  Traced& traced = traced_[creation];
  if (known == 0) traced = {.class_name = site.klass->source_name(), .site = site, .pushed = true};
  traced.mark_changes_left = traced.locks_left = INT64_MAX;
  return creation;
}

bool Tracer::wants(Thread& thread, const CreationOrigin& origin, std::string_view class_name) {
  if (!begun_) return false;
  this_asked.origin = origin;
  this_asked.left_out_class.clear();
  const bool eligible = selection_.library_too || origin.maker == Maker::kProgram;
  const bool insisted = eligible && listener_.insists(thread, class_name);
  const bool chosen = insisted || (eligible && selection_.has_class(class_name));

  const std::lock_guard lock(mutex_);
  if (origin.maker == Maker::kVm) ++totals_.vm[static_cast<size_t>(origin.errand)];
  if (!chosen) {
    if (eligible) ++totals_.other_classes;
    if (!eligible && origin.maker == Maker::kLibrary) ++totals_.library;
    return false;
  }
  const bool wanted = insisted || has_room() || listener_.makes_exception(Place::of(origin), class_name);
  ++(wanted ? totals_.shown : totals_.left_out);
  if (!wanted) this_asked.left_out_class = class_name;
  return wanted;
}

void Tracer::vm_made(const CreationOrigin& origin) {
  if (!begun_) return;
  if (origin.errand == Errand::kLiteral) this_literal.note_made();
  const std::lock_guard lock(mutex_);
  ++(origin.maker == Maker::kVm ? totals_.vm[static_cast<size_t>(origin.errand)] : totals_.library);
}

bool Tracer::watches(const Method& method) {
  return watch_everything_ || method.holder->is_user || method.is_constructor() || is_boxing(method) ||
         is_go_between(method);
}

void Tracer::before_bytecode(Thread& thread, Method& method, int bci) {
  if (!begun_) return;
  this_literal.look_back(thread, bci);
  if (!this_follower.is_idle()) this_follower.look_back(thread, method, bci);
  listener_.before_bytecode(thread, method, bci);
  if (!this_follower.is_idle()) this_follower.look_ahead(thread, method, bci);
  // A generated class's constants are the parts of a concatenation, which is the VM's work.
  if (method.holder->is_user && (selection_.library_too || (!this_follower.is_idle() && !method.holder->is_hidden))) {
    this_literal.look_ahead(thread, method, bci, this_follower.current());
  }
}

void Tracer::on_event(const Event& event) {
  if (!begun_) return;
  Thread& thread = Thread::current();
  const EventKind kind = event.kind();
  std::unique_lock lock(mutex_);
  if (!begun_ || !is_shown(thread, event)) return;
  keep_track(thread, event);
  if (!listener_.looks_at(event)) return;
  const Step step = make_step(thread, event);
  if (kind == EventKind::kDeath || kind == EventKind::kThrow) traced_.erase(event.creation());
  listener_.record(step);
  lock.unlock();
  listener_.after_step(thread, step);
}

bool Tracer::is_shown(Thread& thread, const Event& event) {
  const EventKind kind = event.kind();
  if (starts_creation(kind)) return true;
  Traced* traced = find(event.creation());
  // A class initialiser runs inside a creation, but the classes and memory that it needs are not that creation's.
  const auto is_own = [&] { return traced != nullptr && frame_count(thread) == traced->maker_height; };
  const auto within = [](int64_t& left, int64_t& left_out) {
    if (left-- > 0) return true;
    ++left_out;
    return false;
  };
  if (is_class_event(kind)) return is_own() || shows_class_event(event, traced);
  if (takes_memory(kind)) return event.creation() == 0 ? listener_.follows_the_run() : is_own();
  switch (kind) {
    case EventKind::kOutput: return listener_.follows_the_run();
    case EventKind::kGc: return has_room() || !traced_.empty() || listener_.follows_the_run();
    case EventKind::kMirror: {
      const bool for_program = field<bool>(event, "user");
      ++(for_program ? totals_.vm[static_cast<size_t>(Errand::kMirror)] : totals_.library);
      return for_program && selection_.library_too && selection_.has_class("java.lang.Class");
    }
    case EventKind::kLiteral:
      if (traced == nullptr && !selection_.has_class("java.lang.String")) return false;
      return !field<std::vector<Event::Record>>(event, "made").empty() ||
             within(pooled_literals_left_, totals_.steps_left_out);
    case EventKind::kMarkChange:
      return traced != nullptr && within(traced->mark_changes_left, totals_.mark_changes_left_out);
    case EventKind::kLock: return traced != nullptr && within(traced->locks_left, totals_.steps_left_out);
    default: return traced != nullptr;
  }
}

// One that no traced creation has asked for itself.
bool Tracer::shows_class_event(const Event& event, const Traced* traced) const {
  // The classes that the VM generates for lambdas and concatenations count as the user's, who has never seen them.
  const bool users = field<bool>(event, "user") && !field<bool>(event, "hidden");
  const bool in_time = has_room() || (users && listener_.follows_the_run());
  return (traced != nullptr || (in_time && selection_.classes.empty())) && (users || selection_.library_too);
}

void Tracer::keep_track(Thread& thread, const Event& event) {
  const EventKind kind = event.kind();
  if (starts_creation(kind)) {
    traced_[event.creation()] = {.class_name = field<std::string>(event, "class"),
                                 .origin = this_asked.origin,
                                 .maker_height = frame_count(thread),
                                 .mark_changes_left = allowance(),
                                 .locks_left = allowance()};
    return;
  }
  Traced* traced = find(event.creation());
  if (traced == nullptr) return;
  ObjectSite& site = traced->site;
  const Address address = field<Hex>(event, "address").bits;
  if (kind == EventKind::kZero) {
    site.klass = reinterpret_cast<const Klass*>(field<Hex>(event, "klass").bits);
    site.address = address;
    site.length = static_cast<int32_t>(field<int64_t>(event, "length"));
    site.unwritten = byte_mask(0, field<int64_t>(event, "size") - field<int64_t>(event, "bytes"));
  } else if (is_header_store(kind)) {
    site.unwritten &= ~byte_mask(field<int64_t>(event, "offset"), field<int64_t>(event, "width"));
    if (kind == EventKind::kMark && !site.klass->is_array()) traced->bias_delay = synchronizer::biasing_delay_left();
  } else if (kind == EventKind::kHandle) {
    if (field<Hex>(event, "instance").bits != site.address) site = {};
    site.handle = field<Hex>(event, "handle").bits;
  } else if (kind == EventKind::kPush) {
    site = ObjectSite::of(Object::at(geometry.handles ? field<Hex>(event, "handle").bits : address));
    traced->pushed = true;
    this_follower.start(thread, event.creation(), traced->origin, site.klass->is_array());
  } else if (kind == EventKind::kMove) {
    site.address = field<Hex>(event, "to").bits;
  } else if (kind == EventKind::kDeath || !traced->pushed) {
    site = {};  // a row of a multianewarray, which a collection may now move unreported
  }
}

Step Tracer::make_step(Thread& thread, const Event& event) {
  const EventKind kind = event.kind();
  Step step{.event = event, .thread = thread.name(), .heap = heap::layout(), .tlab = thread.tlab};
  if (kind == EventKind::kGc || kind == EventKind::kOld) step.gaps = largest_gaps();
  Traced* traced = find(event.creation());
  if (traced != nullptr) {
    step.class_name = traced->class_name;
    step.origin = Place::of(traced->origin);
    if (kind == EventKind::kMark) step.bias_delay = traced->bias_delay;
    if (kind == EventKind::kMarkChange && field<int64_t>(event, "count") > 0) {
      step.bias_delay = std::exchange(traced->bias_delay, 0);
    }
    // A `reference` step comes before the object's move or death, when it may have left its place already.
    if (traced->site.klass != nullptr && kind != EventKind::kReference && kind != EventKind::kGc) {
      step.object = describe_object(traced->site);
      highlight_writes(event, *step.object);
    }
  } else if (takes_memory(kind) && !this_asked.left_out_class.empty() &&
             Place::of(nearest_origin(thread)) == Place::of(this_asked.origin)) {
    step.class_name = this_asked.left_out_class;
    step.origin = Place::of(this_asked.origin);
  }

  const CreationOrigin top = nearest_origin(thread);
  const int depth = top.depth;
  step.place = Place::of(top);
  step.in_native = depth > 0;
  // Only a watched method's frame is as the specification describes it.
  const bool is_apart = traced == nullptr && kind != EventKind::kBytecode && kind != EventKind::kLiteral;
  if (step.place.method == nullptr || is_later_life(kind) || is_apart) return step;
  if (depth == 0 && event.find("bci") != nullptr) step.place.bci = static_cast<int>(field<int64_t>(event, "bci"));
  if (!watches(*step.place.method)) {
    step.frame.emplace();
    return step;
  }
  const FrameView view = view_frame(thread, depth);
  const bool has_pushed = kind == EventKind::kPush && depth == 0;
  step.frame = has_pushed ? frame_after_push(view, traced->site.reference()) : describe_frame(view);
  return step;
}

}  // namespace newvm::tools
