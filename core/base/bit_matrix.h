#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace bandway {

using Word = uint64_t;
inline constexpr int kWordBits = 64;

// The bits of a row from `first` up to `end`, to be taken one word at a time.
class BitRange {
 public:
  BitRange(int first, int end) : first_(first), end_(end) {}

  bool empty() const { return first_ >= end_; }
  // The first word that has some of the bits, and those bits of it.
  int word() const { return static_cast<int>(first_ / kWordBits); }
  Word mask() const {
    const unsigned count = std::min<unsigned>(end_ - first_, kWordBits);
    return ~Word{0} >> (kWordBits - count) << first_ % kWordBits;
  }
  void DropWord() { first_ = (first_ / kWordBits + 1) * kWordBits; }

 private:
  unsigned first_;
  unsigned end_;
};

// One row of bits for each index of type I, in one flat array. A row is padded with zeros to a
// power of two of words, so that searches can be compiled for a few widths only.
template <typename I>
class BitMatrix {
 public:
  BitMatrix(size_t rows, int bits)
      : words_per_row_(std::bit_ceil(static_cast<size_t>(bits + kWordBits - 1) / kWordBits)),
        words_(rows * words_per_row_) {}

  size_t words_per_row() const { return words_per_row_; }
  const Word* data() const { return words_.data(); }
  const Word* row(I index) const { return &words_[index.value() * words_per_row_]; }
  Word* row(I index) { return &words_[index.value() * words_per_row_]; }

  bool Test(I index, int bit) const { return (words_[Locate(index, bit)] & Bit(bit)) != 0; }
  bool Any(I index) const {
    return std::any_of(row(index), row(index) + words_per_row_, [](Word word) { return word; });
  }
  // Whether two rows have a bit in common.
  bool Overlap(I one, I other) const {
    Word both = 0;
    for (size_t i = 0; i < words_per_row_; ++i) both |= row(one)[i] & row(other)[i];
    return both != 0;
  }
  void Set(I index, int bit, bool value) {
    Word& word = words_[Locate(index, bit)];
    word = value ? word | Bit(bit) : word & ~Bit(bit);
  }
  void Clear() { std::ranges::fill(words_, 0); }

  bool operator==(const BitMatrix&) const = default;

 private:
  static Word Bit(unsigned bit) { return Word{1} << (bit % kWordBits); }
  size_t Locate(I index, unsigned bit) const {
    return index.value() * words_per_row_ + bit / kWordBits;
  }

  size_t words_per_row_;
  std::vector<Word> words_;
};

}  // namespace bandway
