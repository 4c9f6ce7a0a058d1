#include "tools/launcher/library_choice.h"

#include <algorithm>

#include "vm/base/errors.h"
#include "vm/base/flags.h"

namespace newvm::tools {
namespace {

Jdk chosen_library;

// What flags.java_home held before any choice was made.
const std::string& given_home() {
  static const std::string home = flags.java_home;
  return home;
}

int library_for(int release) {
  const auto* enough =
      std::ranges::lower_bound(kSupportedReleases, std::max({release, hotspot.library, chosen_library.release}));
  return enough == kSupportedReleases.end() ? kSupportedReleases.back() : *enough;
}

}  // namespace

Jdk choose_library(int release) {
  if (chosen_library.release < library_for(release))
    use_library_of(choose_jdk(given_home(), {.preferred = library_for(release)}));
  return chosen_library;
}

std::vector<Jdk> compilers_for(int release) {
  std::vector<Jdk> jdks = {choose_jdk(given_home(), {.preferred = library_for(release), .javac = true})};
  if (const int newest = kSupportedReleases.back(); given_home().empty() && jdks[0].release < newest) {
    Jdk newer = choose_jdk("", {.preferred = newest, .javac = true});
    if (newer.release == newest) jdks.push_back(std::move(newer));
  }
  return jdks;
}

void use_library_of(const Jdk& compiler) {
  if (compiler.release > chosen_library.release) chosen_library = compiler;
  flags.java_home = chosen_library.home;
}

}  // namespace newvm::tools
