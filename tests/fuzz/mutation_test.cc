// A short, seeded run of every fuzz target on damaged samples, which needs no libFuzzer.
#include <gtest/gtest.h>

#include <map>
#include <string>
#include <vector>

#include "tests/core/readers/samples.h"
#include "tests/fuzz/targets.h"
#include "tests/support/awkward_networks.h"

namespace bandway::test {
namespace {

void Damage(std::string& bytes, Dice& dice) {
  constexpr const char* kTokens[] = {"\"", "[",  "]",   "(",   ")",    "{",    "<",    ",",
                                     ";",  "\t", "\n",  "\r",  " ",    "#",    "&#",   "-",
                                     "0",  ".",  "e99", "NaN", "null", "\xC3", "\xFF", "\u0301"};
  const size_t at = dice.Below(bytes.size() + 1);
  const size_t length = dice.Between(1, 20);
  switch (dice.Below(4)) {
    case 0:
      bytes.erase(at, length);
      break;
    case 1:
      bytes.insert(at, kTokens[dice.Below(std::size(kTokens))]);
      break;
    case 2:
      bytes.insert(at, bytes.substr(dice.Below(bytes.size() + 1), length));
      break;
    default:
      bytes.replace(at, 1, 1, static_cast<char>(dice.Below(256)));
  }
}

std::vector<std::string> SeedsOf(const FuzzTarget& target) {
  std::vector<std::string> seeds;
  for (const NetworkSample& sample : kNetworkSamples) seeds.push_back(ReadSample(sample.file));
  for (const char* file : kCountSamples) seeds.push_back(ReadSample(file));
  for (const char* file : kVolumeSamples) seeds.push_back(ReadSample(file));
  for (const char* file : {"coast.gnpy.xls", "coast.matrix.csv", "xlsx_parts.txt"})
    seeds.push_back(ReadSample(file));
  std::erase_if(seeds, [&](const std::string& seed) { return target.run(seed) != Verdict::kRead; });
  return seeds;
}

TEST(Fuzz, DamagedSamplesAreReadOrRefused) {
  for (const FuzzTarget& target : FuzzTargets()) {
    SCOPED_TRACE(target.name);
    const std::vector<std::string> seeds = SeedsOf(target);
    ASSERT_FALSE(seeds.empty());
    Dice dice(1);
    std::map<Verdict, int> verdicts;
    for (int run = 0; run < 400; ++run) {
      std::string bytes = seeds[dice.Below(seeds.size())];
      for (int left = dice.Between(1, 2); left > 0; --left) Damage(bytes, dice);
      ++verdicts[target.run(bytes)];
    }
    EXPECT_GT(verdicts[Verdict::kRead], 10);
    EXPECT_GT(verdicts[Verdict::kRefused], 10);
  }
}

}  // namespace
}  // namespace bandway::test
