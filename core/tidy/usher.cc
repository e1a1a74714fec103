#include "core/tidy/usher.h"

#include <algorithm>

#include "core/provision/moves.h"

namespace bandway::tidy {
namespace {

// What a wavelength on an arc is worth to others, when it is left stranded.
int StrandedPrice(int taken, int wavelengths) {
  const double use = 1.0 * taken / wavelengths;
  return 8 + static_cast<int>(60 * use * use * use);
}

bool HoldsACellTwice(const Stay& stay) {
  for (auto hold = stay.holds.begin(); hold != stay.holds.end(); ++hold) {
    if (std::ranges::find(stay.holds.begin(), hold, hold->cell, &Hold::cell) != hold) return true;
  }
  return false;
}

}  // namespace

Usher::Usher(const Timeline& timeline) : timeline_(timeline), network_(timeline.network()) {
  for (const NodeId node : network_.nodes()) {
    const std::optional<int> converters = network_.node(node).converters;
    const int64_t arrivals = std::ssize(network_.hops_from(node)) * network_.wavelengths();
    scarce_.push_back(converters < arrivals ? converters : std::nullopt);
  }
}

Stay Usher::AsLit(LegId leg, const Leg& records, const State& state) {
  Stay stay = {.leg = leg};
  for (const Lightpath& record : records) {
    const Route& route = state.lightpaths().Find(record.id)->route;
    (&record == records.data() ? stay.way.forward : stay.way.reverse) = route.WithoutPaths();
    route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      const std::vector<ArcId>& whole = state.waveband_paths().Find(segment.path)->arcs;
      path_.assign(std::ranges::find(whole, arcs.front()), whole.end());
      HoldSegment(segment.wavelength, segment.hops, stay);
    });
  }
  BANDWAY_CHECK(HoldConverters(stay, 1));
  return stay;
}

std::optional<Stay> Usher::Seat(LegId leg, const Way& way, bool symmetric, Time time) {
  Stay stay = {.leg = leg, .way = way};
  auto& [forward, reverse] = stay.way;
  stay.holds.reserve(forward.arcs.size() * (symmetric ? 2 : 1) + reverse.arcs.size());
  if (!ChooseWavelengths(forward, symmetric, time) || !ChooseWavelengths(reverse, false, time)) {
    return std::nullopt;
  }
  if (symmetric) reverse = Mirrored(forward);
  if (!HoldRoute(forward, time, stay) || !HoldRoute(reverse, time, stay) || HoldsACellTwice(stay) ||
      !HoldConverters(stay, time)) {
    return std::nullopt;
  }
  return stay;
}

int Usher::CountConverters(NodeId node, Time time) {
  seats_.assign(*scarce_[node], 0);
  timeline_.NoteSeats(timeline_.CellOf(node), seats_);
  return static_cast<int>(std::ranges::count_if(seats_, [=](Time taken) { return taken < time; }));
}

bool Usher::ChooseWavelengths(Route& route, bool mirrored, Time time) {
  std::span<const ArcId> rest = route.arcs;
  for (Segment& segment : route.segments) {
    const int band = network_.band_of(segment.wavelength);
    seats_.assign(network_.band_size(), 0);
    for (const ArcId arc : rest.first(segment.hops)) {
      timeline_.NoteSeats(timeline_.CellOf(arc, band), seats_);
      if (mirrored) timeline_.NoteSeats(timeline_.CellOf(Reverse(arc), band), seats_);
    }
    const auto seat = std::ranges::min_element(seats_);
    if (*seat >= time) return false;
    segment.wavelength = band * network_.band_size() + static_cast<int>(seat - seats_.begin());
    rest = rest.subspan(segment.hops);
  }
  return true;
}

void Usher::HoldSegment(int wavelength, int hops, Stay& stay) const {
  const int band = network_.band_of(wavelength);
  const int seat = wavelength % network_.band_size();
  int upstream = 0;
  for (int i = 0; i < std::ssize(path_); ++i) {
    stay.holds.push_back({.cell = timeline_.CellOf(path_[i], band),
                          .seat = i < hops ? seat : Hold::kUnlit,
                          .previous = i > 0 ? path_[i - 1] : kNoArc,
                          .next = i + 1 < std::ssize(path_) ? path_[i + 1] : kNoArc,
                          .upstream = upstream});
    upstream += StrandedPrice(timeline_.taken(path_[i]), network_.wavelengths());
  }
}

bool Usher::HoldRoute(const Route& route, Time time, Stay& stay) {
  bool has_loop = false;
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    const int band = network_.band_of(segment.wavelength);
    const bool may_drop = network_.mid_band_drop() && &segment == &route.segments.back();
    const auto next_of = [&](ArcId arc) {
      const bool is_held = timeline_.cells(arc)[band / kLanes].held[band % kLanes] >= time;
      return may_drop && is_held ? timeline_.NextOf(arc, band) : kNoArc;
    };
    path_.clear();
    for (ArcId arc = arcs.front(); arc != kNoArc && !has_loop;) {
      has_loop = std::ranges::any_of(
          path_, [&](ArcId earlier) { return network_.tail(earlier) == network_.head(arc); });
      path_.push_back(arc);
      arc = path_.size() < arcs.size() ? arcs[path_.size()] : next_of(arc);
    }
    HoldSegment(segment.wavelength, segment.hops, stay);
  });
  return !has_loop;
}

bool Usher::HoldConverters(Stay& stay, Time time) {
  for (const NodeId node : ConversionSites(network_, stay.way)) {
    if (!scarce_[node]) continue;
    const CellId cell = timeline_.CellOf(node);
    seats_.assign(*scarce_[node], 0);
    timeline_.NoteSeats(cell, seats_);
    for (const Hold& own : stay.holds) {
      if (own.cell == cell) seats_[own.seat] = kForever;
    }
    const auto seat = std::ranges::min_element(seats_);
    if (seat == seats_.end() || *seat >= time) return false;
    stay.holds.push_back({cell, static_cast<int32_t>(seat - seats_.begin())});
  }
  return true;
}

}  // namespace bandway::tidy
