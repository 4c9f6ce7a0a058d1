#include "vm/classfile/reference_types.h"

#include <algorithm>
#include <bit>

#include "vm/classfile/descriptor.h"

namespace newvm {

int ReferenceTypes::named(std::string_view class_name) {
  work_ += class_name.size() / 16;
  if (const auto known = by_name_.find(class_name); known != by_name_.end()) return known->second;
  const auto added = by_name_.emplace(class_name, types_.size()).first;
  types_.push_back({added->first, nullptr});
  return added->second;
}

int ReferenceTypes::either(int a, int b) {
  BitSet members;
  for (const size_t type : {a, b}) {
    const BitSet* more = types_[type].members;
    members.resize(std::max(members.size(), more == nullptr ? type / 64 + 1 : more->size()));
    if (more == nullptr) members[type / 64] |= uint64_t{1} << (type % 64);
    for (size_t i = 0; more != nullptr && i < more->size(); i++) members[i] |= (*more)[i];
  }
  work_ += members.size();
  const auto [entry, added] = by_members_.emplace(std::move(members), types_.size());
  if (added) types_.push_back({{}, &entry->first});
  return entry->second;
}

std::vector<std::string_view> ReferenceTypes::names(int type) {
  const BitSet* members = types_[type].members;
  if (members == nullptr) return {types_[type].name};
  std::vector<std::string_view> names;
  for (size_t word = 0; word < members->size(); word++) {
    for (uint64_t bits = (*members)[word]; bits != 0; bits &= bits - 1) {
      names.push_back(types_[word * 64 + std::countr_zero(bits)].name);
    }
  }
  work_ += members->size() + names.size();
  return names;
}

bool ReferenceTypes::is_assignable(int type, std::string_view class_name) {
  if (class_name == "java/lang/Object" || class_name == types_[type].name) return true;
  const auto [answer, is_new] = assignable_.try_emplace({type, named(class_name)});
  if (is_new) {
    const std::vector<std::string_view> candidates = names(type);
    answer->second = std::all_of(candidates.begin(), candidates.end(),
                                 [&](std::string_view name) { return is_assignable(name, class_name); });
  }
  return answer->second;
}

bool ReferenceTypes::is_assignable(std::string_view from, std::string_view to) {
  if (from == to || to == "java/lang/Object") return true;
  if (to.starts_with('[')) {
    const auto holds_references = [](std::string_view name) {
      return name.starts_with("[L") || name.starts_with("[[");
    };
    return holds_references(from) && holds_references(to) &&
           is_assignable(class_name_of(from.substr(1)), class_name_of(to.substr(1)));
  }
  if (from.starts_with('[')) return to == "java/lang/Cloneable" || to == "java/io/Serializable";
  // As in the specification, any object passes for any interface: invokeinterface checks again.
  if (hierarchy_.is_interface(to)) return true;
  for (; !from.empty() && from != to; work_++) from = hierarchy_.super_of(from);
  return !from.empty();
}

}  // namespace newvm
