// Calls that become one instruction: getters, and constructors that only set fields.
#include <bit>

#include "interpreter/fusion.h"
#include "interpreter/method_data.h"
#include "interpreter/observer.h"
#include "vm/base/flags.h"
#include "vm/classes/resolution.h"

namespace newvm {
namespace {

// An argument of the outermost constructor (0 is `this`), or else a constant.
struct Source {
  int argument = -1;
  Slot constant;
};

// Runs the constructor on Sources. False as soon as it does anything else than pass them on or store them in `this`.
bool find_setters(Method& constructor, std::span<const Source> arguments, std::vector<FieldSetter>& setters,
                  int depth) {
  using enum Opcode;
  constexpr int kDeepestChain = 8;
  if (constructor.holder->super == nullptr) return true;
  if (depth > kDeepestChain || !constructor.has_bytecode()) return false;
  std::vector<Source> stack;
  for (int bci = 0;;) {
    const Bytecode bytecode = read_bytecode(constructor.code().bytes, bci);
    const auto [pops, pushes] = stack_effect(bytecode, constructor.holder->pool());
    const std::span<const Source> operands = std::span(stack).last(pops);
    Source result;
    if (bytecode.op == kReturn) return true;
    if (is_between(bytecode.op, kIload, kAload)) {
      result = arguments[bytecode.index];
    } else if (is_between(bytecode.op, kAconstNull, kSipush)) {
      result.constant = bytecode.op == kFconst0   ? Slot(std::bit_cast<int32_t>(static_cast<float>(bytecode.value)))
                        : bytecode.op == kDconst0 ? Slot(static_cast<double>(bytecode.value))
                                                  : Slot(bytecode.op == kAconstNull ? 0 : bytecode.value);
    } else if (bytecode.op == kPutfield && operands[0].argument == 0 && operands[1].argument != 0) {
      const Field* field = try_resolve_field(constructor, bytecode);
      if (field == nullptr || field->is(kAccVolatile)) return false;
      setters.push_back({field->offset, field->type, std::max(operands[1].argument, 0), operands[1].constant});
    } else if (bytecode.op == kInvokespecial && operands[0].argument == 0) {
      const std::optional<CallTarget> target = try_resolve_call(constructor, bytecode);
      if (!target || !target->method->is_constructor() ||
          !find_setters(*target->method, operands, setters, depth + 1)) {
        return false;
      }
    } else {
      return false;
    }
    stack.resize(stack.size() - pops);
    stack.insert(stack.end(), pushes, result);
    bci = bytecode.next;
  }
}

bool only_sets_fields(Method& constructor) {
  MethodData& data = MethodData::of(constructor);
  std::call_once(data.setters_once, [&] {
    std::vector<Source> arguments(constructor.argument_slots);
    for (int slot = 0; slot < constructor.argument_slots; ++slot) arguments[slot].argument = slot;
    data.only_sets_fields = find_setters(constructor, arguments, data.setters, 0);
  });
  return data.only_sets_fields;
}

// Null unless the method is aload_0, getfield, return.
const Field* field_returned_by(Method& method) {
  const Bytes code = method.code().bytes;
  if (code.size() != 5 || static_cast<Opcode>(code[0]) != Opcode::kAload0 ||
      static_cast<Opcode>(code[1]) != Opcode::kGetfield || !read_bytecode(code, 4).is_return()) {
    return nullptr;
  }
  const Field* field = try_resolve_field(method, read_bytecode(code, 1));
  return field != nullptr && field->type == method.result ? field : nullptr;
}

}  // namespace

Op fuse_call(Instruction& call, Method& callee) {
  const bool may_fuse = flags.RewriteFrequentPairs && bytecode_observer == nullptr && callee.has_bytecode() &&
                        !callee.is(kAccSynchronized);
  if (may_fuse && callee.is_constructor() && only_sets_fields(callee)) {
    const std::vector<FieldSetter>& setters = MethodData::of(callee).setters;
    call.setters = setters.data();
    call.b = static_cast<int32_t>(setters.size());
    return Op::kConstruct;
  }
  call.method = &callee;
  const Field* field = may_fuse ? field_returned_by(callee) : nullptr;
  if (field == nullptr) return Op::kInvokeDirect;
  call.b = field->offset;
  return access_forms(field->type).get_field;
}

}  // namespace newvm
