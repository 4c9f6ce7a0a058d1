#include "tools/trace/follower.h"

#include <algorithm>

#include "vm/base/text.h"
#include "vm/classes/resolution.h"
#include "vm/classfile/descriptor.h"
#include "vm/heap/traced_objects.h"

namespace newvm::tools {
namespace {

// A constructor may loop for ever, and an array initialiser may be long. `ready` says how many steps were left out.
constexpr int kMostSteps = 100;

Bytecode bytecode_at(const Method& method, int bci) { return read_bytecode(method.code().bytes, bci); }

bool is_array_store(Opcode op) { return op >= Opcode::kIastore && op <= Opcode::kSastore; }

bool may_act_on_object(const Bytecode& bytecode, const Method& method) {
  if (bytecode.op == Opcode::kInvokespecial) return method.holder->pool().member(bytecode.index).name == "<init>";
  return bytecode.op == Opcode::kDup || bytecode.op == Opcode::kAstore || bytecode.op == Opcode::kPutfield ||
         is_array_store(bytecode.op);
}

int count_copies(std::span<const Slot> slots, const std::vector<SlotType>& types, const Object* object) {
  int copies = 0;
  for (size_t i = 0; i < types.size(); ++i) copies += types[i].is_reference() && slots[i].ref == object ? 1 : 0;
  return copies;
}

// Each bytecode that is of interest has its object as the deepest of its operands.
bool acts_on(const FrameView& view, const Bytecode& bytecode, const Object* object) {
  const size_t slot = view.stack.size() - stack_effect(bytecode, view.method->holder->pool()).pops;
  return view.types.stack[slot].is_reference() && view.stack[slot].ref == object;
}

EventKind kind_of(Opcode op) {
  if (op == Opcode::kDup) return EventKind::kDup;
  if (op == Opcode::kAstore) return EventKind::kAStore;
  if (op == Opcode::kInvokespecial) return EventKind::kInvokeSpecial;
  return op == Opcode::kPutfield ? EventKind::kPutField : EventKind::kArrayStore;
}

void add_stored(Event& event, const Object* object, int64_t offset, BasicType type) {
  const Value value = describe_stored(object->instance(), offset, type);
  event.number("offset", offset).number("width", geometry.size_of(type)).text("value", value.text);
  if (value.instance == 0) return;
  event.hex("target_address", value.instance);
  if (!geometry.compressed_oops) return;
  event.hex("narrow", object->field<uint32_t>(offset))
      .hex("base", geometry.oop_base)
      .number("shift", geometry.oop_shift);
}

// Adds what can only be known once the bytecode has run, which has resolved its field.
void add_effect(Event& event, Method& method, const Object* object) {
  if (event.kind() == EventKind::kPutField) {
    const Field* stored =
        try_resolve_field(method, bytecode_at(method, static_cast<int>(field<int64_t>(event, "bci"))));
    if (stored != nullptr) add_stored(event, object, stored->offset, stored->type);
  } else if (event.kind() == EventKind::kArrayStore) {
    const Klass* klass = object->klass();
    add_stored(event, object,
               geometry.array_base(klass->element_type) + (field<int64_t>(event, "index") << klass->element_shift),
               klass->element_type);
  }
}

}  // namespace

Event event_at(EventKind kind, int64_t creation, Place place) {
  Event event(kind, creation);
  event.text("method", place.method->external_name()).number("bci", place.bci);
  event.number("line", place.method->code().line_at(place.bci));
  return event;
}

void Follower::start(Thread& thread, int64_t creation, const CreationOrigin& origin, bool is_array) {
  if (origin.frame.method == nullptr) return;
  const int height = frame_count(thread);
  Followed followed{creation,
                    origin.frame.method,
                    height - origin.depth,
                    height,
                    view_frame(thread, 0).method,
                    is_array,
                    is_array ? Stage::kConstructed : Stage::kUninitialized};
  if (origin.depth > 0) {
    followed.stage = Stage::kConstructing;
    followed.resume_bci = bytecode_at(*origin.frame.method, origin.frame.bci).next;
  }
  objects_.push_back(std::move(followed));
}

void Follower::look_back(Thread& thread, const Method& method, int bci) {
  const int height = frame_count(thread);
  // An object whose origin is an older frame may still have a bytecode pending up here, so all are looked at.
  for (size_t i = objects_.size(); i-- > 0;) {
    Followed& followed = objects_[i];
    if (followed.pending && height <= followed.pending->height) {
      Pending done = std::move(*followed.pending);
      followed.pending.reset();
      const Object* object = traced_objects::find(followed.creation);
      if (height == done.height && bci == done.next_bci && object != nullptr) {
        add_effect(done.event, *view_frame(thread, 0).method, object);
        done.event.emit();
      }
    }
    if (height <= followed.origin_height && followed.is_over(thread, method, bci)) {
      followed.report_ready();
      objects_.erase(objects_.begin() + static_cast<ptrdiff_t>(i));
    }
  }
}

void Follower::look_ahead(Thread& thread, const Method& method, int bci) {
  const Bytecode bytecode = bytecode_at(method, bci);
  const bool enters_constructor = bci == 0 && method.is_constructor();
  const bool acts = may_act_on_object(bytecode, method);
  if (!enters_constructor && !acts) return;

  const int height = frame_count(thread);
  const FrameView view = view_frame(thread, 0);
  const auto followed_as = [&](const Object* object) -> Followed* {
    const int64_t creation = object == nullptr ? 0 : traced_objects::creation_of(object);
    const auto found = std::ranges::find(objects_, creation, &Followed::creation);
    return found == objects_.end() ? nullptr : &*found;
  };
  if (Followed* followed = enters_constructor ? followed_as(view.locals[0].ref) : nullptr) {
    followed->note_constructor(view, view_frame(thread, 1).bci < 0);
  }
  if (!acts) return;
  const size_t slot = view.stack.size() - stack_effect(bytecode, method.holder->pool()).pops;
  Followed* followed = view.types.stack[slot].is_reference() ? followed_as(view.stack[slot].ref) : nullptr;
  if (followed == nullptr) return;
  // A method that a constructor calls may fill fields too, but what it does with its own stack is beside the point.
  const bool fills = bytecode.op == Opcode::kPutfield && followed->stage == Stage::kConstructing;
  if (fills || followed->takes_part(method, height)) followed->note_bytecode(view, bytecode, height);
}

bool Follower::is_constructing(const Method& method, int height) const {
  return !is_idle() && objects_.back().takes_part(method, height);
}

bool Follower::Followed::takes_part(const Method& method, int height) const {
  if (height == origin_height) return true;
  return stage == Stage::kConstructing && (method.is_constructor() || (height == maker_height && &method == maker));
}

// Asked when the origin's frame, or an older one, is about to run a bytecode.
bool Follower::Followed::is_over(Thread& thread, const Method& method, int bci) {
  if (frame_count(thread) < origin_height || &method != origin_method) return true;
  if (stage == Stage::kConstructing) {
    if (bci != resume_bci) return true;
    stage = Stage::kConstructed;
  }
  const Object* object = traced_objects::find(creation);
  if (object == nullptr) return true;
  const FrameView view = view_frame(thread, 0);
  const int copies = count_copies(view.stack, view.types.stack, object);
  if (stage == Stage::kUninitialized) return copies + count_copies(view.locals, view.types.locals, object) == 0;
  if (is_array && copies > 1) return false;  // between the dup and the store of an initialiser

  const Bytecode next = bytecode_at(method, bci);
  const bool passes_it_on = next.op == Opcode::kAstore || next.op == Opcode::kDup || next.op == Opcode::kCheckcast;
  return !passes_it_on || !acts_on(view, next, object);
}

void Follower::Followed::note_constructor(const FrameView& view, bool by_native) {
  const std::string name = view.method->external_name();
  if (!constructors.empty() && constructors.back() == name) return;  // an invokespecial has announced it
  constructors.push_back(name);
  Event event = event_at(EventKind::kConstructor, creation, {view.method, view.bci});
  event.flag("by_native", by_native).emit();
}

void Follower::Followed::note_bytecode(const FrameView& view, const Bytecode& bytecode, int height) {
  Event event = event_at(kind_of(bytecode.op), creation, {view.method, view.bci});
  const ConstantPool& pool = view.method->holder->pool();
  if (bytecode.op == Opcode::kInvokespecial) {
    constructors.push_back(dotted_name(pool.text(pool.member(bytecode.index).class_index)) + ".<init>");
    if (height == origin_height) {
      stage = Stage::kConstructing;
      resume_bci = bytecode.next;
    }
    event.text("target", constructors.back()).emit();
    return;
  }
  if (bytecode.op != Opcode::kAstore && ++steps > kMostSteps) return;

  event.list("stack_before", english_stack(describe_frame(view)));
  if (bytecode.op == Opcode::kAstore) {
    event.number("slot", bytecode.index);
    event.text("name", to_utf8(view.method->code().local_name(bytecode.index, bytecode.next)));
  } else if (bytecode.op == Opcode::kPutfield) {
    event.text("field", to_utf8(pool.member(bytecode.index).name));
  } else if (is_array_store(bytecode.op)) {
    event.number("index", view.stack[view.stack.size() - stack_effect(bytecode, pool).pops + 1].i);
  }
  pending = Pending{std::move(event), height, bytecode.next};
}

void Follower::Followed::report_ready() const {
  Event event(EventKind::kReady, creation);
  event.flag("completed", stage == Stage::kConstructed).list("constructors", constructors);
  if (steps > kMostSteps) event.number("left_out", steps - kMostSteps);
  event.emit();
}

}  // namespace newvm::tools
