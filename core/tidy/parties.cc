#include "core/tidy/parties.h"

#include <algorithm>
#include <array>
#include <optional>

namespace bandway::tidy {
namespace {

// Who goes with the leg that is drawn first.
enum class Company : uint8_t {
  kNone,
  kSameEnd,          // The riders of one of its waveband paths, and of another with the same end.
  kSameArc,          // The riders of its own band and of another, on one of its arcs.
  kSameDestination,  // A few, wherever they are.
  kInTheWay,         // Those that hold one band along several of its segments.
  kInTheWayHome,     // The same, as far as its destination.
};
using enum Company;
constexpr std::array kCompanies = {kNone,     kSameEnd,  kSameArc,      kSameDestination,
                                   kInTheWay, kInTheWay, kInTheWayHome, kInTheWayHome};

}  // namespace

Parties::Parties(const Travellers& travellers, const Timeline& timeline)
    : travellers_(travellers),
      timeline_(timeline),
      network_(timeline.network()),
      arriving_(network_.node_count()) {
  for (const LegId id : IndexRange<LegId>{travellers.size()}) {
    const Traveller& traveller = travellers[id];
    if (!traveller.may_move) continue;
    movable_.push_back(id);
    arriving_[traveller.destination].push_back(id);
    if (traveller.leg.size() == 2) arriving_[traveller.source].push_back(id);
  }
}

std::span<const LegId> Parties::Choose(planning::Dice& dice) {
  const auto conversions = [this](LegId leg) {
    return ConversionsOf(timeline_.last_stay(leg).way);
  };
  const LegId one = dice.Pick(movable_);
  const LegId other = dice.Pick(movable_);
  const LegId host = conversions(other) > conversions(one) ? other : one;
  party_.assign(1, host);

  const Way& way = timeline_.last_stay(host).way;
  const Route& route = way.reverse.arcs.empty() || dice.OneIn(2) ? way.forward : way.reverse;
  stretches_.clear();
  route.ForEachSegment([this](const Segment& segment, std::span<const ArcId> arcs) {
    stretches_.push_back({arcs, network_.band_of(segment.wavelength)});
  });
  const Stretch& any = dice.Pick(stretches_);
  // The segments before and after one of its conversions, if it has any.
  const size_t before = dice.Below(std::max<size_t>(stretches_.size() - 1, 1));
  const size_t after = std::min(before + 1, stretches_.size() - 1);
  const std::vector<LegId>& same_destination = arriving_[network_.head(route.arcs.back())];

  switch (const Company company = dice.Pick(kCompanies)) {
    case kNone:
      break;
    case kSameEnd:
      AddPathWithSameEnd(any, dice);
      AddRiders(any.arcs.back(), any.band);
      break;
    case kSameArc: {
      const ArcId arc = dice.Pick(any.arcs);
      AddRiders(arc, any.band);
      AddRiders(arc, static_cast<int>(dice.Below(network_.bands())));
      break;
    }
    case kSameDestination:
      for (int draw = 0; draw < 3; ++draw) Add(dice.Pick(same_destination));
      break;
    case kInTheWay:
    case kInTheWayHome: {
      const size_t spared = company == kInTheWay ? dice.Below(stretches_.size() - after) : 0;
      ClearABand({stretches_[before].arcs.begin(), stretches_.rbegin()[spared].arcs.end()}, dice);
      if (dice.OneIn(2)) Add(dice.Pick(same_destination));
      break;
    }
  }
  return party_;
}

void Parties::Add(LegId leg) {
  if (!travellers_[leg].may_move || party_.size() == kLargestParty) return;
  if (std::ranges::find(party_, leg) == party_.end()) party_.push_back(leg);
}

void Parties::AddRiders(ArcId arc, int band) {
  timeline_.ForEachRider(arc, band, [this](LegId leg) { Add(leg); });
}

void Parties::AddPathWithSameEnd(const Stretch& stretch, planning::Dice& dice) {
  constexpr int kDraws = 20;
  for (int draw = 0; draw < kDraws; ++draw) {
    const ArcId arc =
        Reverse(dice.Pick(network_.hops_from(network_.head(stretch.arcs.back()))).arc);
    const auto band = static_cast<int>(dice.Below(network_.bands()));
    if (timeline_.riders(arc, band) == 0 || timeline_.NextOf(arc, band) != kNoArc) continue;
    if (arc != stretch.arcs.back() || band != stretch.band) return AddRiders(arc, band);
  }
}

void Parties::ClearABand(std::span<const ArcId> arcs, planning::Dice& dice) {
  // In hundredths of a rider. Chance adds up to two, so that the same band is not always chosen.
  constexpr int kRider = 100;
  int fewest = kRider * std::max(9, network_.band_size() + 2);
  std::optional<int> chosen;
  for (int band = 0; band < network_.bands(); ++band) {
    auto riders = static_cast<int>(dice.Below(2 * kRider));
    for (size_t i = 0; i < arcs.size() && riders < fewest; ++i) {
      // Those that go on along `arcs` are counted there.
      const int next = timeline_.cells(arcs[i])[band / kLanes].next[band % kLanes];
      if (i + 1 < arcs.size() && next == Cells::TagOf(arcs[i + 1])) continue;
      riders += kRider * timeline_.riders(arcs[i], band);
    }
    if (riders >= fewest) continue;
    fewest = riders;
    chosen = band;
  }
  if (!chosen) return;
  for (const ArcId arc : arcs) AddRiders(arc, *chosen);
}

}  // namespace bandway::tidy
