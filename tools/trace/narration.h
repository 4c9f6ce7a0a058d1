// What happened and why. A step's facts choose its sentences from the catalogue and fill them: nothing is worked out
// afresh, and no sentence is read back.
#pragma once

#include <string>

#include "tools/messages/catalogue.h"
#include "tools/trace/step.h"

namespace newvm::tools {

// Whole sentences.
using Note = std::vector<Message>;

Note narrate(const Step& step);
// Who holds the lock and where the mark is, from the fields that a lock's events have.
Note narrate_lock(const Event& event);
// What was shown and what was not. With `all`, the VM's and the library's objects were among the shown.
Note narrate(const Totals& totals, bool all);
// The word for a kind of step; in English, the event's name.
Message label_of(EventKind kind);
// "eden", "survivor" or "old".
Message space_called(std::string_view name);

std::string say_in(Language in, const Note& note);
inline std::string say(const Note& note) { return say_in(language, note); }

}  // namespace newvm::tools
