// Whose creation is it? Boxing, lambdas, clone, reflection and deserialisation make objects for the user's code,
// although the allocation itself is some frames further up, in the library or in a generated class.
#pragma once

#include <optional>
#include <string_view>

#include "tools/trace/step.h"

namespace newvm::tools {

struct Origin {
  int depth;  // of the frame, as the creation starts: the newest has 0
  Place place;
};

// For the creation that is starting on this thread: the user's frame that asked for it, if one did.
std::optional<Origin> user_origin(Thread& thread, std::string_view class_name);
// The newest frame that has bytecode.
Origin nearest_origin(Thread& thread);

// Whether a library method must be watched for the user's creations to be seen whole.
bool takes_part_in_creations(const Method& method);

}  // namespace newvm::tools
