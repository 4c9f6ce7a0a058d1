// A slot does not say whether it holds a reference, and a moving collector must know exactly. So it asks the type flow
// what each slot holds before the frame's bytecode: HotSpot's oop map, worked out when it is first needed.
#include "interpreter/stack_walk.h"

#include "interpreter/compiler.h"
#include "interpreter/method_data.h"
#include "interpreter/observer.h"
#include "vm/classfile/descriptor.h"

namespace newvm {
namespace {

std::vector<SlotType> argument_types(const Method& method) {
  std::vector<SlotType> types;
  if (!method.is_static()) types.push_back({SlotType::kReference});
  for (const std::string_view parameter : parameter_descriptors(method.descriptor)) {
    const BasicType type = basic_type(parameter);
    types.push_back({type == BasicType::kObject   ? SlotType::kReference
                     : type == BasicType::kLong   ? SlotType::kLong
                     : type == BasicType::kDouble ? SlotType::kDouble
                     : type == BasicType::kFloat  ? SlotType::kFloat
                                                  : SlotType::kInt});
    if (slot_count(type) == 2) types.push_back({SlotType::kTop});
  }
  return types;
}

// How many of a frame's slots are its own: those from the next frame's first on are that one's arguments.
int own_slots(const Thread& thread, const Frame& frame) {
  return &frame == thread.top_frame ? INT32_MAX : static_cast<int>((&frame)[1].slots - frame.slots);
}

bool is_unwritten(const Frame& frame, int stack_index) {
  return stack_index >= 0 && stack_index < Instruction::kMaskBits && ((frame.ip->unwritten >> stack_index) & 1) != 0;
}

int shown_bci(const Frame& frame) {
  if (frame.has_started()) return frame.ip->bci;
  return frame.method->has_bytecode() ? 0 : -1;
}

}  // namespace

void visit_frame_roots(const Thread& thread, RootVisitor visit) {
  for (const Frame* frame = thread.top_frame; frame != thread.frame_base; --frame) {
    if (frame->is_activation()) compiler->visit_roots(*frame, visit);
    if (frame->method == nullptr) continue;
    if (!frame->has_started()) {
      Slot* slot = frame->slots;
      for (const SlotType type : argument_types(*frame->method)) {
        if (type.is_reference()) visit(&slot->ref);
        ++slot;
      }
      continue;
    }
    const int end = own_slots(thread, *frame);
    const int base = stack_base(frame->method->code());
    for (const int slot : MethodData::of(*frame->method).reference_slots(frame->ip->bci)) {
      if (slot < end && !is_unwritten(*frame, slot - base)) visit(&frame->slots[slot].ref);
    }
  }
}

void walk_frames(const Thread& thread, FunctionRef<bool(const StackFrame&)> visit) {
  for (const Frame* frame = thread.top_frame; frame != thread.frame_base; --frame) {
    if (frame->is_activation() && !compiler->for_each_frame(*frame, visit)) return;
    if (frame->method != nullptr && !visit({frame->method, shown_bci(*frame)})) return;
  }
}

int frame_count(const Thread& thread) {
  int count = 0;
  for (const Frame* frame = thread.top_frame; frame != thread.frame_base; --frame) {
    if (frame->method != nullptr) ++count;
  }
  return count;
}

FrameView view_frame(const Thread& thread, int depth) {
  const Frame* frame = thread.top_frame;
  while (frame->method == nullptr || depth-- > 0) --frame;
  Method& method = *frame->method;
  if (!frame->has_started()) {
    return {&method, shown_bci(*frame), {frame->slots, method.argument_slots}, {}, {argument_types(method), {}}};
  }
  FrameTypes types = MethodData::of(method).types_before(frame->ip->bci);
  const int base = stack_base(method.code());
  const int height = std::min(static_cast<int>(types.stack.size()), own_slots(thread, *frame) - base);
  types.stack.resize(height);
  for (int index = 0; index < height; ++index) {
    if (is_unwritten(*frame, index)) types.stack[index] = {SlotType::kTop};
  }
  const std::span<Slot> locals(frame->slots, types.locals.size());
  const std::span<Slot> stack(frame->slots + base, types.stack.size());
  return {&method, frame->ip->bci, locals, stack, std::move(types)};
}

}  // namespace newvm
