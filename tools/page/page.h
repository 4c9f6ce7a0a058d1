// What newvm's HTML pages share. A page is one file that uses no network.
#pragma once

#include <string>
#include <string_view>

namespace newvm::tools {

// From the doctype to the opening of the body, with page.css and then `more_css`. `title` is plain text.
std::string page_start(std::string_view title, std::string_view more_css = {});
constexpr std::string_view kPageEnd = "</body>\n</html>\n";

}  // namespace newvm::tools
