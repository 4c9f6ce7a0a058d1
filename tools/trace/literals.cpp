#include "tools/trace/literals.h"

#include "tools/trace/follower.h"
#include "vm/classes/classes.h"
#include "vm/classes/strings.h"

namespace newvm::tools {
namespace {

Event::Record record_of(const Object* object) {
  return {{"class", object->klass()->source_name()},
          {"address", Hex{object->address()}},
          {"size", static_cast<int64_t>(size_of(object))}};
}

}  // namespace

void LiteralWatch::look_ahead(Thread& thread, const Method& method, int bci, int64_t creation) {
  const Bytecode bytecode = read_bytecode(method.code().bytes, bci);
  if (bytecode.op != Opcode::kLdc || method.holder->pool().tag(bytecode.index) != ConstantTag::kString) return;
  pending_ = Pending{{&method, bci}, bytecode.next, frame_count(thread), creation};
  made_ = false;
}

void LiteralWatch::report(Thread& thread, int bci) {
  const Pending done = *pending_;
  pending_.reset();
  if (frame_count(thread) != done.height || bci != done.next_bci) return;  // it ran out of memory
  const Object* string = view_frame(thread, 0).stack.back().ref;
  std::vector<Event::Record> made;
  if (made_)
    made = {record_of(string), record_of(string->reference_at(well_known.string->find_field("value")->offset))};
  Event event = event_at(EventKind::kLiteral, done.creation, done.place);
  event.text("value", utf8_of(string)).hex("address", string->address()).records("made", std::move(made)).emit();
}

}  // namespace newvm::tools
