// Thousands of small awkward networks under churn, with brute force and the checker as judges.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "core/check/rules.h"
#include "core/search/fast/round_search.h"
#include "core/state/transaction.h"
#include "core/state/usage.h"
#include "tests/support/awkward_networks.h"
#include "tests/support/brute_force.h"
#include "tests/support/lab.h"

namespace bandway::test {
namespace {

// How often each kind of case came up, so that a test can tell that it tested something.
struct WrwaCoverage {
  int converted = 0;
  int joined = 0;
  int resolved_clashes = 0;
  std::map<BlockReason, int> blocked;
};

// Whether arcs that `passable` accepts lead from the source to the destination.
template <typename Passable>
bool Reaches(const Network& network, const Query& query, Passable passable) {
  IndexedVector<NodeId, char> reached(network.node_count());
  reached[query.source] = 1;
  for (size_t pass = 0; pass < network.node_count(); ++pass) {
    for (const ArcId arc : network.arcs()) {
      if (reached[network.tail(arc)] && passable(arc)) reached[network.head(arc)] = 1;
    }
  }
  return reached[query.destination] != 0;
}

class Churn {
 public:
  Churn(const NetworkSpec& spec, Dice& dice, WrwaCoverage& coverage)
      : lab_(spec), network_(lab_.state.network()), dice_(dice), coverage_(coverage) {}

  void Run(int steps, bool constrained) {
    Request({NodeId(0), NodeId(1)});
    for (int step = 0; step < steps && !testing::Test::HasFailure(); ++step) {
      if (!lit_.empty() && dice_.OneIn(4)) {
        ReleaseOne();
      } else if (dice_.OneIn(10)) {
        ChangeAndTakeBack();
      } else {
        Request(RandomQuery(constrained));
      }
      CheckState();
    }
    while (!lit_.empty()) ReleaseOne();
    CheckEmpty();
  }

 private:
  Query RandomQuery(bool constrained) {
    const auto [source, destination] = dice_.Ends(network_);
    Query query = {source, destination};
    if (!constrained) return query;
    if (dice_.OneIn(3)) query.limits.hops = dice_.Between(1, 4);
    if (dice_.OneIn(3)) query.limits.length = ToMetres(dice_.Between(2, 12));
    if (dice_.OneIn(4)) query.limits.conversions = dice_.Below(2);
    if (dice_.OneIn(3)) {
      excluded_.clear();
      for (size_t i = 0; i < network_.arc_count(); ++i) excluded_.push_back(dice_.OneIn(6));
      query.excluded = &excluded_;
    }
    return query;
  }

  void Request(const Query& query) {
    const Snapshot before = lab_.state.ToSnapshot();
    const std::optional<Score> best = BestScore(before, query);
    const SearchResult result = lab_.Find(query);
    ASSERT_EQ(result, best ? SearchResult::kFound : SearchResult::kNone);
    if (!best) {
      if (query.excluded == nullptr && query.limits == Limits()) CheckExplanation(before, query);
      return;
    }
    const Route& route = lab_.route;
    ASSERT_EQ(Score::Of(route), *best) << lab_.Describe(route);
    EXPECT_EQ(network_.tail(route.arcs.front()), query.source);
    EXPECT_EQ(network_.head(route.arcs.back()), query.destination);
    EXPECT_FALSE(query.ExcludesAny(route.arcs));
    EXPECT_TRUE(!query.limits.length || network_.Length(route.arcs) <= query.limits.length);
    CheckTies(before, query);
    if (dice_.OneIn(4)) CheckSameAfterRestart(before, query);

    coverage_.converted += best->conversions > 0;
    coverage_.joined += best->new_links < best->hops;
    Route walk;
    Distances distances(network_);
    fast::RoundSearch::Create(lab_.state)->Find(lab_.state, query, distances, walk);
    coverage_.resolved_clashes += !network_.reach() && Score::Of(walk) != *best;
    lit_.push_back(lab_.state.Place(route));
  }

  // Each segment is the shortest of its cost between its ends, and a lone one has the lowest band.
  void CheckTies(const Snapshot& before, const Query& query) const {
    const Route& route = lab_.route;
    route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      Query part = query;
      part.source = network_.tail(arcs.front());
      part.destination = network_.head(arcs.back());
      const auto [length, wavelength] =
          BestSegment(before, part, {0, segment.path.valid() ? 0 : segment.hops, segment.hops});
      if (route.conversions() == 0) {
        EXPECT_EQ(network_.band_of(segment.wavelength), network_.band_of(wavelength));
      }
      // Elsewhere the shortest may be a drop in mid-band, or clash with another segment.
      const bool is_free_to_choose = !network_.mid_band_drop() && !network_.reach() &&
                                     !lab_.state.spectrum().has_unavailable_wavelengths();
      if (route.conversions() == 0 || is_free_to_choose) {
        EXPECT_EQ(network_.Length(arcs), length);
      }
    });
  }

  void CheckSameAfterRestart(Snapshot snapshot, const Query& query) const {
    std::ranges::reverse(snapshot.waveband_paths);
    const State restarted(std::move(snapshot));
    Route route;
    Search(restarted).Find(restarted, query, Policy::kWrwa, route);
    EXPECT_EQ(route, lab_.route);
  }

  void CheckExplanation(const Snapshot& snapshot, const Query& query) {
    const Blocked blocked = lab_.Explain(query);
    ++coverage_.blocked[blocked.reason];
    ASSERT_EQ(blocked.reason, TrueReason(snapshot, query));
    if (blocked.reason == BlockReason::kNoConverter) {
      NetworkSpec better = network_.spec();
      for (const NodeId node : blocked.nodes) {
        EXPECT_FALSE(lab_.state.has_free_converter(node));
        ++*better.nodes[node.value()].converters;
      }
      EXPECT_TRUE(BestScore({Build(better), snapshot.waveband_paths, snapshot.lightpaths}, query));
    }
    if (blocked.reason == BlockReason::kNoWavelength ||
        blocked.reason == BlockReason::kNoWaveband) {
      EXPECT_FALSE(Reaches(network_, query,
                           [&](ArcId arc) { return std::ranges::count(blocked.arcs, arc) == 0; }));
    }
    if (blocked.reason == BlockReason::kNoWavelength) {
      for (const ArcId arc : blocked.arcs) EXPECT_TRUE(IsFull(Usage(snapshot), arc));
    }
  }

  bool IsFull(const Usage& usage, ArcId arc) const {
    const size_t unavailable = network_.link(LinkOf(arc)).unavailable_wavelengths.size();
    return usage.of(arc).wavelengths + static_cast<int>(unavailable) == network_.wavelengths();
  }

  BlockReason TrueReason(const Snapshot& snapshot, Query query) const {
    const Usage usage(snapshot);
    if (!Reaches(network_, query, [](ArcId) { return true; })) return BlockReason::kNoRoute;
    if (!Reaches(network_, query, [&](ArcId arc) { return !IsFull(usage, arc); })) {
      return BlockReason::kNoWavelength;
    }
    query.ignore_converters = true;
    if (BestScore(snapshot, query)) return BlockReason::kNoConverter;
    query.ignore_reach = true;
    return BestScore(snapshot, query) ? BlockReason::kConstraints : BlockReason::kNoWaveband;
  }

  void ReleaseOne() {
    std::swap(lit_[dice_.Below(lit_.size())], lit_.back());
    std::vector<Lightpath> others = lab_.state.ToSnapshot().lightpaths;
    std::erase_if(others, [&](const Lightpath& lightpath) { return lightpath.id == lit_.back(); });
    lab_.state.Release(lit_.back());
    lit_.pop_back();
    EXPECT_EQ(lab_.state.ToSnapshot().lightpaths, others);
  }

  void ChangeAndTakeBack() {
    const Snapshot before = lab_.state.ToSnapshot();
    const IdSource ids = lab_.state.ids();
    Transaction transaction(lab_.state);
    for (const LightpathId id : lit_) {
      if (dice_.OneIn(3)) transaction.Release(id);
      if (lab_.Find(RandomQuery(false)) == SearchResult::kFound) {
        transaction.Place(lab_.route);
      }
    }
    Usage usage(before);
    usage.Apply(transaction.change());
    EXPECT_EQ(usage.totals(), lab_.state.totals());
    transaction.Rollback();
    EXPECT_EQ(lab_.state.ToSnapshot().lightpaths, before.lightpaths);
    EXPECT_EQ(lab_.state.ToSnapshot().waveband_paths, before.waveband_paths);
    EXPECT_EQ(lab_.state.ids(), ids);
  }

  void CheckState() const {
    const Snapshot snapshot = lab_.state.ToSnapshot();
    ASSERT_EQ(CheckRules(snapshot), absl::OkStatus());
    ASSERT_EQ(Usage(snapshot).totals(), lab_.state.totals());
  }

  void CheckEmpty() const {
    const State& state = lab_.state;
    const State fresh(state.shared_network());
    EXPECT_EQ(state.totals(), Totals());
    EXPECT_EQ(state.waveband_paths().size(), 0U);
    for (const NodeId node : network_.nodes()) {
      EXPECT_TRUE(state.rides_from(node).empty());
      EXPECT_EQ(state.conversions_at(node), 0);
    }
    EXPECT_TRUE(state.spectrum() == fresh.spectrum());
  }

  Lab lab_;
  const Network& network_;
  Dice& dice_;
  WrwaCoverage& coverage_;
  std::vector<LightpathId> lit_;
  ArcSet excluded_;
};

WrwaCoverage RunMany(NetworkSpec (*make_network)(Dice&), int networks, int steps,
                     bool constrained) {
  WrwaCoverage coverage;
  for (int seed = 0; seed < networks && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    Churn(make_network(dice), dice, coverage).Run(steps, constrained);
  }
  return coverage;
}

TEST(Property, AwkwardNetworks) {
  WrwaCoverage coverage = RunMany(AwkwardNetwork, 2000, 40, /*constrained=*/false);
  EXPECT_GT(coverage.converted, 1000);
  EXPECT_GT(coverage.joined, 1000);
  for (const BlockReason reason :
       {BlockReason::kNoRoute, BlockReason::kNoWavelength, BlockReason::kNoWaveband,
        BlockReason::kNoConverter, BlockReason::kConstraints}) {
    EXPECT_GT(coverage.blocked[reason], 100);
  }
}

TEST(Property, ExclusionsAndLimits) {
  EXPECT_GT(RunMany(AwkwardNetwork, 700, 40, /*constrained=*/true).converted, 100);
}

TEST(Property, WideSpectra) {
  EXPECT_GT(RunMany(WideNetwork, 100, 40, /*constrained=*/false).converted, 10);
}

TEST(Property, Clashes) {
  EXPECT_GT(RunMany(ClashingNetwork, 1000, 4, /*constrained=*/false).resolved_clashes, 10);
}

}  // namespace
}  // namespace bandway::test
