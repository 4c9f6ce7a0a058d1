#include "tools/page/page.h"

#include <fmt/format.h>

#include "tools/assets.h"
#include "tools/messages/catalogue.h"
#include "tools/text/html.h"

namespace newvm::tools {

std::string page_start(std::string_view title, std::string_view more_css) {
  // The policy makes the browser itself refuse any use of the network.
  return fmt::format(R"(<!doctype html>
<html lang="{}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{}</title>
<style>
{}{}</style>
</head>
<body>
)",
                     language == Language::kChinese ? "zh-CN" : "en", escape_html(title), asset("page.css"), more_css);
}

}  // namespace newvm::tools
