// What a state or a placer has been through leaves no trace in its answers.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "core/search/search.h"
#include "core/state/slot_index.h"
#include "tests/core/simulation/fixtures.h"

namespace bandway::simulation {
namespace {

// Without their slots, which do depend on history.
auto Described(const State& state, std::span<const Ride> rides) {
  std::vector<std::tuple<WavebandPathId, ArcId, NodeId, int, int>> described;
  for (const Ride& ride : rides) {
    described.emplace_back(state.waveband_paths()[ride.path_slot].id, ride.first_arc, ride.end,
                           ride.band, ride.hops);
  }
  return described;
}

bool AreAlike(const State& a, const State& b) {
  for (const NodeId node : a.network().nodes()) {
    for (const auto rides : {&State::rides_from, &State::rides_into, &State::droppable_at}) {
      if (Described(a, (a.*rides)(node)) != Described(b, (b.*rides)(node))) return false;
    }
    if (a.conversions_at(node) != b.conversions_at(node)) return false;
  }
  return a.spectrum() == b.spectrum() && a.totals() == b.totals() &&
         Change::To(a.ToSnapshot()) == Change::To(b.ToSnapshot());
}

// Under `balanced` paths grow, and under mid_band_drop they shrink at both ends.
TEST(History, AStateIsAsItsSnapshotMakesItAndClearsToANewOne) {
  for (const bool mid_band_drop : {false, true}) {
    State state(Europe({.wavelengths = 16, .mid_band_drop = mid_band_drop}));
    Search search(state);
    const Traffic traffic = {.requests = 600};
    RequestStream stream(traffic, state.network().node_count());
    std::vector<LightpathId> lit;
    Route route;
    while (const std::optional<Arrival> arrival = stream.Next()) {
      const Query query = {arrival->pair.source, arrival->pair.destination};
      if (search.Find(state, query, bandway::Policy::kBalanced, route) == SearchResult::kFound) {
        lit.push_back(state.Place(route));
      }
      if (lit.size() > 100) {
        std::swap(lit[arrival->number % lit.size()], lit.back());
        state.Release(lit.back());
        lit.pop_back();
      }
      if (arrival->number % 10 != 0) continue;
      ASSERT_TRUE(AreAlike(state, State(state.ToSnapshot()))) << arrival->number;
    }

    state.SetLinkStates({{LinkId(3)}}, LinkState::kDown);
    const FrozenState frozen = state.Freeze();
    state.Clear();
    EXPECT_TRUE(AreAlike(state, State(state.shared_network())));
    EXPECT_EQ(state.ids(), IdSource());
    EXPECT_EQ(state.lightpaths().Find(lit.front()), nullptr);
    EXPECT_EQ(frozen.ToSnapshot().lightpaths.size(), 100);
  }
}

TEST(History, AClearedPlacerPlaysAsANewOne) {
  const auto network = Europe({.wavelengths = 8, .converters = 3});
  const Load load = {{.requests = 300, .erlangs = 80}};
  for (const Policy policy : {Policy::kWrwa, Policy::kBalanced, Policy::kMinHop}) {
    const std::unique_ptr<Placer> used = Placer::Create(policy, {network});
    const std::unique_ptr<Placer> fresh = Placer::Create(policy, {network});
    Play(load, network->node_count(), 0, *used);
    used->Clear();
    EXPECT_EQ(Play(load, network->node_count(), 1, *used).hops,
              Play(load, network->node_count(), 1, *fresh).hops);
    EXPECT_EQ(used->totals(), fresh->totals());
    EXPECT_EQ(used->peak_converters(), fresh->peak_converters());
  }
}

// Random ids share chains, which those in sequence hardly do.
TEST(SlotIndex, FindsWhatAMapFindsWhileItGrows) {
  SlotIndex<LightpathId> index;
  std::map<LightpathId, uint32_t> expected;
  Random random(1);
  for (uint32_t slot = 0; slot < 3'000; ++slot) {
    const LightpathId id = {random.Below(3), random.Below(400) << 20};
    const auto found = expected.find(id);
    ASSERT_EQ(index.Find(id),
              found == expected.end() ? std::nullopt : std::optional(found->second));
    if (slot % 64 == 0) index.Grow(slot + 64);
    if (found == expected.end()) {
      index.Add(id, expected[id] = slot);
    } else {
      index.Remove(found->second);
      expected.erase(found);
    }
  }
}

}  // namespace
}  // namespace bandway::simulation
