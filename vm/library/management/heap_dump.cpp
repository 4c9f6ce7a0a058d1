// A heap dump in the HPROF format: names, classes and stack traces, then the heap in segments. An object's id is its
// address. Values are written field by field, so the file says nothing of headers, padding or compressed references.
#include <algorithm>
#include <system_error>
#include <unordered_map>

#include "vm/base/events.h"
#include "vm/base/text.h"
#include "vm/classes/class_loaders.h"
#include "vm/classes/exceptions.h"
#include "vm/heap/heap.h"
#include "vm/heap/instruments.h"
#include "vm/library/management/heap_inspection.h"
#include "vm/library/management/hprof_file.h"
#include "vm/library/management/thread_snapshot.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm::management {
namespace {

enum HprofRecord : uint8_t {
  kNameRecord = 0x01,
  kClassRecord = 0x02,
  kFrameRecord = 0x04,
  kTraceRecord = 0x05,
  kSegmentRecord = 0x1c,
  kEndRecord = 0x2c,
};
enum HprofItem : uint8_t {
  kGlobalRoot = 0x01,
  kFrameRoot = 0x03,
  kNativeStackRoot = 0x04,
  kClassRoot = 0x05,
  kMonitorRoot = 0x07,
  kThreadRoot = 0x08,
  kClassItem = 0x20,
  kInstanceItem = 0x21,
  kObjectArrayItem = 0x22,
  kPrimitiveArrayItem = 0x23,
};

constexpr int kIdSize = 8;
constexpr uint32_t kEmptyTrace = 1;  // where each object is said to have been made
constexpr uint32_t kUnknownDepth = UINT32_MAX;
// A segment's length has 32 bits. So a full one is ended well before that, and HotSpot too cuts a larger array short.
constexpr uint64_t kFullSegment = kMB, kLargestArray = UINT32_MAX - 2 * kFullSegment;

// The codes of primitives are those of `newarray`, as BasicType's are.
uint8_t type_code(BasicType type) { return type == BasicType::kObject ? 2 : static_cast<uint8_t>(type); }
int value_size(BasicType type) { return type == BasicType::kObject ? kIdSize : geometry.size_of(type); }

uint64_t id_of(const Object* object) { return object == nullptr ? 0 : object->address(); }
// A Class object is made only when a program asks for it.
uint64_t id_of(const Klass* klass) {
  return klass != nullptr && klass->mirror != nullptr ? id_of(klass->mirror) : reinterpret_cast<Address>(klass);
}

// Those of the class file, without any that the VM adds.
std::vector<const Field*> declared_fields(const Klass& klass, bool statics) {
  std::vector<const Field*> fields;
  for (const Field& field : klass.fields) {
    if (field.info != nullptr && field.is_static() == statics) fields.push_back(&field);
  }
  return fields;
}

class HeapDumper {
 public:
  explicit HeapDumper(HprofFile& file) : file_(file) {}

  void write() {
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    file_.text("JAVA PROFILE 1.0.2").u1(0).u4(kIdSize).put(8, now / std::chrono::milliseconds(1));
    for_each_klass([this](Klass& klass) {
      if (klass.kind != KlassKind::kPrimitive) klasses_.push_back(&klass);
    });
    for (const Klass* klass : klasses_) announce(*klass);
    file_.record(kTraceRecord).u4(kEmptyTrace).u4(0).u4(0);
    for_each_java_thread([this](Thread& thread, uint32_t serial) { write_trace(thread, serial); });

    file_.record(kSegmentRecord);
    for (const Klass* klass : klasses_) write_class(*klass);
    heap::for_each_object([this](Object* object) { write_object(object); });
    for_each_java_thread([this](Thread& thread, uint32_t serial) { write_roots(thread, serial); });
    visit_global_roots([this](Object** root) {
      if (*root != nullptr) item(kGlobalRoot).id(id_of(*root)).id(reinterpret_cast<Address>(root));
    });
    file_.record(kEndRecord);
  }

 private:
  struct InstanceShape {
    std::vector<const Field*> fields;  // the class's own first
    uint32_t size = 0;
  };

  static void for_each_java_thread(FunctionRef<void(Thread&, uint32_t)> visit) {
    uint32_t serial = 0;
    threads::for_each([&](Thread& thread) {
      if (thread.java_thread != nullptr) visit(thread, ++serial);
    });
  }

  // The first use writes a record, and so must not be inside another.
  uint64_t name(std::string_view text) {
    const auto [entry, is_new] = names_.try_emplace(text, names_.size() + 1);
    if (is_new) file_.record(kNameRecord).id(entry->second).text(text);
    return entry->second;
  }

  HprofFile& item(HprofItem tag) {
    if (file_.record_size() >= kFullSegment) file_.record(kSegmentRecord);
    return file_.u1(tag);
  }

  void announce(const Klass& klass) {
    for (const Field& field : klass.fields) name(field.name);
    const uint64_t class_name = name(klass.name);
    const uint32_t serial = serials_.size() + 1;
    serials_[&klass] = serial;
    file_.record(kClassRecord).u4(serial).id(id_of(&klass)).u4(kEmptyTrace).id(class_name);
  }

  void write_trace(Thread& thread, uint32_t serial) {
    constexpr int kNativeMethod = -3;
    const std::vector<StackFrame> frames = shown_frames(thread);
    const uint64_t first = frame_count_ + 1;
    for (const StackFrame& frame : frames) {
      const Method& method = *frame.method;
      const std::string_view source = method.holder->file->source_file();
      const uint64_t ids[] = {name(method.name), name(method.descriptor),
                              name(source.empty() ? "Unknown Source" : source)};
      file_.record(kFrameRecord).id(++frame_count_).id(ids[0]).id(ids[1]).id(ids[2]).u4(serials_[method.holder]);
      file_.u4(frame.bci < 0 ? kNativeMethod : method.code().line_at(frame.bci));
    }
    file_.record(kTraceRecord).u4(kEmptyTrace + serial).u4(serial).u4(frames.size());
    for (uint64_t frame = first; frame <= frame_count_; ++frame) file_.id(frame);
  }

  void write_roots(Thread& thread, uint32_t serial) {
    item(kThreadRoot).id(id_of(thread.java_thread)).u4(serial).u4(kEmptyTrace + serial);
    engine->visit_roots(thread, [&](Object** root) {
      if (*root != nullptr) item(kFrameRoot).id(id_of(*root)).u4(serial).u4(kUnknownDepth);
    });
    const auto held_by_vm = [&](Object** root) {
      if (*root != nullptr) item(kNativeStackRoot).id(id_of(*root)).u4(serial);
    };
    Local::visit_all(thread, held_by_vm);
    held_by_vm(&thread.exception);
    for (const LockRecord& record : thread.lock_records()) {
      if (record.object != nullptr) item(kMonitorRoot).id(id_of(record.object));
    }
  }

  void write_value(const Object* holder, int64_t offset, BasicType type) {
    if (type == BasicType::kObject) {
      file_.id(id_of(holder->reference_at(offset)));
    } else {
      file_.put(value_size(type), holder->instance()->load_bits(offset, value_size(type)));
    }
  }

  const InstanceShape& shape_of(const Klass& klass) {
    const auto [entry, is_new] = shapes_.try_emplace(&klass);
    InstanceShape& shape = entry->second;
    for (const Klass* level = &klass; is_new && level != nullptr; level = level->super) {
      for (const Field* field : declared_fields(*level, false)) {
        shape.fields.push_back(field);
        shape.size += value_size(field->type);
      }
    }
    return shape;
  }

  // No class is ever unloaded, so each is a root.
  void write_class(const Klass& klass) {
    item(kClassRoot).id(id_of(&klass));
    item(kClassItem).id(id_of(&klass)).u4(kEmptyTrace).id(id_of(klass.super)).id(id_of(java_loader_of(klass.loader)));
    file_.id(0).id(0).id(0).id(0).u4(shape_of(klass).size).u2(0);
    const auto statics = klass.mirror == nullptr ? std::vector<const Field*>() : declared_fields(klass, true);
    file_.u2(statics.size());
    for (const Field* field : statics) {
      file_.id(names_[field->name]).u1(type_code(field->type));
      write_value(klass.mirror, field->offset, field->type);
    }
    const auto fields = declared_fields(klass, false);
    file_.u2(fields.size());
    for (const Field* field : fields) file_.id(names_[field->name]).u1(type_code(field->type));
  }

  void write_object(const Object* object) {
    const Klass& klass = *object->klass();
    if (klass.is_array()) return write_array(object);
    if (klass.kind == KlassKind::kMirror) {
      const Klass* mirrored = klass_of_mirror(object);
      if (serials_.contains(mirrored) && mirrored->mirror == object) return;  // its class's item stands for it
    }
    const InstanceShape& shape = shape_of(klass);
    item(kInstanceItem).id(id_of(object)).u4(kEmptyTrace).id(id_of(&klass)).u4(shape.size);
    for (const Field* field : shape.fields) write_value(object, field->offset, field->type);
  }

  void write_array(const Object* array) {
    const Klass& klass = *array->klass();
    const bool of_objects = klass.kind == KlassKind::kObjectArray;
    const BasicType type = of_objects ? BasicType::kObject : klass.element_type;
    const auto length = std::min<int64_t>(array->length(), static_cast<int64_t>(kLargestArray) / value_size(type));
    item(of_objects ? kObjectArrayItem : kPrimitiveArrayItem).id(id_of(array)).u4(kEmptyTrace).u4(length);
    of_objects ? file_.id(id_of(&klass)) : file_.u1(type_code(type));
    if (value_size(type) == 1) {
      file_.text({element_bytes(array), static_cast<size_t>(length)});
      return;
    }
    const int64_t base = klass.array_base();
    for (int64_t index = 0; index < length; ++index) write_value(array, base + (index << klass.element_shift), type);
  }

  HprofFile& file_;
  std::vector<const Klass*> klasses_;
  std::unordered_map<const Klass*, uint32_t> serials_;
  std::unordered_map<const Klass*, InstanceShape> shapes_;
  std::unordered_map<std::string_view, uint64_t> names_;
  uint64_t frame_count_ = 0;
};

// HotSpot always has these, and VisualVM finds no path to a root in a dump without them. Loading makes no object.
void load_reference_classes(Thread& thread) {
  const Untraced untraced;
  try {
    for (const std::string strength : {"Soft", "Weak", "Final", "Phantom"}) {
      load_class(thread, boot_loader(), "java/lang/ref/" + strength + "Reference");
    }
  } catch (const JavaException&) {
    take_exception(thread);  // the metaspace is full, which is all the more reason for the dump
  }
}

}  // namespace

HeapDumpResult dump_heap(Thread& thread, const std::string& path, bool live) {
  load_reference_classes(thread);
  HeapDumpResult result;
  stop_the_world(thread, [&] {
    try {
      HprofFile file(path);
      if (live) heap::collect(heap::Collection::kFull, "Heap Dump Initiated GC");
      HeapDumper(file).write();
      result.bytes = file.finish();
    } catch (const std::system_error& error) {
      result.system_error = error.code().message();
      result.error =
          error.code() == std::errc::file_exists
              ? Message("management:dump-exists", {{"path", printable(path)}})
              : Message("management:dump-failed", {{"path", printable(path)}, {"error", result.system_error}});
    }
  });
  return result;
}

}  // namespace newvm::management
