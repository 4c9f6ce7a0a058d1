// The graph as text, for -XX:+PrintIdeal:
//
//   B1 x1000 from B0 B2
//     v4 = Phi.int #0 v9
//     v7 = Load.int v1 Point.x
//     Guard below v4 v7 | v1 v4        after the bar comes the frame state
#include <fmt/format.h>

#include "jit/ir/graph.h"
#include "vm/base/text.h"

namespace newvm::jit {
namespace {

std::string_view name_of_type(Type type) {
  constexpr std::string_view kNames[] = {"", ".int", ".long", ".float", ".double", ".ref", ".address", ".vector"};
  return kNames[static_cast<int>(type)];
}

std::string_view name_of_condition(Condition condition) {
  constexpr std::string_view kNames[] = {"==", "!=", "<", ">=", ">", "<=", "below", "not-below"};
  return kNames[static_cast<int>(condition)];
}

// What the operation and the operands do not say.
std::string detail_of(const Node& node) {
  if (node.field != nullptr)
    return fmt::format(" {}.{}", node.field->holder->external_name(), to_utf8(node.field->name));
  if (node.method != nullptr) return " " + node.method->external_name();
  if (node.op == Op::kRuntime || node.op == Op::kReduce)
    return fmt::format(" {}", name_of(static_cast<Op>(node.value)));
  if (node.op == Op::kAllocate || node.op == Op::kBox) return " " + node.klass->source_name();
  return (node.scale != 0 ? fmt::format(" <<{}", node.scale) : "") +
         (node.value != 0 ? fmt::format(" {:+}", node.value) : "");
}

std::string line_of(const Node& node) {
  std::string text = node.type != Type::kVoid ? name_of(node) + " = " : "";
  text += fmt::format("{}{}", name_of(node.op), name_of_type(node.type));
  if (node.op == Op::kIf || node.op == Op::kGuard || node.op == Op::kSetIf || node.op == Op::kSelect) {
    text += fmt::format(" {}", name_of_condition(node.condition));
  }
  for (int i = 0; i < node.operand_count; ++i) text += " " + name_of(*node.in[i]);
  text += detail_of(node);
  if (node.state != nullptr) text += " |";
  for (size_t i = node.operand_count; i < node.in.size(); ++i) text += " " + name_of(*node.in[i]);
  return text;
}

}  // namespace

std::string name_of(const Node& node) {
  if (node.is_constant())
    return node.type == Type::kRef ? node.value == 0 ? "null" : "unallocated" : fmt::format("#{}", node.value);
  if (node.op == Op::kThread) return "thread";
  if (node.is_blockless())
    return fmt::format("{}({})", node.is_virtual() ? "virtual" : "object", node.klass->source_name());
  return fmt::format("v{}", node.id);
}

std::string to_string(const Graph& graph) {
  std::string text;
  for (const Block* block : graph.blocks) {
    text += fmt::format("B{} x{:.3g}{}", block->index, block->frequency, block->predecessors.empty() ? "" : " from");
    for (const Block* from : block->predecessors) text += fmt::format(" B{}", from->index);
    for (const List<Node*>* list : {&block->phis, &block->nodes}) {
      for (const Node* node : *list) text += "\n  " + line_of(*node);
    }
    for (const Block* to : block->successors) text += fmt::format(" B{}", to->index);
    text += '\n';
  }
  return text;
}

}  // namespace newvm::jit
