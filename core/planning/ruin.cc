#include "core/planning/ruin.h"

#include <algorithm>
#include <array>
#include <utility>

namespace bandway::planning {
namespace {

// What goes with a placed request. Each is listed as often as it paid off for the time it took.
enum class Company : uint8_t { kNone, kPath, kSameEnd, kTwoSameEnd, kSameArc, kInFront };
using enum Company;
constexpr std::array kCompanies = {kNone,    kNone,    kPath,    kPath,       kPath,
                                   kPath,    kSameEnd, kSameEnd, kSameEnd,    kSameEnd,
                                   kSameArc, kSameArc, kInFront, kTwoSameEnd, kInFront};

// How often to draw at random, when looking for something of a kind.
constexpr int kDraws = 8;

}  // namespace

Ruin::Ruin(const Draft& draft)
    : draft_(draft),
      network_(draft.state().network()),
      marks_(network_.node_count()),
      reached_by_(network_.node_count()) {}

const std::vector<RequestId>& Ruin::Choose(Dice& dice) {
  const RequestId request(dice.Below(draft_.problem().requests.size()));
  chosen_.assign(1, request);
  const Lightpath* lightpath = draft_.lightpath(request);
  if (lightpath != nullptr) {
    const int members = draft_.members(request);
    AddAround(
        draft_.lightpath(request, members > 1 ? static_cast<int>(dice.Below(members)) : 0)->route,
        dice);
  } else {
    MakeRoomFor(draft_.problem().requests[request].pair, dice);
  }
  AddUnplacedNearby(dice);
  Order(lightpath != nullptr ? 0 : 1, dice);
  return chosen_;
}

void Ruin::AddAround(const Route& route, Dice& dice) {
  const Company company = dice.Pick(kCompanies);
  if (company == kNone) return;
  const Segment& picked = dice.Pick(route.segments);
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    if (&segment != &picked) return;
    const NodeId end = network_.head(arcs.back());
    AddRiders(arcs, network_.band_of(segment.wavelength));
    if (company == kSameEnd || company == kTwoSameEnd) AddPathEndingAt(end, dice);
    if (company == kTwoSameEnd) AddPathEndingAt(end, dice);
    if (company == kSameArc) AddPathOn(dice.Pick(arcs), dice);
    if (company == kInFront) {
      AddPathInFrontOf(*draft_.state().waveband_paths().Find(segment.path), dice);
    }
  });
}

void Ruin::MakeRoomFor(NodePair pair, Dice& dice) {
  FindWay(pair);
  if (way_.empty()) return;
  if (dice.OneIn(2)) return AddPathEndingAt(pair.destination, dice);
  ArcId fullest = dice.Pick(way_);
  for (int draw = 0; draw < kDraws / 2; ++draw) {
    const ArcId arc = dice.Pick(way_);
    if (draft_.crossings(arc).size() > draft_.crossings(fullest).size()) fullest = arc;
  }
  AddPathOn(fullest, dice);
}

void Ruin::AddUnplacedNearby(Dice& dice) {
  if (draft_.unplaced().empty()) return;
  ++mark_;
  for (const RequestId request : chosen_) {
    const Lightpath* lightpath = draft_.lightpath(request);
    if (lightpath == nullptr) continue;
    for (const ArcId arc : lightpath->route.arcs) marks_[network_.head(arc)] = mark_;
  }
  const size_t most = chosen_.size() + 2;
  for (int draw = 0; draw < kDraws && chosen_.size() < most; ++draw) {
    const RequestId request = dice.Pick(draft_.unplaced());
    if (marks_[draft_.problem().requests[request].pair.destination] == mark_) Add(request);
  }
}

void Ruin::Order(size_t fixed, Dice& dice) {
  const std::span rest = std::span(chosen_).subspan(fixed);
  for (size_t left = rest.size(); left > 1; --left) {
    std::swap(rest[left - 1], rest[dice.Below(left)]);
  }
  if (dice.OneIn(2)) return;
  // Short lightpaths first, so that a path grows upstream from one source to the next.
  const auto hops = [this](RequestId request) {
    const Lightpath* lightpath = draft_.lightpath(request);
    return lightpath != nullptr ? lightpath->route.hops() : kMaxNodes;
  };
  for (auto next = rest.begin(); next != rest.end(); ++next) {
    std::rotate(std::ranges::upper_bound(rest.begin(), next, hops(*next), {}, hops), next,
                next + 1);
  }
}

bool Ruin::IsChosen(RequestId request) const {
  return std::ranges::find(chosen_, request) != chosen_.end();
}

void Ruin::Add(RequestId request) {
  if (chosen_.size() < kMaxRequestsInMove && !IsChosen(request)) chosen_.push_back(request);
}

void Ruin::AddRiders(std::span<const ArcId> arcs, int band) {
  for (const Draft::Crossing& crossing : draft_.crossings(arcs.back())) {
    if (crossing.band == band) Add(crossing.request);
  }
}

void Ruin::AddPathOn(ArcId arc, Dice& dice) {
  if (draft_.crossings(arc).empty()) return;
  const Draft::Crossing& crossing = dice.Pick(draft_.crossings(arc));
  AddRiders(SegmentOf(arc, crossing), crossing.band);
}

void Ruin::AddPathEndingAt(NodeId node, Dice& dice) {
  for (int draw = 0; draw < 3 * kDraws; ++draw) {
    const ArcId arc = AnyArcInto(node, dice);
    if (draft_.crossings(arc).empty()) continue;
    const Draft::Crossing& crossing = dice.Pick(draft_.crossings(arc));
    if (IsChosen(crossing.request)) continue;
    const std::span<const ArcId> arcs = SegmentOf(arc, crossing);
    if (arcs.back() == arc) return AddRiders(arcs, crossing.band);
  }
}

void Ruin::AddPathInFrontOf(const WavebandPath& path, Dice& dice) {
  for (int draw = 0; draw < kDraws; ++draw) {
    const ArcId own = dice.OneIn(2) ? path.arcs.front() : dice.Pick(path.arcs);
    const ArcId arc = AnyArcInto(network_.tail(own), dice);
    for (const Draft::Crossing& crossing : draft_.crossings(arc)) {
      if (crossing.band != path.band || IsChosen(crossing.request)) continue;
      return AddRiders(SegmentOf(arc, crossing), path.band);
    }
  }
}

ArcId Ruin::AnyArcInto(NodeId node, Dice& dice) const {
  return Reverse(dice.Pick(network_.hops_from(node)).arc);
}

std::span<const ArcId> Ruin::SegmentOf(ArcId arc, const Draft::Crossing& crossing) const {
  std::span<const ArcId> found;
  const Route& route = draft_.lightpath(crossing.request, crossing.member)->route;
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    if (std::ranges::find(arcs, arc) == arcs.end()) return;
    if (network_.band_of(segment.wavelength) == crossing.band) found = arcs;
  });
  return found;
}

void Ruin::FindWay(NodePair pair) {
  way_.clear();
  marks_[pair.source] = ++mark_;
  queue_.assign(1, pair.source);
  for (size_t next = 0; marks_[pair.destination] != mark_; ++next) {
    if (next == queue_.size()) return;
    for (const Hop& hop : network_.hops_from(queue_[next])) {
      if (std::exchange(marks_[hop.head], mark_) == mark_) continue;
      reached_by_[hop.head] = hop.arc;
      queue_.push_back(hop.head);
    }
  }
  for (NodeId node = pair.destination; node != pair.source; node = network_.tail(way_.back())) {
    way_.push_back(reached_by_[node]);
  }
}

}  // namespace bandway::planning
