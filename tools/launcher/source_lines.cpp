#include "tools/launcher/source_lines.h"

#include <filesystem>

#include "tools/launcher/source_file.h"
#include "tools/launcher/text_file.h"
#include "tools/text/strings.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"

namespace newvm::tools {
namespace {

// Beside the classes, or where an IDE, Maven or Gradle keeps them.
std::vector<std::string> usual_source_folders() {
  std::vector<std::string> folders;
  for (const char* near :
       {"", "/..", "/../src", "/../../src/main/java", "/../../../src", "/../../../../src/main/java"}) {
    for (const std::string& entry : flags.class_path) folders.push_back(entry + near);
  }
  folders.insert(folders.end(), {".", "src", "src/main/java"});
  return folders;
}

std::string text_in(std::span<const std::string> folders, const std::string& file) {
  for (const std::filesystem::path folder : folders) {
    try {
      return decode_leniently(read_program_file(folder / file), source_options.encoding);
    } catch (const UsageError&) {
      continue;
    }
  }
  return "";
}

std::string text_of(const Klass& klass, std::span<const std::string> source_path) {
  if (!klass.is_user || klass.file == nullptr) return "";
  const std::string name = to_utf8(klass.file->source_file());
  const std::string file = to_utf8(klass.name.substr(0, klass.name.rfind('/') + 1)) + name;
  if (const std::string* text = compiled_text(file)) return *text;
  // A class file may name any path, and what is read here ends up in a page that is sent to others.
  if (name.find('/') != std::string::npos || !name.ends_with(".java")) return "";
  const std::string text = text_in(source_path, file);
  return text.empty() ? text_in(usual_source_folders(), file) : text;
}

}  // namespace

std::vector<std::string> source_lines(const Klass& klass, std::span<const std::string> source_path) {
  const std::string text = text_of(klass, source_path);
  return text.empty() ? std::vector<std::string>() : split(replace_all(text, "\t", "    "), '\n');
}

}  // namespace newvm::tools
