// Single and double cuts of loaded networks: who is restored, in what order, and the way back.
#include <gtest/gtest.h>

#include <algorithm>
#include <tuple>

#include "core/check/rules.h"
#include "core/check/terms.h"
#include "core/provision/fitting.h"
#include "core/provision/homecoming.h"
#include "core/provision/legs.h"
#include "core/provision/mover.h"
#include "core/readers/load_network.h"
#include "tests/core/provision/hitless.h"
#include "tests/core/provision/oracle.h"
#include "tests/core/provision/random_requests.h"

namespace bandway::test {
namespace {

class Night {
 public:
  Night(std::shared_ptr<const Network> network, Dice& dice, Coverage& coverage)
      : dice_(dice), coverage_(coverage), state_(std::move(network)), provisioner_(state_) {}

  const State& state() const { return state_; }

  void Ask(const Request& request) {
    Transaction transaction(state_);
    if (!provisioner_.Provision(request, transaction)) transaction.Commit();
  }

  // Cuts `count` links that carry something, on both legs where it can, restores, and judges that.
  void Cut(size_t count) {
    const Snapshot before = state_.ToSnapshot();
    std::set<LinkId> chosen;
    const Lightpath* victim = &dice_.Any(before.lightpaths);
    for (size_t i = 0; i < count; ++i) {
      chosen.insert(LinkOf(dice_.Any(victim->route.arcs)));
      const Members members = state_.MembersOf(*victim);
      victim = !HasTwoLegs(members)           ? &dice_.Any(before.lightpaths)
               : victim->membership.is_backup ? members.front()
                                              : members.back();
    }
    const std::vector links(chosen.begin(), chosen.end());
    cut_.insert(links.begin(), links.end());
    state_.SetLinkStates(links, LinkState::kDown);
    const Snapshot dark = state_.ToSnapshot();
    Transaction transaction(state_);
    const Restoration restoration =
        Restore(state_.LightpathsOn(links), provisioner_.search(), policy_, transaction);
    const Change change = transaction.Commit();
    EXPECT_EQ(CheckHitless(dark, change), absl::OkStatus());
    ExpectLegal();
    CheckReport(dark, restoration, links);
    CheckNothingIsLeft(restoration);
    CheckOrder(dark, restoration);
  }

  // Repairs all, sends all home one move at a time, and gives the number that stay away.
  int64_t Repair() {
    state_.SetLinkStates(std::vector(cut_.begin(), cut_.end()), LinkState::kUp);
    std::vector<LightpathId> ids;
    for (const Lightpath& lightpath : state_.ToSnapshot().lightpaths) ids.push_back(lightpath.id);
    Transaction transaction(state_);
    const WayHome way = GoHome(ids, provisioner_.search(), transaction);
    transaction.Rollback();
    for (const std::vector<Move>& part : way.parts) {
      ++coverage_[part.size() > 1 ? "stepped aside" : "went straight home"];
      for (const Move& move : part) {
        const Snapshot before = state_.ToSnapshot();
        EXPECT_EQ(MakeMove(move, transaction), absl::OkStatus());
        EXPECT_EQ(CheckHitless(before, transaction.Commit()), absl::OkStatus());
      }
      ExpectLegal();
    }
    return state_.totals().lightpaths_away;
  }

 private:
  void ExpectLegal() const {
    const Snapshot snapshot = state_.ToSnapshot();
    EXPECT_EQ(CheckRules(snapshot), absl::OkStatus());
    EXPECT_EQ(CheckTerms(snapshot), absl::OkStatus());
  }

  static bool IsDark(const State& state, LightpathId id) {
    return StateOf(state.MembersOf(*state.lightpaths().Find(id))) == CircuitState::kDown;
  }

  void CheckReport(const Snapshot& dark, const Restoration& restoration,
                   std::span<const LinkId> links) {
    const State earlier(dark);
    for (const Lightpath& old : dark.lightpaths) {
      const Lightpath& now = *state_.lightpaths().Find(old.id);
      const bool moved = old.route != now.route;
      EXPECT_EQ(moved, std::ranges::count(restoration.moved, old.id) == 1);
      if (!moved) continue;
      EXPECT_FALSE(old.pinned);
      EXPECT_EQ(old.state, LinkState::kDown);
      EXPECT_EQ(*now.home, old.home.empty() ? old.route.WithoutPaths() : *old.home);
      if (now.violations.empty()) continue;
      EXPECT_TRUE(IsDark(earlier, old.id));
      EXPECT_EQ(now.violations->size(), 1);
      EXPECT_TRUE(now.Violates(ViolationKind::kNotDisjoint));
      ++coverage_["not apart"];
    }
    for (const LightpathId id : state_.LightpathsOn(links)) {
      EXPECT_EQ(std::ranges::count(restoration.unmoved, id, &Unmoved::id), 1);
    }
  }

  void CheckNothingIsLeft(const Restoration& restoration) {
    for (const Unmoved& unmoved : restoration.unmoved) {
      ++coverage_[unmoved.pinned ? "pinned" : IsDark(state_, unmoved.id) ? "dark" : "unprotected"];
      if (unmoved.pinned) continue;
      Transaction trial(state_);
      EXPECT_FALSE(MoveLightpaths({&unmoved.id, 1}, provisioner_.search(), policy_, trial).empty());
      if (is_small_ && IsDark(state_, unmoved.id)) CheckByBruteForce(unmoved.id, trial);
    }
  }

  void CheckByBruteForce(LightpathId id, Transaction& trial) {
    const Leg leg = LegOf(state_, *state_.lightpaths().Find(id));
    for (const Lightpath& member : leg) {
      if (!state_.ties().diverse_from(member.id).empty()) return;
    }
    for (const Lightpath& member : leg) trial.Release(member.id);
    const Network& network = state_.network();
    Snapshot rest = state_.ToSnapshot();
    for (Lightpath& other : rest.lightpaths)
      other = {other.id, other.route, {}, {}, {}, other.state};
    const State without(rest);
    const Request request = {.source = leg[0].source(network),
                             .destination = leg[0].destination(network),
                             .constraints = leg[0].constraints,
                             .bidirectional = leg.size() == 2,
                             .symmetric = leg[0].membership.symmetric,
                             .mode = leg[0].mode};
    EXPECT_FALSE(Oracle(without, request, provisioner_.search().ModelOf(network, policy_), false)
                     .IsPossible());
    ++coverage_["judged by brute force"];
  }

  // Gives each leg its turn again: those before it are where they went, and the others where they
  // were. One that was left must then have no route.
  void CheckOrder(const Snapshot& dark, const Restoration& restoration) {
    const State earlier(dark);
    const auto rank = [&](LightpathId id) {
      const Lightpath& old = *earlier.lightpaths().Find(id);
      return std::tuple(!IsDark(earlier, id), -old.priority, CircuitNumberOf(old));
    };
    for (const Unmoved& left : restoration.unmoved) {
      if (left.pinned || IsDark(earlier, left.id) != IsDark(state_, left.id)) continue;
      State replay(dark);
      Transaction transaction(replay);
      std::vector<LightpathId> ahead;
      std::ranges::copy_if(restoration.moved, std::back_inserter(ahead),
                           [&](LightpathId id) { return rank(id) < rank(left.id); });
      for (const LightpathId id : ahead) transaction.Release(id);
      // One that took what a later one freed was not yet there at this turn.
      const bool is_replayed = std::ranges::all_of(ahead, [&](LightpathId id) {
        Lightpath moved = *state_.lightpaths().Find(id);
        const absl::StatusOr<Route> route = Fit(replay, moved.route);
        if (route.ok()) moved.route = *route;
        return route.ok() && transaction.Place(std::move(moved)).valid();
      });
      if (!is_replayed) continue;
      EXPECT_FALSE(
          MoveLightpaths({&left.id, 1}, provisioner_.search(), policy_, transaction).empty())
          << left.id.ToString();
      coverage_["outranked a restored one"] += ahead.size() < restoration.moved.size();
      coverage_["outranked by a restored one"] += !ahead.empty();
    }
  }

  Dice& dice_;
  Coverage& coverage_;
  State state_;
  Provisioner provisioner_;
  const bool is_small_ = state_.network().node_count() < 10;
  const Policy policy_ = Policy(dice_.Below(2));
  std::set<LinkId> cut_;
};

TEST(Restoration, IsInOrderAndCompleteOnAwkwardNetworks) {
  const char* soak = std::getenv("BANDWAY_SEEDS");
  const int seeds = soak != nullptr ? std::stoi(soak) : 200;
  Coverage coverage;
  for (int seed = 0; seed < seeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(absl::StrCat("seed ", seed));
    Dice dice(seed);
    Night night(MeshedNetwork(dice), dice, coverage);
    for (int i = dice.Between(4, 16); i > 0; --i) {
      std::optional<Request> request = RandomRequest(night.state().ToSnapshot(), dice);
      if (!request) continue;
      request->pinned = dice.OneIn(12);
      request->explain = false;
      if (i % 4 == 0) request->protection = Protection(dice.Between(1, 4));
      night.Ask(*request);
    }
    if (night.state().totals().lightpaths == 0) continue;
    night.Cut(dice.Between(1, 2));
    if (dice.OneIn(2)) night.Cut(1);
    night.Repair();
  }
  for (const char* kind :
       {"dark", "unprotected", "pinned", "not apart", "judged by brute force", "stepped aside",
        "went straight home", "outranked a restored one", "outranked by a restored one"}) {
    EXPECT_GT(coverage[kind], 0) << kind;
  }
  if (soak != nullptr) std::cout << testing::PrintToString(coverage) << "\n";
}

TEST(Restoration, IsInOrderAndCompleteOnALoadedEurope) {
  Coverage coverage;
  for (const int band_size : {1, 4}) {
    SCOPED_TRACE(absl::StrCat("bands of ", band_size));
    Dice dice(band_size);
    const auto network =
        LoadNetwork("europe85", {.wavelengths = 16, .band_size = band_size})->network;
    Night night(network, dice, coverage);
    for (int i = 0; i < 120 / (1 + band_size / 4); ++i) {
      const auto [source, destination] = dice.Ends(*network);
      night.Ask({.source = source,
                 .destination = destination,
                 .protection = dice.OneIn(5) ? Protection::kLink : Protection::kNone,
                 .symmetric = dice.OneIn(5),
                 .explain = false,
                 .priority = dice.Below(3)});
    }
    night.Cut(2);
    night.Cut(1);
    EXPECT_GT(night.state().totals().lightpaths_away, 0);
    night.Repair();
  }
  EXPECT_GT(coverage["outranked by a restored one"], 0);
}

TEST(Home, IsReachedByAllAfterADoubleCutWhereThereIsRoomToStepAside) {
  Coverage coverage;
  Dice dice(1);
  const auto network = LoadNetwork("europe85")->network;
  Night night(network, dice, coverage);
  for (int i = 0; i < 120; ++i) {
    const auto [source, destination] = dice.Ends(*network);
    night.Ask({.source = source,
               .destination = destination,
               .protection = dice.OneIn(4) ? Protection::kLink : Protection::kNone,
               .symmetric = dice.OneIn(4)});
  }
  night.Cut(2);
  EXPECT_EQ(night.Repair(), 0);
  EXPECT_GT(coverage["stepped aside"], 1);
}

}  // namespace
}  // namespace bandway::test
