#include "jit/x86/emitter.h"

#include <fmt/format.h>

#include "jit/code/installation.h"
#include "jit/jit.h"
#include "jit/x86/stubs.h"

namespace newvm::jit {
namespace {

using namespace x86;

class ThrowingErrorHandler final : public asmjit::ErrorHandler {
  void handleError(asmjit::Error /*error*/, const char* message, asmjit::BaseEmitter* /*origin*/) override {
    throw std::logic_error(message);
  }
};

// Rare blocks go to the end. A loop's test goes after its body, so that a round ends in one jump and not two.
std::vector<Block*> lay_out(const Graph& graph) {
  constexpr double kRare = 0.02;
  std::vector<Block*> order = graph.blocks;
  std::vector<bool> rare(order.size());
  for (const Block* block : order) {
    const Block* around = block->is_loop_header() ? block->dominator : block->loop;
    rare[block->index] = around != nullptr ? rare[around->index] || block->frequency < around->frequency * kRare
                                           : block->frequency < kRare;
  }
  std::stable_partition(order.begin() + 1, order.end(), [&](const Block* block) { return !rare[block->index]; });
  for (auto header = order.begin(); header != order.end(); ++header) {
    const Block* loop = *header;
    if (!loop->is_loop_header() || loop->successors.size() != 2 || loop->predecessors[0] != header[-1]) continue;
    const auto end = std::find_if(header, order.end(), [&](const Block* block) { return !block->is_in_loop(loop); });
    const bool exits = !loop->successors[0]->is_in_loop(loop) || !loop->successors[1]->is_in_loop(loop);
    if (exits && end[-1]->successors == std::vector{*header}) std::rotate(header, header + 1, end);
  }
  return order;
}

}  // namespace

CompiledMethod* generate_code(Compilation& compilation) { return Emitter(compilation).run(); }

bool can_count_bits() {
  const auto& features = asmjit::CpuInfo::host().features().x86();
  return features.hasPOPCNT() && features.hasLZCNT() && features.hasBMI();
}

Emitter::Emitter(Compilation& compilation)
    : compilation_(compilation),
      order_(lay_out(compilation.graph)),
      registers_(compilation.graph, order_),
      method_(new CompiledMethod{&compilation.method, compilation.entry_bci}) {}

CompiledMethod* Emitter::run() {
  // The stack limit is checked with the frame in place, so a frame must fit in the room beyond it.
  constexpr int kMostSlots = 2048;
  if (registers_.slot_count() > kMostSlots) throw Bailout("too many values are live at once");
  method_->frame_size = (registers_.slot_count() | 1) * kWordSize;

  const std::span<uint8_t> space = free_code_space();
  ThrowingErrorHandler errors;
  asmjit::StringLogger listing;
  listing.addFlags(asmjit::FormatFlags::kHexImms);
  listing.setIndentation(asmjit::FormatIndentationGroup::kCode, 2);
  code_.init(asmjit::Environment::host(), reinterpret_cast<uint64_t>(space.data()));
  code_.setErrorHandler(&errors);
  if (list_assembly) code_.setLogger(&listing);
  code_.attach(&a_);
  a_.addEncodingOptions(asmjit::EncodingOptions::kOptimizedAlign);

  for (size_t i = 0; i < order_.size(); ++i) labels_.push_back(a_.newLabel());
  emit_prologue();
  std::vector<const Block*> blocks;
  std::copy_if(order_.begin(), order_.end(), std::back_inserter(blocks),
               [&](const Block* block) { return block->index == 0 || destination(block) == block; });
  for (size_t i = 0; i < blocks.size(); ++i) {
    constexpr int kLoopAlignment = 32;
    if (i > 0 && blocks[i]->loop != nullptr && !blocks[i - 1]->is_in_loop(blocks[i]->loop) &&
        blocks[i]->frequency * 2 >= blocks[i]->loop->frequency) {
      a_.align(asmjit::AlignMode::kCode, kLoopAlignment);
    }
    a_.bind(labels_[blocks[i]->index]);
    emit_block(blocks[i], i + 1 < blocks.size() ? blocks[i + 1] : nullptr);
  }
  method_->hot_size = a_.offset();
  comment("slow paths");
  for (; !out_of_line_.empty(); out_of_line_.pop_front()) out_of_line_.front()();

  method_->code = space.data();
  method_->size = a_.offset();
  if (method_->size > space.size()) throw Bailout("the code cache is full");
  code_.relocateToBase(code_.baseAddress());
  code_.copyFlattenedData(space.data(), method_->size);
  use_code_space(method_->size);
  compilation_.assembly = listing.data();
  code_.resetLogger();
  code_.resetErrorHandler();
  return method_.release();
}

void Emitter::comment(const std::string& text) {
  if (list_assembly) a_.comment(("; " + text).c_str());
}

void Emitter::emit_prologue() {
  a_.sub(rsp, method_->frame_size);
  std::vector<Node*> parameters;
  std::copy_if(order_[0]->nodes.begin(), order_[0]->nodes.end(), std::back_inserter(parameters),
               [](const Node* node) { return node->op == Op::kParameter; });
  Moves moves;
  for (const Node* parameter : parameters) {
    if (parameter->value >= kArgumentRegisters) continue;
    const Gp from = gpq(kArgumentRegisterIds[parameter->value]);
    if (parameter->type == Type::kInt) a_.mov(from.r32(), from.r32());
    moves.emplace_back(location(parameter), location_of(from));
  }
  move_all(std::move(moves));
  for (const Node* parameter : parameters) {
    if (parameter->value < kArgumentRegisters) continue;
    a_.mov(rax, thread_field(offsetof(Thread, overflow_arguments)));
    a_.mov(sized(rax, parameter->type), ptr(rax, static_cast<int32_t>(parameter->value * 8)));
    define(parameter, rax);
  }
}

Emitter::Moves Emitter::phi_moves(const Block* from) const {
  const Block* to = from->successors[0];
  Moves moves;
  for (const Node* phi : to->phis) {
    const Location source = location(phi->in[to->index_of_predecessor(from)]);
    if (source != location(phi)) moves.emplace_back(location(phi), source);
  }
  return moves;
}

// Past blocks that would be nothing but a jump.
const Block* Emitter::destination(const Block* block) const {
  while (block->nodes.size() == 1 && block->terminator()->op == Op::kGoto && !block->is_loop_header() &&
         phi_moves(block).empty()) {
    block = block->successors[0];
  }
  return block;
}

void Emitter::emit_block(const Block* block, const Block* next) {
  for (auto nodes = std::span(block->nodes).first(block->nodes.size() - 1); !nodes.empty();) {
    nodes = nodes.subspan(emit_sharing_bump(nodes));
  }
  Node* last = block->terminator();
  if (last->op == Op::kIf) return emit_branch(last, next);
  if (last->op != Op::kGoto) return emit(last);
  move_all(phi_moves(block));
  const Block* to = destination(block->successors[0]);
  if (to == next) return;
  // A copy of a loop's test saves a jump to it.
  constexpr size_t kPollAndTest = 2;
  if (to->is_loop_header() && to->nodes.size() <= kPollAndTest && to->terminator()->op == Op::kIf) {
    return emit_block(to, next);
  }
  a_.jmp(labels_[to->index]);
}

void Emitter::emit_branch(Node* node, const Block* next) {
  const Block* if_true = destination(node->block->successors[0]);
  const Block* if_false = destination(node->block->successors[1]);
  CondCode condition = test(node);
  if (if_true == next ||
      (if_false != next && node->block->successors[0]->frequency < node->block->successors[1]->frequency)) {
    std::swap(if_true, if_false);
    condition = negateCond(condition);
  }
  a_.j(condition, labels_[if_true->index]);
  if (if_false != next) a_.jmp(labels_[if_false->index]);
}

void Emitter::emit(Node* node) {
  emit_operation(node);
  if (node->type != Type::kVoid && registers_.home(node).stored_at_once) {
    move({Location::kStack, registers_.home(node).slot}, location(node));
  }
}

void Emitter::emit_operation(Node* node) {
  const auto leave_if = [&](CondCode condition) {
    const Label done = a_.newLabel();
    a_.j(condition, slow_path(node, [this, done] { a_.jmp(done); }));
    a_.bind(done);
  };
  // clang-format off
  switch (node->op) {
    case Op::kParameter: return;
    case Op::kRotateLeft: case Op::kMulHigh: case Op::kByteSwap: case Op::kBitCount: case Op::kLeadingZeros:
    case Op::kTrailingZeros: case Op::kSelect: case Op::kArrayFill: case Op::kLoadAt: case Op::kStoreAt:
    case Op::kExchange: case Op::kFetchAndAdd: case Op::kCompareAndSwap: case Op::kFence: case Op::kLeafCall:
    case Op::kAllocateOf: throw Bailout("an operation has no instructions");
    case Op::kHold: return move(location(node), location(node->in[0]));
    case Op::kShl: case Op::kShr: case Op::kUshr: return emit_shift(node);
    case Op::kConvert: return emit_conversion(node);
    case Op::kCompare: return emit_compare(node);
    case Op::kLoadKlass: return emit_load_klass(node);
    case Op::kIsSubtype: return emit_is_subtype(node);
    case Op::kSelectMethod: return emit_select_method(node);
    case Op::kStore: return emit_store(node);
    case Op::kArrayCopy: return emit_array_copy(node);
    case Op::kAllocate: return emit_allocation(node);
    case Op::kMonitorEnter: return emit_monitor_enter(node);
    case Op::kMonitorExit: return emit_monitor_exit(node);
    case Op::kCall: return emit_call(node);
    case Op::kLoad: case Op::kLoadRaw: case Op::kArrayLength: case Op::kLoadMirror: case Op::kLoadThread:
      return load_value(node, address_of(node));
    case Op::kStoreThread: return store_value(address_of(node), BasicType::kLong, node->in[0]);
    case Op::kBitCast:
      load(rax, node->in[0]);
      if (node->type == Type::kInt) a_.mov(eax, eax);
      return define(node, rax);
    case Op::kSetIf:
      a_.set(test(node), al);
      a_.movzx(target(node, rax).r32(), al);
      return define(node, target(node, rax));
    case Op::kGuard:
      a_.j(negateCond(test(node)), slow_path(node));
      return;
    case Op::kDeoptimize:
      a_.jmp(slow_path(node));
      return;
    case Op::kPoll:
      a_.cmp(rsp, thread_field(offsetof(Thread, native_limit)));
      return leave_if(CondCode::kB);
    case Op::kStressPoint:
      a_.mov(rax, asmjit::imm(&stress_countdown));
      a_.dec(qword_ptr(rax));
      return leave_if(CondCode::kS);
    case Op::kReturn:
      if (node->operand_count != 0) load(rax, node->in[0]);
      a_.add(rsp, method_->frame_size);
      a_.ret();
      return;
    default:
      if (is_floating_point(node->type)) return emit_floating(node);
      return node->op == Op::kDiv || node->op == Op::kRem ? emit_division(node) : emit_integer(node);
  }
  // clang-format on
}

void Emitter::emit_call(Node* node) {
  Moves saved;
  for (const Node* value : registers_.live_across(node)) {
    const RegisterAllocator::Home& home = registers_.home(value);
    if (home.location.kind == Location::kStack) continue;
    saved.emplace_back(home.location, Location{Location::kStack, home.slot});
    if (!home.stored_at_once) move(saved.back().second, home.location);
  }
  Moves arguments{{location_of(rax), location(node->in[0])}};
  for (int slot = 0; slot + 1 < node->operand_count; ++slot) {
    const Node* argument = node->in[slot + 1];
    if (slot < kArgumentRegisters) {
      arguments.emplace_back(location_of(gpq(kArgumentRegisterIds[slot])), location(argument));
    } else {
      const Gp value = use(argument, rax).r64();
      a_.mov(rcx, thread_field(offsetof(Thread, overflow_arguments)));
      a_.mov(qword_ptr(rcx, slot * 8), value);
    }
  }
  move_all(std::move(arguments));
  if (node->method != nullptr) {
    comment("call " + node->method->external_name());
    a_.call(qword_ptr(rax, offsetof(Method, compiled_entry)));
  } else {
    a_.call(asmjit::imm(stub_address(Stub::kCallFunction)));
  }

  // See stubs.h. Where the graph looks for an exception itself, only a patch makes the jump.
  const size_t return_address = a_.offset();
  method_->checks_after_calls.push_back(return_address);
  if (node->catches) {
    a_.cmp(eax, eax);
  } else {
    a_.cmp(thread_field(offsetof(Thread, exception)), 0);
  }
  while (a_.offset() < return_address + kExceptionTestSize) a_.nop();
  a_.long_().jne(slow_path(node));

  if (node->type == Type::kInt) a_.mov(eax, eax);
  if (node->type != Type::kVoid) define(node, rax);
  for (const auto& [home, slot] : saved) move(home, slot);
}

Site& Emitter::new_site(Node* node) {
  Site& site =
      method_->sites.emplace_back(Site{method_.get(), node->op, node->type, node->trap, node->is_final_guess,
                                       node->resumes_after, node->klass, nullptr, node->state, node->operand_count});
  const auto place = [&](const Node* value) {
    const bool in_slot = node->op == Op::kCall && !value->is_blockless();
    return in_slot ? Location{Location::kStack, registers_.home(value).slot} : location(value);
  };
  for (const Node* input : node->in) {
    const auto object =
        std::find_if(node->virtuals.begin(), node->virtuals.end(), [&](auto& each) { return each.id == input; });
    site.in.push_back(input->is_virtual() ? Location{Location::kVirtual, object - node->virtuals.begin()}
                                          : place(input));
  }
  for (const VirtualObject& object : node->virtuals)
    site.virtuals.push_back({object.id->shape, object.first, object.locks});
  for (const Node* value : registers_.live_across(node)) {
    if (value->type != Type::kRef) continue;
    site.references.push_back(place(value));
    const RegisterAllocator::Home& home = registers_.home(value);
    if (home.stored_at_once && node->op != Op::kCall) site.references.push_back({Location::kStack, home.slot});
  }
  return site;
}

asmjit::Label Emitter::slow_path(Node* node, std::function<void()> after, Slot (*leaf)(Slot, Slot)) {
  const Label start = a_.newLabel();
  Site& site = new_site(node);
  site.leaf = leaf;
  out_of_line_.emplace_back([this, start, &site, after = std::move(after)] {
    a_.bind(start);
    const bool traps = site.op == Op::kGuard || site.op == Op::kDeoptimize;
    if (list_assembly)
      comment(traps ? fmt::format("deoptimise for {}", describe(site.trap)) : std::string(name_of(site.op)));
    a_.call(asmjit::imm(stub_address(Stub::kSlowPath)));
    a_.long_().mov(rcx, asmjit::imm(&site));
    if (after) after();
  });
  return start;
}

asmjit::Label Emitter::slow_value(Node* node, const Label& done, Slot (*leaf)(Slot, Slot)) {
  return slow_path(
      node, [this, done] { a_.jmp(done); }, leaf);
}

}  // namespace newvm::jit
