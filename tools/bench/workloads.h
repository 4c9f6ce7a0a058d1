// The three kinds of workload: bundled, a method of the user's, and whole runs of a program. All throw UsageError.
#pragma once

#include <string>
#include <vector>

#include "tools/bench/measurement.h"

namespace newvm::tools {

// They are listed once, in classfiles/bench/newvm/bench/Catalog.java.
std::vector<Workload> bundled_workloads();
// `selection` is names and groups, separated by commas, or "all".
std::vector<Workload> select_workloads(const std::string& selection);

// CLASS.METHOD or PROGRAM. Adds to flags.class_path.
Workload users_workload(const CommandLine& line);

}  // namespace newvm::tools
