#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/base/bit_matrix.h"
#include "core/network/network.h"

namespace bandway {

// Which wavelengths and bands are taken on each arc.
//
// Searches for new waveband paths work on **colours**. A colour stands for the wavelengths of one
// band that are interchangeable because they are unavailable on the same links. A band that has a
// wavelength available everywhere needs just that one colour, so on most networks colour p is
// band p. Colours are numbered in the order of their bands.
class Spectrum {
 public:
  explicit Spectrum(const Network& network);

  int colours() const { return static_cast<int>(colour_wavelengths_.size()); }
  // The lowest of the wavelengths that `colour` stands for.
  int wavelength_of(int colour) const { return colour_wavelengths_[colour]; }
  int band_of(int colour) const { return colour_bands_[colour]; }
  // The inverse of wavelength_of().
  int ColourOf(int wavelength) const;
  bool has_unavailable_wavelengths() const { return has_unavailable_wavelengths_; }

  // For each arc, the colours on which a new waveband path could cross it.
  const BitMatrix<ArcId>& unused_colours() const { return unused_colours_; }

  // For each arc, the wavelengths that are free, and those of them whose band is not in use.
  const BitMatrix<ArcId>& free_wavelengths() const { return free_; }
  const BitMatrix<ArcId>& unused_wavelengths() const { return unused_; }

  // A wavelength is free where it is available and not lit, whether or not its band is in use.
  // A closed arc has no free wavelength and no unused colour, so no search can cross it.
  bool IsFree(ArcId arc, int wavelength) const { return free_.Test(arc, wavelength); }
  bool HasFreeWavelength(ArcId arc) const { return free_.Any(arc); }
  // The lowest wavelength of `band` that is free on all of `arcs`.
  std::optional<int> LowestFree(int band, std::span<const ArcId> arcs) const;
  // The most arcs at the end of `arcs` on which some one wavelength of `band` is free.
  int LongestFreeSuffix(int band, std::span<const ArcId> arcs) const;

  bool IsBandInUse(ArcId arc, int band) const { return bands_in_use_.Test(arc, band); }
  bool IsLit(ArcId arc, int wavelength) const { return lit_.Test(arc, wavelength); }
  bool IsAnyLit(ArcId arc, int band) const;
  int lit_count(ArcId arc) const { return lit_counts_[arc]; }
  int bands_in_use(ArcId arc) const { return band_counts_[arc]; }

  bool operator==(const Spectrum&) const = default;

  // Each of these aborts rather than take what is taken, or give back what is not.
  void SetBandInUse(std::span<const ArcId> arcs, int band, bool in_use);
  void SetLit(std::span<const ArcId> arcs, int wavelength, bool lit);
  void SetClosed(ArcId arc, bool closed);
  // Frees everything, and opens every arc.
  void Clear();

 private:
  BitRange WavelengthsOf(int band) const { return {band * band_size_, (band + 1) * band_size_}; }
  bool IsOffered(ArcId arc, int wavelength) const {
    return closed_[arc] == 0 && available_.Test(arc, wavelength);
  }

  int band_size_;
  bool has_unavailable_wavelengths_ = false;
  BitMatrix<ArcId> available_;
  IndexedVector<ArcId, uint8_t> closed_;
  BitMatrix<ArcId> lit_;
  BitMatrix<ArcId> free_;
  BitMatrix<ArcId> unused_;
  BitMatrix<ArcId> bands_in_use_;
  std::vector<int> colour_wavelengths_;
  std::vector<int> colour_bands_;
  std::vector<int> first_colours_;  // Of each band, and one past the last.
  BitMatrix<ArcId> available_colours_;
  BitMatrix<ArcId> unused_colours_;
  IndexedVector<ArcId, int> lit_counts_;
  IndexedVector<ArcId, int> band_counts_;
};

}  // namespace bandway
