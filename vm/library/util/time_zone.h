#pragma once

#include <filesystem>
#include <string>

namespace newvm {

// Such as "Asia/Shanghai": from the variable TZ, else from the file that the C library reads, which is a link into
// `zones` or a copy of a file there. Empty if it is neither.
std::string system_time_zone(const char* variable, const std::filesystem::path& localtime = "/etc/localtime",
                             const std::filesystem::path& zones = "/usr/share/zoneinfo");

}  // namespace newvm
