#include "server/store/records.h"

#include <zlib.h>

#include <array>

#include "absl/strings/str_cat.h"
#include "proto/terms_mapping.h"

namespace bandway {
namespace {

using SealBytes = std::array<char, 4>;

SealBytes SealOf(absl::string_view bytes) {
  const uLong crc = crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  return {static_cast<char>(crc), static_cast<char>(crc >> 8), static_cast<char>(crc >> 16),
          static_cast<char>(crc >> 24)};
}

template <typename RecordId>
void EncodeId(const RecordId& id, stored::Id& record) {
  record.set_epoch(id.epoch);
  record.set_serial(id.serial);
}

template <typename RecordId>
RecordId DecodeId(const stored::Id& record) {
  return {record.epoch(), record.serial()};
}

template <typename Record>
void EncodeArcs(const std::vector<ArcId>& arcs, Record& record) {
  record.clear_arcs();
  record.mutable_arcs()->Reserve(static_cast<int>(arcs.size()));
  for (const ArcId arc : arcs) record.add_arcs(arc.value());
}

template <typename Record>
std::vector<ArcId> DecodeArcs(const Record& record) {
  return std::vector<ArcId>(record.arcs().begin(), record.arcs().end());
}

template <typename Record>
void EncodeRoute(const Route& route, Record& record) {
  EncodeArcs(route.arcs, record);
  for (const Segment& segment : route.segments) {
    stored::Segment& out = *record.add_segments();
    if (segment.path.valid()) EncodeId(segment.path, *out.mutable_path());
    out.set_wavelength(segment.wavelength);
    out.set_hops(segment.hops);
  }
}

template <typename Record>
Route DecodeRoute(const Record& record) {
  Route route = {DecodeArcs(record)};
  for (const stored::Segment& segment : record.segments()) {
    route.segments.push_back(
        {DecodeId<WavebandPathId>(segment.path()), segment.wavelength(), segment.hops()});
  }
  return route;
}

template <typename Edits, typename Records>
void EncodeEdits(const Edits& edits, Records& records) {
  for (const auto& edit : edits) {
    auto& record = *records.Add();
    if (edit.before) Encode(*edit.before, *record.mutable_before());
    if (edit.after) Encode(*edit.after, *record.mutable_after());
  }
}

template <typename Records, typename Edits>
void DecodeInto(const Records& records, Edits& edits) {
  for (const auto& record : records) {
    auto& edit = edits.emplace_back();
    if (record.has_before()) edit.before = Decode(record.before());
    if (record.has_after()) edit.after = Decode(record.after());
  }
}

template <typename Record>
void EncodeAllEdits(const Change& change, Record& record) {
  EncodeEdits(change.waveband_paths, *record.mutable_waveband_paths());
  EncodeEdits(change.lightpaths, *record.mutable_lightpaths());
}

template <typename Record>
Change DecodeAllEdits(const Record& record) {
  Change change;
  DecodeInto(record.waveband_paths(), change.waveband_paths);
  DecodeInto(record.lightpaths(), change.lightpaths);
  return change;
}

}  // namespace

void Encode(const Head& head, stored::Head& record) {
  record.set_epoch(head.ids.epoch);
  record.set_revision(head.revision);
  record.set_lightpaths_issued(head.ids.lightpaths);
  record.set_waveband_paths_issued(head.ids.waveband_paths);
  record.set_lightpaths(head.lightpaths);
  record.set_waveband_paths(head.waveband_paths);
  record.set_first_receipt(head.first_receipt);
  record.set_next_receipt(head.next_receipt);
  record.set_link_states(head.link_states);
}

Head Decode(const stored::Head& record) {
  return {.ids = {record.epoch(), record.lightpaths_issued(), record.waveband_paths_issued()},
          .revision = record.revision(),
          .lightpaths = record.lightpaths(),
          .waveband_paths = record.waveband_paths(),
          .first_receipt = record.first_receipt(),
          .next_receipt = record.next_receipt(),
          .link_states = record.link_states()};
}

void Encode(const WavebandPath& path, stored::WavebandPath& record) {
  EncodeId(path.id, *record.mutable_id());
  record.set_band(path.band);
  EncodeArcs(path.arcs, record);
}

WavebandPath Decode(const stored::WavebandPath& record) {
  return {DecodeId<WavebandPathId>(record.id()), record.band(), DecodeArcs(record)};
}

void Encode(const Lightpath& lightpath, stored::Lightpath& record) {
  record.Clear();
  EncodeId(lightpath.id, *record.mutable_id());
  EncodeRoute(lightpath.route, record);
  record.set_label(lightpath.label);
  if (lightpath.state != LinkState::kUp) record.set_state(ToProto(lightpath.state));
  if (!lightpath.constraints.empty())
    ToProto(*lightpath.constraints, *record.mutable_constraints());
  const Membership& membership = lightpath.membership;
  if (membership.group.valid()) EncodeId(membership.group, *record.mutable_group());
  record.set_protection(ToProto(membership.protection));
  record.set_is_backup(membership.is_backup);
  record.set_direction(ToProto(membership.direction));
  record.set_symmetric(membership.symmetric);
  record.set_priority(lightpath.priority);
  record.set_pinned(lightpath.pinned);
  record.set_mode(static_cast<uint32_t>(lightpath.mode));
  for (const Violation& it : *lightpath.violations) ToProto(it, *record.add_violations());
  if (!lightpath.home.empty()) EncodeRoute(*lightpath.home, *record.mutable_home());
}

Lightpath Decode(const stored::Lightpath& record) {
  Lightpath lightpath = {DecodeId<LightpathId>(record.id()), DecodeRoute(record), record.label()};
  lightpath.state = FromProto(record.state());
  if (record.has_constraints())
    lightpath.constraints = SharedConstraints(FromProto(record.constraints()));
  lightpath.membership = {DecodeId<GroupId>(record.group()), FromProto(record.protection()),
                          record.is_backup(), FromProto(record.direction()), record.symmetric()};
  lightpath.priority = record.priority();
  lightpath.pinned = record.pinned();
  lightpath.mode = static_cast<ModeId>(record.mode());
  Violations violations;
  for (const v1::Violation& it : record.violations()) violations.push_back(FromProto(it));
  lightpath.violations = Shared<Violations>(std::move(violations));
  if (record.has_home()) lightpath.home = Shared<Route>(DecodeRoute(record.home()));
  return lightpath;
}

void Encode(const LinkEdit& edit, stored::LinkState& record) {
  record.set_link(edit.link.value());
  record.set_state(ToProto(edit.after));
  record.set_maintenance(edit.maintenance_after);
}

LinkEdit Decode(const stored::LinkState& record) {
  return {.link = LinkId(record.link()),
          .after = FromProto(record.state()),
          .maintenance_after = record.maintenance()};
}

void AddEdits(const Change& change, stored::Receipt& receipt) { EncodeAllEdits(change, receipt); }
void AddEdits(const Change& change, stored::Change& record) { EncodeAllEdits(change, record); }
Change DecodeEdits(const stored::Receipt& receipt) { return DecodeAllEdits(receipt); }
Change DecodeEdits(const stored::Change& record) { return DecodeAllEdits(record); }

void Seal(std::string& bytes) {
  const SealBytes seal = SealOf(bytes);
  bytes.append(seal.data(), seal.size());
}

std::optional<absl::string_view> Unseal(absl::string_view sealed) {
  if (sealed.size() < sizeof(SealBytes)) return std::nullopt;
  const absl::string_view bytes = sealed.substr(0, sealed.size() - sizeof(SealBytes));
  const SealBytes seal = SealOf(bytes);
  if (sealed.substr(bytes.size()) != absl::string_view(seal.data(), seal.size())) {
    return std::nullopt;
  }
  return bytes;
}

absl::string_view Sealed(const google::protobuf::MessageLite& message, std::string& buffer) {
  message.SerializeToString(&buffer);
  Seal(buffer);
  return buffer;
}

absl::Status ParseSealed(absl::string_view sealed, google::protobuf::MessageLite& message) {
  const std::optional<absl::string_view> bytes = Unseal(sealed);
  if (bytes && message.ParseFromArray(bytes->data(), static_cast<int>(bytes->size()))) {
    return absl::OkStatus();
  }
  return absl::DataLossError(absl::StrCat("a ", message.GetTypeName(), " fails its checksum"));
}

}  // namespace bandway
