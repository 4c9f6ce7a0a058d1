// The files that the build puts into the executable (cmake/EmbedAssets.cmake): the page's parts and the catalogue.
#pragma once

#include <string_view>

namespace newvm::tools {

// By file name, without a folder. Empty if there is none.
std::string_view asset(std::string_view name);

}  // namespace newvm::tools
