#include "tools/text/html.h"

#include "tools/text/strings.h"
#include "vm/base/text.h"

namespace newvm::tools {

std::string escape_html(std::string_view text) {
  std::string result;
  for (const char c : to_utf8(text)) {
    switch (c) {
      case '&': result += "&amp;"; break;
      case '<': result += "&lt;"; break;
      case '>': result += "&gt;"; break;
      case '"': result += "&quot;"; break;
      case '\'': result += "&#39;"; break;
      default: result += c;
    }
  }
  return result;
}

// JSON has '<' only inside strings, where the escape means the same.
std::string json_for_script(std::string_view json) { return replace_all(json, "<", "\\u003c"); }

}  // namespace newvm::tools
