#include "client/bandway/map/mirror.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "client/bandway/map/live_map.h"
#include "proto/lightpath_mapping.h"
#include "tests/support/networks.h"

namespace bandway {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

Snapshot DarkLink() { return {test::Build(test::SpecOf("A-B", 8, 1))}; }

// Revision n, which sets up waveband path n.
v1::WatchResponse SettingUp(const Network& network, int n) {
  v1::WatchResponse message;
  message.set_revision(n);
  ToProto(network, WavebandPath{{1, static_cast<uint64_t>(n)}, n, {ArcId(0)}},
          *message.add_waveband_path_changes()->mutable_after());
  return message;
}

TEST(Mirror, RemembersOnlyTheLatestChanges) {
  Mirror mirror(DarkLink(), 0, /*history=*/2);
  for (int n = 1; n <= 5; ++n) ASSERT_TRUE(mirror.Apply(SettingUp(mirror.network(), n)).ok());
  EXPECT_FALSE(mirror.ChangedAfter(2).has_value());
  EXPECT_THAT(mirror.ChangedAfter(3).value_or(RecordIds()).paths,
              ElementsAre(WavebandPathId{1, 4}, WavebandPathId{1, 5}));
  EXPECT_FALSE(mirror.ChangedAfter(6).has_value());
  EXPECT_EQ(mirror.All().paths.size(), 5);
}

TEST(Mirror, TakesNothingOfARevisionThatDoesNotFit) {
  Mirror mirror(DarkLink(), 0);
  EXPECT_FALSE(mirror.Apply(SettingUp(mirror.network(), 2)).ok());
  v1::WatchResponse message = SettingUp(mirror.network(), 1);
  message.add_lightpath_changes()->mutable_before()->set_id(LightpathId{1, 7}.ToString());
  EXPECT_FALSE(mirror.Apply(message).ok());
  v1::WatchResponse twice = SettingUp(mirror.network(), 1);
  twice.MergeFrom(SettingUp(mirror.network(), 1));
  EXPECT_FALSE(mirror.Apply(twice).ok());
  EXPECT_EQ(mirror.revision(), 0);
  EXPECT_TRUE(mirror.paths().empty());
}

TEST(LiveMap, KeepsOnlyTheLatestSamplesAndNoneAcrossARestart) {
  LiveMap map;
  map.Replace(DarkLink(), 0);
  const auto sample = [&map](int interval_ms, int placed_before, int placed_after) {
    v1::GetStatusResponse earlier;
    v1::GetStatusResponse later;
    earlier.mutable_requests()->set_placed(placed_before);
    later.mutable_requests()->set_placed(placed_after);
    map.AddSample(earlier, later, std::chrono::milliseconds(interval_ms));
  };
  sample(111, 0, 1);
  sample(222, 0, 1);
  sample(333, 9, 1);
  for (size_t i = 1; i < LiveMap::kMostSamples; ++i) sample(444, 0, 1);
  const std::string news = map.NewsAfter("");
  EXPECT_THAT(news, Not(HasSubstr(",111,")));
  EXPECT_THAT(news, HasSubstr(",222,1,0,0,0]"));
  EXPECT_THAT(news, Not(HasSubstr(",333,")));
}

}  // namespace
}  // namespace bandway
