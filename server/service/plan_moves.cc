// PlanMoves: a plan that is made on a copy of the state, as requests to send back.
#include <algorithm>
#include <map>
#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/provision/homecoming.h"
#include "core/provision/legs.h"
#include "core/tidy/planner.h"
#include "proto/lightpath_mapping.h"
#include "proto/maintenance_mapping.h"
#include "server/service/handlers.h"
#include "server/service/port_cost.h"

namespace bandway {
namespace {

// Moves that are of use only together.
using PlanPart = std::vector<Move>;

// Fills a reply with as much of a plan as it has room for.
class PlanWriter {
 public:
  // Each move that it takes is made in `state`. Once `stop` is set, the reply is of no use.
  PlanWriter(State& state, int max_moves, const std::atomic<bool>& stop,
             v1::PlanMovesResponse& reply)
      : state_(state), max_moves_(max_moves), stop_(stop), reply_(reply) {}

  // Ends between two parts, unless the first alone is too long.
  absl::Status AddMoves(std::span<const PlanPart> parts) {
    ToProto(state_.totals(), *reply_.mutable_before());
    reply_.set_cost_before(CostOfPorts(state_.totals()));
    for (const PlanPart& part : parts) {
      if (reply_.abridged() || stop_) break;
      BANDWAY_RETURN_IF_ERROR(AddPart(part));
    }
    ToProto(state_.totals(), *reply_.mutable_after());
    reply_.set_cost_after(CostOfPorts(state_.totals()));
    return absl::OkStatus();
  }

  void AddStaysAway(const Lightpath& lightpath, const std::string& why) {
    v1::StaysAway entry;
    entry.set_lightpath_id(lightpath.id.ToString());
    entry.set_circuit_id(CircuitIdOf(lightpath));
    entry.set_label(lightpath.label);
    entry.set_message(why);
    if (TakeRoomFor(entry)) *reply_.add_stays_away() = std::move(entry);
  }

 private:
  static constexpr size_t kBytesOfOtherFields = 1'024;
  static constexpr size_t kBytesOfTagAndLength = 5;

  absl::Status AddPart(const PlanPart& part) {
    const int moves_before = reply_.moves_size();
    Transaction transaction(state_);
    for (const Move& move : part) {
      v1::RerouteRequest request;
      ToProto(state_, move, request);
      if (reply_.moves_size() == max_moves_) reply_.set_abridged(true);
      if (reply_.abridged() || !TakeRoomFor(request)) break;
      if (const absl::Status made = MakeMove(move, transaction); !made.ok()) {
        return absl::InternalError(absl::StrCat("a planned move is not legal: ", made.message()));
      }
      *reply_.add_moves() = std::move(request);
    }
    if (reply_.abridged() && moves_before > 0) {
      reply_.mutable_moves()->DeleteSubrange(moves_before, reply_.moves_size() - moves_before);
    } else {
      transaction.Commit();
    }
    return absl::OkStatus();
  }

  // Once one entry has found no room, no later one does.
  bool TakeRoomFor(const google::protobuf::Message& entry) {
    bytes_ += entry.ByteSizeLong() + kBytesOfTagAndLength;
    if (bytes_ > kMaxMessageBytes) reply_.set_abridged(true);
    return bytes_ <= kMaxMessageBytes;
  }

  State& state_;
  const int max_moves_;
  const std::atomic<bool>& stop_;
  v1::PlanMovesResponse& reply_;
  size_t bytes_ = kBytesOfOtherFields;
};

// A part ends wherever the ports cost no more than at any time before.
std::vector<PlanPart> PartsOf(TidyPlan plan, double cost_before) {
  std::vector<PlanPart> parts(1);
  double lowest = cost_before;
  for (size_t i = 0; i < plan.moves.size(); ++i) {
    parts.back().push_back(std::move(plan.moves[i]));
    if (plan.cost_after[i] > lowest) continue;
    lowest = plan.cost_after[i];
    parts.emplace_back();
  }
  return parts;
}

// Oldest first.
std::vector<LightpathId> AwayFromHome(const State& state) {
  std::vector<LightpathId> away;
  state.lightpaths().ForEach([&](const Lightpath& lightpath) {
    if (!lightpath.home.empty()) away.push_back(lightpath.id);
  });
  std::ranges::sort(away);
  return away;
}

WayHome FindWayHome(State& state, const std::atomic<bool>& stop) {
  std::vector<LightpathId> ids = AwayFromHome(state);
  std::erase_if(ids, [&](LightpathId id) { return state.lightpaths().Find(id)->pinned; });
  Search search(state);
  search.StopWhen(&stop);
  Transaction trial(state);
  return GoHome(ids, search, trial, &stop);
}

absl::Status WriteWayHome(State& state, const std::atomic<bool>& stop, PlanWriter& writer) {
  const WayHome way = FindWayHome(state, stop);
  BANDWAY_RETURN_IF_ERROR(writer.AddMoves(way.parts));
  std::map<LightpathId, std::string> reasons;
  for (const Leg& leg : LegsOf(state, AwayFromHome(state))) {
    reasons[leg[0].id] = leg[0].pinned ? "its circuit is pinned"
                                       : "its moves did not fit in this plan; ask for another";
  }
  for (const StaysAway& leg : way.stays_away) reasons[leg.id] = leg.why;
  for (const auto& [id, why] : reasons) writer.AddStaysAway(*state.lightpaths().Find(id), why);
  return absl::OkStatus();
}

// The planner's copy of the state is gone before the writer's is made.
absl::Status WritePlan(const FrozenState& frozen, const IdSource& ids,
                       const v1::PlanMovesRequest& request, const std::atomic<bool>& stop,
                       v1::PlanMovesResponse& reply) {
  const int max_moves = request.max_moves() > 0 ? request.max_moves() : kDefaultPlannedMoves;
  TidyPlan plan;
  if (!request.home()) {
    TidyOptions options = {.max_moves = max_moves, .stop = &stop};
    if (request.has_max_stretch()) options.max_stretch = request.max_stretch();
    plan = PlanMoves(State(frozen.ToSnapshot(), ids), options);
  }
  if (stop) return absl::CancelledError("the plan was stopped");
  State state(frozen.ToSnapshot(), ids);
  PlanWriter writer(state, max_moves, stop, reply);
  if (request.home()) return WriteWayHome(state, stop, writer);
  return writer.AddMoves(PartsOf(std::move(plan), CostOfPorts(frozen.totals)));
}

}  // namespace

absl::StatusOr<std::string> AnswerPlan(const v1::PlanMovesRequest& request, LongCall& call) {
  std::optional<FrozenState> frozen;
  IdSource ids;
  uint64_t revision = 0;
  BANDWAY_RETURN_IF_ERROR(call.Look([&](const Solver& solver) {
    frozen = solver.state().Freeze();
    ids = solver.state().ids();
    revision = solver.revision();
  }));
  absl::StatusOr<std::string> wire;
  BANDWAY_RETURN_IF_ERROR(call.Compute([&](const std::atomic<bool>& stop) {
    v1::PlanMovesResponse reply;
    reply.set_epoch(ids.epoch);
    reply.set_revision(revision);
    const absl::Status status = WritePlan(*frozen, ids, request, stop, reply);
    wire = status.ok() ? absl::StatusOr<std::string>(reply.SerializeAsString()) : status;
  }));
  return wire;
}

}  // namespace bandway
