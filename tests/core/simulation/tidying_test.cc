#include <gtest/gtest.h>

#include "core/check/rules.h"
#include "core/check/terms.h"
#include "tests/core/simulation/fixtures.h"

namespace bandway::simulation {
namespace {

TEST(Tidying, KeepsToItsMovesAndLowersTheCost) {
  const std::shared_ptr<const Network> network =
      Europe({.wavelengths = 8, .band_size = 2, .converters = 6});
  const Traffic churn = {
      .requests = 120,
      .erlangs = 30,
      .terms = Shared<CircuitTerms>({{.symmetric = true, .protection = Protection::kLink}})};
  const std::vector<Variant> variants = {{Policy::kWrwa, network}, {Policy::kWrwa, network, 0.25}};
  const std::vector<Experiment> experiments = {{{.traffic = {.requests = 70}}, variants},
                                               {{churn, 65}, variants}};
  for (const auto& [baseline, results] : Simulate(experiments, {.keep_final_state = true})) {
    const Result& tidied = results[1];
    EXPECT_EQ(baseline.moves_per_request.mean, 0);
    EXPECT_EQ(results[0].moves_per_request.mean, 0);
    EXPECT_GT(tidied.moves_per_request.mean, 0);
    EXPECT_LE(tidied.moves_per_request.mean, 0.25);
    EXPECT_LT(tidied.cost_per_lightpath->mean, results[0].cost_per_lightpath->mean);
    EXPECT_LE(std::ranges::max(tidied.highest_peak_converters), 6);
    EXPECT_EQ(CheckRules(*tidied.final_state), absl::OkStatus());
    EXPECT_EQ(CheckTerms(*tidied.final_state), absl::OkStatus());
  }
}

}  // namespace
}  // namespace bandway::simulation
