#include "vm/classfile/flow_analysis.h"

#include <algorithm>

#include "vm/classfile/descriptor.h"

namespace newvm {

using enum Opcode;

LocalTrees::LocalTrees(int max_locals) {
  while (kFanOut << root_shift_ < max_locals) root_shift_ += kBitsPerLevel;
}

FlowType LocalTrees::get(Tree tree, int index) const {
  for (int shift = root_shift_; shift >= 0; shift -= kBitsPerLevel) tree = nodes_[tree][(index >> shift) % kFanOut];
  return FlowType::from_bits(tree);
}

LocalTrees::Tree LocalTrees::changed(Tree tree, const Node& node) {
  visits_++;
  if (node == nodes_[tree]) return tree;
  if (node == nodes_[kAllTop]) return kAllTop;
  nodes_.push_back(node);
  return nodes_.size() - 1;
}

LocalTrees::Tree LocalTrees::set(Tree tree, int index, FlowType type, int shift) {
  if (shift == kLeafEntry) return type.bits();
  Node node = nodes_[tree];
  uint32_t& child = node[(index >> shift) % kFanOut];
  child = set(child, index, type, shift - kBitsPerLevel);
  return changed(tree, node);
}

LocalTrees::Tree LocalTrees::merge(Tree a, Tree b, FunctionRef<FlowType(FlowType, FlowType)> combine, int shift) {
  if (a == b || a == kAllTop) return a;
  if (shift == kLeafEntry) return combine(FlowType::from_bits(a), FlowType::from_bits(b)).bits();
  Node node = nodes_[a];
  for (int i = 0; i < kFanOut; i++) node[i] = merge(node[i], nodes_[b][i], combine, shift - kBitsPerLevel);
  return changed(a, node);
}

LocalTrees::Tree LocalTrees::replace(Tree tree, FlowType from, FlowType to, int shift) {
  if (shift == kLeafEntry) return tree == from.bits() ? to.bits() : tree;
  if (tree == kAllTop) return tree;
  Node node = nodes_[tree];
  for (uint32_t& child : node) child = replace(child, from, to, shift - kBitsPerLevel);
  return changed(tree, node);
}

FlowAnalysis::FlowAnalysis(const ClassFile& file, const MemberInfo& method)
    : file_(file), method_(method), code_(file.code_of(method)), trees_(code_.max_locals) {}

void FlowAnalysis::solve() {
  find_blocks();
  flow_to(0, frame_at_entry());
  // In sweeps from first block to last, so that a loop's head waits for all its back edges before it is looked at
  // again.
  for (int last = -1; !pending_.empty();) {
    auto next = pending_.upper_bound(last);
    if (next == pending_.end()) next = pending_.begin();
    last = *next;
    pending_.erase(next);
    flow_through(blocks_[last]);
  }
}

FlowFrame FlowAnalysis::frame_before(int bci) {
  const Block& block = blocks_[block_of_[bci]];
  if (!block.entry) return {};
  FlowFrame frame = *block.entry;
  for (int at = block.start; at < bci;) {
    const Bytecode bytecode = read_bytecode(code_.bytes, at);
    execute(bytecode, frame);
    at = bytecode.next;
  }
  return frame;
}

void FlowAnalysis::find_blocks() {
  constexpr int kLongestBlock = 64;  // bytes: frame_before replays a block from its start
  const int length = static_cast<int>(code_.bytes.size());
  std::vector<bool> starts(length + 1);
  for (const ExceptionHandler& handler : code_.handlers) {
    for (const int bci : {handler.start, handler.end, handler.handler}) starts[bci] = true;
  }
  for (int bci = 0; bci < length;) {
    const Bytecode bytecode = read_bytecode(code_.bytes, bci);
    for (const int target : branch_targets(code_.bytes, bytecode)) starts[target] = true;
    if (!bytecode.falls_through() || bci / kLongestBlock != bytecode.next / kLongestBlock) starts[bytecode.next] = true;
    bci = bytecode.next;
  }
  block_of_.resize(length);
  for (int bci = 0; bci < length; bci++) {
    if (bci == 0 || starts[bci]) blocks_.push_back({bci});
    blocks_.back().end = bci + 1;
    block_of_[bci] = blocks_.size() - 1;
  }
  for (size_t i = 0; i < code_.handlers.size(); i++) {
    const ExceptionHandler& handler = code_.handlers[i];
    spend(block_of_[handler.end - 1] - block_of_[handler.start]);
    for (int b = block_of_[handler.start]; b <= block_of_[handler.end - 1]; b++) blocks_[b].handlers.push_back(i);
  }
}

FlowFrame FlowAnalysis::frame_at_entry() {
  FlowFrame frame;
  int index = 0;
  if ((method_.access & kAccStatic) == 0) {
    frame.this_uninitialized = method_.name == "<init>" && !file_.super_name.empty();
    store(frame, index++, frame.this_uninitialized ? SlotType::kUninitializedThis : reference_to(file_.name));
  }
  for (const std::string_view parameter : parameter_descriptors(method_.descriptor)) {
    store(frame, index, type_of(parameter));
    index += slot_count(basic_type(parameter));
  }
  return frame;
}

void FlowAnalysis::flow_through(const Block& block) {
  FlowFrame frame = block.entry.value_or(FlowFrame());
  flow_to_handlers(block, frame);
  for (int bci = block.start; bci < block.end;) {
    const Bytecode bytecode = read_bytecode(code_.bytes, bci);
    const LocalTrees::Tree locals = frame.locals;
    before_bytecode(bytecode, frame);
    execute(bytecode, frame);
    bci = bytecode.next;
    // Handlers see the locals as they are before each bytecode. A constructor may also throw after doing its work: they
    // see both states of its object, and so can use neither.
    if (frame.locals != locals && (bci < block.end || bytecode.is_invoke())) flow_to_handlers(block, frame);
    for (const int target : branch_targets(code_.bytes, bytecode)) flow_to(target, frame);
    if (!bytecode.falls_through()) return;
  }
  flow_to(block.end, frame);
}

void FlowAnalysis::flow_to_handlers(const Block& block, const FlowFrame& frame) {
  for (const int i : block.handlers) {
    const ExceptionHandler& handler = code_.handlers[i];
    const FlowType caught =
        reference_to(handler.catch_index == 0 ? "java/lang/Throwable" : file_.pool.text(handler.catch_index));
    flow_to(handler.handler, {frame.locals, {caught}, frame.this_uninitialized});
  }
}

void FlowAnalysis::flow_to(int bci, const FlowFrame& frame) {
  std::optional<FlowFrame>& entry = blocks_[block_of_[bci]].entry;
  spend(1 + frame.stack.size());
  bool changed = !entry;
  if (!entry) entry = frame;
  before_merge(bci, *entry, frame);
  const auto update = [&](auto& known, auto merged) {
    changed = changed || known != merged;
    known = merged;
  };
  update(entry->locals, trees_.merge(entry->locals, frame.locals, [&](FlowType a, FlowType b) { return merge(a, b); }));
  update(entry->this_uninitialized, entry->this_uninitialized || frame.this_uninitialized);
  for (size_t i = 0; i < frame.stack.size(); i++) update(entry->stack[i], merge(entry->stack[i], frame.stack[i]));
  if (changed) pending_.insert(block_of_[bci]);
}

FlowType FlowAnalysis::merge(FlowType a, FlowType b) {
  if (a == b) return a;
  if (!a.is_initialized() || !b.is_initialized()) return SlotType::kTop;
  return a == SlotType::kNull ? b : b == SlotType::kNull ? a : common_type(a, b);
}

void FlowAnalysis::execute(const Bytecode& bytecode, FlowFrame& frame) {
  std::vector<FlowType>& stack = frame.stack;
  const auto [pops, pushes] = stack_effect(bytecode, file_.pool);
  if (bytecode.op == kSwap) return std::iter_swap(stack.end() - 1, stack.end() - 2);
  if (bytecode.op >= kDup && bytecode.op <= kDup2X2) {
    // Copies of the top one or two slots go below all the slots involved.
    const int copies = pushes - pops;
    for (int i = 0; i < copies; i++) stack.push_back(frame.peek(copies - 1));
    std::rotate(stack.end() - pushes, stack.end() - copies, stack.end());
    return;
  }
  if (bytecode.op >= kIstore && bytecode.op <= kAstore) store(frame, bytecode.index, frame.peek(pops - 1));
  if (bytecode.op == kInvokespecial && frame.peek(pops - 1).is_uninitialized()) initialize(frame, frame.peek(pops - 1));

  if (bytecode.is_subroutine()) return;
  const FlowType result = pushes == 0 ? SlotType::kTop : result_of(bytecode, frame);
  stack.resize(stack.size() - pops, SlotType::kTop);
  if (pushes >= 1) stack.push_back(result);
  if (pushes == 2) stack.emplace_back(SlotType::kTop);
}

FlowType FlowAnalysis::result_of(const Bytecode& bytecode, const FlowFrame& frame) {
  const ConstantPool& pool = file_.pool;
  if (bytecode.is_invoke()) return type_of(return_descriptor(pool.member(bytecode.index).descriptor));
  switch (bytecode.op) {
    case kAconstNull: return SlotType::kNull;
    case kLdc:
    case kLdc2W: return constant_type(bytecode.index);
    case kAload: return local(frame, bytecode.index);
    case kAaload: return element_of(frame.peek(1));
    case kGetstatic:
    case kGetfield: return type_of(pool.member(bytecode.index).descriptor);
    case kNew: return {SlotType::kUninitialized, bytecode.bci};
    case kNewarray:
      return reference_to(std::string{'[', "ZCFDBSIJ"[bytecode.value - static_cast<int>(BasicType::kBoolean)]});
    case kAnewarray: return reference_to("[" + descriptor_of(pool.text(bytecode.index)));
    case kCheckcast:
    case kMultianewarray: return reference_to(pool.text(bytecode.index));
    default: return type_of(return_descriptor(stack_signature(bytecode.op)));
  }
}

FlowType FlowAnalysis::constant_type(int index) {
  switch (file_.pool.tag(index)) {
    case ConstantTag::kInteger: return SlotType::kInt;
    case ConstantTag::kFloat: return SlotType::kFloat;
    case ConstantTag::kLong: return SlotType::kLong;
    case ConstantTag::kDouble: return SlotType::kDouble;
    case ConstantTag::kString: return reference_to("java/lang/String");
    case ConstantTag::kClass: return reference_to("java/lang/Class");
    case ConstantTag::kMethodHandle: return reference_to("java/lang/invoke/MethodHandle");
    case ConstantTag::kMethodType: return reference_to("java/lang/invoke/MethodType");
    default: return type_of(file_.pool.member(index).descriptor);
  }
}

FlowType FlowAnalysis::type_of(std::string_view descriptor) {
  switch (basic_type(descriptor)) {
    case BasicType::kFloat: return SlotType::kFloat;
    case BasicType::kLong: return SlotType::kLong;
    case BasicType::kDouble: return SlotType::kDouble;
    case BasicType::kObject: return reference_to(class_name_of(descriptor));
    default: return SlotType::kInt;
  }
}

void FlowAnalysis::store(FlowFrame& frame, int index, FlowType type) {
  // Overwriting half of a long or double spoils it.
  if (index > 0 && local(frame, index - 1).is_wide())
    frame.locals = trees_.set(frame.locals, index - 1, SlotType::kTop);
  frame.locals = trees_.set(frame.locals, index, type);
  if (type.is_wide()) frame.locals = trees_.set(frame.locals, index + 1, SlotType::kTop);
  if (type.is_uninitialized()) stored_uninitialized_.insert(type.bits());
}

std::string_view FlowAnalysis::class_being_made(FlowType uninitialized) const {
  if (uninitialized == SlotType::kUninitializedThis) return file_.name;
  return file_.pool.text(read_bytecode(code_.bytes, uninitialized.detail()).index);
}

// A constructor call makes every copy of the reference usable at once, which is why `new` is followed by `dup`.
void FlowAnalysis::initialize(FlowFrame& frame, FlowType object) {
  const FlowType initialized = reference_to(class_being_made(object));
  std::replace(frame.stack.begin(), frame.stack.end(), object, initialized);
  if (was_stored(object)) frame.locals = trees_.replace(frame.locals, object, initialized);
  if (object == SlotType::kUninitializedThis) frame.this_uninitialized = false;
}

}  // namespace newvm
