// The loops inside String, StringBuilder and the charsets. Each intrinsic checks its ranges and calls a kernel. On a
// processor without the kernels' instructions, the library's own loop is compiled instead.
#include <cstring>

#include "jit/intrinsics/intrinsic.h"
#include "jit/intrinsics/kernels.h"
#include "vm/classes/classes.h"
#include "vm/classfile/descriptor.h"

namespace newvm::jit {
namespace {

using Latin1 = uint8_t;
using Utf16 = uint16_t;

// An argument that holds characters: a char[], or a byte[] with one or two bytes for each.
template <typename Char>
class TextArgument {
 public:
  TextArgument(Intrinsic& call, int index)
      : array(call[index]),
        type(basic_type(parameter_descriptors(call.callee.descriptor)[index].substr(1))),
        call_(call) {
    call.require_non_null(array);
    length = call.length_of(array);
    if (sizeof(Char) == 2 && type == BasicType::kByte) length = call.add(Op::kUshr, length, call.integer(1));
  }

  // Both give an offset into the array.
  [[nodiscard]] Node* start() const { return at(call_.integer(0)); }
  [[nodiscard]] Node* range(Node* index, Node* count) const {
    call_.require_range(length, index, count);
    return at(index);
  }

  Node* array;
  BasicType type;
  Node* length;

 private:
  [[nodiscard]] Node* at(Node* index) const {
    return call_.offset_of(index, type, sizeof(Char) == 2 ? BasicType::kChar : BasicType::kByte);
  }
  Intrinsic& call_;
};

template <void (*kBuild)(Intrinsic&)>
void with_vectors(Intrinsic& call) {
  if (can_use_vectors()) kBuild(call);
}

// The library's callers of these two have checked the index, because HotSpot does not either.
void get_utf16_char(Intrinsic& call) {
  Node* offset = call.offset_of(call[1], BasicType::kByte, BasicType::kChar);
  call.require_non_null(call[0]);
  call.give(call.touch({.op = Op::kLoadAt, .type = Type::kInt, .in = {call[0], offset}, .access = BasicType::kChar}));
}

void put_utf16_char(Intrinsic& call) {
  Node* offset = call.offset_of(call[1], BasicType::kByte, BasicType::kChar);
  call.require_non_null(call[0]);
  call.touch({.op = Op::kStoreAt, .in = {call[0], offset, call[2]}, .access = BasicType::kChar});
  call.give();
}

void text_equals(Intrinsic& call) {
  const TextArgument<Latin1> a(call, 0), b(call, 1);
  call.when(Condition::kNe, a.length, b.length, 0.5, [&] { call.give(call.integer(0)); });
  call.give(call.call_leaf(kernels::are_equal, {a.array, a.start(), b.array, b.start(), a.length}));
}

template <typename A, typename B>
void text_compare(Intrinsic& call) {
  const TextArgument<A> a(call, 0);
  const TextArgument<B> b(call, 1);
  call.give(call.call_leaf(kernels::compare<A, B>, {a.array, a.start(), a.length, b.array, b.start(), b.length}));
}

template <typename Char>
void text_hash(Intrinsic& call) {
  const TextArgument<Char> text(call, 0);
  call.give(call.call_leaf(kernels::hash<Char>, {text.array, text.start(), text.length, call.integer(0)}));
}

// countPositives(bytes, index, count), and hasNegatives.
void text_ascii_prefix(Intrinsic& call) {
  const TextArgument<Latin1> bytes(call, 0);
  Node* count = call.call_leaf(kernels::count_ascii, {bytes.array, bytes.range(call[1], call[2]), call[2]});
  call.give(call.callee.result == BasicType::kBoolean ? call.set_if(Condition::kNe, count, call[2]) : count);
}

// (text, character, from, end)
template <typename Char>
void text_find_char(Intrinsic& call) {
  const TextArgument<Char> text(call, 0);
  call.require_range(text.length, call[2], call.add(Op::kSub, call[3], call[2]));
  call.require(Condition::kBelow, call[1], call.integer(1 << (8 * sizeof(Char))));
  call.give(call.call_leaf(kernels::find_char<Char>, {text.array, text.start(), call[2], call[3], call[1]}));
}

// (text, pattern), or (text, its length, pattern, its length, from)
template <typename Char, typename PatternChar>
void text_find(Intrinsic& call) {
  const bool is_whole = call.size() == 2;
  const TextArgument<Char> text(call, 0);
  const TextArgument<PatternChar> pattern(call, is_whole ? 1 : 2);
  Node* from = is_whole ? call.integer(0) : call[4];
  Node* end = is_whole ? text.length : call[1];
  Node* count = is_whole ? pattern.length : call[3];
  if (!is_whole) call.require_range(text.length, from, call.add(Op::kSub, end, from));
  call.require(Condition::kBelow, call.add(Op::kSub, count, call.integer(1)), pattern.length);
  call.give(call.call_leaf(kernels::find_text<Char, PatternChar>,
                           {text.array, text.start(), from, end, pattern.array, pattern.start(), count}));
}

// These two are (from, index, to, index, count).
void text_inflate(Intrinsic& call) {
  const TextArgument<Latin1> from(call, 0);
  const TextArgument<Utf16> to(call, 2);
  call.call_leaf(kernels::inflate,
                 {from.array, from.range(call[1], call[4]), to.array, to.range(call[3], call[4]), call[4]}, to.type);
  call.give();
}

// Java 17's StringUTF16.compress gives 0 where it stops early, but its callers ask only whether it did.
template <int32_t kGreatest>
void text_compress(Intrinsic& call) {
  const TextArgument<Utf16> from(call, 0);
  const TextArgument<Latin1> to(call, 2);
  call.give(call.call_leaf(kernels::compress,
                           {from.array, from.range(call[1], call[4]), to.array, to.range(call[3], call[4]), call[4],
                            call.integer(kGreatest)},
                           to.type));
}

void move_chars(const Utf16* from, Utf16* to, int32_t count) { std::memcpy(to, from, sizeof(Utf16) * count); }

// getChars(bytes, from, end, chars, index)
void utf16_to_chars(Intrinsic& call) {
  const TextArgument<Utf16> from(call, 0), to(call, 3);
  Node* count = call.add(Op::kSub, call[2], call[1]);
  call.call_leaf(move_chars, {from.array, from.range(call[1], count), to.array, to.range(call[4], count), count},
                 to.type);
  call.give();
}

// toBytes(chars, index, count)
void chars_to_utf16(Intrinsic& call) {
  const TextArgument<Utf16> from(call, 0);
  Node* start = from.range(call[1], call[2]);
  call.require(Condition::kLt, call[2], call.integer(INT32_MAX / 2));
  Node* bytes = call.allocate(call.graph.pointer(primitive_array_klass(BasicType::kByte)),
                              call.add(Op::kShl, call[2], call.integer(1)), BasicType::kByte);
  bytes->is_unzeroed = true;
  call.call_leaf(move_chars, {from.array, start, bytes, call.offset_of(call.integer(0), BasicType::kByte), call[2]},
                 BasicType::kByte);
  call.give(bytes);
}

constexpr std::string_view kLatin1Class = "java/lang/StringLatin1", kUtf16Class = "java/lang/StringUTF16";
constexpr std::string_view kCoding = "java/lang/StringCoding";
constexpr std::string_view kOfTwo = "([B[B)I", kOfRanges = "([BI[BII)I";

constexpr IntrinsicEntry kStringIntrinsics[] = {
    {kLatin1Class, "equals", "([B[B)Z", with_vectors<text_equals>},
    {kLatin1Class, "compareTo", kOfTwo, with_vectors<text_compare<Latin1, Latin1>>},
    {kLatin1Class, "compareToUTF16", kOfTwo, with_vectors<text_compare<Latin1, Utf16>>},
    {kLatin1Class, "hashCode", "([B)I", with_vectors<text_hash<Latin1>>},
    {kLatin1Class, "indexOfChar", "([BIII)I", with_vectors<text_find_char<Latin1>>},
    {kLatin1Class, "indexOf", kOfTwo, with_vectors<text_find<Latin1, Latin1>>},
    {kLatin1Class, "indexOf", kOfRanges, with_vectors<text_find<Latin1, Latin1>>},
    {kLatin1Class, "inflate", "([BI[CII)V", with_vectors<text_inflate>},
    {kLatin1Class, "inflate", "([BI[BII)V", with_vectors<text_inflate>},

    {kUtf16Class, "getChar", "([BI)C", get_utf16_char},
    {kUtf16Class, "putChar", "([BII)V", put_utf16_char},
    {kUtf16Class, "getChars", "([BII[CI)V", utf16_to_chars},
    {kUtf16Class, "toBytes", "([CII)[B", chars_to_utf16},
    {kUtf16Class, "compareTo", kOfTwo, with_vectors<text_compare<Utf16, Utf16>>},
    {kUtf16Class, "compareToLatin1", kOfTwo, with_vectors<text_compare<Utf16, Latin1>>},
    {kUtf16Class, "hashCode", "([B)I", with_vectors<text_hash<Utf16>>},
    {kUtf16Class, "indexOfChar", "([BIII)I", with_vectors<text_find_char<Utf16>>},
    {kUtf16Class, "indexOf", kOfTwo, with_vectors<text_find<Utf16, Utf16>>},
    {kUtf16Class, "indexOf", kOfRanges, with_vectors<text_find<Utf16, Utf16>>},
    {kUtf16Class, "indexOfLatin1", kOfTwo, with_vectors<text_find<Utf16, Latin1>>},
    {kUtf16Class, "indexOfLatin1", kOfRanges, with_vectors<text_find<Utf16, Latin1>>},
    {kUtf16Class, "compress", "([CI[BII)I", with_vectors<text_compress<0xff>>},
    {kUtf16Class, "compress", kOfRanges, with_vectors<text_compress<0xff>>},

    {kCoding, "hasNegatives", "([BII)Z", with_vectors<text_ascii_prefix>},
    {kCoding, "countPositives", "([BII)I", with_vectors<text_ascii_prefix>},
    {kCoding, "implEncodeISOArray", kOfRanges, with_vectors<text_compress<0xff>>},
    {kCoding, "implEncodeAsciiArray", "([CI[BII)I", with_vectors<text_compress<0x7f>>},
    {"sun/nio/cs/ISO_8859_1$Encoder", "implEncodeISOArray", "([CI[BII)I", with_vectors<text_compress<0xff>>},
};

}  // namespace

IntrinsicTable string_intrinsics() { return kStringIntrinsics; }

}  // namespace newvm::jit
