#include "server/service/methods.h"

#include <algorithm>
#include <vector>

#include "server/service/requests.h"

namespace bandway {
namespace {

// A Method in the terms of its own request. The check and the weight are those of requests.h.
template <typename Request>
struct Row {
  const char* name;
  Role role;
  absl::Status (*check)(const Request&) = CheckShape;
  int (*weight)(const Request&) = [](const Request& request) { return WeightOf(request); };
  Urgency (*urgency)(const Request&) = [](const Request&) { return Urgency::kOrdinary; };
  Answer (*answer)(const Request&, Turn&) = nullptr;
  absl::StatusOr<std::string> (*long_answer)(const Request&, LongCall&) = nullptr;
  absl::Status (*stream)(const Request&, Stream&) = nullptr;
  LongCallLimit limit = {};

  // NOLINTNEXTLINE(google-explicit-constructor)
  operator Method() const {
    return {
        name,           role,          &Request::default_instance(), Widen(check),  Widen(weight),
        Widen(urgency), Widen(answer), Widen(long_answer),           Widen(stream), limit};
  }

  template <typename Result, typename... Rest>
  static std::function<Result(const Method::Message&, Rest...)> Widen(
      Result (*function)(const Request&, Rest...)) {
    if (function == nullptr) return nullptr;
    return [function](const Method::Message& request, Rest... rest) {
      return function(static_cast<const Request&>(request), rest...);
    };
  }
};

Urgency UrgencyOfCuts(const v1::SetLinkStateRequest& request) {
  if (request.state() != v1::LINK_STATE_DOWN || request.validate_only()) return Urgency::kOrdinary;
  return request.restore() ? Urgency::kRestoration : Urgency::kCut;
}

}  // namespace

std::span<const Method> Methods() {
  using enum Role;
  // Never destroyed, since the thread of a long call may outlast main().
  static const auto& methods = *new std::vector<Method>{
      Row<v1::ComputeLightpathRequest>{
          .name = "ComputeLightpath", .role = kProvision, .answer = AnswerWrite},
      Row<v1::ReleaseRequest>{.name = "Release", .role = kProvision, .answer = AnswerWrite},
      Row<v1::BatchRequest>{.name = "Batch", .role = kProvision, .answer = AnswerBatch},
      Row<v1::GetLightpathRequest>{.name = "GetLightpath", .role = kRead, .answer = AnswerRead},
      Row<v1::SnapshotRequest>{
          .name = "Snapshot",
          .role = kRead,
          .stream = StreamSnapshot,
          .limit = {&ServiceOptions::snapshot_limit, "snapshots are being sent"}},
      Row<v1::GetStatusRequest>{.name = "GetStatus", .role = kRead, .answer = AnswerRead},
      Row<v1::WatchRequest>{.name = "Watch",
                            .role = kRead,
                            .stream = StreamChanges,
                            .limit = {&ServiceOptions::watch_limit, "watches are open"}},
      Row<v1::SetLinkStateRequest>{.name = "SetLinkState",
                                   .role = kProvision,
                                   .urgency = UrgencyOfCuts,
                                   .answer = AnswerWrite},
      Row<v1::RerouteRequest>{.name = "Reroute", .role = kProvision, .answer = AnswerWrite},
      Row<v1::UpdateNetworkRequest>{
          .name = "UpdateNetwork", .role = kAdminister, .answer = AnswerWrite},
      Row<v1::AdoptLightpathsRequest>{
          .name = "AdoptLightpaths", .role = kAdminister, .answer = AnswerWrite},
      Row<v1::GetCircuitRequest>{.name = "GetCircuit", .role = kRead, .answer = AnswerRead},
      Row<v1::UpdateCircuitRequest>{
          .name = "UpdateCircuit", .role = kProvision, .answer = AnswerWrite},
      Row<v1::PlanMovesRequest>{.name = "PlanMoves",
                                .role = kRead,
                                .long_answer = AnswerPlan,
                                .limit = {&ServiceOptions::plan_limit, "plans are being made"}},
  };
  return methods;
}

const Method* FindMethod(absl::string_view name) {
  const auto found = std::ranges::find(Methods(), name, &Method::name);
  return found != Methods().end() ? &*found : nullptr;
}

}  // namespace bandway
