#include "server/service/requests.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/state/records.h"
#include "core/text/unicode.h"
#include "proto/terms_mapping.h"
#include "server/engine/limits.h"

namespace bandway {
namespace {

template <typename... Parts>
absl::Status Invalid(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

// A client built for a later release may send a field that this one would otherwise ignore, such as
// a constraint.
absl::Status CheckKnownFields(const google::protobuf::Message& message) {
  const auto& unknown = message.GetReflection()->GetUnknownFields(message);
  if (unknown.empty()) return absl::OkStatus();
  return Invalid(message.GetDescriptor()->name(), " has field number ", unknown.field(0).number(),
                 ", which this daemon does not know; upgrade it, or leave the field out");
}

// The same for all the messages within, too.
absl::Status CheckAllKnown(const google::protobuf::Message& message) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(message));
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const google::protobuf::FieldDescriptor* field : fields) {
    if (field->message_type() == nullptr) continue;
    if (!field->is_repeated()) {
      BANDWAY_RETURN_IF_ERROR(CheckAllKnown(reflection.GetMessage(message, field)));
      continue;
    }
    for (int i = 0; i < reflection.FieldSize(message, field); ++i) {
      BANDWAY_RETURN_IF_ERROR(CheckAllKnown(reflection.GetRepeatedMessage(message, field, i)));
    }
  }
  return absl::OkStatus();
}

// Decomposed accents can make a name three times as long as it is kept.
absl::Status CheckName(absl::string_view field, const std::string& name) {
  if (name.size() <= kMaxNameBytes) return absl::OkStatus();
  return CheckLength(field, name.size() > 3 * kMaxNameBytes ? name : Compose(name), kMaxNameBytes);
}

absl::Status CheckRequiredName(absl::string_view field, const std::string& name) {
  return name.empty() ? Invalid(field, " is missing") : CheckName(field, name);
}

absl::Status CheckRange(absl::string_view what, int value, int low, int high) {
  if (value >= low && value <= high) return absl::OkStatus();
  return Invalid(what, " is ", value, ", but must be from ", low, " to ", high);
}

absl::Status CheckRequestId(const std::string& request_id) {
  return CheckLength("request_id", request_id, kMaxRequestIdBytes);
}

absl::Status CheckProtection(v1::Protection kind) {
  if (v1::Protection_IsValid(kind)) return absl::OkStatus();
  return Invalid("protection ", kind, " is not one that this daemon knows");
}

absl::Status CheckIds(absl::string_view field,
                      const google::protobuf::RepeatedPtrField<std::string>& ids) {
  absl::flat_hash_set<absl::string_view> seen;
  for (const std::string& id : ids) {
    if (id.empty() || id.size() > kMaxNameBytes) {
      BANDWAY_RETURN_IF_ERROR(CheckRequiredName(absl::StrCat("an id in ", field), id));
    }
    if (ids.size() > 1 && !seen.insert(id).second)
      return Invalid(field, " has ", Quote(id), " twice");
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckShape(const v1::ComputeLightpathRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(request));
  BANDWAY_RETURN_IF_ERROR(CheckRequiredName("source", request.source()));
  BANDWAY_RETURN_IF_ERROR(CheckRequiredName("destination", request.destination()));
  if (request.count() != 0) {
    BANDWAY_RETURN_IF_ERROR(CheckRange("count", request.count(), 1, kMaxCount));
  }
  if (!v1::Policy_IsValid(request.policy())) {
    return Invalid("policy ", request.policy(), " is not one that this daemon knows");
  }
  BANDWAY_RETURN_IF_ERROR(CheckProtection(request.protection()));
  BANDWAY_RETURN_IF_ERROR(CheckName("mode", request.mode()));
  if (request.has_constraints()) {
    BANDWAY_RETURN_IF_ERROR(CheckAllKnown(request.constraints()));
    BANDWAY_RETURN_IF_ERROR(CheckShape(request.constraints()));
  }
  BANDWAY_RETURN_IF_ERROR(CheckLabel(request.label()));
  return CheckRequestId(request.request_id());
}

absl::Status CheckShape(const v1::ReleaseRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(request));
  BANDWAY_RETURN_IF_ERROR(
      CheckRange(request.circuit_ids().empty() ? "the number of lightpath_ids"
                                               : "the number of lightpath_ids and circuit_ids",
                 request.lightpath_ids_size() + request.circuit_ids_size(), 1, kMaxReleaseIds));
  BANDWAY_RETURN_IF_ERROR(CheckIds("lightpath_ids", request.lightpath_ids()));
  BANDWAY_RETURN_IF_ERROR(CheckIds("circuit_ids", request.circuit_ids()));
  return CheckRequestId(request.request_id());
}

absl::Status CheckShape(const v1::BatchOperation& operation) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(operation));
  if (operation.has_compute()) return CheckShape(operation.compute());
  if (operation.has_release()) return CheckShape(operation.release());
  return Invalid("the operation is neither a compute nor a release");
}

absl::Status CheckShape(const v1::BatchRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(request));
  return CheckRange("the number of operations", request.operations_size(), 1, kMaxBatchOperations);
}

absl::Status CheckShape(const v1::GetLightpathRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(request));
  return CheckRequiredName("lightpath_id", request.lightpath_id());
}

absl::Status CheckShape(const v1::SnapshotRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(request));
  bool has_records = request.parts().empty();
  for (const int part : request.parts()) {
    if (part == v1::SNAPSHOT_PART_UNSPECIFIED || !v1::SnapshotPart_IsValid(part)) {
      return Invalid("parts has ", part, ", which is not a part that this daemon knows");
    }
    has_records |= part != v1::SNAPSHOT_PART_NETWORK && part != v1::SNAPSHOT_PART_USAGE;
  }
  for (const auto& [field, value] : {std::pair("source", &request.source()),
                                     {"destination", &request.destination()},
                                     {"node", &request.node()},
                                     {"link", &request.link()},
                                     {"label", &request.label()},
                                     {"waveband_path_id", &request.waveband_path_id()},
                                     {"group_id", &request.group_id()}}) {
    BANDWAY_RETURN_IF_ERROR(CheckName(field, *value));
    if (!value->empty() && !has_records) {
      return Invalid(field, " filters lightpaths and waveband paths, but parts has neither");
    }
  }
  for (const auto& [field, value, is_known] :
       {std::tuple<const char*, int, bool>("state", request.state(),
                                           v1::LinkState_IsValid(request.state())),
        {"circuit_state", request.circuit_state(),
         v1::CircuitState_IsValid(request.circuit_state())}}) {
    if (!is_known) return Invalid(field, " ", value, " is not one that this daemon knows");
    if (value != 0 && !has_records) {
      return Invalid(field, " filters lightpaths and waveband paths, but parts has neither");
    }
  }
  return absl::OkStatus();
}

absl::Status CheckShape(const v1::GetStatusRequest& request) { return CheckKnownFields(request); }

absl::Status CheckShape(const v1::WatchRequest& request) { return CheckKnownFields(request); }

absl::Status CheckShape(const v1::SetLinkStateRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(request));
  BANDWAY_RETURN_IF_ERROR(CheckRange(
      request.nodes().empty() ? "the number of links and srlgs"
                              : "the number of links, srlgs and nodes",
      request.links_size() + request.srlgs_size() + request.nodes_size(), 1, kMaxLinkNames));
  for (const auto* names : {&request.links(), &request.srlgs(), &request.nodes()}) {
    for (const std::string& name : *names) {
      BANDWAY_RETURN_IF_ERROR(CheckRequiredName("a name in links, srlgs or nodes", name));
    }
  }
  if ((request.state() == v1::LINK_STATE_UNSPECIFIED && !request.has_maintenance()) ||
      !v1::LinkState_IsValid(request.state())) {
    return Invalid("state must be LINK_STATE_UP, LINK_STATE_DRAINING or LINK_STATE_DOWN");
  }
  return CheckRequestId(request.request_id());
}

absl::Status CheckShape(const v1::RerouteRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckAllKnown(request));
  if (request.circuit_id().empty()) {
    BANDWAY_RETURN_IF_ERROR(CheckRequiredName("lightpath_id", request.lightpath_id()));
  } else if (!request.lightpath_id().empty()) {
    return Invalid("give lightpath_id or circuit_id, and not both");
  }
  BANDWAY_RETURN_IF_ERROR(CheckName("circuit_id", request.circuit_id()));
  if (request.home() && !request.routes().empty()) {
    return Invalid("give home or routes, and not both");
  }
  BANDWAY_RETURN_IF_ERROR(
      CheckRange("the number of routes", request.routes_size(), 0, Membership::kMaxMembers));
  return CheckRequestId(request.request_id());
}

absl::Status CheckShape(const v1::GetCircuitRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(request));
  return CheckRequiredName("circuit_id", request.circuit_id());
}

absl::Status CheckShape(const v1::UpdateCircuitRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(request));
  BANDWAY_RETURN_IF_ERROR(CheckRequiredName("circuit_id", request.circuit_id()));
  if (!request.has_label() && !request.has_priority() && !request.has_pinned() &&
      !request.has_protection() && !request.has_mode() && !request.forget_home()) {
    return Invalid("give a label, a priority, pinned, a protection, a mode or forget_home");
  }
  if (request.has_mode()) BANDWAY_RETURN_IF_ERROR(CheckRequiredName("mode", request.mode()));
  BANDWAY_RETURN_IF_ERROR(CheckProtection(request.protection()));
  BANDWAY_RETURN_IF_ERROR(CheckLabel(request.label()));
  return CheckRequestId(request.request_id());
}

absl::Status CheckShape(const v1::PlanMovesRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(request));
  if (request.max_moves() < 0 || request.max_moves() > kMaxPlannedMoves) {
    return Invalid("max_moves is ", request.max_moves(), "; give from 1 to ", kMaxPlannedMoves,
                   ", or 0 for ", kDefaultPlannedMoves);
  }
  if (!request.has_max_stretch()) return absl::OkStatus();
  if (request.home()) return Invalid("max_stretch does not go with home");
  if (std::isfinite(request.max_stretch()) && request.max_stretch() >= 0) return absl::OkStatus();
  return Invalid("max_stretch is ", request.max_stretch(),
                 "; give a share of 0 or more, such as 0.25");
}

absl::Status CheckShape(const v1::UpdateNetworkRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckAllKnown(request));
  const size_t bytes = request.update().ByteSizeLong();
  if (bytes == 0) return Invalid("update is empty");
  if (bytes > kMaxUpdateBytes) return Invalid("update passes 3 MiB; make it in several calls");
  for (const v1::LinkCorrection& link : request.update().set_links()) {
    if (link.has_length_km() || link.has_srlgs() || link.has_gsnr_ab_db() || link.has_gsnr_ba_db())
      continue;
    return Invalid("set_links has neither length_km, srlgs nor a GSNR for ", Quote(link.link()));
  }
  return CheckRequestId(request.request_id());
}

absl::Status CheckShape(const v1::AdoptLightpathsRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckAllKnown(request));
  if (request.lightpaths().empty()) return Invalid("lightpaths is empty");
  return CheckRequestId(request.request_id());
}

int WeightOf(const google::protobuf::Message& request) {
  return 1 + static_cast<int>(request.ByteSizeLong() / 1024);
}

int WeightOf(const v1::ComputeLightpathRequest& request) {
  const int directions = request.bidirectional() || request.symmetric() ? 2 : 1;
  const int lightpaths = std::max(request.count(), 1) * directions *
                         (request.protection() != v1::PROTECTION_UNSPECIFIED ? 2 : 1);
  return lightpaths + (request.has_constraints() ? WeightOf(request.constraints()) - 1 : 0);
}

int WeightOf(const v1::ReleaseRequest& request) {
  return request.lightpath_ids_size() + request.circuit_ids_size();
}

int WeightOf(const v1::BatchRequest& request) {
  int weight = 0;
  for (const v1::BatchOperation& operation : request.operations()) {
    // A malformed one is held until its batch is answered, and may be of any size.
    weight += !CheckShape(operation).ok() ? WeightOf(operation)
              : operation.has_compute()   ? WeightOf(operation.compute())
                                          : WeightOf(operation.release());
  }
  return weight;
}

}  // namespace bandway
