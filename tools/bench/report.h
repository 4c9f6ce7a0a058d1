// One workload's measurements, as text, JSON or a part of a page.
#pragma once

#include <span>
#include <string>

#include "tools/bench/measurement.h"
#include "tools/text/terminal.h"

namespace newvm::tools {

std::string bench_text(const Workload& workload, std::span<const Measurement> results, const Painter& paint);
std::string bench_json(const Workload& workload, std::span<const Measurement> results);
std::string bench_panel(const Workload& workload, std::span<const Measurement> results);

// A whole page, around the panels. `notes` say what was measured.
std::string bench_page(const std::string& panels, std::span<const BenchMode> modes, const std::string& options,
                       std::span<const std::string> notes);

}  // namespace newvm::tools
