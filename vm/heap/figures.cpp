#include "vm/heap/figures.h"

#include <fmt/format.h>

#include <chrono>

namespace newvm {
namespace {

std::chrono::steady_clock::time_point heap_made;

size_t unit_for(size_t bytes) { return bytes < kMB ? kKB : bytes < kGB ? kMB : kGB; }

std::string in_units(size_t bytes, size_t unit, int decimals) {
  return fmt::format("{:.{}f}", static_cast<double>(bytes) / static_cast<double>(unit), decimals);
}

Message exact_size(size_t bytes) { return Message("heap:bytes", {{"bytes", bytes}}); }

}  // namespace

double heap::uptime_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - heap_made).count();
}

void heap::restart_clock() { heap_made = std::chrono::steady_clock::now(); }

Message readable_size(size_t bytes) {
  if (bytes < 10 * kKB) return exact_size(bytes);
  const size_t unit = unit_for(bytes);
  const char* name = unit == kKB ? "KB" : unit == kMB ? "MB" : "GB";
  return Message("heap:size", {{"number", in_units(bytes, unit, bytes % unit == 0 ? 0 : 1)}, {"unit", name}});
}

Message readable_size(size_t bytes, size_t other) {
  const size_t unit = unit_for(std::max(bytes, other));
  const bool look_alike = bytes != other && in_units(bytes, unit, 1) == in_units(other, unit, 1);
  return look_alike ? exact_size(bytes) : readable_size(bytes);
}

}  // namespace newvm
