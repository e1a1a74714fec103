#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace bandway {

// A position in a flat array, which the compiler keeps apart from positions in other arrays.
template <typename Tag>
class Index {
 public:
  constexpr Index() = default;
  constexpr explicit Index(size_t value) : value_(static_cast<uint32_t>(value)) {}

  constexpr uint32_t value() const { return value_; }
  constexpr auto operator<=>(const Index&) const = default;

  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, Index index) {
    return Hash::combine(std::move(hash), index.value_);
  }

 private:
  uint32_t value_ = 0;
};

// The first `count` indices, in order.
template <typename I>
struct IndexRange {
  struct Iterator {
    I operator*() const { return I(position); }
    void operator++() { ++position; }
    bool operator==(const Iterator&) const = default;
    size_t position;
  };
  Iterator begin() const { return {0}; }
  Iterator end() const { return {count}; }
  size_t count;
};

// A vector that only an index of type I can subscript.
template <typename I, typename T>
class IndexedVector : public std::vector<T> {
  using Base = std::vector<T>;

 public:
  using Base::Base;
  typename Base::reference operator[](I index) { return Base::operator[](index.value()); }
  typename Base::const_reference operator[](I index) const {
    return Base::operator[](index.value());
  }
};

}  // namespace bandway
