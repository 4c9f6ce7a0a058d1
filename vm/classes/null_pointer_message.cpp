// Follows the method's paths to learn which bytecode pushed each slot of the operand stack, then spells the one that
// pushed the null as an expression.
#include "vm/classes/null_pointer_message.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "vm/base/text.h"
#include "vm/classfile/bytecodes.h"
#include "vm/classfile/descriptor.h"
#include "vm/object/klass.h"

namespace newvm {
namespace {

using enum Opcode;

constexpr int kUnknownSource = -1;
constexpr int kMaxDetail = 5;       // steps of an expression such as a.b.c.d.e
constexpr int kTrackedLocals = 64;  // higher ones count as written
// As in HotSpot, a huge method gets no reason instead of a costly one.
constexpr size_t kMaxStackEntries = 1'000'000;

struct Sources {
  std::vector<int> stack;  // for each slot, the bci that pushed it
  uint64_t written_locals = 0;
};

// How dup and its kin rearrange the slots that they pop, oldest first.
std::string_view shuffle_of(Opcode op) {
  constexpr std::string_view kShuffles[] = {"00", "101", "2012", "0101", "12012", "230123", "10"};
  if (op == kCheckcast) return "0";
  return op >= kDup && op <= kSwap ? kShuffles[static_cast<int>(op) - static_cast<int>(kDup)] : "";
}

std::string short_name(const std::string& name) {
  const bool is_short = name.starts_with("java.lang.Object") || name.starts_with("java.lang.String");
  return is_short ? name.substr(std::string_view("java.lang.").size()) : name;
}

class Explainer {
 public:
  explicit Explainer(const Method& method) : method_(method), code_(method.code()), pool_(method.holder->pool()) {}

  std::string explain(int bci) {
    const Bytecode bytecode = read_bytecode(code_.bytes, bci);
    std::string action = failed_action(bytecode);
    if (action.empty()) return {};
    find_sources(bci);
    // The null is the oldest of the operands.
    const int slot = stack_effect(bytecode, pool_).pops - 1;
    const std::string source = expression(bci, slot, kMaxDetail);
    if (source.empty()) return action;
    const bool returned = read_bytecode(code_.bytes, source_of(bci, slot)).is_invoke();
    return fmt::format("{} because {}\"{}\" is null", action, returned ? "the return value of " : "", source);
  }

 private:
  [[nodiscard]] std::string failed_action(const Bytecode& bytecode) const {
    constexpr std::string_view kElements[] = {"int",    "long",         "float", "double",
                                              "object", "byte/boolean", "char",  "short"};
    const auto element = [&](Opcode first) {
      return kElements[static_cast<int>(bytecode.op) - static_cast<int>(first)];
    };
    if (bytecode.op >= kIaload && bytecode.op <= kSaload)
      return fmt::format("Cannot load from {} array", element(kIaload));
    if (bytecode.op >= kIastore && bytecode.op <= kSastore)
      return fmt::format("Cannot store to {} array", element(kIastore));
    switch (bytecode.op) {
      case kArraylength: return "Cannot read the array length";
      case kAthrow: return "Cannot throw exception";
      case kMonitorenter: return "Cannot enter synchronized block";
      case kMonitorexit: return "Cannot exit synchronized block";
      case kGetfield: return fmt::format("Cannot read field \"{}\"", member_name(bytecode));
      case kPutfield: return fmt::format("Cannot assign field \"{}\"", member_name(bytecode));
      case kInvokevirtual:
      case kInvokespecial:
      case kInvokeinterface:
        // At a constructor's call, the program has made the exception itself.
        return member_name(bytecode) == "<init>" ? "" : fmt::format("Cannot invoke \"{}\"", callee(bytecode));
      default: return {};
    }
  }

  void merge(int bci, const Sources& incoming) {
    const auto [entry, is_new] = before_.try_emplace(bci, incoming);
    Sources& known = entry->second;
    if (is_new) {
      stack_entries_ += incoming.stack.size();
      pending_.insert(bci);
    }
    known.written_locals |= incoming.written_locals;
    for (size_t i = 0; i < std::min(known.stack.size(), incoming.stack.size()); ++i) {
      if (known.stack[i] != incoming.stack[i]) known.stack[i] = kUnknownSource;
    }
  }

  // One pass in the order of the code, as far as `wanted`. Later stores in a loop are not seen, nor are they by
  // HotSpot.
  void find_sources(int wanted) {
    merge(0, {});
    for (const ExceptionHandler& handler : code_.handlers) merge(handler.handler, {{kUnknownSource}});
    while (!pending_.empty() && *pending_.begin() != wanted && stack_entries_ < kMaxStackEntries) {
      const Bytecode bytecode = read_bytecode(code_.bytes, pending_.extract(pending_.begin()).value());
      Sources sources = before_[bytecode.bci];
      const StackEffect effect = stack_effect(bytecode, pool_);
      if (static_cast<int>(sources.stack.size()) < effect.pops) continue;  // a handler that nothing reaches
      const std::vector<int> popped(sources.stack.end() - effect.pops, sources.stack.end());
      sources.stack.resize(sources.stack.size() - effect.pops);
      const std::string_view shuffle = shuffle_of(bytecode.op);
      for (int i = 0; i < effect.pushes; ++i) {
        sources.stack.push_back(shuffle.empty() ? bytecode.bci : popped[shuffle[i] - '0']);
      }
      if (bytecode.op >= kIstore && bytecode.op <= kAstore && bytecode.index < kTrackedLocals) {
        sources.written_locals |= uint64_t{effect.pops == 2 ? 3U : 1U} << bytecode.index;
      }
      if (bytecode.falls_through()) merge(bytecode.next, sources);
      for (const int target : branch_targets(code_.bytes, bytecode)) merge(target, sources);
    }
  }

  // `slot` counts from the top of the stack.
  [[nodiscard]] int source_of(int bci, int slot) const {
    const auto found = before_.find(bci);
    if (found == before_.end() || slot >= static_cast<int>(found->second.stack.size())) return kUnknownSource;
    return found->second.stack.rbegin()[slot];
  }

  // Empty if it cannot be told.
  [[nodiscard]] std::string expression(int bci, int slot, int detail) const {
    const int source = source_of(bci, slot);
    if (detail == 0 || source == kUnknownSource) return {};
    const Bytecode bytecode = read_bytecode(code_.bytes, source);
    const auto or_dots = [](const std::string& text) { return text.empty() ? "..." : text; };
    switch (bytecode.op) {
      case kIload:
      case kAload: return local(bytecode, before_.at(bci).written_locals);
      case kAconstNull: return "null";
      case kSipush: return std::to_string(bytecode.value);
      case kIaload:
      case kAaload:
        return fmt::format("{}[{}]", or_dots(expression(source, 1, detail - 1)),
                           or_dots(expression(source, 0, detail)));
      case kGetstatic: return fmt::format("{}.{}", holder_name(bytecode), member_name(bytecode));
      case kGetfield: {
        const std::string object = expression(source, 0, detail - 1);
        return object + (object.empty() ? "" : ".") + member_name(bytecode);
      }
      default: return bytecode.is_invoke() && bytecode.op != kInvokedynamic ? callee(bytecode) : "";
    }
  }

  [[nodiscard]] std::string local(const Bytecode& load, uint64_t written_locals) const {
    if (const std::string_view name = code_.local_name(load.index, load.bci); !name.empty()) return to_utf8(name);
    if (load.index < kTrackedLocals && (written_locals >> load.index & 1) == 0) {
      int slot = method_.is_static() ? 0 : 1;
      if (load.index < slot) return "this";
      int number = 1;
      for (const std::string_view parameter : parameter_descriptors(method_.descriptor)) {
        slot += slot_count(basic_type(parameter));
        if (load.index < slot) return fmt::format("<parameter{}>", number);
        ++number;
      }
    }
    return fmt::format("<local{}>", load.index);
  }

  [[nodiscard]] std::string member_name(const Bytecode& bytecode) const {
    return to_utf8(pool_.member(bytecode.index).name);
  }

  [[nodiscard]] std::string holder_name(const Bytecode& bytecode) const {
    const std::string name = dotted_name(pool_.text(pool_.member(bytecode.index).class_index));
    return name == "java.lang.Object" || name == "java.lang.String" ? short_name(name) : name;
  }

  [[nodiscard]] std::string callee(const Bytecode& bytecode) const {
    std::string parameters;
    for (const std::string_view parameter : parameter_descriptors(pool_.member(bytecode.index).descriptor)) {
      parameters += (parameters.empty() ? "" : ", ") + short_name(source_type_name(parameter));
    }
    return fmt::format("{}.{}({})", holder_name(bytecode), member_name(bytecode), parameters);
  }

  const Method& method_;
  const Code& code_;
  const ConstantPool& pool_;
  std::map<int, Sources> before_;
  std::set<int> pending_;
  size_t stack_entries_ = 0;
};

}  // namespace

std::string explain_null_pointer(const Method& method, int bci) { return Explainer(method).explain(bci); }

}  // namespace newvm
