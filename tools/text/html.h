#pragma once

#include <string>
#include <string_view>

namespace newvm::tools {

// For an element's content or a quoted attribute.
std::string escape_html(std::string_view text);
// The same JSON, in a form that cannot end the <script> element that holds it.
std::string json_for_script(std::string_view json);

}  // namespace newvm::tools
