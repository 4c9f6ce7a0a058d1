// HotSpot's unified logging: -Xlog:[SELECTIONS][:[OUTPUT][:[DECORATORS][:OUTPUT-OPTIONS]]]. Each line has a level and a
// set of tags, and each output takes the lines that the last of its selections to match their tags allows.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace newvm {

enum class LogLevel : uint8_t { kTrace, kDebug, kInfo, kWarning, kError, kOff };

namespace xlog {

void reset();
// One whole option. Warns of a selection that nothing here logs under. Throws UsageError.
void configure(const std::string& option);

bool is_used();
// `tags` are as a line shows them: "gc,heap".
bool is_on(LogLevel level, std::string_view tags);
// `uptime` is that of the moment which the line speaks of.
void print(double uptime, LogLevel level, std::string_view tags, std::string_view text);

}  // namespace xlog
}  // namespace newvm
