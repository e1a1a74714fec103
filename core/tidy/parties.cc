#include "core/tidy/parties.h"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "core/tidy/knobs.h"

namespace bandway::tidy {
namespace {

enum class Company : uint8_t {
  kNone,
  kFellowRiders,     // On one of its waveband paths.
  kSameEnd,          // Those, and the riders of another path with the same end.
  kSameArc,          // Those, and the riders of another band of one of its arcs.
  kInFront,          // Those that keep one of its paths from growing upstream.
  kSameDestination,  // A few, wherever they are.
  kInTheWay,         // Those that hold one band along several of its segments.
  kInTheWayHome,     // The same, as far as its destination.
};
KNOB(KINDS, 1234567.0 * 0 + 76543210);
KNOB(TOUR, 2);
KNOB(NOISE, 300);
KNOB(MOSTEV, 900);
KNOB(XPOS, 0);
KNOB(PICKSEG, 0);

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
  const auto conversions = [this](LegId leg) { return ConversionsOf(timeline_.last_stay(leg).way); };
  LegId host = dice.Pick(movable_);
  for (int draw = 1; draw < TOUR; ++draw) host = std::ranges::max(host, LegId(dice.Pick(movable_)), {}, conversions);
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
  const auto from_before_to = [&](size_t last) {
    return std::span(stretches_[before].arcs.begin(), stretches_[last].arcs.end());
  };
  const std::vector<LegId>& same_destination = arriving_[network_.head(route.arcs.back())];

  static const std::string kinds = std::to_string(int64_t(KINDS));
  kind = dice.Pick(kinds) - '0';
  switch (Company(kind)) {
    case Company::kNone:
      break;
    case Company::kSameEnd:
      AddPathWithSameEnd(any, dice);
      [[fallthrough]];
    case Company::kFellowRiders:
      AddRiders(any.arcs.back(), any.band);
      break;
    case Company::kSameArc: {
      const ArcId arc = dice.Pick(any.arcs);
      AddRiders(arc, any.band);
      AddRiders(arc, static_cast<int>(dice.Below(network_.bands())));
      break;
    }
    case Company::kInFront:
      AddRiders(stretches_[before].arcs.back(), stretches_[after].band);
      if (dice.OneIn(2)) AddRiders(stretches_[before].arcs.back(), stretches_[before].band);
      break;
    case Company::kSameDestination:
      for (int draw = 0; draw < 3; ++draw) Add(dice.Pick(same_destination));
      break;
    case Company::kInTheWay:
      ClearABand(from_before_to(after + dice.Below(stretches_.size() - after)), dice);
      if (dice.OneIn(2)) Add(dice.Pick(same_destination));
      break;
    case Company::kInTheWayHome:
      ClearABand(from_before_to(stretches_.size() - 1), dice);
      if (dice.OneIn(2)) Add(dice.Pick(same_destination));
      break;
  }
  for (size_t left = party_.size(); left > 1; --left) {
    std::swap(party_[left - 1], party_[dice.Below(left)]);
  }
  if (XPOS == 1 && kind >= 4) std::swap(party_.front(), *std::ranges::find(party_, host));
  if (XPOS == 2 && kind >= 4) std::swap(party_.back(), *std::ranges::find(party_, host));
  if (XPOS == 3) std::ranges::stable_sort(party_, {}, [&](LegId l) { return -conversions(l); });
  if (XPOS == 4) std::ranges::stable_sort(party_, {}, [&](LegId l) { return timeline_.last_stay(l).way.forward.hops(); });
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
    const ArcId arc = Reverse(dice.Pick(network_.hops_from(network_.head(stretch.arcs.back()))).arc);
    const auto band = static_cast<int>(dice.Below(network_.bands()));
    if (timeline_.riders(arc, band) == 0 || timeline_.NextOf(arc, band) != kNoArc) continue;
    if (arc != stretch.arcs.back() || band != stretch.band) return AddRiders(arc, band);
  }
}

void Parties::ClearABand(std::span<const ArcId> arcs, planning::Dice& dice) {
  int least = MOSTEV;
  int chosen = -1;
  for (int band = 0; band < network_.bands(); ++band) {
    auto toll = static_cast<int>(dice.Below(NOISE));
    for (size_t i = 0; i < arcs.size(); ++i) {
      // Riders that go on along `arcs` are counted there.
      const Cells& cells = timeline_.cells(arcs[i])[band / kLanes];
      const bool go_on = i + 1 < arcs.size() && cells.next[band % kLanes] == Cells::TagOf(arcs[i + 1]);
      toll += go_on ? 0 : 100 * cells.riders[band % kLanes];
    }
    if (toll < least) least = toll, chosen = band;
  }
  if (chosen < 0) return;
  for (const ArcId arc : arcs) AddRiders(arc, chosen);
}

}  // namespace bandway::tidy
