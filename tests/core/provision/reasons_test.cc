// Random requests of every kind on awkward networks: each answer is as good as brute force finds,
// and each reason for a block is true.
#include <gmock/gmock.h>

#include <cstdlib>
#include <map>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/check/rules.h"
#include "core/provision/restrictions.h"
#include "tests/core/provision/oracle.h"
#include "tests/core/provision/random_requests.h"
#include "tests/support/networks.h"

namespace bandway::test {
namespace {

class Trial {
 public:
  Trial(Dice& dice, Coverage& coverage)
      : dice_(dice), coverage_(coverage), state_(MeshedNetwork(dice)), provisioner_(state_) {}

  void Run(int steps) {
    for (int step = 0; step < steps && !testing::Test::HasFailure(); ++step) {
      const Snapshot before = state_.ToSnapshot();
      ASSERT_EQ(CheckRules(before), absl::OkStatus());
      ASSERT_EQ(CheckTerms(before), absl::OkStatus());
      if (!before.lightpaths.empty() && dice_.OneIn(3)) {
        state_.Release(dice_.Any(before.lightpaths).id);
      } else if (const std::optional<Request> request = RandomRequest(before, dice_)) {
        Ask(State(before), *request);
      }
    }
  }

 private:
  static bool Fits(Snapshot snapshot, const Request& request) {
    State state(std::move(snapshot));
    Transaction transaction(state);
    return !Provisioner(state).Provision(request, transaction);
  }

  void Ask(const State& before, const Request& request) {
    const CostModel& model = provisioner_.search().ModelOf(state_.network(), request.policy);
    Oracle oracle(before, request, model, /*ignore_converters=*/false);
    Transaction transaction(state_);
    if (const std::optional<Blocked> blocked = provisioner_.Provision(request, transaction)) {
      SCOPED_TRACE(blocked->message);
      EXPECT_NE(blocked->reason, BlockReason::kSearchLimit);
      EXPECT_FALSE(oracle.IsPossible());
      CheckConverters(before, request, model, *blocked);
      CheckModes(before.ToSnapshot(), request, *blocked);
      return CheckLeastLimit(before.ToSnapshot(), request, blocked->message);
    }
    std::array<Cost, 2> legs = {};
    for (const Edit<Lightpath>& edit : transaction.Commit().lightpaths) {
      legs[edit.after->membership.is_backup ? 1 : 0] += model.CostOf(before, {}, edit.after->route);
      EXPECT_EQ(edit.after->membership.symmetric, request.symmetric);
    }
    if (request.protection != Protection::kNone) {
      EXPECT_LE(legs[0], legs[1]);
      ++coverage_[absl::StrCat("protection ", static_cast<int>(request.protection))];
      coverage_["trap"] += oracle.lowest() && oracle.lowest() < legs[0];
    } else if (oracle.lowest()) {
      // The fast search need not find the shortest of all equal routes.
      const bool may_be_fast =
          request.policy == Policy::kWrwa && !request.bidirectional && !request.symmetric;
      EXPECT_LE(legs[0], *oracle.lowest() + model.CostOf(0, may_be_fast ? ToMetres(100) : 0));
    }
  }

  // Converters are named if and only if more would do.
  void CheckConverters(const State& before, const Request& request, const CostModel& model,
                       const Blocked& blocked) {
    if (blocked.reason != BlockReason::kNoConverter) {
      EXPECT_FALSE(Oracle(before, request, model, /*ignore_converters=*/true).IsPossible());
      coverage_["no disjoint path"] += blocked.reason == BlockReason::kNoDisjointPath;
      return;
    }
    NetworkSpec better = before.network().spec();
    for (const NodeId node : blocked.nodes) ++*better.nodes[node.value()].converters;
    Snapshot snapshot = before.ToSnapshot();
    snapshot.network = Build(better);
    EXPECT_TRUE(Fits(snapshot, request));
    coverage_["converters for a pair"] += request.protection != Protection::kNone;
    coverage_["converters for both directions"] += request.symmetric || request.bidirectional;
  }

  // Just those modes fit that bear the least noise there is said to be.
  void CheckModes(const Snapshot& before, Request request, const Blocked& blocked) {
    const std::optional<Signal>& signal = before.network->signal();
    if (!signal) return;
    for (size_t i = 0; i < before.network->spec().signal->modes.size(); ++i) {
      request.mode = ModeId(i);
      EXPECT_EQ(Fits(before, request),
                blocked.least_noise && blocked.least_noise <= signal->most_noise(request.mode));
    }
    coverage_["noise"] += blocked.reason == BlockReason::kNoise;
    coverage_["noise too"] += blocked.reason != BlockReason::kNoise && blocked.least_noise;
  }

  void CheckLeastLimit(const Snapshot& before, const Request& request, const std::string& message) {
    const std::string marker = "the least that would do is ";
    if (!absl::StrContains(message, marker)) return;
    const int least = std::stoi(message.substr(message.find(marker) + marker.size()));
    for (const int bound : {least, least - 1}) {
      Constraints constraints = *request.constraints;
      NetworkSpec spec = before.network->spec();
      if (absl::StrContains(message, "max_hops")) constraints.max_hops = bound;
      if (absl::StrContains(message, "max_length_km")) constraints.max_length_km = bound;
      if (absl::StrContains(message, "max_conversions")) constraints.max_conversions = bound;
      if (absl::StrContains(message, "reach_km")) spec.reach_km = bound;
      Request looser = request;
      looser.constraints = SharedConstraints(constraints);
      EXPECT_EQ(Fits({Build(spec), before.waveband_paths, before.lightpaths}, looser),
                bound == least);
    }
    ++coverage_[request.protection == Protection::kNone ? "least limit" : "least limit for a pair"];
  }

  Dice& dice_;
  Coverage& coverage_;
  State state_;
  Provisioner provisioner_;
};

TEST(Requests, EveryAnswerIsTheBestAndEveryReasonTrue) {
  const char* soak = std::getenv("BANDWAY_SEEDS");
  const int seeds = soak != nullptr ? std::stoi(soak) : 400;
  Coverage coverage;
  for (int seed = 0; seed < seeds && !HasFailure(); ++seed) {
    SCOPED_TRACE(absl::StrCat("seed ", seed));
    Dice dice(seed);
    Trial(dice, coverage).Run(16);
  }
  for (const char* kind :
       {"protection 1", "protection 2", "protection 3", "protection 4", "trap", "no disjoint path",
        "converters for a pair", "converters for both directions", "least limit",
        "least limit for a pair", "noise", "noise too"}) {
    EXPECT_GT(coverage[kind], 0) << kind;
  }
  if (soak != nullptr) std::cout << testing::PrintToString(coverage) << "\n";
}

}  // namespace
}  // namespace bandway::test
