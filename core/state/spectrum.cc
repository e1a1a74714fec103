#include "core/state/spectrum.h"

#include <algorithm>
#include <bit>
#include <ranges>

#include "absl/container/flat_hash_set.h"
#include "core/base/status.h"

namespace bandway {
namespace {

BitMatrix<ArcId> AvailableWavelengths(const Network& network) {
  BitMatrix<ArcId> available(network.arc_count(), network.wavelengths());
  for (const ArcId arc : network.arcs()) {
    for (int w = 0; w < network.wavelengths(); ++w) available.Set(arc, w, true);
    for (const int w : network.link(LinkOf(arc)).unavailable_wavelengths) {
      available.Set(arc, w, false);
    }
  }
  return available;
}

// The lowest wavelength of each colour, in rising order.
std::vector<int> ChooseColours(const Network& network) {
  std::vector<std::vector<LinkId>> lacking(network.wavelengths());
  for (const LinkId link : network.links()) {
    for (const int w : network.link(link).unavailable_wavelengths) lacking[w].push_back(link);
  }
  std::vector<int> wavelengths;
  for (int first = 0; first < network.wavelengths(); first += network.band_size()) {
    const std::span band(&lacking[first], network.band_size());
    const auto everywhere = std::ranges::find_if(band, &std::vector<LinkId>::empty);
    if (everywhere != band.end()) {
      wavelengths.push_back(first + static_cast<int>(everywhere - band.begin()));
      continue;
    }
    absl::flat_hash_set<std::vector<LinkId>> seen;
    for (int w = first; w < first + network.band_size(); ++w) {
      if (seen.insert(lacking[w]).second) wavelengths.push_back(w);
    }
  }
  return wavelengths;
}

}  // namespace

Spectrum::Spectrum(const Network& network)
    : band_size_(network.band_size()),
      available_(AvailableWavelengths(network)),
      closed_(network.arc_count()),
      lit_(network.arc_count(), network.wavelengths()),
      free_(available_),
      unused_(available_),
      bands_in_use_(network.arc_count(), network.bands()),
      colour_wavelengths_(ChooseColours(network)),
      available_colours_(network.arc_count(), colours()),
      unused_colours_(available_colours_),
      lit_counts_(network.arc_count()),
      band_counts_(network.arc_count()) {
  for (const int w : colour_wavelengths_) colour_bands_.push_back(network.band_of(w));
  for (int band = 0; band <= network.bands(); ++band) {
    first_colours_.push_back(ColourOf(band * band_size_));
  }
  for (const ArcId arc : network.arcs()) {
    has_unavailable_wavelengths_ |= !network.link(LinkOf(arc)).unavailable_wavelengths.empty();
    for (int colour = 0; colour < colours(); ++colour) {
      available_colours_.Set(arc, colour, available_.Test(arc, wavelength_of(colour)));
    }
  }
  unused_colours_ = available_colours_;
}

int Spectrum::ColourOf(int wavelength) const {
  return static_cast<int>(std::ranges::lower_bound(colour_wavelengths_, wavelength) -
                          colour_wavelengths_.begin());
}

std::optional<int> Spectrum::LowestFree(int band, std::span<const ArcId> arcs) const {
  for (BitRange rest = WavelengthsOf(band); !rest.empty(); rest.DropWord()) {
    Word free = rest.mask();
    for (const ArcId arc : arcs) free &= free_.row(arc)[rest.word()];
    if (free != 0) return rest.word() * kWordBits + std::countr_zero(free);
  }
  return std::nullopt;
}

int Spectrum::LongestFreeSuffix(int band, std::span<const ArcId> arcs) const {
  int longest = 0;
  for (BitRange rest = WavelengthsOf(band); !rest.empty(); rest.DropWord()) {
    Word free = rest.mask();
    int length = 0;
    for (const ArcId arc : std::views::reverse(arcs)) {
      free &= free_.row(arc)[rest.word()];
      length += free != 0 ? 1 : 0;
    }
    longest = std::max(longest, length);
  }
  return longest;
}

bool Spectrum::IsAnyLit(ArcId arc, int band) const {
  for (BitRange rest = WavelengthsOf(band); !rest.empty(); rest.DropWord()) {
    if ((lit_.row(arc)[rest.word()] & rest.mask()) != 0) return true;
  }
  return false;
}

void Spectrum::SetBandInUse(std::span<const ArcId> arcs, int band, bool in_use) {
  for (const ArcId arc : arcs) {
    BANDWAY_CHECK(bands_in_use_.Test(arc, band) != in_use);
    bands_in_use_.Set(arc, band, in_use);
    band_counts_[arc] += in_use ? 1 : -1;
    for (BitRange rest = WavelengthsOf(band); !rest.empty(); rest.DropWord()) {
      const Word offered = in_use || closed_[arc] != 0 ? 0 : available_.row(arc)[rest.word()];
      Word& unused = unused_.row(arc)[rest.word()];
      unused = (unused & ~rest.mask()) | (offered & rest.mask());
    }
    for (int colour = first_colours_[band]; colour < first_colours_[band + 1]; ++colour) {
      unused_colours_.Set(arc, colour, !in_use && IsOffered(arc, wavelength_of(colour)));
    }
  }
}

void Spectrum::SetLit(std::span<const ArcId> arcs, int wavelength, bool lit) {
  for (const ArcId arc : arcs) {
    BANDWAY_CHECK(IsLit(arc, wavelength) != lit && available_.Test(arc, wavelength));
    lit_.Set(arc, wavelength, lit);
    free_.Set(arc, wavelength, !lit && closed_[arc] == 0);
    lit_counts_[arc] += lit ? 1 : -1;
  }
}

void Spectrum::SetClosed(ArcId arc, bool closed) {
  closed_[arc] = closed ? 1 : 0;
  const int wavelengths = (static_cast<int>(first_colours_.size()) - 1) * band_size_;
  for (int w = 0; w < wavelengths; ++w) {
    free_.Set(arc, w, !IsLit(arc, w) && IsOffered(arc, w));
    unused_.Set(arc, w, !IsBandInUse(arc, w / band_size_) && IsOffered(arc, w));
  }
  for (int colour = 0; colour < colours(); ++colour) {
    unused_colours_.Set(
        arc, colour, !IsBandInUse(arc, band_of(colour)) && IsOffered(arc, wavelength_of(colour)));
  }
}

void Spectrum::Clear() {
  free_ = unused_ = available_;
  unused_colours_ = available_colours_;
  lit_.Clear();
  bands_in_use_.Clear();
  std::ranges::fill(closed_, 0);
  std::ranges::fill(lit_counts_, 0);
  std::ranges::fill(band_counts_, 0);
}

}  // namespace bandway
