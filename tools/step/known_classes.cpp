#include "tools/step/known_classes.h"

#include <set>

#include "tools/text/spelling.h"
#include "tools/text/strings.h"
#include "tools/trace/values.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/classes/class_loaders.h"
#include "vm/classes/classes.h"
#include "vm/classfile/class_path.h"
#include "vm/classfile/descriptor.h"

namespace newvm::tools {
namespace {

constexpr size_t kMostNames = 20000;

// Null if it is missing or damaged.
std::unique_ptr<ClassFile> read_class(const ClassPath& path, std::string_view name) {
  try {
    std::optional<ClassPath::Found> found = path.find_class(name);
    return found ? ClassFile::parse(std::move(found->bytes), name) : nullptr;
  } catch (const ClassFileError&) {
    return nullptr;
  }
}

// As class files spell them.
std::set<std::string> reachable_names(const ClassPath& path) {
  std::set<std::string> names;
  std::vector<std::string> unread;
  for_each_klass([&](Klass& klass) {
    names.emplace(klass.name);
    if (klass.is_user && klass.file != nullptr) unread.emplace_back(klass.name);
  });
  while (!unread.empty() && names.size() < kMostNames) {
    const std::unique_ptr<ClassFile> file = read_class(path, unread.back());
    unread.pop_back();
    for (int index = 1; file != nullptr && index < file->pool.size(); ++index) {
      if (file->pool.tag(index) != ConstantTag::kClass) continue;
      if (const auto [name, is_new] = names.emplace(file->pool.text(index)); is_new) unread.push_back(*name);
    }
  }
  return names;
}

}  // namespace

std::optional<std::string> nearest_if_unknown(std::string pattern) {
  while (pattern.ends_with("[]")) pattern.resize(pattern.size() - 2);
  const ClassPath path(flags.class_path);
  const std::string exact = to_modified_utf8(to_utf16(replace_all(pattern, ".", "/")));
  if (jdk_image().find_class(exact) || read_class(path, exact) != nullptr) return std::nullopt;

  std::vector<std::string> simple_names = {"boolean", "byte", "char", "short", "int", "long", "float", "double"};
  if (std::ranges::find(simple_names, pattern) != simple_names.end()) return std::nullopt;
  for (const std::string& name : reachable_names(path)) {
    const std::string source = replace_all(source_type_name(descriptor_of(name)), "[]", "");
    if (class_matches(pattern, source) || class_matches(pattern, source + "[]")) return std::nullopt;
    simple_names.push_back(short_name(source));
  }
  const std::string wanted = short_name(pattern);
  const std::string_view likely =
      nearest(wanted, std::vector<std::string_view>(simple_names.begin(), simple_names.end()));
  return std::string(is_near(wanted, likely) ? likely : "");
}

}  // namespace newvm::tools
