// A compilation makes hundreds of thousands of short lists, and with malloc they took two fifths of its time. So they
// come from an arena, as in HotSpot: a pointer bump, and everything is given back at once.
//
// Invariant: no List, Map or HashMap outlives the arena that was current on its thread when it was filled.
#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <unordered_map>
#include <utility>
#include <vector>

namespace newvm::jit {

class Arena {
 public:
  // From now until its end it is this thread's current one.
  Arena() { current = this; }
  ~Arena();
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;

  void* take(size_t size) {
    if (size > kLargest) return ::operator new(size);
    if (Link*& first = unused_[grains(size)]; first != nullptr) return std::exchange(first, first->next);
    if (end_ - top_ < static_cast<ptrdiff_t>(kLargest)) add_chunk();
    return std::exchange(top_, top_ + grains(size) * kGrain);
  }

  // Escape analysis copies and drops its state at every branch, so pieces are used again.
  void give_back(void* piece, size_t size) {
    if (size > kLargest) return ::operator delete(piece);
    unused_[grains(size)] = new (piece) Link{unused_[grains(size)]};
  }

  static inline constinit thread_local Arena* current = nullptr;

 private:
  static constexpr size_t kGrain = 16, kLargest = 1024;
  struct Link {
    Link* next;
  };
  static size_t grains(size_t size) { return (size + kGrain - 1) / kGrain; }
  void add_chunk();

  char *top_ = nullptr, *end_ = nullptr;
  Link* unused_[kLargest / kGrain + 1] = {};
  std::vector<char*> chunks_;
};

template <typename T>
struct InArena {
  using value_type = T;
  InArena() = default;
  template <typename U>
  InArena(const InArena<U>& /*other*/) {}  // NOLINT(google-explicit-constructor): containers convert allocators
  T* allocate(size_t count) { return static_cast<T*>(Arena::current->take(count * sizeof(T))); }
  void deallocate(T* piece, size_t count) { Arena::current->give_back(piece, count * sizeof(T)); }
  bool operator==(const InArena&) const = default;
};

template <typename T>
struct List : std::vector<T, InArena<T>> {
  using std::vector<T, InArena<T>>::vector;
  // NOLINTBEGIN(google-explicit-constructor): it stands in for a vector
  List(const std::vector<T>& other) : List(other.begin(), other.end()) {}
  operator std::vector<T>() const { return {this->begin(), this->end()}; }
  // NOLINTEND(google-explicit-constructor)
};
template <typename T>
using Deque = std::deque<T, InArena<T>>;
template <typename Key, typename Value, typename Less = std::less<Key>>
using Map = std::map<Key, Value, Less, InArena<std::pair<const Key, Value>>>;
template <typename Key, typename Value, typename Hash = std::hash<Key>>
using HashMap = std::unordered_map<Key, Value, Hash, std::equal_to<Key>, InArena<std::pair<const Key, Value>>>;

}  // namespace newvm::jit
