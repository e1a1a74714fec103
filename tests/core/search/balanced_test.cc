// Cost models and the upstream move: by example, and against trying every route.
#include <gtest/gtest.h>

#include <algorithm>

#include "core/check/rules.h"
#include "core/search/labels/walker.h"
#include "core/search/search.h"
#include "core/state/transaction.h"
#include "tests/support/awkward_networks.h"
#include "tests/support/every_route.h"
#include "tests/support/lab.h"

namespace bandway::test {
namespace {

std::string PlaceBalanced(Lab& lab, const char* source, const char* destination,
                          Change* change = nullptr) {
  const Query query = lab.Between(source, destination);
  const SearchResult result =
      Search(lab.state).Find(lab.state, query, Policy::kBalanced, lab.route);
  if (result != SearchResult::kFound) return "blocked";
  lab.state.Place(lab.route, {}, change);
  return lab.Describe(lab.route);
}

TEST(Balanced, GrowsAPathUpstreamWhereWrwaIsBlocked) {
  NetworkSpec spec = SpecOf("A-B B-C C-D", 2, 2);
  for (NodeSpec& node : spec.nodes) node.converters = 0;
  Lab lab(spec);
  ASSERT_EQ(lab.Place("C", "D"), "C>D@0");
  ASSERT_EQ(lab.Place("A", "D"), "blocked");

  Change change;
  EXPECT_EQ(PlaceBalanced(lab, "A", "D", &change), "A>B>C>D@1");
  EXPECT_EQ(lab.DescribePaths(), "A>B>C>D#0");
  ASSERT_EQ(change.waveband_paths.size(), 1);
  const auto& [before, after] = change.waveband_paths[0];
  EXPECT_EQ(before.value().id, after.value().id);
  EXPECT_EQ(lab.Describe(before->arcs), "C>D");
  EXPECT_EQ(lab.Describe(after->arcs), "A>B>C>D");

  lab.state.Release(change.lightpaths[0].after->id);
  EXPECT_EQ(lab.DescribePaths(), "C>D#0");
}

TEST(Balanced, KeepsNewLinksOffThePathThatGrows) {
  NetworkSpec spec = SpecOf("S-X A-X X-D", 2, 2);
  for (NodeSpec& node : spec.nodes) node.converters = 0;
  Lab lab(spec);
  ASSERT_EQ(lab.Place("A", "D"), "A>X>D@0");
  EXPECT_EQ(PlaceBalanced(lab, "S", "D"), "blocked");  // Not S>X>A>X>D.
}

TEST(Balanced, ConvertsRatherThanGoFarRound) {
  std::string links = "A-B B-C A-1";
  for (int i = 1; i < 30; ++i) links += " " + std::to_string(i) + "-" + std::to_string(i + 1);
  Lab lab(SpecOf(links + " 30-C", 16, 16));
  lab.Place("A", "B");
  ASSERT_EQ(lab.Find(lab.Between("A", "C")), SearchResult::kFound);
  EXPECT_EQ(lab.route.hops(), 31);
  EXPECT_EQ(PlaceBalanced(lab, "A", "C"), "A>B@1 B>C@0");
}

TEST(CostModel, PricesEveryMoveOfARoute) {
  Lab lab(SpecOf("A-B B-C C-D D-E", 2, 2));
  lab.Place("A", "C");
  CostModel model(lab.state.network());
  model.hop = {10, 20, 40};
  model.stranded = {1, 2, 4};
  model.last_link = {100, 200};
  model.onward_link = {300, 400};
  model.conversion = 5000;
  ASSERT_EQ(lab.Find(lab.Between("B", "E")), SearchResult::kFound);
  EXPECT_EQ(model.CostOf(lab.state, {}, lab.route),
            model.CostOf(2 + 20 + 5000 + (10 + 300) + (10 + 100), 0));
}

// Any model that keeps to the contract.
CostModel RandomModel(const Network& network, Dice& dice) {
  CostModel model(network);
  for (size_t taken = 0; taken < model.hop.size(); ++taken) {
    model.hop[taken] = dice.Between(1, 9);
    model.stranded[taken] = network.mid_band_drop() ? 0 : dice.Between(0, model.hop[taken]);
  }
  for (size_t bands = 0; bands < model.last_link.size(); ++bands) {
    model.last_link[bands] = dice.Below(6);
    model.onward_link[bands] = model.last_link[bands] + dice.Below(12);
  }
  for (auto* prices : {&model.hop, &model.stranded, &model.last_link, &model.onward_link}) {
    std::ranges::sort(*prices);
  }
  model.conversion = dice.Below(40);
  model.first_wavelength = dice.Below(network.wavelengths());
  model.length_first = dice.OneIn(3);
  model.grows = !dice.OneIn(4);
  return model;
}

// How often each kind of case came up, so that a test can tell that it tested something.
struct Coverage {
  int converted = 0;
  int grown = 0;
  int beyond_wrwa = 0;
  int blocked = 0;
  int clashes = 0;
};

class PricedChurn {
 public:
  PricedChurn(const NetworkSpec& spec, Dice& dice, Coverage& coverage)
      : lab_(spec),
        state_(lab_.state),
        is_balanced_(dice.OneIn(2)),
        model_(is_balanced_ ? CostModel::Balanced(state_.network())
                            : RandomModel(state_.network(), dice)),
        dice_(dice),
        coverage_(coverage) {}

  void Run(int steps) {
    Request({NodeId(0), NodeId(1)});
    for (int step = 0; step < steps && !testing::Test::HasFailure(); ++step) {
      if (!lit_.empty() && dice_.OneIn(4)) {
        std::swap(lit_[dice_.Below(lit_.size())], lit_.back());
        state_.Release(lit_.back());
        lit_.pop_back();
      } else if (const size_t links = state_.network().link_count(); links > 0 && dice_.OneIn(20)) {
        state_.SetLinkStates({{LinkId(dice_.Below(links))}},
                             dice_.OneIn(2) ? LinkState::kDraining : LinkState::kUp);
      } else {
        Request(RandomQuery());
      }
      ASSERT_EQ(CheckRules(state_.ToSnapshot()), absl::OkStatus());
    }
    for (const LightpathId id : lit_) state_.Release(id);
    EXPECT_EQ(state_.totals(), Totals());
    for (const NodeId node : state_.network().nodes()) EXPECT_TRUE(state_.rides_into(node).empty());
  }

 private:
  Query RandomQuery() {
    const auto [source, destination] = dice_.Ends(state_.network());
    Query query = {source, destination};
    if (dice_.OneIn(8)) query.limits.hops = dice_.Between(1, 4);
    if (dice_.OneIn(8)) query.limits.length = ToMetres(dice_.Between(2, 12));
    if (dice_.OneIn(8)) query.limits.conversions = dice_.Below(2);
    if (dice_.OneIn(8)) {
      excluded_.assign(state_.network().arc_count(), 0);
      for (uint8_t& is_excluded : excluded_) is_excluded = dice_.OneIn(6);
      query.excluded = &excluded_;
    }
    return query;
  }

  SearchResult Find(const State& state, const Query& query, Route& route) {
    if (is_balanced_) return lab_.search.Find(state, query, Policy::kBalanced, route);
    return lab_.search.Find(state, query, model_, route);
  }

  void Request(const Query& query) {
    const std::optional<Cost> lowest = EveryRoute(state_, query, model_).Lowest();
    Route route;
    const bool wrwa_finds = lab_.Find(query) == SearchResult::kFound;
    ASSERT_EQ(Find(state_, query, route), lowest ? SearchResult::kFound : SearchResult::kNone);
    ASSERT_TRUE(lowest || !wrwa_finds);
    coverage_.blocked += !lowest;
    if (!lowest) return;
    ASSERT_EQ(model_.CostOf(state_, query, route), *lowest) << lab_.Describe(route);
    EXPECT_EQ(state_.network().tail(route.arcs.front()), query.source);
    EXPECT_EQ(state_.network().head(route.arcs.back()), query.destination);
    EXPECT_FALSE(query.ExcludesAny(route.arcs));
    if (dice_.OneIn(4)) CheckRestartAndRollback(query, route);

    coverage_.converted += route.conversions() > 0;
    coverage_.beyond_wrwa += !wrwa_finds;
    if (!state_.network().reach() && query.limits == Limits()) CountClash(query, *lowest);
    Change change;
    lit_.push_back(state_.Place(route, {}, &change));
    for (const auto& edit : change.waveband_paths) coverage_.grown += edit.before.has_value();
  }

  void CountClash(Query query, Cost lowest) {
    int64_t budget = kDefaultBudget;
    query.budget = &budget;
    Atlas atlas(state_.network());
    Way walk;
    Walker::Create(state_, atlas)->Find({state_, query, model_}, walk);
    coverage_.clashes += model_.CostOf(state_, query, walk) < lowest;
  }

  void CheckRestartAndRollback(const Query& query, const Route& route) {
    Snapshot before = state_.ToSnapshot();
    Transaction(state_).Place(route);
    EXPECT_EQ(state_.ToSnapshot().waveband_paths, before.waveband_paths);

    std::ranges::reverse(before.waveband_paths);
    Route again;
    Find(State(std::move(before)), query, again);
    EXPECT_EQ(again, route);
  }

  Lab lab_;
  State& state_;
  const bool is_balanced_;
  const CostModel model_;
  Dice& dice_;
  Coverage& coverage_;
  std::vector<LightpathId> lit_;
  ArcSet excluded_;
};

Coverage ChurnMany(NetworkSpec (*make_network)(Dice&), int networks, int steps) {
  Coverage coverage;
  for (int seed = 0; seed < networks && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    PricedChurn(make_network(dice), dice, coverage).Run(steps);
  }
  return coverage;
}

TEST(BalancedProperty, AwkwardNetworks) {
  const Coverage coverage = ChurnMany(AwkwardNetwork, 1000, 30);
  EXPECT_GT(coverage.converted, 300);
  EXPECT_GT(coverage.grown, 300);
  EXPECT_GT(coverage.beyond_wrwa, 50);
  EXPECT_GT(coverage.blocked, 1000);
}

TEST(BalancedProperty, WideSpectra) { EXPECT_GT(ChurnMany(WideNetwork, 50, 30).grown, 5); }

TEST(BalancedProperty, Clashes) { EXPECT_GT(ChurnMany(ClashingNetwork, 600, 4).clashes, 10); }

}  // namespace
}  // namespace bandway::test
