// Pattern switches. The call site takes the selector and a label to start from, which is past a case whose guard has
// failed, and gives the number of the first label that matches: -1 for null, the number of labels for none.
#include <algorithm>

#include "vm/classes/classes.h"
#include "vm/classfile/descriptor.h"
#include "vm/invoke/bootstraps.h"

namespace newvm {
namespace {

using enum Opcode;

class SwitchWriter {
 public:
  // In an enum switch a string is the name of a constant.
  SwitchWriter(const DynamicCall& call, bool on_enum)
      : call_(call), code_(call.thread, call.host, "Switch"), on_enum_(on_enum) {}

  Method* write() {
    const std::vector<Variable> parameters = code_.begin_method(kAccStatic, "select", call_.descriptor);
    if (parameters.size() != 2 || parameters[1].descriptor != "I" || return_descriptor(call_.descriptor) != "I") {
      throw CannotWrite();
    }
    selector_ = parameters[0];
    restart_ = parameters[1];
    if (!is_on_primitive()) {
      code_.load(selector_);
      misses_.push_back(code_.branch(kIfnonnull));
      end_case(-1);
    }
    const auto labels = static_cast<int32_t>(call_.arguments.size());
    for (int32_t label = 0; label < labels; ++label) write_label(label);
    end_case(labels);
    return code_.finish();
  }

 private:
  [[nodiscard]] bool is_on_primitive() const { return basic_type(selector_.descriptor) != BasicType::kObject; }

  void begin_case(int32_t label) {
    code_.load(restart_);
    code_.push_int(label);
    misses_.push_back(code_.branch(kIfIcmpgt));
  }

  void end_case(int32_t result) {
    code_.push_int(result);
    code_.emit(kIreturn);
    for (const int miss : misses_) code_.bind(miss);
    misses_.clear();
  }

  void require_instance(int class_entry) {
    code_.load(selector_);
    code_.emit(kInstanceof, class_entry);
    misses_.push_back(code_.branch(kIfeq));
  }

  // Pushes what a method of the selector gives, if the selector is of that class.
  void ask_selector(std::string_view class_name, std::string_view name, std::string_view descriptor) {
    const int entry = code_.library_class_entry(class_name);
    require_instance(entry);
    code_.load(selector_);
    code_.emit(kCheckcast, entry);
    code_.invoke_library(class_name, name, descriptor);
  }

  // Of the value on the stack.
  void require_string(std::string_view text) {
    code_.push_string(text);
    code_.emit(kSwap);
    code_.invoke_library("java/lang/String", "equals", "(Ljava/lang/Object;)Z");
    misses_.push_back(code_.branch(kIfeq));
  }

  void require_constant_name(std::string_view name) {
    ask_selector("java/lang/Enum", "name", "()Ljava/lang/String;");
    require_string(name);
  }

  void require_integer(int32_t value) {
    code_.push_int(value);
    misses_.push_back(code_.branch(kIfIcmpne));
  }

  // A dynamic constant, which javac uses only to call a factory: its arguments are the factory and the factory's own.
  [[nodiscard]] DynamicCall factory_call(const DynamicCall& outer, size_t argument) const {
    const MemberRef constant = call_.host.pool().member(outer.entry(argument, ConstantTag::kDynamic));
    return {call_.thread, call_.host, call_.name, call_.descriptor,
            call_.host.file->bootstrap_method(constant.class_index).arguments};
  }

  // From 21 on javac writes the label Colour.RED as EnumDesc.of(ClassDesc.of("demo.Colour"), "RED").
  void require_enum_constant(int32_t label) {
    if (call_.host.pool().member(call_.arguments[label]).descriptor != "Ljava/lang/Enum$EnumDesc;") throw CannotWrite();
    const DynamicCall constant = factory_call(call_, label);
    std::string class_name(factory_call(constant, 1).text(1, ConstantTag::kString));
    std::ranges::replace(class_name, '.', '/');
    require_instance(code_.class_entry(load_class(call_.thread, call_.host.loader, class_name)));
    require_constant_name(constant.text(2, ConstantTag::kString));
  }

  void write_label(int32_t label) {
    begin_case(label);
    const ConstantTag tag = call_.host.pool().tag(call_.arguments[label]);
    if (is_on_primitive()) {
      // Outside the preview, that is a record's component and the label its own type, which always matches.
      // The rest is for the library.
      if (tag != ConstantTag::kDynamic ||
          call_.host.pool().member(call_.arguments[label]).name != selector_.descriptor) {
        throw CannotWrite();
      }
    } else if (tag == ConstantTag::kString && on_enum_) {
      require_constant_name(call_.text(label, tag));
    } else if (tag == ConstantTag::kString) {
      code_.load(selector_);
      require_string(call_.text(label, tag));
    } else if (tag == ConstantTag::kInteger) {
      ask_selector("java/lang/Number", "intValue", "()I");
      require_integer(call_.integer(label));
      end_case(label);
      begin_case(label);
      ask_selector("java/lang/Character", "charValue", "()C");
      require_integer(call_.integer(label));
    } else if (tag == ConstantTag::kDynamic) {
      require_enum_constant(label);
    } else {
      require_instance(code_.class_entry(call_.klass(label)));
    }
    end_case(label);
  }

  const DynamicCall& call_;
  ClassBuilder code_;
  bool on_enum_;
  Variable selector_{};
  Variable restart_{};
  std::vector<int> misses_;  // branches to the next case
};

}  // namespace

Method* link_type_switch(const DynamicCall& call) { return SwitchWriter(call, false).write(); }
Method* link_enum_switch(const DynamicCall& call) { return SwitchWriter(call, true).write(); }

}  // namespace newvm
