#pragma once

#include <memory>
#include <utility>

namespace bandway {

// A value that is cheap to copy, and takes no memory of its own while it is the default one.
template <typename T>
class Shared {
 public:
  Shared() = default;
  explicit Shared(T value) {
    if (value != None()) value_ = std::make_shared<const T>(std::move(value));
  }

  bool empty() const { return value_ == nullptr; }
  const T& operator*() const { return empty() ? None() : *value_; }
  const T* operator->() const { return &**this; }
  bool operator==(const Shared& other) const { return value_ == other.value_ || **this == *other; }

 private:
  static const T& None() {
    static const T kNone;
    return kNone;
  }

  std::shared_ptr<const T> value_;
};

}  // namespace bandway
