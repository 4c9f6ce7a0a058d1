// The lines that all versions of HotSpot print nearly alike.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "vm/base/profile.h"
#include "vm/heap/log/records.h"

namespace newvm::shared_lines {

const char* young_name();
const char* old_name();
size_t class_space_committed();

// The generations and their spaces, and the metaspace.
std::vector<std::string> of_heap(const heap::Layout& layout, LogFormat format);
std::vector<std::string> of_metaspace(LogFormat format);
std::vector<std::string> of_ages(const AgeTable& ages);
// `moment` is "gc" or "fill".
std::string of_tlab(std::string_view moment, const TlabRecord& record, size_t eden_used);
// Only the threads that have taken a TLAB since the last collection count towards the totals.
std::vector<TlabRecord> refilled(std::vector<TlabRecord> records);
std::string of_tlab_totals(std::span<const TlabRecord> records);

}  // namespace newvm::shared_lines
