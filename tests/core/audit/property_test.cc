// Whole audits of random states.
#include <gmock/gmock.h>

#include "core/audit/findings.h"
#include "core/audit/pairs.h"
#include "core/audit/upgrades.h"
#include "tests/core/audit/office.h"
#include "tests/core/provision/random_requests.h"

namespace bandway::audit {
namespace {

constexpr int kSeeds = 40;

// With links that are down or draining, and circuits that are dark, away or pinned.
Snapshot TroubledState(test::Dice& dice) {
  State state(test::MeshedNetwork(dice));
  Provisioner provisioner(state);
  for (int step = 0; step < 24; ++step) {
    Transaction transaction(state);
    if (dice.OneIn(8)) {
      const std::vector links = {LinkId(dice.Below(state.network().link_count()))};
      transaction.SetLinkStates(links, LinkState(dice.Below(3)));
      if (dice.OneIn(2))
        Restore(state.LightpathsOn(links), provisioner.search(), Policy::kWrwa, transaction);
    } else if (std::optional<Request> request = test::RandomRequest(state.ToSnapshot(), dice)) {
      request->pinned = dice.OneIn(8);
      if (provisioner.Provision(*request, transaction)) continue;
    }
    transaction.Commit();
  }
  return state.ToSnapshot();
}

std::vector<Cut> EveryCut(const Subject& subject) {
  return CutsOf(subject.network(), {CutKind::kLink, CutKind::kSrlg, CutKind::kNode});
}

auto WholeAudit(const Subject& subject, const Crew& crew) {
  const std::vector<CutResult> singles = TryCuts(subject, EveryCut(subject), crew, true);
  const GrowthOptions options = {.runs = 3};
  const Demand demand = DemandOf(subject, crew);
  const Growth growth = Grow(subject, demand, options, crew);
  return std::tuple(singles, TryPairs(subject, singles, 20, crew), LookOver(subject, {}, crew),
                    growth, TryUpgrades(subject, demand, options, growth, 1, crew));
}

// The state after the cut of each circuit on it, from a state that has seen no other cut.
std::map<std::string, CircuitState> AfterAFreshCut(const Subject& subject, const Cut& cut) {
  State state(subject.state().ToSnapshot());
  Search search(state);
  Transaction transaction(state);
  transaction.SetLinkStates(cut.links, LinkState::kDown);
  const std::vector<LightpathId> hit = state.LightpathsOn(cut.links);
  Restore(hit, search, subject.policy(), transaction);
  std::map<std::string, CircuitState> after;
  for (const LightpathId id : hit) {
    const Lightpath& lightpath = *state.lightpaths().Find(id);
    after[CircuitIdOf(lightpath)] = StateOf(state.MembersOf(lightpath));
  }
  return after;
}

TEST(Audit, NoCutLeavesATraceForTheNext) {
  std::set<Fate> seen;
  for (int seed = 0; seed < kSeeds; ++seed) {
    test::Dice dice(seed);
    const Subject subject(TroubledState(dice), Policy(seed % 3));
    for (const CutResult& result : TryCuts(subject, EveryCut(subject), {})) {
      std::map<std::string, CircuitState> after;
      for (const Hit& hit : result.hits) {
        after[CircuitIdOf(subject.first(hit.circuit))] = hit.after;
        seen.insert(hit.fate);
        const bool is_down = hit.after == CircuitState::kDown;
        EXPECT_EQ(hit.fate < Fate::kRestored, is_down) << "seed " << seed;
        EXPECT_TRUE(hit.obstacle || !is_down) << "seed " << seed;
      }
      EXPECT_EQ(after, AfterAFreshCut(subject, result.cut)) << "seed " << seed;
    }
  }
  EXPECT_EQ(seen.size(), kFates);
}

TEST(Audit, CountsThePairsThatItWouldTry) {
  for (int seed = 0; seed < kSeeds / 4; ++seed) {
    test::Dice dice(seed);
    const Subject subject(TroubledState(dice), Policy::kWrwa);
    const Pairs pairs = TryPairs(subject, TryCuts(subject, EveryCut(subject), {}, true), 9'999, {});
    EXPECT_EQ(pairs.tried, pairs.possible) << "seed " << seed;
  }
}

TEST(Audit, IsTheSameOnAnyNumberOfThreads) {
  for (int seed = 0; seed < kSeeds / 4; ++seed) {
    test::Dice dice(seed);
    const Subject subject(TroubledState(dice), Policy(seed % 3));
    EXPECT_TRUE(WholeAudit(subject, {}) == WholeAudit(subject, {.threads = 3})) << "seed " << seed;
  }
}

TEST(Audit, StopsInEveryStage) {
  test::Office office(test::kRing, 4);
  for (const char* ends : {"AB", "AC", "BD", "CE", "DA"}) office.Light(ends, ends);
  const Subject& subject = office.Audit();
  for (int last = 0; last <= static_cast<int>(Stage::kUpgrades); ++last) {
    std::atomic<bool> stop = false;
    Stage stage = {};
    int steps_since = 0;
    WholeAudit(subject, {.stop = &stop,
                         .begin = [&](Stage next, size_t) { stage = next; },
                         .advance =
                             [&] {
                               steps_since += stop ? 1 : 0;
                               if (stage == Stage(last)) stop = true;
                             }});
    EXPECT_TRUE(stop) << last;
    EXPECT_EQ(steps_since, 0) << last;
  }
}

}  // namespace
}  // namespace bandway::audit
