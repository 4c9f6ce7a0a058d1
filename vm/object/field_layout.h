#pragma once

#include "vm/object/geometry.h"
#include "vm/object/klass.h"

namespace newvm {

// Gives each of the klass's fields its offset, by the rule that `geometry` names, and sets fields_end, instance_size,
// reference_offsets and static_reference_count. The superclass has been laid out already.
void lay_out_instance_fields(Klass& klass);

// Places the static fields from collector_offsets.mirror_statics on, and sets mirror_size. It is a step of its own
// because the first classes are loaded before java.lang.Class has a size.
void lay_out_static_fields(Klass& klass);

}  // namespace newvm
