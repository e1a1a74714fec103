// Both directions and via nodes under every policy, against lighting every walk in every way.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/check/rules.h"
#include "core/check/terms.h"
#include "tests/support/awkward_networks.h"
#include "tests/support/every_route.h"
#include "tests/support/lab.h"

namespace bandway::test {
namespace {

// How often each kind of case came up, so that a test can tell that it tested something.
using Tally = std::map<std::string, int>;

bool IsSymmetric(const Way& way) {
  const auto alike = [](const Segment& one, const Segment& back) {
    return one.wavelength == back.wavelength && one.hops == back.hops;
  };
  const auto& [there, back] = std::tie(way.forward.segments, way.reverse.segments);
  return std::equal(there.begin(), there.end(), back.rbegin(), back.rend(), alike);
}

class CircuitChurn {
 public:
  CircuitChurn(const NetworkSpec& spec, Dice& dice, Tally& tally)
      : lab_(spec), state_(lab_.state), network_(state_.network()), dice_(dice), tally_(tally) {}

  void Run(int steps) {
    for (int step = 0; step < steps && !testing::Test::HasFailure(); ++step) {
      SCOPED_TRACE(absl::StrCat("step ", step));
      const std::vector<Lightpath> lit = state_.ToSnapshot().lightpaths;
      if (!lit.empty() && dice_.OneIn(3)) {
        state_.Release(lit[dice_.Below(lit.size())].id);
      } else {
        Request(RandomQuery(), Policy(dice_.Below(3)));
      }
    }
  }

 private:
  // Brute force tries walks of this many hops, and of as many as the answer has.
  static constexpr int kHops = 6;

  Query RandomQuery() {
    const auto [source, destination] = dice_.Ends(network_);
    Query query = {
        .source = source, .destination = destination, .directions = Directions(dice_.Below(3))};
    if (dice_.OneIn(8)) query.limits.hops = dice_.Between(1, 4);
    if (dice_.OneIn(8)) query.limits.length = ToMetres(dice_.Between(2, 12));
    if (dice_.OneIn(8)) query.limits.conversions = dice_.Below(2);
    query.mode = AnyMode(network_, dice_);
    via_.clear();
    while (dice_.OneIn(3)) {
      const NodeId node(dice_.Below(network_.node_count()));
      if (node != source && node != destination && std::ranges::count(via_, node) == 0)
        via_.push_back(node);
    }
    query.via = via_;
    return query;
  }

  bool HasWayBelow(Cost ceiling, const Query& query, const CostModel& model, int hops) const {
    EveryRoute judge(state_, query, model);
    return std::ranges::any_of(
        judge.Walks(std::clamp(hops, kHops, kHops + 2)),
        [&](const Arcs& walk) { return judge.Light({&walk, 1}, ceiling).has_value(); });
  }

  void Request(const Query& query, Policy policy) {
    const CostModel& model = lab_.search.ModelOf(network_, policy);
    Way way;
    const SearchResult result = lab_.search.Find(state_, query, policy, way);
    if (result != SearchResult::kFound) {
      ++tally_[result == SearchResult::kNone ? "blocked" : "gave up"];
      EXPECT_FALSE(HasWayBelow(kNoCeiling, query, model, 0));
      return;
    }
    SCOPED_TRACE(absl::StrCat(lab_.Describe(way.forward), ", ", lab_.Describe(way.reverse)));
    const Cost cost = model.CostOf(state_, query, way);
    // The fast search need not find the shortest of all routes that are otherwise equal.
    const bool may_be_fast =
        policy == Policy::kWrwa && query.via.empty() && query.directions == Directions::kOneWay;
    const Cost leeway = model.CostOf(0, may_be_fast ? *network_.Length(way.forward.arcs) : 0);
    EXPECT_FALSE(HasWayBelow(cost - leeway, query, model, way.forward.hops()));
    if (query.directions == Directions::kBoth && !IsSymmetric(way)) {
      Query symmetric = query;
      symmetric.directions = Directions::kSymmetric;
      EXPECT_FALSE(HasWayBelow(cost + 1, symmetric, model, 0));
      ++tally_["asymmetric"];
      tally_["both, converted apart"] += way.forward.conversions() != way.reverse.conversions();
    }
    Way again;
    const State restarted(state_.ToSnapshot());
    Search(restarted).Find(restarted, query, policy, again);
    EXPECT_EQ(std::tie(again.forward, again.reverse), std::tie(way.forward, way.reverse));

    const bool is_symmetric = query.directions == Directions::kSymmetric;
    tally_["via, converted"] += !query.via.empty() && way.forward.conversions() > 0;
    tally_["symmetric, converted"] += is_symmetric && way.forward.conversions() > 0;
    tally_["symmetric, one rides"] +=
        is_symmetric && way.forward.new_links() != way.reverse.new_links();
    Place(query, way);
  }

  void Place(const Query& query, const Way& way) {
    Constraints constraints = {.max_hops = query.limits.hops,
                               .max_conversions = query.limits.conversions};
    if (query.limits.length) constraints.max_length_km = ToKm(*query.limits.length);
    for (const NodeId node : query.via) constraints.via_nodes.push_back(network_.node(node).name);
    Lightpath forward = {
        .route = way.forward, .constraints = SharedConstraints(constraints), .mode = query.mode};
    EXPECT_EQ(forward.source(network_), query.source);
    EXPECT_EQ(forward.destination(network_), query.destination);
    if (query.directions != Directions::kOneWay) {
      forward.membership = {.group = {0, state_.ids().lightpaths + 1},
                            .direction = Direction::kReverse,
                            .symmetric = query.directions == Directions::kSymmetric};
      std::ranges::reverse(constraints.via_nodes);
      Change change;
      state_.Place({.route = way.reverse,
                    .constraints = SharedConstraints(constraints),
                    .membership = forward.membership,
                    .mode = query.mode},
                   &change);
      for (const auto& edit : change.waveband_paths)
        tally_["grown on the way back"] += edit.before.has_value();
      forward.membership.direction = Direction::kForward;
    }
    state_.Place(forward);
    EXPECT_EQ(CheckRules(state_.ToSnapshot()), absl::OkStatus());
    EXPECT_EQ(CheckTerms(state_.ToSnapshot()), absl::OkStatus());
  }

  Lab lab_;
  State& state_;
  const Network& network_;
  Dice& dice_;
  Tally& tally_;
  std::vector<NodeId> via_;
};

Tally ChurnCircuits(NetworkSpec (*make_network)(Dice&), int networks, int steps) {
  const char* soak = std::getenv("BANDWAY_SEEDS");
  if (soak != nullptr) networks = std::stoi(soak);
  Tally tally;
  for (int seed = 0; seed < networks && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(absl::StrCat("seed ", seed));
    Dice dice(seed);
    CircuitChurn(make_network(dice), dice, tally).Run(steps);
  }
  EXPECT_EQ(tally["gave up"], 0);
  if (soak != nullptr) std::cout << testing::PrintToString(tally) << "\n";
  return tally;
}

TEST(CircuitProperty, AwkwardNetworks) {
  Tally tally = ChurnCircuits(AwkwardNetwork, 500, 24);
  for (const char* kind : {"blocked", "asymmetric", "via, converted", "symmetric, converted",
                           "symmetric, one rides", "grown on the way back"}) {
    EXPECT_GT(tally[kind], 5) << kind;
  }
}

// An awkward network with room for long routes that share bands.
NetworkSpec RoomyNetwork(Dice& dice) {
  NetworkSpec spec = AwkwardNetwork(dice);
  if (spec.nodes.size() < 6 || spec.band_size == 1 || spec.wavelengths < 4)
    return RoomyNetwork(dice);
  for (NodeSpec& node : spec.nodes) {
    if (node.converters) *node.converters += dice.Below(3);
  }
  if (dice.OneIn(3)) spec.reach_km = dice.Between(5, 9);
  return spec;
}

TEST(CircuitProperty, RoomyNetworks) {
  Tally tally = ChurnCircuits(RoomyNetwork, 150, 24);
  EXPECT_GT(tally["asymmetric"], 100);
  EXPECT_GT(tally["both, converted apart"], 30);
}

TEST(CircuitProperty, NoisyNetworks) {
  const auto roomy = [](Dice& dice) {
    NetworkSpec spec = RoomyNetwork(dice);
    AddSignal(spec, dice);
    return spec;
  };
  EXPECT_GT(ChurnCircuits(NoisyNetwork, 250, 24)["symmetric, converted"], 20);
  EXPECT_GT(ChurnCircuits(roomy, 100, 24)["both, converted apart"], 20);
}

TEST(CircuitProperty, WideSpectra) {
  EXPECT_GT(ChurnCircuits(WideNetwork, 40, 24)["asymmetric"], 0);
}

TEST(CircuitProperty, Clashes) { EXPECT_GT(ChurnCircuits(ClashingNetwork, 100, 6)["blocked"], 0); }

}  // namespace
}  // namespace bandway::test
