#include "interpreter/profile.h"

#include <algorithm>

namespace newvm {

void Profile::add_sites(const Code& code, const BytecodeMap& map) {
  const auto is_site = [&](int bci) {
    const Bytecode bytecode{.op = static_cast<Opcode>(code.bytes[bci])};
    return map[bci].reachable &&
           (map[bci].switch_case || bytecode.is_conditional() || bytecode.op == Opcode::kAastore ||
            bytecode.op == Opcode::kInvokevirtual || bytecode.op == Opcode::kInvokeinterface);
  };
  for (int bci = 0; bci < static_cast<int>(code.bytes.size()); ++bci) {
    if (is_site(bci)) sites_.push_back({.bci = bci});
  }
}

SiteProfile* Profile::site(int bci) {
  const auto found = std::partition_point(sites_.begin(), sites_.end(), [&](auto& site) { return site.bci < bci; });
  return found != sites_.end() && found->bci == bci ? &*found : nullptr;
}

}  // namespace newvm
