#include "tests/fuzz/class_file_fuzzer.h"

#include <fmt/format.h>

#include <cstdlib>

#include "interpreter/method_data.h"
#include "tests/support/class_hierarchy.h"
#include "vm/classfile/descriptor.h"

namespace newvm::test {
namespace {

void insist(bool holds, std::string_view claim) {
  if (holds) return;
  fmt::print(stderr, "not true of a verified class: {}\n", claim);
  std::abort();
}

// Reads what the runtime reads without checking.
void read_constants(const ClassFile& file) {
  const ConstantPool& pool = file.pool;
  for (int index = 0; index < pool.size(); index++) {
    const ConstantTag tag = pool.tag(index);
    if (tag == ConstantTag::kClass) insist(!source_type_name(descriptor_of(pool.text(index))).empty(), "named classes");
    if (tag == ConstantTag::kMethodHandle) {
      insist(!pool.member(pool.method_handle(index).member_index).name.empty(), "handles name members");
    }
    if (tag == ConstantTag::kInvokeDynamic || tag == ConstantTag::kDynamic) {
      const BootstrapMethod bootstrap = file.bootstrap_method(pool.member(index).class_index);
      insist(pool.tag(bootstrap.method_handle_index) == ConstantTag::kMethodHandle, "bootstrap methods are handles");
    }
  }
  insist(file.source_file().size() < file.owned_bytes.size(), "the source's name is in the file");
}

void compare_analyses(const Method& method, const BytecodeMap& map) {
  const Code& code = method.code();
  const ClassFile& file = *method.holder->file;
  const TypeFlow flow(file, *method.info);
  for (int bci = 0; bci < std::ssize(code.bytes); bci = read_bytecode(code.bytes, bci).next) {
    insist(map[bci].reachable == flow.is_reachable(bci), "the decoder and the type flow reach the same code");
    // A frame costs time in proportion to max_locals, which one changed byte can make huge.
    if (!map[bci].reachable || (code.max_locals > 300 && !map[bci].label)) continue;
    const FrameTypes types = flow.before(bci);
    insist(types.stack.size() == map[bci].depth && map[bci].depth <= code.max_stack, "one depth, within max_stack");
    const Bytecode bytecode = read_bytecode(code.bytes, bci);
    if (bytecode.op == Opcode::kAload) insist(types.locals[bytecode.index].is_reference(), "aload finds a reference");
    if (bytecode.op == Opcode::kIload)
      insist(types.locals[bytecode.index].kind == SlotType::kInt, "iload finds an int");
    insist(code.line_at(bci) >= -1 && code.local_name(0, bci).size() < file.owned_bytes.size(), "sound debug tables");
  }
}

void exercise_method(Klass& klass, const MemberInfo& info) {
  Method method;
  method.holder = &klass;
  method.info = &info;
  method.name = info.name;
  method.descriptor = info.descriptor;
  method.access = info.access;
  method.argument_slots = parameter_slots(info.descriptor) + (method.is_static() ? 0 : 1);
  method.result = basic_type(return_descriptor(info.descriptor));
  if (!method.has_bytecode()) return;
  const std::unique_ptr<const Code> code(&method.code());  // the VM never frees it

  const BytecodeMap map(*code, klass.pool());
  compare_analyses(method, map);
  MethodData data(method);
  data.profile.add_sites(*code, map);
  for (const Decoding decoding : {Decoding::kFused, Decoding::kPlain, Decoding::kWatched}) {
    DecodedCode decoded = decode(method, map, decoding, decoding == Decoding::kWatched ? nullptr : &data.profile);
    for (int bci = 0; bci < std::ssize(code->bytes); bci++) {
      if (!map[bci].label) continue;
      insist(decoded.instructions.back().bci >= bci && decoded.at(bci)->handler != nullptr,
             "labels lead to instructions");
    }
  }
}

}  // namespace

bool exercise_class_file(Bytes bytes) {
  static TestHierarchy hierarchy;
  Klass klass;
  try {
    klass.file = ClassFile::parse({bytes.begin(), bytes.end()}, "input");
    read_constants(*klass.file);
    hierarchy.verify(*klass.file);
  } catch (const ClassFileError&) {
    return false;
  }
  klass.name = klass.file->name;
  klass.is_user = true;
  for (const MemberInfo& method : klass.file->methods) exercise_method(klass, method);
  return true;
}

}  // namespace newvm::test

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
// Nothing is executed, so the fuzzer is linked without the dispatch loop and the runtime behind it.
const void* newvm::handler_of(Op /*op*/) { return ""; }
const void* newvm::handler_of(Op /*op*/, Op /*next*/) { return ""; }

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  newvm::test::exercise_class_file({data, size});
  return 0;
}
#endif
