#include "server/engine/requests.h"

#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/state/records.h"
#include "core/text/unicode.h"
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
                                     {"waveband_path_id", &request.waveband_path_id()}}) {
    BANDWAY_RETURN_IF_ERROR(CheckName(field, *value));
    if (!value->empty() && !has_records) {
      return Invalid(field, " filters lightpaths and waveband paths, but parts has neither");
    }
  }
  return absl::OkStatus();
}

absl::Status CheckShape(const v1::GetStatusRequest& request) { return CheckKnownFields(request); }

int WeightOf(const v1::ComputeLightpathRequest& request) { return std::max(request.count(), 1); }

int WeightOf(const v1::ReleaseRequest& request) { return request.lightpath_ids_size(); }

int WeightOf(const v1::BatchOperation& operation) {
  return operation.has_compute() ? WeightOf(operation.compute()) : WeightOf(operation.release());
}

}  // namespace bandway
