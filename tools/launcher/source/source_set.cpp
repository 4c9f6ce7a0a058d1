#include "tools/launcher/source/source_set.h"

#include <unistd.h>

#include <charconv>
#include <filesystem>
#include <map>

#include "tools/launcher/program.h"
#include "tools/launcher/text_file.h"
#include "tools/messages/catalogue.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"

namespace newvm::tools::compilation {
namespace {

namespace fs = std::filesystem;

constexpr char kNameOfInput[] = "Stdin.java";
constexpr uintmax_t kLargestSibling = 1 << 20;

// Some blogs print a number before each line, which is copied with it. No Java text starts with one.
void blank_line_numbers(std::string& text) {
  std::string blanked = text;
  int64_t expected = -1;
  for (size_t at = blanked.find_first_not_of(" \t\n"); at != std::string::npos;
       at = blanked.find_first_not_of(" \t\n", blanked.find('\n', at))) {
    int64_t number = -1;
    size_t end = std::from_chars(&blanked[at], blanked.data() + blanked.size(), number).ptr - blanked.data();
    if (number < 0 || number > INT32_MAX || (expected >= 0 && number != expected)) return;
    expected = number + 1;
    if (blanked[end] == '.' || blanked[end] == ':') ++end;
    blanked.replace(at, end - at, end - at, ' ');
  }
  text = std::move(blanked);
}

Source make_source(const std::string& path, DecodedText decoded) {
  if (decoded.text.starts_with("#!")) decoded.text.replace(0, 2, "//");
  Source source = {.path = path, .text = with_plain_spaces(decoded.text), .note = std::move(decoded.note)};
  blank_line_numbers(source.text);
  source.outline = outline_source(source.text);
  return source;
}

Source read_source(const std::string& path, const std::string& encoding) {
  const std::string shown = path == "-" ? kNameOfInput : path;
  const std::string bytes = read_program_file(path);
  if (bytes.starts_with("\xCA\xFE\xBA\xBE")) throw UsageError("launcher:class-as-source", {{"file", printable(shown)}});
  return make_source(shown, decode_text(bytes, encoding, shown));
}

SourceSet set_of(const Source& first) {
  return {.files = {first}, .forms = forms_of(first.text, first.outline, fs::path(first.path).stem())};
}

// The classes that the source's names could stand for.
std::set<std::string> possible_classes(const SourceOutline& outline) {
  std::set<std::string> classes;
  for (const std::string& name : outline.names) {
    if (name.find('/') != std::string::npos) {
      classes.insert(name);
    } else if (!outline.declares(name)) {
      classes.insert(outline.package + name);
      for (const std::string& package : outline.wildcards) classes.insert(package + name);
    }
  }
  return classes;
}

// Gathers more than is needed: javac compiles only what it needs of them.
class NeighbourSearch {
 public:
  NeighbourSearch(SourceSet& sources, const std::string& encoding)
      : sources_(sources),
        first_(sources.files[0]),
        encoding_(encoding),
        root_(package_root(first_.path, first_.outline.package)) {}

  void run() {
    std::set<std::string> seen;
    for (const std::string& type : first_.outline.types) seen.insert(first_.outline.package + type);
    // NOLINTNEXTLINE(modernize-loop-convert): the files grow
    for (size_t next = 0; next < sources_.files.size(); ++next) {
      const SourceOutline& outline = sources_.files[next].outline;
      for (const std::string& name : possible_classes(outline)) {
        if (seen.insert(name).second) look_for(name, outline.package);
      }
    }
  }

 private:
  using Declarers = std::map<std::string, std::vector<fs::path>>;

  // Without a package tree around it, the first file has only its siblings.
  [[nodiscard]] std::optional<fs::path> folder_of(const std::string& package) const {
    if (root_) return fs::path(*root_) / package;
    return package == first_.outline.package ? std::optional(fs::path(first_.path).parent_path()) : std::nullopt;
  }

  [[nodiscard]] bool is_neighbour(const fs::path& file) const {
    std::error_code error;
    return fs::is_regular_file(file, error) && file.lexically_normal() != fs::path(first_.path).lexically_normal();
  }

  void look_for(const std::string& name, const std::string& users_package) {
    const std::string package = name.substr(0, name.rfind('/') + 1);
    const std::string simple = name.substr(package.size());
    const std::optional<fs::path> folder = folder_of(package);
    if (!folder) return;
    if (const fs::path file = *folder / (simple + ".java"); is_neighbour(file)) {
      if (Source* source = add(file, package, simple)) {
        source->class_name = name;
        return;
      }
    }
    if (package != users_package) return;  // a file's other classes are never public
    const std::vector<fs::path>& files = other_classes(*folder, package)[simple];
    if (files.size() > 1) {
      sources_.left_out.push_back(say("launcher:declared-twice", {{"name", printable(simple)},
                                                                  {"first", printable(files[0].string())},
                                                                  {"second", printable(files[1].string())}}));
    } else if (Source* source = files.empty() ? nullptr : add(files[0], package, simple)) {
      source->spare_for.push_back(simple);
    }
  }

  // Null unless the file declares that class.
  Source* add(const fs::path& file, const std::string& package, const std::string& type) {
    const auto declares = [&](const Source& source) {
      return source.outline.package == package && source.outline.declares(type);
    };
    for (Source& source : sources_.files) {
      if (source.path == file) return declares(source) ? &source : nullptr;
    }
    try {
      Source source = read_source(file, encoding_);
      if (declares(source)) return &sources_.files.emplace_back(std::move(source));
    } catch (const UsageError& error) {
      sources_.left_out.emplace_back(error.what());
    }
    return nullptr;
  }

  // The top-level classes of a package's files that those are not named after.
  Declarers& other_classes(const fs::path& folder, const std::string& package) {
    const auto [found, is_new] = other_classes_.try_emplace(package);
    std::set<fs::path> files;
    std::error_code error;
    if (!is_new) return found->second;
    for (fs::directory_iterator entry(folder.empty() ? "." : folder, error); !error && entry != fs::end(entry);
         entry.increment(error)) {
      if (entry->path().extension() == ".java") files.insert(folder / entry->path().filename());
    }
    for (const fs::path& file : files) {
      if (!is_neighbour(file) || fs::file_size(file, error) > kLargestSibling || access(file.c_str(), R_OK) != 0)
        continue;
      const Source sibling = make_source(file, {.text = decode_leniently(read_program_file(file), encoding_)});
      if (sibling.outline.package != package || is_snippet(sibling.outline)) continue;
      for (const std::string& type : sibling.outline.types) {
        if (type != file.stem()) found->second[type].push_back(file);
      }
    }
    return found->second;
  }

  SourceSet& sources_;
  const Source& first_;
  const std::string& encoding_;
  std::optional<std::string> root_;
  std::map<std::string, Declarers> other_classes_;
};

}  // namespace

std::string Source::file_name() const { return fs::path(path).filename(); }

SourceSet gather_sources(const std::string& path, const std::string& encoding) {
  SourceSet sources = set_of(read_source(path, encoding));
  NeighbourSearch(sources, encoding).run();
  return sources;
}

SourceSet lone_source(const std::string& path, const std::string& text) {
  return set_of(make_source(path, {.text = text}));
}

}  // namespace newvm::tools::compilation
