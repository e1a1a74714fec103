#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <memory>

#include "core/base/bit_matrix.h"

namespace bandway {

// A set of numbers below 64 * kWords, such as wavelengths. The width is a constant so that loops
// unroll.
template <size_t kWords>
class BitMask {
 public:
  static BitMask All() {
    BitMask all;
    all.words_.fill(~Word{0});
    return all;
  }
  static BitMask Range(int first, int end) {
    BitMask range;
    for (BitRange rest(first, end); !rest.empty(); rest.DropWord()) {
      range.words_[rest.word()] = rest.mask();
    }
    return range;
  }
  // A row of `matrix`, which must have this width.
  template <typename I>
  static BitMask Of(const BitMatrix<I>& matrix, I index) {
    const Word* row = matrix.data() + index.value() * kWords;
    BitMask mask;
    for (size_t i = 0; i < kWords; ++i) mask.words_[i] = row[i];
    return mask;
  }

  BitMask Within(const BitMask& other) const {
    BitMask result;
    for (size_t i = 0; i < kWords; ++i) result.words_[i] = words_[i] & other.words_[i];
    return result;
  }
  BitMask Without(const BitMask& other) const {
    BitMask result;
    for (size_t i = 0; i < kWords; ++i) result.words_[i] = words_[i] & ~other.words_[i];
    return result;
  }
  void Add(const BitMask& other) {
    for (size_t i = 0; i < kWords; ++i) words_[i] |= other.words_[i];
  }

  bool Empty() const {
    Word any = 0;
    for (const Word word : words_) any |= word;
    return any == 0;
  }
  // The set must not be empty.
  int Lowest() const {
    size_t i = 0;
    while (i + 1 < kWords && words_[i] == 0) ++i;
    return static_cast<int>(i * kWordBits) + std::countr_zero(words_[i]);
  }

 private:
  std::array<Word, kWords> words_ = {};
};

// Makes the Search<kWords> for the rows of `matrix`, which take 1, 2, 4, 8 or 16 words.
template <typename Base, template <size_t> class Search, typename... Args>
std::unique_ptr<Base> MakeForWidth(const auto& matrix, Args&... args) {
  switch (matrix.words_per_row()) {
    case 1:
      return std::make_unique<Search<1>>(args...);
    case 2:
      return std::make_unique<Search<2>>(args...);
    case 4:
      return std::make_unique<Search<4>>(args...);
    case 8:
      return std::make_unique<Search<8>>(args...);
    default:
      return std::make_unique<Search<16>>(args...);
  }
}

}  // namespace bandway
