// What differs between the class libraries that newvm runs on, beyond the names of members (native.h). A release is a
// row here, and a file in releases/ for the natives and overrides that no other release has.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "vm/classfile/jdk_image.h"
#include "vm/library/native.h"

namespace newvm {

struct Release {
  int number;
  bool has_field_holder;                  // Thread's group, priority and status are in an object of their own
  bool mirror_has_modifiers;              // which the VM fills in, where Class once asked natives
  bool defaults_to_utf8;                  // for file.encoding, with the locale's encoding only for the standard streams
  bool checks_temporary_folder;           // System.initPhase3 warns if -Djava.io.tmpdir names none
  bool reflection_names_types;            // in the messages of Method.invoke
  bool warns_of_late_agents;              // InstrumentationImpl's constructor is told whether to
  bool commands_have_permissions;         // DiagnosticCommandInfo's constructor takes one
  std::string_view management_version;    // RuntimeMXBean.getManagementSpecVersion
  std::string_view all_threads;           // Thread's method that lists the living ones
  std::string_view initial_error_stream;  // the field that System.initPhase3 would set, if the first phase does not
  std::string_view buffer_constructor;    // DirectByteBuffer's, for memory that the VM owns
};

inline constexpr std::array<Release, kSupportedReleases.size()> kReleases = {{
    {.number = 17,
     .commands_have_permissions = true,
     .management_version = "3.0",
     .all_threads = "getThreads",
     .initial_error_stream = "initialErrStream",
     .buffer_constructor = "(JI)V"},
    {.number = 25,
     .has_field_holder = true,
     .mirror_has_modifiers = true,
     .defaults_to_utf8 = true,
     .checks_temporary_folder = true,
     .reflection_names_types = true,
     .warns_of_late_agents = true,
     .management_version = "4.0",
     .all_threads = "getAllThreads",
     .buffer_constructor = "(JJ)V"},
}};

inline const Release& library_release() { return *std::ranges::find(kReleases, jdk_release(), &Release::number); }

}  // namespace newvm
