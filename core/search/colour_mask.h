#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <memory>

#include "core/base/bit_matrix.h"
#include "core/state/spectrum.h"

namespace bandway {

// A set of up to 64 * kWords colours. The width is a constant so that the loops unroll.
template <size_t kWords>
class ColourMask {
 public:
  static ColourMask All() {
    ColourMask all;
    all.words_.fill(~Word{0});
    return all;
  }

  // All the colours lower than `colour`.
  static ColourMask Below(unsigned colour) {
    ColourMask below;
    for (size_t i = 0; i < colour / kWordBits; ++i) below.words_[i] = ~Word{0};
    below.words_[colour / kWordBits] = (Word{1} << colour % kWordBits) - 1;
    return below;
  }

  // The colours on which a new waveband path could cross `arc`. `spectrum` must have this width.
  static ColourMask Unused(const Spectrum& spectrum, ArcId arc) {
    const Word* row = spectrum.unused_colours().data() + arc.value() * kWords;
    ColourMask unused;
    for (size_t i = 0; i < kWords; ++i) unused.words_[i] = row[i];
    return unused;
  }

  ColourMask Within(const ColourMask& other) const {
    ColourMask result;
    for (size_t i = 0; i < kWords; ++i) result.words_[i] = words_[i] & other.words_[i];
    return result;
  }
  ColourMask Without(const ColourMask& other) const {
    ColourMask result;
    for (size_t i = 0; i < kWords; ++i) result.words_[i] = words_[i] & ~other.words_[i];
    return result;
  }
  void Add(const ColourMask& other) {
    for (size_t i = 0; i < kWords; ++i) words_[i] |= other.words_[i];
  }
  void Remove(unsigned colour) { words_[colour / kWordBits] &= ~(Word{1} << colour % kWordBits); }

  bool Has(unsigned colour) const {
    return (words_[colour / kWordBits] >> colour % kWordBits & 1) != 0;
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

// Makes the Search<kWords> for the colours of `spectrum`, which take 1, 2, 4, 8 or 16 words.
template <typename Base, template <size_t> class Search, typename... Args>
std::unique_ptr<Base> MakeForWidth(const Spectrum& spectrum, const Args&... args) {
  switch (spectrum.unused_colours().words_per_row()) {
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
