// Every kind of request and change at random on awkward networks. The two checkers judge each
// state, and brute force over all routes that repeat no node judges each answer.
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/check/rules.h"
#include "core/check/terms.h"
#include "core/provision/adoption.h"
#include "core/provision/circuit_update.h"
#include "core/provision/fitting.h"
#include "core/provision/homecoming.h"
#include "core/provision/legs.h"
#include "core/provision/mover.h"
#include "core/provision/network_update.h"
#include "tests/core/provision/hitless.h"
#include "tests/core/provision/oracle.h"
#include "tests/core/provision/random_requests.h"
#include "tests/support/brute_force.h"

namespace bandway::test {
namespace {

class Churn {
 public:
  Churn(Dice& dice, Coverage& coverage)
      : dice_(dice),
        coverage_(coverage),
        state_(MeshedNetwork(dice)),
        follower_(state_),
        provisioner_(state_) {}

  void Run(int steps) {
    for (int step = 0; step < steps && !testing::Test::HasFailure(); ++step) {
      before_ = state_.ToSnapshot();
      const int kind = dice_.Below(26);
      if (kind == 0 || kind == 25) {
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
                                      .link_states = state_.link_states(),
                                      .maintenance = state_.maintenance()}));
  }

 private:
  static void ExpectSame(const State& one, const State& other) {
    EXPECT_TRUE(one.spectrum() == other.spectrum());
    EXPECT_EQ(one.totals(), other.totals());
    EXPECT_EQ(Change::To(one.ToSnapshot()), Change::To(other.ToSnapshot()));
    EXPECT_EQ(one.ties().troubled(), other.ties().troubled());
    for (const LinkId link : one.network().links()) {
      EXPECT_EQ(one.LightpathsOn({&link, 1}), other.LightpathsOn({&link, 1}));
    }
    for (const NodeId node : one.network().nodes()) {
      EXPECT_TRUE(std::ranges::equal(one.rides_from(node), other.rides_from(node), {},
                                     &Ride::first_arc, &Ride::first_arc));
    }
  }

  const Network& network() const { return state_.network(); }

  void Transact(int kind) {
    Transaction transaction(state_);
    if (kind < 4) {
      SetLink(transaction);
    } else if (kind < 6 && !before_.lightpaths.empty()) {
      ReleaseAndReview({&dice_.Any(before_.lightpaths).id, 1}, transaction);
    } else if (kind < 9 && !before_.lightpaths.empty()) {
      Reroute(dice_.Any(before_.lightpaths), transaction);
    } else if (kind < 11 && !before_.lightpaths.empty()) {
      Amend(dice_.Any(before_.lightpaths), transaction);
    } else if (kind < 13 && !before_.lightpaths.empty()) {
      MoveAtRandom(dice_.Any(before_.lightpaths), transaction);
    } else if (kind < 14) {
      SendAllHome(transaction);
    } else {
      Ask(transaction);
    }
    if (dice_.OneIn(8)) return;  // A dry run, which the follower never sees.
    const Change change = transaction.Commit();
    follower_.Apply(change, state_.ids());
  }

  void Ask(Transaction& transaction) {
    const std::optional<Request> request = RandomRequest(before_, dice_);
    if (!request) return;
    const State before(before_);
    Oracle oracle(before, *request, provisioner_.search().ModelOf(network(), request->policy),
                  /*ignore_converters=*/false);
    if (const std::optional<Blocked> blocked = provisioner_.Provision(*request, transaction)) {
      EXPECT_TRUE(transaction.change().empty());
      EXPECT_NE(blocked->reason, BlockReason::kSearchLimit);
      EXPECT_FALSE(oracle.IsPossible()) << blocked->message;
      ++coverage_["blocked"];
      return;
    }
    const bool is_protected = request->protection != Protection::kNone;
    const bool is_duplex = request->bidirectional || request->symmetric;
    const std::vector<Edit<Lightpath>>& placed = transaction.change().lightpaths;
    ASSERT_EQ(placed.size(), (is_protected ? 2 : 1) * (is_duplex ? 2 : 1));
    EXPECT_EQ(placed[0].after->source(network()), request->source);
    EXPECT_EQ(placed[0].after->destination(network()), request->destination);
    EXPECT_EQ(placed[0].after->constraints, request->constraints);
    ++coverage_[is_protected ? "protected" : is_duplex ? "duplex" : "single"];
    coverage_["via"] += !request->constraints->via_nodes.empty();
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
        !old.violations.empty() || is_bound || policy_ == Policy::kShortest || network().signal()) {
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
    const Route& now = state_.lightpaths().Find(old.id)->route;
    EXPECT_EQ(moved,
              best < present || network().Length(now.arcs) < network().Length(old.route.arcs));
    EXPECT_EQ(ScoreOf(*state_.lightpaths().Find(old.id), shared), std::min(best, present));
    coverage_["bettered"] += moved;
  }

  // Only routes and marks change, and no new route has a wavelength that carried light before.
  void CheckMoves(const Change& change) {
    EXPECT_EQ(CheckHitless(before_, change), absl::OkStatus());
    for (const auto& [before, after] : change.lightpaths) {
      ASSERT_TRUE(before && after);
      Lightpath expected = *before;
      expected.route = after->route;
      expected.state = after->state;
      expected.violations = after->violations;
      expected.home = after->home;
      EXPECT_EQ(*after, expected);
      if (before->route == after->route) continue;
      ++coverage_[after->membership.symmetric ? "moved symmetric" : "moved"];
      EXPECT_EQ(after->state, LinkState::kUp);
      EXPECT_EQ(after->source(network()), before->source(network()));
      EXPECT_EQ(after->destination(network()), before->destination(network()));
      if (!before->home.empty() && !after->home.empty()) {
        EXPECT_EQ(after->home, before->home);
      }
    }
  }

  void SetLink(Transaction& transaction) {
    const bool repairs = !before_.link_states.empty() && !dice_.OneIn(3);
    const LinkId link =
        repairs ? before_.link_states.begin()->first : LinkId(dice_.Below(network().link_count()));
    LinkReport report = {repairs ? LinkState::kUp : LinkState(dice_.Between(1, 2))};
    if (dice_.OneIn(3)) report.maintenance = !repairs;
    transaction.SetLinkStates({&link, 1}, report);
    if (repairs || dice_.OneIn(4)) return;
    std::vector<LightpathId> left;
    for (const Unmoved& unmoved : MoveLightpaths(state_.LightpathsOn({&link, 1}),
                                                 provisioner_.search(), policy_, transaction)) {
      EXPECT_TRUE(unmoved.blocked);
      left.push_back(unmoved.id);
      ++coverage_["unrestored"];
    }
    EXPECT_EQ(state_.LightpathsOn({&link, 1}), left);
    CheckMoves(transaction.change());
  }

  void Amend(const Lightpath& member, Transaction& transaction) {
    const Leg working = LegOf(state_, *state_.MembersOf(member).front());
    const CircuitUpdate update = {.priority = dice_.Below(3),
                                  .protection = Protection(dice_.Below(5)),
                                  .forget_home = dice_.OneIn(4),
                                  .mode = AnyMode(network(), dice_)};
    const auto result =
        UpdateCircuit(member.id, update, provisioner_.search(), policy_, transaction);
    if (!result.ok() || *result) {
      transaction.Rollback();
      return;
    }
    EXPECT_EQ(CheckHitless(before_, transaction.change()), absl::OkStatus());
    const Members members = state_.MembersOf(*state_.lightpaths().Find(working[0].id));
    EXPECT_EQ(HasTwoLegs(members), update.protection != Protection::kNone);
    for (size_t i = 0; i < working.size(); ++i) EXPECT_EQ(members[i]->route, working[i].route);
    ++coverage_[members.size() > working.size() ? "given a backup" : "left without a backup"];
  }

  // Adoption asks the checker whether a route can be lit, and Fit() must say the same.
  void CompareFitWithAdoption(const Route& route, Transaction& transaction) {
    if (network().reach() || network().signal() || state_.state_of(route.arcs) != LinkState::kUp ||
        std::set(route.arcs.begin(), route.arcs.end()).size() < route.arcs.size()) {
      return;
    }
    const absl::Status fits = Fit(state_, route).status();
    Transaction trial(&transaction);
    const Adoption::Entry entry = {.lightpath = {.route = route},
                                   .path_names = std::vector<std::string>(route.segments.size())};
    EXPECT_EQ(fits.ok(), Adopt({.entries = {entry}}, trial).ok()) << fits;
  }

  // Along a random walk on random wavelengths.
  void MoveAtRandom(const Lightpath& lightpath, Transaction& transaction) {
    const Leg leg = LegOf(state_, lightpath);
    for (int attempt = 0; attempt < 20; ++attempt) {
      const Route route = RandomRoute(network(), leg[0], dice_);
      if (route.arcs.empty() || route == leg[0].route.WithoutPaths()) continue;
      if (attempt < 4) CompareFitWithAdoption(route, transaction);
      Move move = {{leg[0].id, route}};
      if (leg.size() == 2) move.push_back({leg[1].id, Mirrored(route)});
      const absl::Status made = MakeMove(move, transaction);
      EXPECT_EQ(made.ok(), !transaction.change().empty());
      if (!made.ok()) continue;
      CheckMoves(transaction.change());
      EXPECT_EQ(state_.lightpaths().Find(leg[0].id)->route.WithoutPaths(), route);
      ++coverage_["moved as given"];
      return;
    }
  }

  void SendAllHome(Transaction& transaction) {
    std::vector<LightpathId> ids;
    ids.reserve(before_.lightpaths.size());
    for (const Lightpath& lightpath : before_.lightpaths) ids.push_back(lightpath.id);
    const WayHome way = GoHome(ids, provisioner_.search(), transaction);
    for (const Lightpath& old : before_.lightpaths) {
      const Lightpath& now = *state_.lightpaths().Find(old.id);
      if (now.home.empty()) {
        EXPECT_EQ(now.route.WithoutPaths(),
                  old.home.empty() ? old.route.WithoutPaths() : *old.home);
      } else {
        EXPECT_EQ(std::ranges::count(way.stays_away, LegOf(state_, now)[0].id, &StaysAway::id), 1);
      }
    }
    coverage_["sent home"] += static_cast<int>(way.parts.size());
  }

  void Update() {
    const NetworkSpec& spec = network().spec();
    NetworkUpdate update = {.add_links = {RandomLink(spec, absl::StrCat("new", ++added_), dice_)}};
    if (dice_.OneIn(2)) {
      update.corrections = {
          {dice_.Any(spec.links).name, {dice_.Between(1, 9), dice_.Any(spec.links).srlgs}}};
    }
    if (spec.signal && dice_.OneIn(2)) {
      update.signal = spec.signal;
      update.signal->margin_db = dice_.Below(3);
      std::swap(update.signal->modes.front(), update.signal->modes[dice_.Below(3)]);
    } else if (spec.signal && !update.corrections.empty()) {
      update.corrections[0].second.gsnr_ba_db = dice_.Between(12, 26);
    }
    if (dice_.OneIn(3)) update.converters = {{dice_.Any(spec.nodes).name, dice_.Below(3)}};
    if (dice_.OneIn(3)) {
      update.unavailable_wavelengths = {
          {dice_.Any(spec.links).name, {dice_.Below(spec.wavelengths)}}};
    } else if (update.corrections.empty()) {
      update.remove_links = {dice_.Any(spec.links).name};
    }
    absl::StatusOr<UpdatedState> updated = UpdateNetwork(before_, update);
    ++coverage_[updated.ok() ? "updated" : "update refused"];
    if (!updated.ok()) {
      EXPECT_NE(updated.status().message().find("would break"), std::string::npos)
          << updated.status();
      return;
    }
    EXPECT_EQ(ModesAndLinks(updated->snapshot), ModesAndLinks(before_));
    coverage_["broken by a correction"] += static_cast<int>(updated->circuits.size());
    for (const Lightpath& lightpath : updated->snapshot.lightpaths) {
      coverage_["too noisy"] += lightpath.Violates(ViolationKind::kNoise);
    }
    const Change change = Change::To(updated->snapshot);
    for (State* state : {&state_, &follower_}) state->Apply(change, IdSource(state->ids()));
    provisioner_ = Provisioner(state_);
  }

  static std::string ModesAndLinks(const Snapshot& snapshot) {
    const Network& network = *snapshot.network;
    std::string names;
    for (const Lightpath& lightpath : snapshot.lightpaths) {
      absl::StrAppend(&names, network.name_of(lightpath.mode));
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
  const Policy policy_ = Policy(dice_.Below(3));
  int added_ = 0;
};

TEST(LiveNetwork, EveryStateIsLegalAndEveryRefusalTrue) {
  const char* soak = std::getenv("BANDWAY_SEEDS");
  const int seeds = soak != nullptr ? std::stoi(soak) : 180;
  Coverage coverage;
  for (int seed = 0; seed < seeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(absl::StrCat("seed ", seed));
    Dice dice(seed);
    Churn(dice, coverage).Run(40);
  }
  for (const char* kind :
       {"single", "via", "duplex", "protected", "blocked", "moved symmetric", "moved", "bettered",
        "unrestored", "updated", "update refused", "given a backup", "left without a backup",
        "moved as given", "sent home", "broken by a correction", "too noisy"}) {
    EXPECT_GT(coverage[kind], 0) << kind;
  }
  if (soak != nullptr) std::cout << testing::PrintToString(coverage) << "\n";
}

}  // namespace
}  // namespace bandway::test
