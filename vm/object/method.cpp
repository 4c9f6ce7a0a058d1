#include "vm/object/method.h"

#include <memory>

#include "vm/base/text.h"
#include "vm/object/klass.h"

namespace newvm {

const Code& Method::code() const {
  const Code* known = code_.load(std::memory_order_acquire);
  if (known != nullptr) return *known;
  auto parsed = std::make_unique<Code>(holder->file->code_of(*info));
  return code_.compare_exchange_strong(known, parsed.get()) ? *parsed.release() : *known;
}

std::string Method::external_name() const { return holder->external_name() + "." + to_utf8(name); }

}  // namespace newvm
