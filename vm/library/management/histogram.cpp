#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "vm/base/text.h"
#include "vm/heap/heap.h"
#include "vm/heap/instruments.h"
#include "vm/library/management/heap_inspection.h"
#include "vm/library/management/names.h"
#include "vm/threads/safepoint.h"

namespace newvm::management {

std::string class_histogram(Thread& thread, bool live) {
  struct Row {
    const Klass* klass = nullptr;
    uint64_t instances = 0, bytes = 0;
  };
  std::unordered_map<const Klass*, Row> by_class;
  std::string text =
      " num     #instances         #bytes  class name (module)\n"
      "-------------------------------------------------------\n";
  stop_the_world(thread, [&] {
    if (live) heap::collect(heap::Collection::kFull, "Heap Inspection Initiated GC");
    heap::for_each_object([&](Object* object) {
      Row& row = by_class[object->klass()];
      row = {object->klass(), row.instances + 1, row.bytes + size_of(object)};
    });
  });

  std::vector<Row> rows;
  rows.reserve(by_class.size());
  for (const auto& [klass, row] : by_class) rows.push_back(row);
  std::ranges::sort(rows, [](const Row& a, const Row& b) {
    return a.bytes != b.bytes ? a.bytes > b.bytes : a.klass->name < b.klass->name;
  });
  Row total;
  int rank = 0;
  for (const Row& row : rows) {
    const std::string module = versioned_module(*row.klass);
    text += fmt::format("{:4}: {:13}  {:13}  {}{}\n", ++rank, row.instances, row.bytes,
                        printable(row.klass->external_name()), module.empty() ? "" : " (" + module + ")");
    total.instances += row.instances;
    total.bytes += row.bytes;
  }
  return text + fmt::format("Total {:13}  {:13}\n", total.instances, total.bytes);
}

}  // namespace newvm::management
