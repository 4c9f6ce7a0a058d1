#include "tools/step/breakpoints.h"

#include <fmt/format.h>

#include <charconv>
#include <unordered_map>

#include "tools/step/known_classes.h"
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
  const std::string file = to_utf8(candidate.holder->file->source_file());
  if (!in_class && file != class_pattern + ".java" && file != short_name(class_pattern) + ".java") return -1;
  const Code& code = candidate.code();
  for (int bci = 0; bci < std::ssize(code.bytes); bci = read_bytecode(code.bytes, bci).next) {
    if (code.line_at(bci) == line) return bci;
  }
  return -1;
}

Message Breakpoints::add(const std::string& kind, std::string target, const Klass& current) {
  if (kind != "new" && kind != "in" && kind != "at") throw UsageError("step:stop-usage", {});
  // The class that is named after the file stands for all that share it.
  if (kind == "at" && target.find(':') == std::string::npos) {
    const std::string file = to_utf8(current.file->source_file());
    target = (file.ends_with(".java") ? file.substr(0, file.size() - 5) : current.source_name()) + ":" + target;
  }
  Breakpoint added{fmt::format("stop {} {}", kind, target), target};
  if (kind == "in") target = target.substr(0, target.find('('));  // jdb takes the parameters' types too
  const size_t split = target.rfind(kind == "at" ? ':' : '.');
  const std::string tail = split == std::string::npos ? "" : target.substr(split + 1);
  if (kind == "in") {
    added.method = tail;
    if (tail.empty()) throw UsageError("step:stop-in-usage", {});
  } else if (kind == "at") {
    const char* end = std::from_chars(tail.data(), tail.data() + tail.size(), added.line).ptr;
    if (added.line < 1 || end != tail.data() + tail.size()) throw UsageError("step:stop-at-usage", {});
  }
  if (kind != "new") added.class_pattern.resize(split);
  if (kind == "at" && added.class_pattern.ends_with(".java")) added.class_pattern.resize(split - 5);

  bool has_code = false;
  for_each_klass([&](Klass& klass) {
    for (const Method& method : klass.methods) has_code = has_code || added.bci_in(method) >= 0;
  });
  const std::optional<std::string> likely = has_code ? std::nullopt : nearest_if_unknown(added.class_pattern);
  const char* code = has_code || added.is_for_creation() ? "step:will-stop"
                     : kind == "at"                      ? "step:will-stop-no-line"
                                                         : "step:will-stop-no-method";
  if (likely) code = likely->empty() ? "step:will-stop-no-class" : "step:will-stop-other-class";
  const std::lock_guard lock(mutex_);
  all_.push_back(added);
  ++version_;
  return Message(code, {{"stop", added.command}, {"name", added.class_pattern}, {"likely", likely.value_or("")}});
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
