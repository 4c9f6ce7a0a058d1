#pragma once

#include <type_traits>
#include <utility>

namespace newvm {

// A callback that is only borrowed for the length of a call. Unlike std::function it never allocates.
template <typename Signature>
class FunctionRef;

template <typename Result, typename... Args>
class FunctionRef<Result(Args...)> {
 public:
  template <typename F>
  FunctionRef(const F& function)  // NOLINT(google-explicit-constructor)
      : target_(&function), call_([](const void* target, Args... args) -> Result {
          return (*static_cast<const F*>(target))(std::forward<Args>(args)...);
        }) {}

  Result operator()(Args... args) const { return call_(target_, std::forward<Args>(args)...); }

 private:
  const void* target_;
  Result (*call_)(const void*, Args...);
};

}  // namespace newvm
