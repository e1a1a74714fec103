#include "server/service/requests.h"

#include <algorithm>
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
  if (!v1::Protection_IsValid(request.protection())) {
    return Invalid("protection ", request.protection(), " is not one that this daemon knows");
  }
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
      CheckRange("the number of lightpath_ids", request.lightpath_ids_size(), 1, kMaxReleaseIds));
  absl::flat_hash_set<absl::string_view> seen;
  for (const std::string& id : request.lightpath_ids()) {
    BANDWAY_RETURN_IF_ERROR(CheckRequiredName("an id in lightpath_ids", id));
    if (request.lightpath_ids_size() > 1 && !seen.insert(id).second) {
      return Invalid("lightpath_ids has ", Quote(id), " twice");
    }
  }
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
    has_records |= part == v1::SNAPSHOT_PART_LIGHTPATHS || part == v1::SNAPSHOT_PART_WAVEBAND_PATHS;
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
  if (!v1::LinkState_IsValid(request.state())) {
    return Invalid("state ", request.state(), " is not one that this daemon knows");
  }
  if (request.state() != v1::LINK_STATE_UNSPECIFIED && !has_records) {
    return Invalid("state filters lightpaths and waveband paths, but parts has neither");
  }
  return absl::OkStatus();
}

absl::Status CheckShape(const v1::GetStatusRequest& request) { return CheckKnownFields(request); }

absl::Status CheckShape(const v1::WatchRequest& request) { return CheckKnownFields(request); }

absl::Status CheckShape(const v1::SetLinkStateRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(request));
  BANDWAY_RETURN_IF_ERROR(CheckRange("the number of links and srlgs",
                                     request.links_size() + request.srlgs_size(), 1,
                                     kMaxLinkNames));
  for (const auto* names : {&request.links(), &request.srlgs()}) {
    for (const std::string& name : *names) {
      BANDWAY_RETURN_IF_ERROR(CheckRequiredName("a name in links or srlgs", name));
    }
  }
  if (request.state() == v1::LINK_STATE_UNSPECIFIED || !v1::LinkState_IsValid(request.state())) {
    return Invalid("state must be LINK_STATE_UP, LINK_STATE_DRAINING or LINK_STATE_DOWN");
  }
  if (request.restore() && request.state() == v1::LINK_STATE_UP) {
    return Invalid("restore moves lightpaths off the links, so it needs them down or draining");
  }
  return CheckRequestId(request.request_id());
}

absl::Status CheckShape(const v1::RerouteRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckKnownFields(request));
  BANDWAY_RETURN_IF_ERROR(CheckRequiredName("lightpath_id", request.lightpath_id()));
  return CheckRequestId(request.request_id());
}

absl::Status CheckShape(const v1::UpdateNetworkRequest& request) {
  BANDWAY_RETURN_IF_ERROR(CheckAllKnown(request));
  const size_t bytes = request.update().ByteSizeLong();
  if (bytes == 0) return Invalid("update is empty");
  if (bytes > kMaxUpdateBytes) return Invalid("update passes 3 MiB; make it in several calls");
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

int WeightOf(const v1::ReleaseRequest& request) { return request.lightpath_ids_size(); }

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
