// What newvm says on standard error.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "vm/base/message.h"

namespace newvm::tools {

// Whole, harmless lines, wrapped for a reader. Into a pipe or a log, English keeps each sentence on one line, where a
// search finds it.
std::string error_lines(std::string_view text);
void print_notice(std::string_view text);
void print_warning(const Message& message);

// An errno as a fact. The C library has no Chinese where no such locale is installed.
std::string system_cause(int error);

// A warning that stays one line: `with_list` gets as many items as fit, and then the number of the others.
void warn_of_list(const std::vector<std::string>& items, std::string_view separator,
                  const std::function<Message(const std::string& list)>& with_list);

}  // namespace newvm::tools
