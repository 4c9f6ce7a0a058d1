#include "tools/step/breakpoints.h"

#include <fmt/format.h>

#include <charconv>
#include <unordered_map>

#include "tools/trace/values.h"
#include "vm/base/errors.h"
#include "vm/base/text.h"
#include "vm/classes/classes.h"
#include "vm/classfile/bytecodes.h"

namespace newvm::tools {

int Breakpoints::Breakpoint::bci_in(const Method& candidate) const {
  if (is_for_creation() || !candidate.has_bytecode()) return -1;
  const bool in_class = class_matches(class_pattern, candidate.holder->source_name());
  if (line == 0) return in_class && to_utf8(candidate.name) == method ? 0 : -1;
  // A line of Main.java may belong to a class that is nested in Main, or beside it.
  if (!in_class && to_utf8(candidate.holder->file->source_file()) != short_name(class_pattern) + ".java") return -1;
  const Code& code = candidate.code();
  for (int bci = 0; bci < std::ssize(code.bytes); bci = read_bytecode(code.bytes, bci).next) {
    if (code.line_at(bci) == line) return bci;
  }
  return -1;
}

std::string Breakpoints::add(const std::string& kind, const std::string& target) {
  Breakpoint added{fmt::format("stop {} {}", kind, target), target};
  const size_t split = target.rfind(kind == "at" ? ':' : '.');
  const std::string tail = split == std::string::npos ? "" : target.substr(split + 1);
  if (kind == "in") {
    added.method = tail;
    if (tail.empty()) throw UsageError("Name a method, as in: stop in Main.main, or stop in Point.<init>");
  } else if (kind == "at") {
    const char* end = std::from_chars(tail.data(), tail.data() + tail.size(), added.line).ptr;
    if (added.line < 1 || end != tail.data() + tail.size()) throw UsageError("Name a line, as in: stop at Main:12");
  } else if (kind != "new") {
    throw UsageError("Say where: stop new CLASS, stop in CLASS.METHOD or stop at CLASS:LINE");
  }
  if (kind != "new") added.class_pattern.resize(split);
  if (kind == "at" && added.class_pattern.ends_with(".java")) added.class_pattern.resize(split - 5);

  bool exists = added.is_for_creation();
  for_each_klass([&](Klass& klass) {
    for (const Method& method : klass.methods) exists = exists || added.bci_in(method) >= 0;
  });
  const std::lock_guard lock(mutex_);
  all_.push_back(added);
  ++version_;
  if (exists) return fmt::format("Will {}.", added.command);
  return fmt::format(
      "Will {}. No class that is loaded so far has code there. If it is not one that loads later, check the "
      "spelling{}.",
      added.command, kind == "at" ? ", and that it was not compiled with -g:none" : "");
}

void Breakpoints::clear() {
  const std::lock_guard lock(mutex_);
  all_.clear();
  ++version_;
}

std::vector<std::string> Breakpoints::list() {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> commands;
  commands.reserve(all_.size());
  for (const Breakpoint& breakpoint : all_) commands.push_back(breakpoint.command);
  return commands;
}

std::string Breakpoints::at_creation(std::string_view class_name) {
  const std::lock_guard lock(mutex_);
  for (const Breakpoint& breakpoint : all_) {
    if (breakpoint.is_for_creation() && class_matches(breakpoint.class_pattern, class_name)) return breakpoint.command;
  }
  return "";
}

std::string Breakpoints::at_bytecode(const Method& method, int bci) {
  if (version_ == 0) return "";
  // This is asked before every bytecode, so each thread matches the names once for a method.
  thread_local std::unordered_map<const Method*, std::vector<std::pair<int, std::string>>> places;
  thread_local int version = 0;
  if (std::exchange(version, version_) != version_) places.clear();
  const auto [entry, is_new] = places.try_emplace(&method);
  if (is_new) {
    const std::lock_guard lock(mutex_);
    for (const Breakpoint& breakpoint : all_) entry->second.emplace_back(breakpoint.bci_in(method), breakpoint.command);
  }
  for (const auto& [place, command] : entry->second) {
    if (place == bci) return command;
  }
  return "";
}

}  // namespace newvm::tools
