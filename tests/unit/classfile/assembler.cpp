#include "tests/unit/classfile/assembler.h"

#include <iterator>
#include <map>
#include <sstream>

#include "vm/classfile/bytecodes.h"
#include "vm/classfile/descriptor.h"

namespace newvm::test {
namespace {

using enum Opcode;
using Tokens = std::vector<std::string>;

std::string u1(size_t value) { return std::string(1, static_cast<char>(value)); }
std::string u2(size_t value) { return u1(value >> 8) + u1(value); }
std::string u4(size_t value) { return u2(value >> 16) + u2(value); }

class Assembler {
 public:
  std::string run(const ClassSource& source) {
    // The first pass finds the labels.
    for (int pass = 0; pass < 2; pass++) {
      code_.clear();
      handlers_.clear();
      std::istringstream lines(source.code);
      for (std::string line; std::getline(lines, line, ',');) {
        std::istringstream words(line);
        add_line(Tokens(std::istream_iterator<std::string>(words), {}));
      }
    }
    const std::string code = u2(source.max_stack) + u2(source.max_locals) + u4(code_.size()) + code_ +
                             u2(handlers_.size() / 8) + handlers_ + u2(0);
    const std::string body = u2(kAccSuper) + klass("T") + klass(source.super) + u2(0) + u2(1) + u2(0) + utf8("x") +
                             utf8("I") + u2(0) + u2(1) + u2(source.access) + utf8(source.name) +
                             utf8(source.descriptor) + u2(1) + utf8("Code") + u4(code.size()) + code + u2(0);
    return u4(0xCAFEBABE) + u4(source.version) + u2(indices_.size() + 1) + pool_ + body;
  }

 private:
  std::string entry(ConstantTag tag, const std::string& body) {
    const auto [found, added] = indices_.emplace(u1(static_cast<size_t>(tag)) + body, indices_.size() + 1);
    if (added) pool_ += found->first;
    return u2(found->second);
  }
  std::string utf8(const std::string& text) { return entry(ConstantTag::kUtf8, u2(text.size()) + text); }
  std::string klass(const std::string& name) { return entry(ConstantTag::kClass, utf8(name)); }
  std::string member(ConstantTag tag, const Tokens& words) {
    return entry(tag, klass(words[1]) + entry(ConstantTag::kNameAndType, utf8(words[2]) + utf8(words[3])));
  }

  void add_line(Tokens words) {
    for (; !words.empty() && words[0].ends_with(':'); words.erase(words.begin())) {
      labels_[words[0].substr(0, words[0].size() - 1)] = code_.size();
    }
    if (words.empty()) return;
    if (words[0] == "catch") {
      handlers_ += u2(labels_[words[1]]) + u2(labels_[words[2]]) + u2(labels_[words[3]]) +
                   (words.size() > 4 ? klass(words[4]) : u2(0));
    } else if (words[0] == "bytes") {
      code_ += raw(words);
    } else {
      size_t number = 0;
      while (mnemonic(static_cast<Opcode>(number)) != words[0]) number++;
      code_ += u1(number) + operands(static_cast<Opcode>(number), words);
    }
  }

  static std::string raw(const Tokens& words) {
    std::string bytes;
    for (size_t i = 1; i < words.size(); i++) bytes += u1(std::stoi(words[i]));
    return bytes;
  }

  std::string operands(Opcode op, const Tokens& words) {
    if (Bytecode{op}.is_conditional() || op == kGoto || op == kJsr) return u2(labels_[words[1]] - code_.size());
    if (op >= kGetstatic && op <= kPutfield) return member(ConstantTag::kFieldRef, words);
    if (op >= kInvokevirtual && op <= kInvokestatic) return member(ConstantTag::kMethodRef, words);
    switch (op) {
      case kInvokeinterface:
        return member(ConstantTag::kInterfaceMethodRef, words) + u1(parameter_slots(words[3]) + 1) + u1(0);
      case kLdcW: return entry(ConstantTag::kString, utf8(words[1]));
      case kMultianewarray: return klass(words[1]) + u1(std::stoi(words[2]));
      case kNew:
      case kAnewarray:
      case kCheckcast:
      case kInstanceof: return klass(words[1]);
      default: return raw(words);
    }
  }

  std::map<std::string, size_t> indices_;
  std::map<std::string, size_t> labels_;
  std::string pool_;
  std::string code_;
  std::string handlers_;
};

}  // namespace

std::vector<uint8_t> assemble(const ClassSource& source) {
  const std::string bytes = Assembler().run(source);
  return {bytes.begin(), bytes.end()};
}

}  // namespace newvm::test
