#include "proto/snapshot_mapping.h"

#include <google/protobuf/util/json_util.h>

#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/file.h"
#include "core/base/status.h"
#include "core/check/rules.h"
#include "core/check/terms.h"
#include "core/text/unicode.h"
#include "proto/lightpath_mapping.h"
#include "proto/network_mapping.h"
#include "proto/terms_mapping.h"

namespace bandway {
namespace {

Totals TotalsOf(const Snapshot& snapshot) {
  Totals totals;
  for (const WavebandPath& path : snapshot.waveband_paths) totals.Add(path, 1);
  for (const Lightpath& lightpath : snapshot.lightpaths) totals.Add(lightpath, 1);
  return totals;
}

absl::Status CheckFormat(const v1::SnapshotResponse& message) {
  if (message.format_version() <= kSnapshotFormatVersion) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("the snapshot is of format ", message.format_version(),
                   ", and this release reads up to ", kSnapshotFormatVersion, "; upgrade Bandway"));
}

absl::Status CheckWhole(const v1::SnapshotResponse& message) {
  BANDWAY_RETURN_IF_ERROR(CheckFormat(message));
  if (message.format_version() < 1) {
    return absl::InvalidArgumentError("this is not a snapshot: it has no format_version");
  }
  if (message.partial()) {
    return absl::InvalidArgumentError("the snapshot is partial; take one without filters");
  }
  if (!message.has_totals()) {
    return absl::InvalidArgumentError("the snapshot is cut short: its totals are missing");
  }
  return absl::OkStatus();
}

template <typename Messages, typename Record>
absl::Status ReadRecords(const Network& network, const Messages& messages, const char* kind,
                         std::vector<Record>& records) {
  records.reserve(messages.size());
  for (const auto& message : messages) {
    absl::StatusOr<Record> record = FromProto(network, message);
    if (!record.ok()) return WithContext(record.status(), kind + Quote(message.id()));
    records.push_back(*std::move(record));
  }
  return absl::OkStatus();
}

absl::Status ReadLinkStates(const v1::SnapshotResponse& message, Snapshot& snapshot) {
  for (const v1::LinkStatus& status : message.link_states()) {
    BANDWAY_ASSIGN_OR_RETURN(const LinkId link, snapshot.network->FindLink(status.link()));
    if (!v1::LinkState_IsValid(status.state()) ||
        !snapshot.link_states.emplace(link, FromProto(status.state())).second) {
      return absl::InvalidArgumentError(
          absl::StrCat("link ", Quote(status.link()), " is listed twice, or in an unknown state"));
    }
    if (status.maintenance()) snapshot.maintenance.insert(link);
  }
  return absl::OkStatus();
}

// Removes the first JSON object from `text` and returns it. If its braces never close, that is all
// of the text, for the parser to complain about.
absl::string_view TakeDocument(absl::string_view& text) {
  int depth = 0;
  bool in_string = false;
  size_t end = 0;
  while (end < text.size()) {
    const char c = text[end++];
    if (in_string && c == '\\') ++end;
    if (c == '"') in_string = !in_string;
    if (!in_string && c == '{') ++depth;
    if (!in_string && c == '}' && --depth <= 0) break;
  }
  const absl::string_view document = text.substr(0, end);
  text = absl::StripLeadingAsciiWhitespace(text.substr(document.size()));
  return document;
}

absl::StatusOr<v1::SnapshotResponse> ParseSnapshot(absl::string_view text) {
  namespace json = google::protobuf::util;
  v1::SnapshotResponse merged;
  do {
    const absl::string_view document = TakeDocument(text);
    const google::protobuf::StringPiece piece(document.data(), document.size());
    v1::SnapshotResponse chunk;
    if (const auto status = json::JsonStringToMessage(piece, &chunk); !status.ok()) {
      // A newer format has fields that we do not know, and deserves its own message.
      json::JsonParseOptions lenient;
      lenient.ignore_unknown_fields = true;
      if (json::JsonStringToMessage(piece, &chunk, lenient).ok()) {
        BANDWAY_RETURN_IF_ERROR(CheckFormat(chunk));
      }
      const std::string why = status.message().ToString();
      return absl::InvalidArgumentError(
          absl::StrCat("not a whole snapshot in JSON: ", Quote(why.substr(0, why.find('\n')))));
    }
    const bool is_first = merged.format_version() == 0;
    if (!is_first && (chunk.format_version() != 0 || chunk.epoch() != merged.epoch() ||
                      chunk.revision() != merged.revision())) {
      return absl::InvalidArgumentError("it holds chunks of more than one snapshot");
    }
    merged.MergeFrom(chunk);
    BANDWAY_RETURN_IF_ERROR(CheckFormat(merged));
  } while (!text.empty());
  return merged;
}

}  // namespace

void ToProto(const Network& network, LinkId link, LinkState state, bool maintenance,
             v1::LinkStatus& message) {
  message.set_maintenance(maintenance);
  message.set_link(network.link(link).name);
  message.set_state(ToProto(state));
}

void ToProto(const Snapshot& snapshot, v1::SnapshotResponse& message) {
  const Network& network = *snapshot.network;
  message.set_format_version(kSnapshotFormatVersion);
  ToProto(network.spec(), *message.mutable_network());
  for (const auto& [link, state] : snapshot.link_states) {
    ToProto(network, link, state, snapshot.maintenance.contains(link), *message.add_link_states());
  }
  for (const WavebandPath& path : snapshot.waveband_paths) {
    ToProto(network, path, *message.add_waveband_paths());
  }
  for (const Lightpath& lightpath : snapshot.lightpaths) {
    ToProto(network, lightpath, *message.add_lightpaths());
  }
  ToProto(TotalsOf(snapshot), *message.mutable_totals());
}

absl::StatusOr<Snapshot> FromProto(const v1::SnapshotResponse& message) {
  BANDWAY_RETURN_IF_ERROR(CheckWhole(message));
  auto network = Network::Create(FromProto(message.network()));
  if (!network.ok()) return WithContext(network.status(), "network");
  Snapshot snapshot = {*std::move(network)};
  BANDWAY_RETURN_IF_ERROR(WithContext(ReadLinkStates(message, snapshot), "link_states"));
  BANDWAY_RETURN_IF_ERROR(ReadRecords(*snapshot.network, message.waveband_paths(), "waveband path ",
                                      snapshot.waveband_paths));
  BANDWAY_RETURN_IF_ERROR(
      ReadRecords(*snapshot.network, message.lightpaths(), "lightpath ", snapshot.lightpaths));

  v1::Totals counted;
  ToProto(TotalsOf(snapshot), counted);
  if (counted.SerializeAsString() != message.totals().SerializeAsString()) {
    return absl::InvalidArgumentError(
        absl::StrCat("records are missing or altered: they add up to {", counted.ShortDebugString(),
                     "}, but the totals are {", message.totals().ShortDebugString(), "}"));
  }
  BANDWAY_RETURN_IF_ERROR(CheckRules(snapshot));
  BANDWAY_RETURN_IF_ERROR(CheckTerms(snapshot));
  return snapshot;
}

absl::StatusOr<v1::SnapshotResponse> ReadSnapshotFile(const std::string& path) {
  BANDWAY_ASSIGN_OR_RETURN(const std::string text, ReadFile(path, kMaxSnapshotFileBytes));
  absl::StatusOr<v1::SnapshotResponse> snapshot = ParseSnapshot(text);
  if (!snapshot.ok()) return WithContext(snapshot.status(), path);
  return snapshot;
}

std::string ToJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  std::string json;
  BANDWAY_CHECK(google::protobuf::util::MessageToJsonString(message, &json, options).ok());
  return json;
}

}  // namespace bandway
