#include "core/provision/protection.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/provision/disjoint_routes.h"
#include "core/provision/risks.h"
#include "core/search/explain/explainer.h"

namespace bandway {
namespace {

constexpr int kMaxDepth = 64;

// A query with further exclusions, and fewer converters.
class NarrowedQuery {
 public:
  NarrowedQuery(const Network& network, const Query& query)
      : query_(query),
        excluded_(query.excluded != nullptr ? *query.excluded : ArcSet(network.arc_count())),
        withheld_(query.withheld.begin(), query.withheld.end()) {
    query_.excluded = &excluded_;
  }
  NarrowedQuery(const NarrowedQuery&) = delete;
  NarrowedQuery& operator=(const NarrowedQuery&) = delete;

  const Query& Without(std::span<const Risk> risks) {
    for (const Risk& risk : risks) risk.AddTo(excluded_);
    return query_;
  }
  const Query& Withhold(NodeId node, int converters) {
    withheld_.insert(withheld_.end(), converters, node);
    query_.withheld = withheld_;
    return query_;
  }

 private:
  Query query_;
  ArcSet excluded_;
  std::vector<NodeId> withheld_;
};

class PairSearch {
 public:
  PairSearch(Search& search, const State& state, const Query& query, Policy policy, Protection kind)
      : search_(search),
        state_(state),
        network_(state.network()),
        query_(query),
        policy_(policy),
        kind_(kind) {}

  SearchResult Run(ProtectedPair& pair) {
    Way& first = pair.working;
    Way& second = pair.backup;
    const SearchResult result = search_.Find(state_, query_, policy_, first);
    if (result == SearchResult::kNone) return result;
    if (result == SearchResult::kGaveUp || !FindBeside(first, query_, second)) {
      const auto routes =
          FindDisjointRoutes(network_, query_.source, query_.destination, SeparatesNodes(kind_),
                             [this](ArcId arc) { return IsUsable(arc); });
      if (!routes) return SearchResult::kNone;
      if (result == SearchResult::kGaveUp) return result;
      if (const SearchResult any = FindAnyPair(*routes, first, second); any != SearchResult::kFound)
        return any;
      if (!query_.any_will_do) Improve(first, second);
    }
    if (CostOf(second) < CostOf(first)) std::swap(first, second);
    return SearchResult::kFound;
  }

  // A risk that every way is proven to run. `way` is one of them.
  std::optional<Risk> FindUnavoidable(const Query& query, const Way& way) {
    std::vector<Risk> suspects = Risks(way.forward.arcs);
    Way detour;
    while (!suspects.empty() && *query.budget > 0) {
      Risk risk = std::move(suspects.front());
      suspects.erase(suspects.begin());
      NarrowedQuery without(network_, query);
      const SearchResult result =
          search_.Find(state_, without.Without({&risk, 1}), policy_, detour);
      if (result == SearchResult::kNone) return risk;
      if (result == SearchResult::kGaveUp) continue;
      std::erase_if(suspects, [&](const Risk& other) { return !other.Hits(detour.forward.arcs); });
    }
    return std::nullopt;
  }

 private:
  Cost CostOf(const Way& way) {
    return search_.ModelOf(network_, policy_).CostOf(state_, query_, way);
  }
  std::vector<Risk> Risks(std::span<const ArcId> arcs) const {
    return RisksOf(network_, arcs, kind_, query_);
  }
  bool IsUsable(ArcId arc) const {
    return !query_.Excludes(arc) && query_.HasRoomOn(state_.spectrum(), arc) &&
           query_.CanSpan(network_, arc);
  }

  bool Find(const Query& query, Way& way) {
    const SearchResult result = search_.Find(state_, query, policy_, way);
    is_proven_ = is_proven_ && result != SearchResult::kGaveUp;
    return result == SearchResult::kFound;
  }

  // Finds a way within `query` to go with `other`. Having no link in common, they can compete for
  // nothing but converters.
  bool FindBeside(const Way& other, const Query& query, Way& way) {
    NarrowedQuery apart(network_, query);
    for (const NodeId site : ConversionSites(network_, other)) {
      if (network_.node(site).converters) apart.Withhold(site, 1);
    }
    return search_.Find(state_, apart.Without(Risks(other.forward.arcs)), policy_, way) ==
           SearchResult::kFound;
  }

  // Steps 2 to 4. `first` is the best way.
  SearchResult FindAnyPair(const std::array<std::vector<ArcId>, 2>& routes, Way& first,
                           Way& second) {
    Query any = query_;
    any.any_will_do = true;
    const Way best = first;
    for (const std::vector<ArcId>& spared : routes) {
      NarrowedQuery apart(network_, any);
      if (search_.Find(state_, apart.Without(Risks(spared)), policy_, first) ==
              SearchResult::kFound &&
          FindBeside(first, any, second)) {
        return SearchResult::kFound;
      }
    }
    if (FindUnavoidable(any, best)) return SearchResult::kNone;
    if (Branch({&any, &any}, 0, first, second)) return SearchResult::kFound;
    return is_proven_ ? SearchResult::kNone : SearchResult::kGaveUp;
  }

  bool Branch(std::array<const Query*, 2> queries, int depth, Way& first, Way& second) {
    if (*query_.budget <= 0 || depth == kMaxDepth) return is_proven_ = false;
    if (!Find(*queries[0], first)) return false;
    if (FindBeside(first, *queries[1], second)) return true;
    if (!Find(*queries[1], second)) return false;

    std::array<NarrowedQuery, 2> yielding = {{{network_, *queries[0]}, {network_, *queries[1]}}};
    std::array<const Query*, 2> narrowed = {};
    const std::vector<Risk> risks = Risks(first.forward.arcs);
    const auto shared = std::ranges::find_if(
        risks, [&](const Risk& risk) { return risk.Hits(second.forward.arcs); });
    if (shared != risks.end()) {
      for (const size_t i : {0, 1}) narrowed[i] = &yielding[i].Without({&*shared, 1});
    } else if (const auto site = FindContestedSite(first, second)) {
      // The first takes fewer than it does now, or else the second has only the rest.
      const auto [node, taken] = *site;
      const std::array left = {taken - 1, query_.FreeConverters(state_, node) - taken};
      for (const size_t i : {0, 1}) {
        narrowed[i] =
            &yielding[i].Withhold(node, queries[i]->FreeConverters(state_, node) - left[i]);
      }
    } else {
      return true;
    }
    if (Branch({narrowed[0], queries[1]}, depth + 1, first, second)) return true;
    // At the root the two ways are alike, so the other branch is a mirror image.
    return depth > 0 && Branch({queries[0], narrowed[1]}, depth + 1, first, second);
  }

  // A node with too few converters for both, and how many the first takes there.
  std::optional<std::pair<NodeId, int>> FindContestedSite(const Way& first,
                                                          const Way& second) const {
    const std::vector<NodeId> sites = ConversionSites(network_, first);
    const std::vector<NodeId> others = ConversionSites(network_, second);
    for (const NodeId node : sites) {
      const auto taken = static_cast<int>(std::ranges::count(sites, node));
      if (taken + std::ranges::count(others, node) > query_.FreeConverters(state_, node)) {
        return std::pair(node, taken);
      }
    }
    return std::nullopt;
  }

  // Makes each way the best that goes with the other.
  void Improve(Way& first, Way& second) {
    Way candidate;
    for (int in_vain = 0; in_vain < 2; std::swap(first, second)) {
      const bool is_better =
          FindBeside(second, query_, candidate) && CostOf(candidate) < CostOf(first);
      if (is_better) std::swap(first, candidate);
      in_vain = is_better ? 1 : in_vain + 1;
    }
  }

  Search& search_;
  const State& state_;
  const Network& network_;
  const Query& query_;
  const Policy policy_;
  const Protection kind_;
  bool is_proven_ = true;  // Whether every branch that failed has no pair for certain.
};

}  // namespace

SearchResult FindPair(Search& search, const State& state, const Query& query, Policy policy,
                      Protection kind, ProtectedPair& pair) {
  return PairSearch(search, state, query, policy, kind).Run(pair);
}

Blocked ExplainNoPair(Search& search, const State& state, const Query& query, Policy policy,
                      Protection kind, SearchResult result) {
  const auto find = [&](const Query& relaxed, std::vector<Way>& legs) {
    ProtectedPair pair;
    const SearchResult found = FindPair(search, state, relaxed, policy, kind, pair);
    legs = {pair.working, pair.backup};
    return found;
  };
  const auto find_one_leg = [&](const Query& relaxed, std::vector<Way>& legs) {
    legs.resize(1);
    return search.Find(state, relaxed, policy, legs[0]);
  };
  constexpr std::array kKinds = {"", "link", "node", "risk", "node- and risk"};
  const std::string pair =
      absl::StrCat("two ", kKinds[static_cast<size_t>(kind)], "-disjoint routes");
  Blocked blocked = Explainer(state, query, {find, find_one_leg, pair}).Explain(result);
  if (blocked.reason != BlockReason::kNoDisjointPath) return blocked;

  Query generous = query;
  generous.ignore_converters = generous.any_will_do = true;
  Way way;
  if (search.Find(state, generous, policy, way) != SearchResult::kFound) return blocked;
  const std::optional<Risk> risk =
      PairSearch(search, state, generous, policy, kind).FindUnavoidable(generous, way);
  if (!risk) return blocked;
  absl::StrAppend(&blocked.message, "; as it is, every route uses ",
                  risk->Describe(state.network()));
  if (risk->node) {
    blocked.nodes = {*risk->node};
  } else {
    for (const LinkId link : risk->links) blocked.arcs.push_back(ForwardArc(link));
  }
  return blocked;
}

}  // namespace bandway
