#include "interpreter/method_data.h"

#include "interpreter/compiler.h"
#include "interpreter/observer.h"
#include "vm/base/flags.h"

namespace newvm {

MethodData& MethodData::of(Method& method) {
  MethodData* data = method.data.load(std::memory_order_acquire);
  if (data != nullptr) return *data;
  auto fresh = std::make_unique<MethodData>(method);
  return method.data.compare_exchange_strong(data, fresh.get()) ? *fresh.release() : *data;
}

MethodData::MethodData(Method& method) : method(method) {
  const BytecodeMap map(method.code(), method.holder->pool());
  const bool watched = bytecode_observer != nullptr && bytecode_observer->watches(method);
  if (compiler != nullptr) profile.add_sites(method.code(), map);
  const Decoding unwatched = flags.RewriteFrequentPairs ? Decoding::kFused : Decoding::kPlain;
  code = decode(method, map, watched ? Decoding::kWatched : unwatched, compiler != nullptr ? &profile : nullptr);
}

DecodedCode& MethodData::plain_code() {
  std::call_once(plain_once_, [&] {
    plain_ = decode(method, BytecodeMap(method.code(), method.holder->pool()), Decoding::kPlain, &profile);
  });
  return plain_;
}

FrameTypes MethodData::types_before(int bci) {
  std::call_once(flow_once_, [&] { flow_ = std::make_unique<TypeFlow>(*method.holder->file, *method.info); });
  return flow_->before(bci);
}

const std::vector<int>& MethodData::reference_slots(int bci) {
  const auto [entry, is_new] = reference_slots_.try_emplace(bci);
  if (!is_new) return entry->second;
  const FrameTypes types = types_before(bci);
  const auto add = [&slots = entry->second](const std::vector<SlotType>& row, int first) {
    for (size_t i = 0; i < row.size(); ++i) {
      if (row[i].is_reference()) slots.push_back(first + static_cast<int>(i));
    }
  };
  add(types.locals, 0);
  if (method.is(kAccSynchronized)) entry->second.push_back(lock_slot(method.code()));
  add(types.stack, stack_base(method.code()));
  return entry->second;
}

}  // namespace newvm
