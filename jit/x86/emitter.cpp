#include "jit/x86/emitter.h"

#include <fmt/format.h>

#include "jit/code/code_cache.h"
#include "jit/code/installation.h"
#include "jit/jit.h"
#include "jit/registers/convention.h"

namespace newvm::jit {
namespace {

using namespace x86;

class ThrowingErrorHandler final : public asmjit::ErrorHandler {
  void handleError(asmjit::Error /*error*/, const char* message, asmjit::BaseEmitter* /*origin*/) override {
    throw std::logic_error(message);
  }
};

// Rare blocks go to the end. A loop's test goes after its body, so that a round ends in one jump and not two.
List<Block*> lay_out(const Graph& graph) {
  constexpr double kRare = 0.02;
  List<Block*> order = graph.blocks;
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
    if (exits && end[-1]->successors == List<Block*>{*header}) std::rotate(header, header + 1, end);
  }
  return order;
}

// Not a loop that only retries, or that is seldom reached.
bool is_worth_aligning(const Block* header) {
  constexpr double kLeastRounds = 1.5, kLeastFrequency = 0.1;
  return header->frequency >= std::max(header->predecessors[0]->frequency * kLeastRounds, kLeastFrequency);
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
  if (registers_.slot_count() > kMostSlots) throw Bailout(Message("jit:too-many-values"));
  method_->frame_size = (registers_.slot_count() | 1) * kWordSize;

  ThrowingErrorHandler errors;
  asmjit::StringLogger listing;
  listing.addFlags(asmjit::FormatFlags::kHexImms);
  listing.setIndentation(asmjit::FormatIndentationGroup::kCode, 2);
  code_.init(asmjit::Environment::host());
  code_.setErrorHandler(&errors);
  if (list_assembly) code_.setLogger(&listing);
  code_.attach(&a_);
  a_.addEncodingOptions(asmjit::EncodingOptions::kOptimizedAlign);

  for (size_t i = 0; i < order_.size(); ++i) labels_.push_back(a_.newLabel());
  emit_prologue();
  List<const Block*> blocks;
  std::copy_if(order_.begin(), order_.end(), std::back_inserter(blocks),
               [&](const Block* block) { return block->index == 0 || destination(block) == block; });
  for (size_t i = 0; i < blocks.size(); ++i) {
    constexpr int kLoopAlignment = 32;
    if (i > 0 && blocks[i]->loop != nullptr && !blocks[i - 1]->is_in_loop(blocks[i]->loop) &&
        blocks[i]->frequency * 2 >= blocks[i]->loop->frequency && is_worth_aligning(blocks[i]->loop)) {
      a_.align(asmjit::AlignMode::kCode, kLoopAlignment);
    }
    a_.bind(labels_[blocks[i]->index]);
    emit_block(blocks[i], i + 1 < blocks.size() ? blocks[i + 1] : nullptr);
  }
  method_->hot_size = a_.offset();
  comment("slow paths");
  for (; !out_of_line_.empty(); out_of_line_.pop_front()) out_of_line_.front()();

  method_->size = a_.offset();
  method_->code = code_cache::allocate(method_->size);
  if (method_->code == nullptr) throw Bailout(Message("jit:code-cache-full"));
  code_.relocateToBase(reinterpret_cast<uint64_t>(method_->code));
  code_.copySectionData(method_->code, method_->size, code_.textSection()->id());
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
  List<Node*> parameters;
  std::copy_if(order_[0]->nodes.begin(), order_[0]->nodes.end(), std::back_inserter(parameters),
               [](const Node* node) { return node->op == Op::kParameter; });
  Moves moves;
  for (const Node* parameter : parameters) {
    if (parameter->value >= kArgumentRegisters) continue;
    const Gp from = gpq(kArgumentRegisterIds[parameter->value]);
    if (parameter->type == Type::kInt) a_.mov(from.r32(), from.r32());
    moves.emplace_back(location(parameter), location_of(from));
  }
  move_all(std::move(moves), rax);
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
  for (Node* node : std::span(block->nodes).first(block->nodes.size() - 1)) emit(node);
  Node* last = block->terminator();
  if (last->note != nullptr) comment(*last->note);
  if (last->op == Op::kIf) return emit_branch(last, next);
  if (last->op != Op::kGoto) return emit(last);
  moves_vectors_ = std::ranges::count(block->successors[0]->phis, Type::kVector, &Node::type) != 0;
  move_all(phi_moves(block), rax);
  moves_vectors_ = false;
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
  if (node->note != nullptr) comment(*node->note);
  if (registers_.home(node).is_fused) return;
  emit_operation(node);
  if (node->type != Type::kVoid && registers_.home(node).stored_at_once) {
    move({Location::kStack, registers_.home(node).slot}, location(node));
  }
}

void Emitter::emit_operation(Node* node) {
  const auto leave_if = [&](CondCode condition) {
    const Label done = a_.newLabel();
    a_.j(condition, slow_path(node, done));
    a_.bind(done);
  };
  if (node->type == Type::kVector || node->op == Op::kReduce) return emit_vector(node);
  // clang-format off
  switch (node->op) {
    case Op::kParameter: case Op::kKeepAlive: return;
    case Op::kHold: case Op::kRetype: return move(location(node), location(node->in[0]));
    case Op::kShl: case Op::kShr: case Op::kUshr: case Op::kRotateLeft: return emit_shift(node);
    case Op::kByteSwap: case Op::kBitCount: case Op::kLeadingZeros: case Op::kTrailingZeros: return emit_unary(node);
    case Op::kConvert: case Op::kTruncate: return emit_conversion(node);
    case Op::kCompare: return emit_compare(node);
    case Op::kSelect: return emit_select(node);
    case Op::kRead: return emit_read(node);
    case Op::kWrite: return emit_write(node);
    case Op::kWriteIfChanged: return emit_write_if_changed(node);
    case Op::kClear: return emit_clear(node);
    case Op::kClearUpTo: return emit_clear_up_to(node);
    case Op::kMoveBytes: return emit_move_bytes(node);
    case Op::kAtomicSwap: case Op::kAtomicAdd: case Op::kAtomicCompare: return emit_atomic(node);
    case Op::kCall: return emit_call(node);
    case Op::kLeafCall: return emit_leaf_call(node);
    case Op::kPlace:
      a_.lea(target(node, rax), place_of(node));
      return define(node, target(node, rax));
    case Op::kPrefetch:
      a_.prefetchw(place_of(node));
      return;
    case Op::kFence:
      // x86 lets a load pass an earlier store, and nothing else. A locked instruction is the cheapest fence.
      if (node->value != 0) a_.lock().add(dword_ptr(rsp, -64), 0);
      return;
    case Op::kEndVectors:
      a_.vzeroupper();
      return;
    case Op::kRuntime:
      call_runtime(new_site(node));
      if (node->type != Type::kVoid) define(node, rax);
      return;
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
      a_.mov(rdx, thread_field(offsetof(Thread, overflow_arguments)));
      a_.mov(qword_ptr(rdx, slot * 8), value);
    }
  }
  move_all(std::move(arguments), rdx);
  if (node->method != nullptr) {
    comment("call " + node->method->external_name());
    a_.call(qword_ptr(rax, offsetof(Method, compiled_entry)));
  } else {
    a_.call(asmjit::imm(stub_address(Stub::kCallFunction)));
  }

  // See code/stubs.h. Where the graph looks for an exception itself, only a patch makes the jump.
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

// The function keeps C++'s convention, so only the live registers that this lets it change are saved.
void Emitter::emit_leaf_call(Node* node) {
  Moves saved;
  for (const Node* value : registers_.live_across(node)) {
    if (!survives_leaf_call(location(value))) saved.emplace_back(location(value), Location{Location::kStack, 0});
  }
  pushed_slots_ = static_cast<int>(align_up(saved.size(), 2));
  if (pushed_slots_ != 0) a_.sub(rsp, pushed_slots_ * kWordSize);
  for (int64_t slot = -pushed_slots_; auto& [home, aside] : saved) move(aside = {Location::kStack, slot++}, home);

  Moves floats, integers;
  for (const Node* argument : node->operands()) {
    if (is_floating_point(argument->type)) {
      floats.emplace_back(Location{Location::kXmm, std::ssize(floats)}, location(argument));
    } else {
      integers.emplace_back(Location{Location::kRegister, kLeafArgumentIds[integers.size()]}, location(argument));
    }
  }
  move_all(std::move(floats), rax);  // first, for they may need rdx
  move_all(std::move(integers), rax);
  a_.mov(rax, node->value);
  a_.call(rax);

  if (node->type == Type::kInt) a_.mov(eax, eax);
  if (node->type != Type::kVoid) move(location(node), is_in_xmm(node->type) ? location_of(xmm0) : location_of(rax));
  for (const auto& [home, aside] : saved) move(home, aside);
  if (pushed_slots_ != 0) a_.add(rsp, std::exchange(pushed_slots_, 0) * kWordSize);
}

Site& Emitter::new_site(Node* node) {
  const Op task = node->op == Op::kRuntime ? static_cast<Op>(node->value) : node->op;
  Site& site = method_->sites.emplace_back(Site{.owner = method_.get(),
                                                .op = task,
                                                .type = node->type,
                                                .trap = node->trap,
                                                .is_final_guess = node->is_final_guess,
                                                .resumes_after = node->resumes_after,
                                                .klass = node->klass,
                                                .shape = node->shape,
                                                .state = node->state,
                                                .operand_count = node->operand_count});
  site.in.reserve(node->in.size());
  site.references.reserve(registers_.live_across(node).size());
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
    if (value->type == Type::kAddress && node->is_safepoint())
      throw std::logic_error("an address outlives a safepoint");
    if (value->type != Type::kRef) continue;
    site.references.push_back(place(value));
    const RegisterAllocator::Home& home = registers_.home(value);
    if (home.stored_at_once && node->op != Op::kCall) site.references.push_back({Location::kStack, home.slot});
  }
  return site;
}

void Emitter::call_runtime(const Site& site) {
  a_.call(asmjit::imm(stub_address(Stub::kSlowPath)));
  a_.long_().mov(rdx, asmjit::imm(&site));
}

asmjit::Label Emitter::slow_path(Node* node, const Label& resume) {
  const Label start = a_.newLabel();
  out_of_line_.emplace_back([this, start, &site = new_site(node), resume] {
    a_.bind(start);
    const bool traps = site.op == Op::kGuard || site.op == Op::kDeoptimize;
    if (list_assembly)
      comment(traps ? fmt::format("deoptimise for {}", describe(site.trap)) : std::string(name_of(site.op)));
    call_runtime(site);
    if (resume.isValid()) a_.jmp(resume);
  });
  return start;
}

}  // namespace newvm::jit
