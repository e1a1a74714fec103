#include "core/search/explain/explainer.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/search/explain/cuts.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// How many links or nodes a message names. The lists beside it hold them all.
constexpr size_t kNamedInMessage = 4;

std::string Name(const Network& network, NodeId node) { return Quote(network.node(node).name); }
std::string Name(const Network& network, ArcId arc) {
  return Quote(network.link(LinkOf(arc)).name);
}

template <typename Id>
std::string Names(const Network& network, const std::vector<Id>& ids) {
  std::string names;
  for (size_t i = 0; i < std::min(ids.size(), kNamedInMessage); ++i) {
    absl::StrAppend(&names, i > 0 ? ", " : "", Name(network, ids[i]));
  }
  if (ids.size() <= kNamedInMessage) return names;
  return absl::StrCat(names, " and ", ids.size() - kNamedInMessage, " more");
}

std::string Ends(const Network& network, const Query& query) {
  return absl::StrCat("from ", Name(network, query.source), " to ",
                      Name(network, query.destination));
}

bool IsConstrained(const Query& query) {
  return query.excluded != nullptr || query.limits != Limits() || !query.via.empty();
}

Metres LongestSegment(const Network& network, const Route& route) {
  Metres longest = 0;
  route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
    longest = std::max(longest, network.Length(arcs).value_or(0));
  });
  return longest;
}

Noise NoisiestSegment(const Network& network, const Route& route) {
  Noise most = 0;
  route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
    most = std::max(most, network.NoiseOf(arcs));
  });
  return most;
}

}  // namespace

// A limit, as users know it.
struct Explainer::Limit {
  std::string Format(int64_t amount) const {
    return in_metres ? absl::StrFormat("%.15g", ToKm(amount)) : absl::StrCat(amount);
  }

  const char* name;
  bool in_metres;
  std::optional<int64_t> bound;
  void (*set)(Query&, std::optional<int64_t>);
  int64_t (*spent_by)(const Network&, const Route&);
};

Explainer::Explainer(const State& state, const Query& query, Subject subject)
    : state_(state), network_(state.network()), query_(query), subject_(std::move(subject)) {
  if (query_.budget == nullptr) query_.budget = &own_budget_;
}

Blocked Explainer::Explain(SearchResult result) {
  std::optional<Blocked> blocked = ByLinks();
  if (blocked) return *blocked;
  if (result == SearchResult::kGaveUp) {
    return {BlockReason::kSearchLimit,
            absl::StrCat("the search for ", subject_.pair.empty() ? "a " : "", Wanted(),
                         " gave up; that does not rule out an answer")};
  }
  blocked = BySearching();
  if (blocked->reason != BlockReason::kSearchLimit) AddLeastNoise(*blocked);
  return *blocked;
}

Blocked Explainer::BySearching() {
  std::optional<Blocked> blocked;
  for (const auto cause :
       {&Explainer::ByConverters, &Explainer::ByDisjointness, &Explainer::ByConstraints}) {
    if (!blocked && !gave_up_) blocked = (this->*cause)();
  }
  if (blocked) return *blocked;
  if (!gave_up_) blocked = ByBandsOrSignal();
  if (!gave_up_) return *blocked;
  return {BlockReason::kSearchLimit,
          absl::StrCat("found no ", Wanted(), ", and the search for the cause gave up")};
}

std::string Explainer::Wanted() const {
  const bool is_symmetric = query_.directions == Directions::kSymmetric;
  return absl::StrCat(subject_.pair.empty() ? "free route" : subject_.pair, " ",
                      Ends(network_, query_),
                      query_.directions == Directions::kOneWay ? "" : " and back",
                      is_symmetric ? " on the same wavelengths" : "");
}

bool Explainer::Fits(FindLegs find, Query query, bool best) {
  query.any_will_do = !best;
  const SearchResult result = find(query, legs_);
  gave_up_ = gave_up_ || result == SearchResult::kGaveUp;
  return result == SearchResult::kFound;
}

Query Explainer::Generous(bool constrained) const {
  Query query = query_;
  query.ignore_converters = true;
  if (constrained) return query;
  query.excluded = nullptr;
  query.limits = {};
  query.via = {};
  return query;
}

Blocked Explainer::ByCut(BlockReason reason, const char* fault, std::vector<ArcId> cut) const {
  const bool has_closed = reason != BlockReason::kNoRoute && state_.state_of(cut) != LinkState::kUp;
  return {reason,
          absl::StrCat("every way ", Ends(network_, query_), " crosses ", fault,
                       has_closed ? ", or one that is not up: " : ": ", Names(network_, cut)),
          std::move(cut)};
}

std::optional<Blocked> Explainer::ByLinks() const {
  if (!network_.Connected(query_.source, query_.destination)) {
    return Blocked{BlockReason::kNoRoute, absl::StrCat("no links lead ", Ends(network_, query_))};
  }
  const auto is_up = [&](ArcId arc) { return state_.state_of(LinkOf(arc)) == LinkState::kUp; };
  std::vector<ArcId> cut;
  if (!state_.link_states().empty()) cut = FindCut(network_, query_, is_up);
  if (!cut.empty()) return ByCut(BlockReason::kNoRoute, "a link that is down or draining", cut);

  cut = FindCut(network_, query_,
                [&](ArcId arc) { return query_.HasRoomOn(state_.spectrum(), arc); });
  if (cut.empty()) return std::nullopt;
  constexpr std::array kFaults = {"a full link", "a link that is full in at least one direction",
                                  "a link with no wavelength that is free in both directions"};
  return ByCut(BlockReason::kNoWavelength, kFaults[static_cast<size_t>(query_.directions)], cut);
}

std::optional<Blocked> Explainer::ByConverters() {
  const auto is_limited = [](const NodeSpec& node) { return node.converters.has_value(); };
  if (std::ranges::none_of(network_.spec().nodes, is_limited) ||
      !Fits(subject_.find, Generous(/*constrained=*/true), /*best=*/true)) {
    return std::nullopt;
  }
  std::vector<NodeId> taken;
  std::vector<NodeId> sites;
  Blocked blocked = {BlockReason::kNoConverter};
  for (const Way& leg : legs_) {
    for (const NodeId site : ConversionSites(network_, leg)) {
      taken.push_back(site);
      if (std::ranges::count(taken, site) <= query_.FreeConverters(state_, site)) continue;
      blocked.nodes.push_back(site);
      if (std::ranges::count(sites, site) == 0) sites.push_back(site);
    }
  }
  blocked.message =
      absl::StrCat("too few converters are free for ", subject_.pair.empty() ? "a " : "", Wanted(),
                   "; ", blocked.nodes.size(), " more would do, at ", Names(network_, sites));
  return blocked;
}

std::optional<Blocked> Explainer::ByDisjointness() {
  if (subject_.pair.empty() || !Fits(subject_.find_one_leg, Generous(/*constrained=*/true))) {
    return std::nullopt;
  }
  Blocked blocked = ByOneConstraint().value_or(
      Blocked{.message = absl::StrCat("there is a free route, but there are no ", Wanted(),
                                      IsConstrained(query_) ? " within the constraints" : "")});
  return Blocked{BlockReason::kNoDisjointPath, std::move(blocked.message)};
}

std::optional<Blocked> Explainer::ByConstraints() {
  if (!IsConstrained(query_) || !Fits(subject_.find_one_leg, Generous(/*constrained=*/false))) {
    return std::nullopt;
  }
  if (std::optional<Blocked> blocked = ByOneConstraint()) return blocked;
  return Blocked{BlockReason::kConstraints,
                 absl::StrCat("found no ", Wanted(), " within all the constraints",
                              gave_up_ ? "; the search for the one in the way gave up"
                                       : ", and dropping any one of them is not enough")};
}

std::optional<Blocked> Explainer::ByOneConstraint() {
  const auto blocked = [&](const auto&... why) {
    return Blocked{BlockReason::kConstraints, absl::StrCat("found no ", Wanted(), " ", why...)};
  };
  using Amount = std::optional<int64_t>;
  const std::array limits = {
      Limit{"max_hops", false, query_.limits.hops, [](Query& q, Amount n) { q.limits.hops = n; },
            [](const Network&, const Route& route) -> int64_t { return route.hops(); }},
      Limit{"max_length_km", true, query_.limits.length,
            [](Query& q, Amount n) { q.limits.length = n; },
            [](const Network& network, const Route& route) {
              return network.Length(route.arcs).value_or(0);
            }},
      Limit{"max_conversions", false, query_.limits.conversions,
            [](Query& q, Amount n) { q.limits.conversions = n; },
            [](const Network&, const Route& route) -> int64_t { return route.conversions(); }}};
  for (const Limit& limit : limits) {
    if (const std::optional<std::string> why = Loosen(limit)) return blocked("within ", *why);
  }

  Query relaxed = query_;
  relaxed.via = {};
  if (!query_.via.empty() && Fits(subject_.find, relaxed)) {
    return blocked("by way of ",
                   Names(network_, std::vector(query_.via.begin(), query_.via.end())));
  }
  relaxed = query_;
  relaxed.excluded = nullptr;
  if (query_.excluded != nullptr && Fits(subject_.find, relaxed, /*best=*/true)) {
    std::vector<ArcId> arcs;
    for (const Way& leg : legs_) {
      std::ranges::copy_if(leg.forward.arcs, std::back_inserter(arcs), [&](ArcId arc) {
        const auto same_link = [arc](ArcId named) { return LinkOf(named) == LinkOf(arc); };
        return query_.Excludes(arc) && std::ranges::none_of(arcs, same_link);
      });
    }
    Blocked result =
        blocked("clear of ", query_.exclusions, "; the best uses ", Names(network_, arcs));
    result.arcs = std::move(arcs);
    return result;
  }
  const Limit reach = {"reach_km", true, query_.Reach(network_),
                       [](Query& q, Amount n) { q.limits.reach = n, q.ignore_reach = !n; },
                       LongestSegment};
  const std::optional<std::string> why = Loosen(reach);
  return why ? std::optional(blocked("within the network's ", *why)) : std::nullopt;
}

std::optional<int64_t> Explainer::LeastEnough(const Limit& limit) {
  if (!limit.bound) return std::nullopt;
  Query query = query_;
  int64_t too_low = *limit.bound;
  int64_t enough = 0;
  const auto is_enough = [&](std::optional<int64_t> bound) {
    limit.set(query, bound);
    if (!Fits(subject_.find, query)) return false;
    enough = 0;
    for (const Way& leg : legs_) {
      enough = std::max(
          {enough, limit.spent_by(network_, leg.forward), limit.spent_by(network_, leg.reverse)});
    }
    return true;
  };
  if (!is_enough(std::nullopt)) return std::nullopt;
  // Halving alone would go on to the last metre, so every other try asks if any better is left.
  gave_up_ = false;
  for (bool halve = false; too_low + 1 < enough && !gave_up_; halve = !halve) {
    const int64_t bound = halve ? (too_low + enough) / 2 : enough - 1;
    if (!is_enough(bound)) too_low = bound;
  }
  return enough;
}

std::optional<std::string> Explainer::Loosen(const Limit& limit) {
  const std::optional<int64_t> least = LeastEnough(limit);
  if (!least) return std::nullopt;
  const std::string enough = limit.Format(*least);
  const std::string given = absl::StrCat(limit.name, " ", limit.Format(*limit.bound), "; ");
  if (!gave_up_) return absl::StrCat(given, "the least that would do is ", enough);
  return absl::StrCat(given, enough, " would do, and the search for less gave up");
}

std::string Explainer::Mode() const {
  return absl::StrCat("mode ", Quote(network_.name_of(query_.mode)), ", which needs ",
                      network_.signal()->need_db(query_.mode), " dB with the margin");
}

void Explainer::AddLeastNoise(Blocked& blocked) {
  blocked.least_noise = LeastEnough(
      {"noise", false, query_.MostNoise(network_),
       [](Query& q, std::optional<int64_t> n) { q.limits.noise = n, q.ignore_noise = !n; },
       NoisiestSegment});
  if (!blocked.least_noise) return;
  if (blocked.reason != BlockReason::kNoise) {
    absl::StrAppend(&blocked.message, ". As things are, there is too much noise for ", Mode());
  }
  const Signal& signal = *network_.signal();
  const std::optional<ModeId> fastest = signal.FastestMode(*blocked.least_noise);
  absl::StrAppend(
      &blocked.message, "; the best GSNR ",
      gave_up_ ? "found before the search gave up" : "to be had", " is ",
      signal.GsnrDb(*blocked.least_noise), " dB, and ",
      fastest ? absl::StrCat("the fastest mode that fits is ", Quote(signal.mode(*fastest).name))
              : "no mode fits");
}

Blocked Explainer::ByBandsOrSignal() {
  std::vector<ArcId> cut = FindCutOfBands(state_, query_.source, query_.destination);
  if (cut.empty() && query_.directions != Directions::kOneWay) {
    cut = FindCutOfBands(state_, query_.destination, query_.source);
  }
  if (!cut.empty()) {
    return ByCut(BlockReason::kNoWaveband,
                 "a link that is full or whose free wavelengths are in bands that lead elsewhere",
                 cut);
  }
  Query unlimited = Generous(/*constrained=*/false);
  unlimited.ignore_reach = unlimited.ignore_noise = true;
  if ((!network_.reach() && !network_.signal()) || !Fits(subject_.find_one_leg, unlimited)) {
    return {BlockReason::kNoWaveband,
            absl::StrCat("found no ", Wanted(), ": each direction has routes, but no two over the ",
                         "same links have the bands that they need")};
  }
  unlimited.ignore_noise = false;
  if (network_.signal() && (!network_.reach() || !Fits(subject_.find_one_leg, unlimited))) {
    return {BlockReason::kNoise,
            absl::StrCat("found no ", Wanted(), " with little enough noise for ", Mode())};
  }
  Blocked blocked = ByOneConstraint().value_or(
      Blocked{BlockReason::kConstraints,
              absl::StrCat("found no ", Wanted(), " within the network's reach_km ",
                           *network_.spec().reach_km)});
  gave_up_ = false;  // The reason is proven, whatever became of the search for the least reach.
  return blocked;
}

}  // namespace bandway
