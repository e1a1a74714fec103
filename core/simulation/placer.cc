#include "core/simulation/placer.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/search/search.h"
#include "core/simulation/minhop.h"
#include "core/state/state.h"
#include "core/text/unicode.h"

namespace bandway::simulation {
namespace {

// In the order of the enum.
constexpr std::array kPolicyNames = {"wrwa", "balanced", "minhop"};

// The daemon's own state and search, with nothing in between.
class WavebandPlacer final : public Placer {
 public:
  WavebandPlacer(bandway::Policy policy, std::shared_ptr<const Network> network)
      : policy_(policy),
        state_(std::move(network)),
        search_(state_),
        peaks_(state_.network().node_count()) {}

  std::optional<Handle> Place(NodePair pair) override {
    result_ = search_.Find(state_, {pair.source, pair.destination}, policy_, route_);
    if (result_ != SearchResult::kFound) return std::nullopt;
    const LightpathId id = state_.Place(route_);
    route_.ForEachSegment([this](const Segment& segment, std::span<const ArcId> arcs) {
      if (&segment == &route_.segments.front()) return;
      const NodeId node = state_.network().tail(arcs.front());
      peaks_[node] = std::max(peaks_[node], state_.conversions_at(node));
    });
    return id.serial;
  }
  BlockReason WhyBlocked(NodePair pair) override {
    return search_.Explain(state_, {pair.source, pair.destination}, policy_, result_).reason;
  }
  void Release(Handle handle) override { state_.Release({state_.ids().epoch, handle}); }
  void Clear() override {
    state_.Clear();
    std::ranges::fill(peaks_, 0);
  }

  const Totals& totals() const override { return state_.totals(); }
  const NodeCounts& peak_converters() const override { return peaks_; }
  std::optional<Snapshot> ToSnapshot() const override { return state_.ToSnapshot(); }

 private:
  const bandway::Policy policy_;
  State state_;
  Search search_;
  Route route_;
  SearchResult result_ = SearchResult::kNone;
  NodeCounts peaks_;
};

}  // namespace

const char* PolicyName(Policy policy) { return kPolicyNames[static_cast<size_t>(policy)]; }

absl::StatusOr<Policy> ParsePolicy(absl::string_view name) {
  for (size_t i = 0; i < kPolicyNames.size(); ++i) {
    if (name == kPolicyNames[i]) return static_cast<Policy>(i);
  }
  return absl::InvalidArgumentError(
      absl::StrCat("no policy is named ", Quote(name), "; choose wrwa, balanced or minhop"));
}

std::unique_ptr<Placer> Placer::Create(Policy policy, std::shared_ptr<const Network> network) {
  switch (policy) {
    case Policy::kWrwa:
      return std::make_unique<WavebandPlacer>(bandway::Policy::kWrwa, std::move(network));
    case Policy::kBalanced:
      return std::make_unique<WavebandPlacer>(bandway::Policy::kBalanced, std::move(network));
    case Policy::kMinHop:
      break;
  }
  return std::make_unique<MinHop>(std::move(network));
}

}  // namespace bandway::simulation
