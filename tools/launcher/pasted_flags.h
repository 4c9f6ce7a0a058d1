// VM options as articles and books print them: typeset, mistyped, and in the comments of a source.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace newvm::tools {

// The words that one argument stands for. Web pages and books turn hyphens into dashes, colons into full-width ones and
// spaces into no-break ones, and lose or add spaces.
std::vector<std::string> mend_typography(const std::string& argument);

// The option that a word like +XX:Name, XX:+Name or Xmx20m was meant to be. Empty if it is like none.
std::string meant_vm_option(std::string_view word);

// The VM options in the comments of a source, in order, mistyped ones too.
std::vector<std::string> options_in_comments(std::string_view source);

}  // namespace newvm::tools
