// The limits of the process's own control group, version 1 or 2. A group is also bound by those above it.
#pragma once

#include <cstddef>
#include <string>

namespace newvm::cgroup {

// `proc` holds the files `cgroup` and `mountinfo`. In bytes; SIZE_MAX if there is no limit.
size_t memory_limit(const std::string& proc = "/proc/self");
// The quota, rounded up to whole processors; INT_MAX if there is none.
int processor_limit(const std::string& proc = "/proc/self");

}  // namespace newvm::cgroup
