#include "vm/library/natives.h"

#include "vm/library/boot.h"
#include "vm/library/tables.h"
#include "vm/library/unsupported.h"

namespace newvm {
namespace {

#define NEWVM_TABLE_ADDRESS(table) &(table),
constexpr const NativeClass* kTables[] = {NEWVM_NATIVE_TABLES(NEWVM_TABLE_ADDRESS)};
#undef NEWVM_TABLE_ADDRESS

void bind_table(Klass& klass, const NativeClass& table) {
  for (Method& method : klass.methods) {
    for (const Native& entry : table.methods) {
      if (entry.name != method.name) continue;
      if (entry.descriptor.empty() ? method.is(kAccNative) : entry.descriptor == method.descriptor) {
        method.native = entry.function;
      }
    }
  }
}

void bind(Klass& klass) {
  if (klass.is_user || klass.is_hidden) return;
  for (Method& method : klass.methods) {
    if (!method.is(kAccNative)) continue;
    // These set JNI up: one binds a class's natives, as is being done here, and the other looks up its fields.
    const bool sets_up = method.name == "registerNatives" || method.name == "initIDs";
    method.native = sets_up ? native_detail::adapter<do_nothing> : refusal_for(klass.name);
  }
  for (const NativeClass* table : kTables) {
    if (table->name == klass.name) bind_table(klass, *table);
  }
}

}  // namespace

int LibraryField::look_up(const Klass* klass) const {
  while (klass->name != holder_) klass = klass->super;
  const int offset = klass->find_field(name_)->offset;
  offset_.store(offset, std::memory_order_relaxed);
  return offset;
}

void install_natives() { bind_natives = bind; }

}  // namespace newvm
