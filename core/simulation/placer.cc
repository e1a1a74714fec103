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

// The daemon's own state, provisioner and search. A handle holds the serial number of a circuit's
// first lightpath, and how many follow it.
class WavebandPlacer final : public Placer {
 public:
  WavebandPlacer(bandway::Policy policy, Snapshot start)
      : policy_(policy), start_(std::move(start)), state_(start_), search_(state_) {
    ResetPeaks();
  }

  std::optional<Handle> Place(NodePair pair, const CircuitTerms& terms, BlockReason* why) override {
    const uint64_t first = state_.ids().lightpaths + 1;
    if (!Find(pair, terms.kind, why)) return std::nullopt;
    LightCircuit(RequestFor(pair, terms), found_, state_.ids(), [this](Lightpath&& lightpath) {
      RaisePeaksFor(lightpath.route);
      state_.Place(std::move(lightpath));
    });
    return first * Membership::kMaxMembers + terms.kind.lightpaths() - 1;
  }
  void Release(Handle handle) override {
    for (uint64_t i = 0; i <= handle % Membership::kMaxMembers; ++i) {
      state_.Release({state_.ids().epoch, handle / Membership::kMaxMembers + i});
    }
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
    if (start_.lightpaths.empty() && start_.link_states.empty()) {
      state_.Clear();
    } else {
      state_ = State(start_);
    }
    ResetPeaks();
  }

  const Totals& totals() const override { return state_.totals(); }
  const NodeCounts& peak_converters() const override { return peaks_; }
  std::optional<Snapshot> ToSnapshot() const override { return state_.ToSnapshot(); }

 private:
  // Fills in `found_` as the provisioner would, without the cost of a transaction.
  bool Find(NodePair pair, const CircuitKind& kind, BlockReason* why) {
    Query query = QueryFor(pair, kind);
    Budget budget;
    if (kind.lightpaths() > 1) query.budget = budget.ForNextLightpath();
    const SearchResult result = FindPair(search_, state_, query, policy_, kind.protection, found_);
    if (result != SearchResult::kFound && why != nullptr) {
      *why = ExplainNoPair(search_, state_, query, policy_, kind.protection, result).reason;
    }
    return result == SearchResult::kFound;
  }

  void ResetPeaks() {
    peaks_.clear();
    for (const NodeId node : state_.network().nodes())
      peaks_.push_back(state_.conversions_at(node));
  }

  // At the nodes where `route`, which is about to be lit, is converted.
  void RaisePeaksFor(const Route& route) {
    route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      if (&segment == &route.segments.front()) return;
      const NodeId node = state_.network().tail(arcs.front());
      peaks_[node] = std::max(peaks_[node], state_.conversions_at(node) + 1);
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
  const Snapshot start_;
  State state_;
  Search search_;
  ProtectedPair found_;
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

std::unique_ptr<Placer> Placer::Create(Policy policy, Snapshot start) {
  if (const std::optional<bandway::Policy> own = DaemonPolicy(policy)) {
    return std::make_unique<WavebandPlacer>(*own, std::move(start));
  }
  return std::make_unique<MinHop>(start);
}

}  // namespace bandway::simulation
