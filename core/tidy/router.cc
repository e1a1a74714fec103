#include "core/tidy/router.h"

#include <algorithm>
#include <ranges>

#include "core/provision/risks.h"

namespace bandway::tidy {
namespace {

// A route that is longer than the present one by this many average links is not looked for.
constexpr int kLongestDetour = 5;
constexpr int kStepsPerFind = 400;

bool PassesInOrder(const Network& network, const Route& route, std::span<const NodeId> via) {
  for (const ArcId arc : route.arcs) {
    if (!via.empty() && network.head(arc) == via.front()) via = via.subspan(1);
  }
  return via.empty();
}

ArcWeights Extents(const Network& network) {
  return {network, [&](ArcId arc) { return ExtentOf(network, arc); }};
}

}  // namespace

Router::Router(const State& state, const Travellers& travellers, const Timeline& timeline)
    : state_(state),
      network_(state.network()),
      travellers_(travellers),
      timeline_(timeline),
      usher_(timeline),
      search_(timeline, usher_),
      atlas_(network_),
      from_source_(Extents(network_)),
      to_destination_(Extents(network_)) {
  for (const ArcId arc : network_.arcs()) {
    closed_.push_back(state.state_of(LinkOf(arc)) != LinkState::kUp ? 1 : 0);
    longest_detour_ += kLongestDetour * ExtentOf(network_, arc);
  }
  longest_detour_ /= std::ssize(closed_);
}

std::optional<Stay> Router::Find(LegId leg, const Wish& wish) {
  steps_ += kStepsPerFind;
  const Traveller& traveller = travellers_[leg];
  const LegQuery terms(state_, traveller.leg);
  Query query = terms.query();
  if (query.directions == Directions::kBoth && wish.lead == Wish::Lead::kBoth) {
    query.directions = Directions::kSymmetric;
  }
  Exclude(traveller, query);
  const ArcSet& excluded = *excluded_;
  const std::vector<ArcId>& present = timeline_.last_stay(leg).way.forward.arcs;
  const auto seat = [&]() -> std::optional<Stay> {
    if (!KeepsTerms(traveller, query)) return std::nullopt;
    return usher_.Seat(leg, way_, query.directions == Directions::kSymmetric, wish.time);
  };

  if (query.via.empty()) {
    const DistancesTo<uint32_t> before = from_source_.To(network_, query.source);
    const DistancesTo<uint32_t> after = to_destination_.To(network_, query.destination);
    const int64_t longest =
        std::min(traveller.longest, ExtentOf(network_, present) + longest_detour_);
    const Outcome outcome = FindWay(query, wish, [&](ArcId arc) {
      const int64_t extent = from_source_[arc];
      return excluded[arc] == 0 &&
             before[network_.tail(arc)] + extent + after[network_.head(arc)] <= longest;
    });
    if (outcome == Outcome::kNone) return std::nullopt;
    if (outcome == Outcome::kFound) {
      if (std::optional<Stay> stay = seat()) return stay;
    }
  }
  const Outcome outcome = FindWay(query, wish, [&](ArcId arc) {
    return excluded[arc] == 0 && std::ranges::find(present, arc) != present.end();
  });
  return outcome == Outcome::kFound ? seat() : std::nullopt;
}

void Router::Exclude(const Traveller& traveller, const Query& query) {
  excluded_ = &closed_;
  if (query.excluded == nullptr) return;
  excluded_ = &own_exclusions_;
  own_exclusions_ = *query.excluded;
  steps_ += std::ssize(closed_);
  for (const auto& [link, state] : state_.link_states())
    Risk{.links = {link}}.AddTo(own_exclusions_);
  for (const auto& [partner, kind] : traveller.partners) {
    for (const StayId stay : timeline_.itinerary(partner).subspan(1)) {
      for (const Risk& risk : RisksOf(network_, timeline_[stay].way.forward.arcs, kind, query)) {
        risk.AddTo(own_exclusions_);
      }
    }
  }
}

Router::Outcome Router::FindWay(const Query& query, const Wish& wish,
                                absl::FunctionRef<bool(ArcId)> may_cross) {
  const bool is_apart = query.directions == Directions::kBoth;
  const bool reverse_leads = is_apart && wish.lead == Wish::Lead::kReverse;
  Route& leader = reverse_leads ? way_.reverse : way_.forward;
  Route& follower = reverse_leads ? way_.forward : way_.reverse;
  const NodeId start = reverse_leads ? query.destination : query.source;
  const NodeId end = reverse_leads ? query.source : query.destination;
  const auto may_cross_back = [&](ArcId arc) { return may_cross(Reverse(arc)); };

  follower.Clear();
  const std::optional<int> price = search_.Find(
      {start, end, atlas_.distances.Hops(network_, start),
       reverse_leads ? may_cross_back : may_cross, query.directions == Directions::kSymmetric,
       wish.time, wish.prices, wish.ceiling, wish.first_band, query.mode},
      leader);
  if (!price) return Outcome::kNone;
  if (!is_apart) return Outcome::kFound;

  const auto retraces = [&](ArcId arc) {
    return std::ranges::count(leader.arcs, Reverse(arc)) > 0;
  };
  const bool follows =
      search_.Find({end, start, atlas_.distances.Hops(network_, end), retraces, false, wish.time,
                    wish.prices, wish.ceiling - *price, wish.first_band, query.mode},
                   follower) &&
      std::ranges::equal(leader.arcs, follower.arcs | std::views::reverse, {}, Reverse);
  return follows ? Outcome::kFound : Outcome::kUnfit;
}

bool Router::KeepsTerms(const Traveller& traveller, const Query& query) {
  resources_.Reset(network_, query, atlas_);
  return ExtentOf(network_, way_.forward.arcs) <= traveller.longest &&
         PassesInOrder(network_, way_.forward, query.via) && resources_.Allow(way_.forward) &&
         resources_.Allow(way_.reverse);
}

}  // namespace bandway::tidy
