#include "core/simulation/placer.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/provision/provisioner.h"
#include "core/search/search.h"
#include "core/simulation/minhop.h"
#include "core/state/state.h"
#include "core/text/unicode.h"
#include "core/tidy/planner.h"

namespace bandway::simulation {
namespace {

// A run makes hundreds of plans, so each move gets about a quarter of the planner's usual effort.
constexpr int64_t kTidyStepsPerMoveAndArc = 1200;
constexpr int64_t kFewestMovesOfEffort = 8;

// In the order of the enum.
constexpr std::array kPolicyNames = {"wrwa", "balanced", "shortest", "minhop"};

// Nothing for the baseline, which the daemon does not have.
std::optional<bandway::Policy> DaemonPolicy(Policy policy) {
  switch (policy) {
    case Policy::kWrwa:
      return bandway::Policy::kWrwa;
    case Policy::kBalanced:
      return bandway::Policy::kBalanced;
    case Policy::kShortest:
      return bandway::Policy::kShortest;
    case Policy::kMinHop:
      break;
  }
  return std::nullopt;
}

// The daemon's own state, provisioner and search. A handle is the serial number of a circuit's
// first lightpath, which the others follow.
class WavebandPlacer final : public Placer {
 public:
  WavebandPlacer(bandway::Policy policy, std::shared_ptr<const Network> network, CircuitKind kind)
      : policy_(policy),
        kind_(kind),
        state_(std::move(network)),
        provisioner_(state_),
        peaks_(state_.network().node_count()) {}

  std::optional<Handle> Place(NodePair pair, BlockReason* why) override {
    const Handle handle = state_.ids().lightpaths + 1;
    const bool placed = kind_.lightpaths() == 1 ? PlaceOneWay(pair, why) : PlaceGroup(pair, why);
    return placed ? std::optional(handle) : std::nullopt;
  }
  void Release(Handle handle) override {
    for (int i = 0; i < kind_.lightpaths(); ++i) state_.Release({state_.ids().epoch, handle + i});
  }
  int Tidy(int most, double port_cost_ratio) override {
    const int64_t effort = kTidyStepsPerMoveAndArc * std::max<int64_t>(most, kFewestMovesOfEffort) *
                           static_cast<int64_t>(state_.network().arc_count());
    const TidyPlan plan = PlanMoves(
        state_, {.max_moves = most, .effort = effort, .port_cost_ratio = port_cost_ratio});
    for (const Move& move : plan.moves) {
      RaisePeaksDuring(move);
      Transaction transaction(state_);
      BANDWAY_CHECK(MakeMove(move, transaction).ok());
      transaction.Commit();
    }
    return static_cast<int>(plan.moves.size());
  }
  void Clear() override {
    state_.Clear();
    std::ranges::fill(peaks_, 0);
  }

  const Totals& totals() const override { return state_.totals(); }
  const NodeCounts& peak_converters() const override { return peaks_; }
  std::optional<Snapshot> ToSnapshot() const override { return state_.ToSnapshot(); }

 private:
  // What the provisioner would do, without the cost of a transaction.
  bool PlaceOneWay(NodePair pair, BlockReason* why) {
    Search& search = provisioner_.search();
    const Query query = {pair.source, pair.destination};
    const SearchResult result = search.Find(state_, query, policy_, route_);
    if (result != SearchResult::kFound) {
      if (why != nullptr) *why = search.Explain(state_, query, policy_, result).reason;
      return false;
    }
    state_.Place(route_);
    RaisePeaks(route_);
    return true;
  }

  bool PlaceGroup(NodePair pair, BlockReason* why) {
    const Request request = {.source = pair.source,
                             .destination = pair.destination,
                             .protection = kind_.protection,
                             .bidirectional = kind_.is_duplex(),
                             .policy = policy_,
                             .symmetric = kind_.symmetric,
                             .explain = why != nullptr};
    Transaction transaction(state_);
    if (const std::optional<Blocked> blocked = provisioner_.Provision(request, transaction)) {
      if (why != nullptr) *why = blocked->reason;
      return false;
    }
    const Change change = transaction.Commit();
    for (const Edit<Lightpath>& edit : change.lightpaths) RaisePeaks(edit.after->route);
    return true;
  }

  // At the nodes where `route`, which is lit, is converted.
  void RaisePeaks(const Route& route) {
    route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      if (&segment == &route.segments.front()) return;
      const NodeId node = state_.network().tail(arcs.front());
      peaks_[node] = std::max(peaks_[node], state_.conversions_at(node));
    });
  }

  // For a move that is yet to be made. Its old and new routes need their converters at once.
  void RaisePeaksDuring(const Move& move) {
    Way made;
    for (const auto& [id, route] : move) {
      if (route == state_.lightpaths().Find(id)->route.WithoutPaths()) continue;
      (made.forward.arcs.empty() ? made.forward : made.reverse) = route;
    }
    const std::vector<NodeId> sites = ConversionSites(state_.network(), made);
    for (const NodeId node : sites) {
      const auto more = static_cast<int>(std::ranges::count(sites, node));
      peaks_[node] = std::max(peaks_[node], state_.conversions_at(node) + more);
    }
  }

  const bandway::Policy policy_;
  const CircuitKind kind_;
  State state_;
  Provisioner provisioner_;
  Route route_;
  NodeCounts peaks_;
};

}  // namespace

const char* PolicyName(Policy policy) { return kPolicyNames[static_cast<size_t>(policy)]; }

absl::StatusOr<Policy> ParsePolicy(absl::string_view name) {
  for (size_t i = 0; i < kPolicyNames.size(); ++i) {
    if (name == kPolicyNames[i]) return static_cast<Policy>(i);
  }
  return absl::InvalidArgumentError(absl::StrCat("no policy is named ", Quote(name),
                                                 "; choose wrwa, balanced, shortest or minhop"));
}

absl::Status CheckPolicy(const Network& network, Policy policy) {
  const std::optional<bandway::Policy> own = DaemonPolicy(policy);
  return own ? bandway::CheckPolicy(network, *own) : absl::OkStatus();
}

std::unique_ptr<Placer> Placer::Create(Policy policy, std::shared_ptr<const Network> network,
                                       CircuitKind kind) {
  if (const std::optional<bandway::Policy> own = DaemonPolicy(policy)) {
    return std::make_unique<WavebandPlacer>(*own, std::move(network), kind);
  }
  return std::make_unique<MinHop>(std::move(network), kind);
}

}  // namespace bandway::simulation
