#include "jit/escape/causes.h"

#include "vm/base/text.h"
#include "vm/classfile/bytecodes.h"

namespace newvm::jit {
namespace {

// With its line, and the library's method too if it happens in one that was inlined.
Message placed(Message what, const Position& position) {
  const std::optional<Position> user = position.in_user_code();
  Message message("jit:in-library", {{"reason", std::move(what)}, {"method", position.method->external_name()}});
  if (!user) return message;
  const int bci = std::max(user->bci, 0);
  const int line = user->method->code().line_at(bci);
  if (user->method == position.method) {
    message.code = line >= 0 ? "jit:at-line" : "jit:at-bci";
  } else {
    message.code = line >= 0 ? "jit:called-at-line" : "jit:called-at-bci";
  }
  message.facts.insert(message.facts.end(), {{"line", line}, {"bci", bci}});
  return message;
}

}  // namespace

Message Cause::message() const {
  Message what(code, {{"limit", limit}, {"count", count}});
  if (method != nullptr) what.facts.emplace_back("method", method->external_name());
  if (user != nullptr) what.facts.emplace_back("operation", name_of(user->op));
  if (user != nullptr && user->field != nullptr) {
    what.facts.emplace_back("field", user->field->holder->external_name() + "." + to_utf8(user->field->name));
  }
  if (where.method != nullptr) what = placed(std::move(what), where);
  if (detail != nullptr) {
    what = Message(user->op == Op::kCall ? "jit:not-inlined" : "jit:because", {{"reason", what}, {"why", *detail}});
  }
  if (detail == nullptr && user != nullptr && user->op == Op::kCall && user->note != nullptr) {
    what = Message("jit:not-inlined", {{"reason", what}, {"why", *user->note}});
  }
  if (holder != nullptr) what = Message("jit:held", {{"class", holder->source_name()}, {"reason", what}});
  return is_box ? Message("jit:unless-cached", {{"reason", what}}) : what;
}

Cause cause_of_use(const Node& user) {
  static const Message kCopyLimit("jit:copy-limit", {{"limit", kLongestFollowedCopy}});
  Cause cause{.where = user.position, .user = &user, .method = user.method};
  const auto escape = [&](std::string_view code) {
    cause.escapes = true;
    return code;
  };
  switch (user.op) {
    case Op::kCall:
      cause.code = escape(user.method != nullptr ? "jit:passed" : "jit:passed-to-runtime");
      cause.detail = user.reason;
      break;
    case Op::kLeafCall: cause.code = user.method != nullptr ? "jit:passed-to-routine" : "jit:passed-to-runtime"; break;
    case Op::kStore:
      cause.code = escape(user.field == nullptr     ? "jit:stored-to-element"
                          : user.field->is_static() ? "jit:stored-to-static"
                                                    : "jit:stored-to-field");
      break;
    case Op::kStoreAt:
    case Op::kExchange:
    case Op::kCompareAndSwap: cause.code = escape("jit:stored-by-unsafe"); break;
    case Op::kCheckpoint:
      cause.method = user.position.method;
      cause.code =
          escape(read_bytecode(cause.method->code().bytes, user.position.bci).op == Opcode::kAthrow ? "jit:thrown"
                                                                                                    : "jit:returned");
      break;
    case Op::kArrayCopy:
      cause.code = "jit:copied";
      cause.detail = &kCopyLimit;
      break;
    case Op::kArrayFill: cause.code = "jit:filled"; break;
    case Op::kMonitorEnter:
    case Op::kMonitorExit: cause.code = "jit:lock-needed"; break;
    default: cause.code = "jit:used-by-operation";
  }
  return cause;
}

}  // namespace newvm::jit
