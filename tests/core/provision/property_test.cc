// Every kind of request and change at random on awkward networks. The two checkers judge each
// state, and brute force over all routes that repeat no node judges each answer.
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <map>

#include "absl/strings/str_cat.h"
#include "core/check/rules.h"
#include "core/check/terms.h"
#include "core/provision/adoption.h"
#include "core/provision/mover.h"
#include "core/provision/network_update.h"
#include "core/provision/restrictions.h"
#include "tests/support/awkward_networks.h"
#include "tests/support/brute_force.h"
#include "tests/support/networks.h"

namespace bandway::test {
namespace {

using Arcs = std::vector<ArcId>;
// How often each kind of case came up, so that the test can tell that it tested something.
using Coverage = std::map<std::string, int>;

std::vector<Arcs> SimpleRoutes(const Network& network, NodeId source, NodeId destination) {
  std::vector<Arcs> routes;
  Arcs arcs;
  const std::function<void(NodeId)> extend = [&](NodeId node) {
    if (node == destination) return routes.push_back(arcs);
    for (const Hop& hop : network.hops_from(node)) {
      const auto leaves_head = [&](ArcId arc) { return network.tail(arc) == hop.head; };
      if (std::ranges::any_of(arcs, leaves_head)) continue;
      arcs.push_back(hop.arc);
      extend(hop.head);
      arcs.pop_back();
    }
  };
  extend(source);
  return routes;
}

// The routes that a request could take, each tried on its own.
class Oracle {
 public:
  Oracle(const Snapshot& snapshot, const Request& request)
      : snapshot_(snapshot), network_(*snapshot.network), request_(request) {
    for (const Arcs& arcs : SimpleRoutes(network_, request.source, request.destination)) {
      Arcs back(arcs.rbegin(), arcs.rend());
      for (ArcId& arc : back) arc = Reverse(arc);
      if (!KeepsTerms({arcs}) || (request.bidirectional && !Along(back))) continue;
      if (const std::optional<Score> score = Along(arcs)) {
        best_ = std::min(best_.value_or(*score), *score);
        usable_.push_back(arcs);
      }
    }
  }

  const std::optional<Score>& best() const { return best_; }
  bool HasPair() const {
    return std::ranges::any_of(usable_, [&](const Arcs& one) {
      return std::ranges::any_of(usable_,
                                 [&](const Arcs& other) { return KeepsTerms({one, other}); });
    });
  }

 private:
  bool KeepsTerms(const std::vector<Arcs>& routes) const {
    Snapshot trial = snapshot_;
    for (size_t i = 0; i < routes.size(); ++i) {
      trial.lightpaths.push_back({.id = {9, i + 1},
                                  .route = {routes[i], {Segment()}},
                                  .constraints = request_.constraints,
                                  .membership = {{9, 1}, request_.protection, i == 1}});
    }
    return CheckTerms(trial).ok();
  }

  std::optional<Score> Along(const Arcs& arcs) const {
    ArcSet excluded(network_.arc_count(), 1);
    for (const ArcId arc : arcs) excluded[arc] = 0;
    return BestScore(snapshot_, {network_.tail(arcs.front()),
                                 network_.head(arcs.back()),
                                 &excluded,
                                 {.conversions = request_.constraints->max_conversions}});
  }

  const Snapshot& snapshot_;
  const Network& network_;
  const Request& request_;
  std::vector<Arcs> usable_;
  std::optional<Score> best_;
};

class Churn {
 public:
  Churn(Dice& dice, Coverage& coverage)
      : dice_(dice),
        coverage_(coverage),
        state_(Meshed(dice)),
        follower_(state_),
        provisioner_(state_) {}

  void Run(int steps) {
    for (int step = 0; step < steps && !testing::Test::HasFailure(); ++step) {
      before_ = state_.ToSnapshot();
      const int kind = dice_.Below(20);
      if (kind == 0) {
        Update();
      } else {
        Transact(kind);
      }
      const Snapshot after = state_.ToSnapshot();
      ASSERT_EQ(CheckRules(after), absl::OkStatus());
      ASSERT_EQ(CheckTerms(after), absl::OkStatus());
      ExpectSame(follower_, state_);
      ExpectSame(State(after), state_);
    }
    CheckAdoption();
    for (const Lightpath& lightpath : state_.ToSnapshot().lightpaths) state_.Release(lightpath.id);
    ExpectSame(state_, State(Snapshot{.network = state_.shared_network(),
                                      .link_states = state_.link_states()}));
  }

 private:
  static std::shared_ptr<const Network> Meshed(Dice& dice) {
    NetworkSpec spec = AwkwardNetwork(dice);
    for (int i = 0; i < 2; ++i)
      spec.links.push_back(RandomLink(spec, absl::StrCat("more", i), dice));
    return Build(spec);
  }

  static LinkSpec RandomLink(const NetworkSpec& spec, std::string name, Dice& dice) {
    const size_t a = dice.Below(spec.nodes.size());
    const size_t b = (a + 1 + dice.Below(spec.nodes.size() - 1)) % spec.nodes.size();
    return {std::move(name), spec.nodes[a].name, spec.nodes[b].name, dice.Between(1, 4)};
  }

  static void ExpectSame(const State& one, const State& other) {
    EXPECT_TRUE(one.spectrum() == other.spectrum());
    EXPECT_EQ(one.totals(), other.totals());
    EXPECT_EQ(Change::To(one.ToSnapshot()), Change::To(other.ToSnapshot()));
    for (const NodeId node : one.network().nodes()) {
      EXPECT_TRUE(std::ranges::equal(one.rides_from(node), other.rides_from(node), {},
                                     &Ride::first_arc, &Ride::first_arc));
    }
  }

  template <typename Item>
  const Item& Any(const std::vector<Item>& items) {
    return items[dice_.Below(items.size())];
  }
  const Network& network() const { return state_.network(); }

  void Transact(int kind) {
    Transaction transaction(state_);
    if (kind < 4) {
      SetLink(transaction);
    } else if (kind < 6 && !before_.lightpaths.empty()) {
      transaction.Release(Any(before_.lightpaths).id);
    } else if (kind < 9 && !before_.lightpaths.empty()) {
      Reroute(Any(before_.lightpaths), transaction);
    } else {
      Ask(transaction);
    }
    if (dice_.OneIn(8)) return;  // A dry run, which the follower never sees.
    const Change change = transaction.Commit();
    follower_.Apply(change, state_.ids());
  }

  Constraints RandomConstraints() {
    const NetworkSpec& spec = network().spec();
    Constraints constraints;
    if (dice_.OneIn(8)) constraints.exclude_nodes = {Any(spec.nodes).name};
    if (dice_.OneIn(8)) constraints.exclude_links = {Any(spec.links).name};
    if (dice_.OneIn(8)) constraints.exclude_srlgs = Any(spec.links).srlgs;
    while (dice_.OneIn(3)) constraints.via_nodes.push_back(Any(spec.nodes).name);
    if (dice_.OneIn(8)) constraints.max_hops = dice_.Between(1, 4);
    if (dice_.OneIn(8)) constraints.max_length_km = dice_.Between(2, 12);
    if (dice_.OneIn(8)) constraints.max_conversions = dice_.Below(2);
    if (dice_.OneIn(5) && !before_.lightpaths.empty()) {
      constraints.diverse_from = {{Any(before_.lightpaths).id, Protection(dice_.Between(1, 3))}};
    }
    return constraints;
  }

  void Ask(Transaction& transaction) {
    const auto [source, destination] = dice_.Ends(network());
    Request request = {
        .source = source,
        .destination = destination,
        .constraints = SharedConstraints(RandomConstraints()),
        .protection = dice_.OneIn(3) ? Protection(dice_.Between(1, 3)) : Protection::kNone,
        .bidirectional = dice_.OneIn(4),
        .policy = policy_};
    if (!CheckConstraints(network(), source, destination, *request.constraints).ok()) return;
    const Oracle oracle(before_, request);
    const bool is_protected = request.protection != Protection::kNone;
    const std::optional<Blocked> blocked = provisioner_.Provision(request, transaction);
    if (blocked) {
      EXPECT_TRUE(transaction.change().empty());
      const bool is_possible = is_protected ? oracle.HasPair() : oracle.best().has_value();
      const bool gave_up = blocked->reason == BlockReason::kSearchLimit;
      EXPECT_TRUE(!is_possible || gave_up) << blocked->message;
      ++coverage_[gave_up ? (is_possible ? "gave up, possible" : "gave up") : "proven"];
      coverage_["no disjoint path"] += blocked->reason == BlockReason::kNoDisjointPath;
      return;
    }
    const std::vector<Edit<Lightpath>>& placed = transaction.change().lightpaths;
    ASSERT_EQ(placed.size(), (is_protected ? 2 : 1) * (request.bidirectional ? 2 : 1));
    EXPECT_EQ(placed[0].after->source(network()), source);
    EXPECT_EQ(placed[0].after->destination(network()), destination);
    EXPECT_EQ(placed[0].after->constraints, request.constraints);
    ++coverage_[is_protected ? "protected" : request.bidirectional ? "duplex" : "single"];
    coverage_["via"] += !request.constraints->via_nodes.empty();
    if (placed.size() == 1 && policy_ == Policy::kWrwa && oracle.best()) {
      EXPECT_LE(ScoreOf(*placed[0].after, UsedBands(before_)), *oracle.best());
    }
  }

  static std::vector<BandOnArc> UsedBands(const Snapshot& snapshot) {
    std::vector<BandOnArc> used;
    for (const WavebandPath& path : snapshot.waveband_paths) {
      for (const ArcId arc : path.arcs) used.push_back({arc, path.band});
    }
    std::ranges::sort(used);
    return used;
  }

  // With all but the bands of `free_to_ride` counted as new.
  Score ScoreOf(const Lightpath& lightpath, const std::vector<BandOnArc>& free_to_ride) const {
    Score score = {lightpath.route.conversions(), 0, lightpath.route.hops()};
    lightpath.route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      for (const ArcId arc : arcs) {
        const BandOnArc band = {arc, network().band_of(segment.wavelength)};
        score.new_links += !std::ranges::binary_search(free_to_ride, band);
      }
    });
    return score;
  }

  void Reroute(const Lightpath& old, Transaction& transaction) {
    const bool moved =
        MoveLightpaths({&old.id, 1}, provisioner_.search(), policy_, transaction).empty();
    EXPECT_EQ(moved, !transaction.change().empty());
    CheckMoves(transaction.change());
    const bool is_bound = std::ranges::any_of(before_.lightpaths, [](const Lightpath& other) {
      return !other.constraints->diverse_from.empty();
    });
    if (old.state != LinkState::kUp || old.membership.group.valid() || !old.constraints.empty() ||
        is_bound) {
      return;
    }
    State without(before_);
    without.Release(old.id);
    const std::vector<BandOnArc> shared = UsedBands(without.ToSnapshot());
    std::vector<BandOnArc> own;
    std::ranges::set_difference(UsedBands(before_), shared, std::back_inserter(own));
    const Score present = ScoreOf(old, shared);
    const Score best = BestScore(before_, {.source = old.source(network()),
                                           .destination = old.destination(network()),
                                           .held_alone = own})
                           .value_or(present);
    EXPECT_EQ(moved, best < present);
    EXPECT_EQ(ScoreOf(*state_.lightpaths().Find(old.id), shared), std::min(best, present));
    coverage_["bettered"] += moved;
  }

  // Only routes and marks change, and no new route has a wavelength that carried light before.
  void CheckMoves(const Change& change) {
    const State earlier(before_);
    const bool has_dark =
        std::ranges::any_of(change.links,
                            [](auto& edit) { return edit.after == LinkState::kDown; }) ||
        earlier.totals().lightpaths_down > 0;
    for (const auto& [before, after] : change.lightpaths) {
      ASSERT_TRUE(before && after);
      Lightpath expected = *before;
      expected.route = after->route;
      expected.state = after->state;
      EXPECT_EQ(*after, expected);
      if (before->route == after->route) continue;
      ++coverage_["moved"];
      EXPECT_EQ(after->state, LinkState::kUp);
      EXPECT_EQ(after->source(network()), before->source(network()));
      EXPECT_EQ(after->destination(network()), before->destination(network()));
      after->route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
        for (const ArcId arc : arcs)
          EXPECT_TRUE(has_dark || !earlier.spectrum().IsLit(arc, segment.wavelength));
      });
    }
  }

  void SetLink(Transaction& transaction) {
    const bool repairs = !before_.link_states.empty() && !dice_.OneIn(3);
    const LinkId link =
        repairs ? before_.link_states.begin()->first : LinkId(dice_.Below(network().link_count()));
    transaction.SetLinkStates({&link, 1},
                              repairs ? LinkState::kUp : LinkState(dice_.Between(1, 2)));
    if (repairs || dice_.OneIn(4)) return;
    std::vector<LightpathId> left;
    for (const Unmoved& unmoved : MoveLightpaths(LightpathsOn(state_, {&link, 1}),
                                                 provisioner_.search(), policy_, transaction)) {
      EXPECT_TRUE(unmoved.blocked);
      left.push_back(unmoved.id);
      ++coverage_["unrestored"];
    }
    EXPECT_EQ(LightpathsOn(state_, {&link, 1}), left);
    CheckMoves(transaction.change());
  }

  void Update() {
    const NetworkSpec& spec = network().spec();
    NetworkUpdate update = {.add_links = {RandomLink(spec, absl::StrCat("new", ++added_), dice_)}};
    if (dice_.OneIn(3)) update.converters = {{Any(spec.nodes).name, dice_.Below(3)}};
    if (dice_.OneIn(3)) {
      update.unavailable_wavelengths = {{Any(spec.links).name, {dice_.Below(spec.wavelengths)}}};
    } else {
      update.remove_links = {Any(spec.links).name};
    }
    absl::StatusOr<UpdatedState> updated = UpdateNetwork(before_, update);
    ++coverage_[updated.ok() ? "updated" : "update refused"];
    if (!updated.ok()) {
      EXPECT_NE(updated.status().message().find("would break"), std::string::npos)
          << updated.status();
      return;
    }
    EXPECT_EQ(LinkNames(updated->snapshot), LinkNames(before_));
    const Change change = Change::To(updated->snapshot);
    for (State* state : {&state_, &follower_}) state->Apply(change, IdSource(state->ids()));
    provisioner_ = Provisioner(state_);
  }

  static std::string LinkNames(const Snapshot& snapshot) {
    const Network& network = *snapshot.network;
    std::string names;
    for (const Lightpath& lightpath : snapshot.lightpaths) {
      for (const ArcId arc : lightpath.route.arcs) {
        absl::StrAppend(&names, network.link(LinkOf(arc)).name,
                        network.node(network.head(arc)).name);
      }
    }
    return names;
  }

  // An empty network that adopts all the lightpaths is as full as this one, and takes none twice.
  void CheckAdoption() {
    const Snapshot snapshot = state_.ToSnapshot();
    Adoption adoption;
    for (const WavebandPath& path : snapshot.waveband_paths) {
      if (network().mid_band_drop()) adoption.paths.push_back({"", path.band, path.arcs});
    }
    for (Lightpath lightpath : snapshot.lightpaths) {
      const GroupId group = std::exchange(lightpath.membership.group, {});
      const std::string name = std::exchange(lightpath.id, {}).ToString();
      adoption.entries.push_back({name, "entry", lightpath, group.valid() ? group.ToString() : "",
                                  std::vector<std::string>(lightpath.route.segments.size())});
    }
    State other({.network = snapshot.network, .link_states = snapshot.link_states}, {.epoch = 7});
    Transaction transaction(other);
    ASSERT_EQ(Adopt(adoption, transaction).status(), absl::OkStatus());
    EXPECT_EQ(Adopt(adoption, transaction).ok(), adoption.entries.empty());
    EXPECT_TRUE(other.spectrum() == state_.spectrum());
    EXPECT_EQ(other.totals(), state_.totals());
  }

  Dice& dice_;
  Coverage& coverage_;
  State state_;
  State follower_;  // Sees nothing but the changes.
  Provisioner provisioner_;
  Snapshot before_;
  const Policy policy_ = dice_.OneIn(3) ? Policy::kBalanced : Policy::kWrwa;
  int added_ = 0;
};

TEST(LiveNetwork, EveryStateIsLegalAndEveryRefusalTrue) {
  const char* soak = std::getenv("BANDWAY_SEEDS");
  const int seeds = soak != nullptr ? std::stoi(soak) : 250;
  Coverage coverage;
  for (int seed = 0; seed < seeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(absl::StrCat("seed ", seed));
    Dice dice(seed);
    Churn(dice, coverage).Run(30);
  }
  for (const char* kind : {"single", "via", "duplex", "protected", "no disjoint path", "proven",
                           "moved", "bettered", "unrestored", "updated", "update refused"}) {
    EXPECT_GT(coverage[kind], 0) << kind;
  }
  EXPECT_LT(coverage["gave up"] + coverage["gave up, possible"], coverage["proven"] / 20);
  if (soak != nullptr) std::cout << testing::PrintToString(coverage) << "\n";
}

}  // namespace
}  // namespace bandway::test
