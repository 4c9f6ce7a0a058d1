// What --help prints.
#pragma once

#include <cstdio>

#include "tools/launcher/command_line.h"

namespace newvm::tools {

void print_overview(std::FILE* to);
void print_help(const Usage& usage);

}  // namespace newvm::tools
