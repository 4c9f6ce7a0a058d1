// java.lang.String from and to C++. Text that comes in may be standard or modified UTF-8.
#pragma once

#include <string>
#include <string_view>

#include "vm/threads/roots.h"

namespace newvm {

Object* new_string(Thread& thread, std::string_view text);
Object* new_string(Thread& thread, std::u16string_view text);
Object* intern(Thread& thread, std::string_view text);
Object* intern(Thread& thread, Handle string);

// The table of interned strings is weak. What a constant pool has resolved is also a global root.
void visit_interned_strings(RootVisitor visit);
void visit_young_interned_strings(RootVisitor visit);

std::u16string utf16_of(const Object* string);
std::string utf8_of(const Object* string);
// As class files spell it: for looking up names.
std::string modified_utf8_of(const Object* string);

}  // namespace newvm
