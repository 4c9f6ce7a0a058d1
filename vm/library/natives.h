#pragma once

namespace newvm {

// Has the runtime bind the methods of this folder as it links classes. Called before the VM starts.
void install_natives();

}  // namespace newvm
