#pragma once

namespace newvm {

// Makes the interpreter the VM's Engine.
void install_interpreter();

}  // namespace newvm
