#include "tools/explain/findings.h"

#include <algorithm>

#include "interpreter/method_data.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/classes/classes.h"
#include "vm/classfile/bytecodes.h"

namespace newvm::tools {
namespace {

template <typename T = std::string>
T reported(const Event& event, std::string_view field) {
  const Event::Value* value = event.find(field);
  return value != nullptr ? std::get<T>(*value) : T();
}

Message reason_of(const Event& event) {
  const Message reason = event.message("reason");
  return reason.empty() ? Message("explain:verbatim", {{"text", reported(event, "reason")}}) : reason;
}

// A site that is removed in one copy and allocated in another is allocated on some paths. The reason that matters is
// the one for which it stays.
void add_ruling(Ruling& sum, const Ruling& next) {
  if (sum.verdict.empty()) sum = next;
  if (sum.verdict == next.verdict) return;
  if (sum.verdict == "removed") sum.reason = next.reason;
  sum.verdict = "partial";
}

// A method that is inlined runs there, not in its own code, so a factory's "returned" gives way to its callers.
Finding weigh(const Site& site, const std::vector<const CompiledUnit*>& units) {
  Finding finding;
  Ruling of_all;
  for (const CompiledUnit* unit : units) {
    const Ruling& ruling = unit->rulings.at(site);
    add_ruling(finding.by_root[unit->root], ruling);
    add_ruling(of_all, ruling);
    const auto absorbs = [&](const CompiledUnit* outer) { return outer->inlined.contains(unit->root); };
    if (std::none_of(units.begin(), units.end(), absorbs)) add_ruling(finding.overall, ruling);
  }
  if (finding.overall.verdict.empty()) finding.overall = of_all;  // recursion: each is inlined into another
  return finding;
}

std::vector<int> allocations_in(const Method& method) {
  using enum Opcode;
  std::vector<int> found;
  for (int bci = 0; bci < std::ssize(method.code().bytes);) {
    const Bytecode bytecode = read_bytecode(method.code().bytes, bci);
    const Opcode op = bytecode.op;
    if (op == kNew || op == kNewarray || op == kAnewarray || op == kMultianewarray) found.push_back(bci);
    bci = bytecode.next;
  }
  return found;
}

Message why_interpreted(const MethodData& data) {
  if (flags.tiers == Tiers::kInterpreterOnly) return Message("explain:jit-is-off");
  return Message("explain:never-hot", {{"count", data.profile.calls.get()}, {"threshold", flags.CompileThreshold}});
}

}  // namespace

void Findings::on_event(const Event& event) {
  const EventKind kind = event.kind();
  if (kind != EventKind::kCompiled && kind != EventKind::kVerdict && kind != EventKind::kNotCompiled) return;
  const std::scoped_lock lock(mutex_);
  const MethodName method{reported(event, "method"), reported(event, "descriptor")};
  const auto id = reported<int64_t>(event, "id");
  if (kind == EventKind::kNotCompiled) {
    refusals_[method] = reason_of(event);
  } else if (kind == EventKind::kVerdict) {
    const Site site{method, reported<int64_t>(event, "line"), reported<int64_t>(event, "bci"), reported(event, "class"),
                    reported(event, "inside")};
    add_ruling(units_.at(id).rulings[site], {reported(event, "verdict"), reason_of(event)});
  } else {
    CompiledUnit unit{
        method, reported<int64_t>(event, "osr_bci"), reported<int64_t>(event, "bytes"), reported<bool>(event, "user"),
        {},     reported(event, "assembly")};
    for (const std::string& callee : reported<std::vector<std::string>>(event, "inlined")) {
      const size_t space = callee.rfind(" (");
      unit.inlined.insert({callee.substr(0, space), callee.substr(space + 1)});
    }
    const auto [entry, is_first] = latest_.try_emplace({method, unit.osr_bci}, id);
    if (!is_first) units_.erase(std::exchange(entry->second, id));
    units_.emplace(id, std::move(unit));
  }
}

std::vector<const CompiledUnit*> Findings::units() const {
  std::vector<const CompiledUnit*> units;
  for (const auto& [id, unit] : units_) {
    if (unit.is_user || !unit.rulings.empty()) units.push_back(&unit);
  }
  return units;
}

std::map<Site, Finding> Findings::sites() const {
  std::map<Site, std::vector<const CompiledUnit*>> holders;
  for (const CompiledUnit* unit : units()) {
    // Once a method is compiled whole, its loops are no longer entered from the interpreter.
    const auto is_replaced = [&](const CompiledUnit* earlier) {
      return earlier->root == unit->root && unit->osr_bci < 0;
    };
    for (const auto& [site, ruling] : unit->rulings) {
      std::erase_if(holders[site], is_replaced);
      holders[site].push_back(unit);
    }
  }
  std::map<Site, Finding> sites;
  for (const auto& [site, units] : holders) sites[site] = weigh(site, units);
  return sites;
}

std::vector<Leftover> Findings::leftovers() const {
  std::set<MethodName> compiled;
  std::set<std::pair<MethodName, int64_t>> judged;
  for (const auto& [id, unit] : units_) {
    compiled.insert(unit.root);
    compiled.insert(unit.inlined.begin(), unit.inlined.end());
    for (const auto& [site, ruling] : unit.rulings) judged.emplace(site.method, site.bci);
  }
  std::vector<Leftover> leftovers;
  for (const auto& [name, method] : user_methods()) {
    const MethodData* data = method->data.load(std::memory_order_acquire);
    if (data == nullptr) continue;
    std::vector<int> bcis = allocations_in(*method);
    std::erase_if(bcis, [&, &key = name](int bci) { return judged.contains({key, bci}); });
    if (const auto refusal = refusals_.find(name); refusal != refusals_.end()) {
      leftovers.push_back({method, Message("explain:not-compiled", {{"reason", refusal->second}}), bcis});
    } else if (!bcis.empty()) {
      const Message elsewhere("explain:outside");
      leftovers.push_back({method, compiled.contains(name) ? elsewhere : why_interpreted(*data), bcis});
    }
  }
  return leftovers;
}

std::map<MethodName, const Method*> user_methods() {
  std::map<MethodName, const Method*> methods;
  for_each_klass([&](const Klass& klass) {
    if (!klass.is_user || klass.is_hidden) return;
    for (const Method& method : klass.methods) {
      if (method.has_bytecode()) methods[{method.external_name(), to_utf8(method.descriptor)}] = &method;
    }
  });
  return methods;
}

}  // namespace newvm::tools
