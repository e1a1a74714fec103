#include "core/audit/pairs.h"

#include <algorithm>
#include <functional>
#include <iterator>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/audit/sorting.h"

namespace bandway::audit {
namespace {

using Pair = std::pair<size_t, size_t>;  // The lower first.

class PairChooser {
 public:
  PairChooser(const Network& network, std::span<const CutResult> singles)
      : singles_(singles), cuts_of_(network.link_count()) {
    for (size_t i = 0; i < singles.size(); ++i) {
      if (!singles[i].cut.links.empty()) busiest_.push_back(i);
      for (const LinkId link : singles[i].cut.links) cuts_of_[link].push_back(i);
    }
    StableSort(busiest_, std::greater(), [&](size_t i) { return singles[i].counts.hit; });
  }

  // Counts without listing, since a large network has billions.
  int64_t Possible() const {
    const auto pairs_of = [](int64_t count) { return count * (count - 1) / 2; };
    const int64_t idle = std::ranges::count_if(busiest_, [&](size_t i) { return IsIdle(i); });
    absl::flat_hash_set<Pair> nested;
    for (const size_t inner : busiest_) {
      for (const size_t outer : cuts_of_[singles_[inner].cut.links.front()]) {
        if (outer != inner && !IsIdle(outer) && Holds(outer, inner)) {
          nested.insert(std::minmax(inner, outer));
        }
      }
    }
    return pairs_of(std::ssize(busiest_)) - pairs_of(idle) - std::ssize(nested);
  }

  std::vector<Pair> Choose(size_t most) const {
    std::vector<Pair> chosen = ByRefuge(most);
    const absl::flat_hash_set<Pair> taken(chosen.begin(), chosen.end());
    for (size_t later = 1; later < busiest_.size(); ++later) {
      for (size_t earlier = 0; earlier < later && !IsIdle(busiest_[earlier]); ++earlier) {
        if (chosen.size() == most) return chosen;
        const Pair pair = std::minmax(busiest_[earlier], busiest_[later]);
        if (!IsNested(pair) && !taken.contains(pair)) chosen.push_back(pair);
      }
    }
    return chosen;
  }

 private:
  bool IsIdle(size_t cut) const { return singles_[cut].hits.empty(); }
  bool Holds(size_t outer, size_t inner) const {
    return std::ranges::includes(singles_[outer].cut.links, singles_[inner].cut.links);
  }
  bool IsNested(Pair pair) const {
    return Holds(pair.first, pair.second) || Holds(pair.second, pair.first);
  }

  // How many circuits flee from one cut onto the link of the other that takes the most.
  int Fleeing(size_t from, size_t onto) const {
    const Refuges& refuges = singles_[from].refuges;
    int most = 0;
    for (const LinkId link : singles_[onto].cut.links) {
      const auto refuge = refuges.find(link);
      if (refuge != refuges.end()) most = std::max(most, refuge->second);
    }
    return most;
  }

  std::vector<Pair> ByRefuge(size_t most) const {
    std::vector<Pair> pairs;
    for (const size_t from : busiest_) {
      for (const auto& [link, circuits] : singles_[from].refuges) {
        for (const size_t onto : cuts_of_[link]) pairs.emplace_back(std::minmax(from, onto));
      }
    }
    std::ranges::sort(pairs);
    pairs.erase(std::ranges::unique(pairs).begin(), pairs.end());
    std::vector<std::pair<int, Pair>> likeliest;
    for (const auto& [one, other] : pairs) {
      if (IsNested({one, other})) continue;
      likeliest.emplace_back(-Fleeing(one, other) - Fleeing(other, one), Pair(one, other));
    }
    std::ranges::sort(likeliest);
    pairs.resize(std::min(most, likeliest.size()));
    for (size_t i = 0; i < pairs.size(); ++i) pairs[i] = likeliest[i].second;
    return pairs;
  }

  const std::span<const CutResult> singles_;
  std::vector<size_t> busiest_;  // The cuts that have links, by how many circuits they hit.
  IndexedVector<LinkId, std::vector<size_t>> cuts_of_;
};

bool Darkens(const CutResult& single, CircuitIndex circuit) {
  const auto hit = std::ranges::lower_bound(single.hits, circuit, {}, &Hit::circuit);
  return hit != single.hits.end() && hit->circuit == circuit && hit->fate == Fate::kDark;
}

PairResult TryPair(const Subject& subject, std::span<const CutResult> singles, Pair pair,
                   Sandbox& sandbox) {
  const CutResult& one = singles[pair.first];
  const CutResult& other = singles[pair.second];
  std::vector<LinkId> links;
  std::ranges::set_union(one.cut.links, other.cut.links, std::back_inserter(links));
  std::vector<Hit> hits = TryCut(subject, links, sandbox);
  for (const std::optional<NodeId>& node : {one.cut.node, other.cut.node}) {
    if (node) SetApartEndsAt(subject, *node, hits);
  }
  PairResult result = {pair.first, pair.second, CountsOf(hits)};
  for (Hit& hit : hits) {
    if (hit.fate != Fate::kDark || Darkens(one, hit.circuit) || Darkens(other, hit.circuit)) {
      continue;
    }
    result.only_together.push_back(std::move(hit));
  }
  return result;
}

}  // namespace

Pairs TryPairs(const Subject& subject, std::span<const CutResult> singles, size_t most,
               const Crew& crew) {
  const PairChooser chooser(subject.network(), singles);
  std::vector<Pair> chosen = chooser.Choose(most);
  std::ranges::sort(chosen);
  std::vector<PairResult> results(chosen.size());
  crew.begin(Stage::kPairs, chosen.size());
  crew.Share(chosen.size(), [&](Crew::NextJob next) {
    Sandbox sandbox(subject.Copy(), crew.stop);
    while (const std::optional<size_t> job = next()) {
      results[*job] = TryPair(subject, singles, chosen[*job], sandbox);
      crew.advance();
    }
  });

  std::erase_if(results, [](const PairResult& result) { return result.only_together.empty(); });
  StableSort(results, std::greater(), [&](const PairResult& result) {
    return DarkPriorities(subject, result.only_together);
  });
  return {chooser.Possible(), std::ssize(chosen), std::move(results)};
}

}  // namespace bandway::audit
