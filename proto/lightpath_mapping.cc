#include "proto/lightpath_mapping.h"

#include <algorithm>
#include <span>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/text/unicode.h"
#include "proto/terms_mapping.h"

namespace bandway {
namespace {

v1::WavebandPathChangeKind KindOf(const Edit<WavebandPath>& edit) {
  if (!edit.before) return v1::WAVEBAND_PATH_CHANGE_KIND_SET_UP;
  if (!edit.after) return v1::WAVEBAND_PATH_CHANGE_KIND_TORN_DOWN;
  return std::ranges::search(edit.before->arcs, edit.after->arcs).empty()
             ? v1::WAVEBAND_PATH_CHANGE_KIND_GROWN
             : v1::WAVEBAND_PATH_CHANGE_KIND_SHRUNK;
}

v1::Role RoleOf(const Membership& membership) {
  if (membership.protection == Protection::kNone) return v1::ROLE_UNSPECIFIED;
  return membership.is_backup ? v1::ROLE_BACKUP : v1::ROLE_WORKING;
}

// Or an enum. Protobuf leaves zeros out.
void AddNumber(int field, int number, WireWriter& message) {
  if (number != 0) message.add_int32(field, number);
}

// A walk is the `nodes` and `links` of a Segment or a WavebandPath.
template <typename Fields>
void WalkToWire(const Network& network, std::span<const ArcId> arcs, WireWriter& message) {
  message.add_string(Fields::kNodesFieldNumber, network.node(network.tail(arcs.front())).name);
  for (const ArcId arc : arcs) {
    message.add_string(Fields::kNodesFieldNumber, network.node(network.head(arc)).name);
  }
  for (const ArcId arc : arcs) {
    message.add_string(Fields::kLinksFieldNumber, network.link(LinkOf(arc)).name);
  }
}

// With a `mode`, it tells its signal too.
void SegmentToWire(const Network& network, const Segment& segment, std::span<const ArcId> arcs,
                   std::optional<ModeId> mode, WireWriter message) {
  using Fields = v1::Segment;
  if (segment.path.valid()) {
    message.add_string(Fields::kWavebandPathIdFieldNumber, segment.path.ToString());
  }
  AddNumber(Fields::kBandFieldNumber, network.band_of(segment.wavelength), message);
  AddNumber(Fields::kWavelengthFieldNumber, segment.wavelength, message);
  message.add_double(Fields::kFrequencyGhzFieldNumber, network.frequency_ghz(segment.wavelength));
  WalkToWire<Fields>(network, arcs, message);
  if (!mode || !network.signal()) return;
  const Noise noise = network.NoiseOf(arcs);
  message.add_double(Fields::kGsnrDbFieldNumber, network.signal()->GsnrDb(noise));
  message.add_double(Fields::kMarginDbFieldNumber, network.signal()->SpareDb(noise, *mode));
}

void RouteToWire(const Network& network, const Route& route, ModeId mode,
                 protozero::pbf_tag_type field, WireWriter& message) {
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    SegmentToWire(network, segment, arcs, mode, {message, field});
  });
}

void StandingToWire(const Network& network, const Lightpath& lightpath, WireWriter& message) {
  using Fields = v1::Lightpath;
  AddNumber(Fields::kPriorityFieldNumber, lightpath.priority, message);
  if (lightpath.pinned) message.add_bool(Fields::kPinnedFieldNumber, true);
  for (const Violation& violation : *lightpath.violations) {
    v1::Violation listed;
    ToProto(violation, listed);
    message.add_message(Fields::kViolationsFieldNumber, listed.SerializeAsString());
  }
  RouteToWire(network, *lightpath.home, lightpath.mode, Fields::kHomeFieldNumber, message);
  if (network.signal()) {
    message.add_string(Fields::kModeFieldNumber, network.signal()->mode(lightpath.mode).name);
  }
}

void TermsToWire(const Lightpath& lightpath, WireWriter& message) {
  using Fields = v1::Lightpath;
  if (!lightpath.constraints.empty()) {
    v1::Constraints constraints;
    ToProto(*lightpath.constraints, constraints);
    message.add_message(Fields::kConstraintsFieldNumber, constraints.SerializeAsString());
  }
  const Membership& membership = lightpath.membership;
  if (!membership.group.valid()) return;
  message.add_string(Fields::kGroupIdFieldNumber, membership.group.ToString());
  AddNumber(Fields::kProtectionFieldNumber, ToProto(membership.protection), message);
  AddNumber(Fields::kRoleFieldNumber, RoleOf(membership), message);
  AddNumber(Fields::kDirectionFieldNumber, ToProto(membership.direction), message);
  if (membership.symmetric) message.add_bool(Fields::kSymmetricFieldNumber, true);
}

template <typename Record>
void ViaWire(const Network& network, const Record& record, google::protobuf::MessageLite& message) {
  thread_local std::string wire;
  wire.clear();
  ToWire(network, record, WireWriter(wire));
  BANDWAY_CHECK(message.ParseFromString(wire));
}

template <typename Message>
absl::Status AppendWalk(const Network& network, const Message& message, std::vector<ArcId>& arcs) {
  if (message.links().empty() || message.nodes_size() != message.links_size() + 1) {
    return absl::InvalidArgumentError(
        absl::StrCat("it lists ", message.nodes_size(), " nodes and ", message.links_size(),
                     " links, but needs at least one link, and one node more than links"));
  }
  BANDWAY_ASSIGN_OR_RETURN(NodeId node, network.FindNode(message.nodes(0)));
  for (int i = 0; i < message.links_size(); ++i) {
    BANDWAY_ASSIGN_OR_RETURN(const LinkId link, network.FindLink(message.links(i)));
    BANDWAY_ASSIGN_OR_RETURN(const NodeId next, network.FindNode(message.nodes(i + 1)));
    const std::optional<ArcId> arc = network.ArcFrom(node, link);
    if (!arc || network.head(*arc) != next) {
      return absl::InvalidArgumentError(absl::StrCat("link ", Quote(message.links(i)),
                                                     " does not join ", Quote(message.nodes(i)),
                                                     " to ", Quote(message.nodes(i + 1))));
    }
    arcs.push_back(*arc);
    node = next;
  }
  return absl::OkStatus();
}

template <typename RecordId>
absl::StatusOr<RecordId> IdFromProto(const std::string& text) {
  if (const std::optional<RecordId> id = RecordId::Parse(text)) return *id;
  return absl::InvalidArgumentError(absl::StrCat(Quote(text), " is not an id that Bandway issues"));
}

absl::Status Contradiction(absl::string_view field, absl::string_view other) {
  return absl::InvalidArgumentError(absl::StrCat("its ", field, " does not match its ", other));
}

absl::Status TermsFromProto(const v1::Lightpath& message, Lightpath& lightpath) {
  if (!v1::LinkState_IsValid(message.state()) || !v1::Protection_IsValid(message.protection()) ||
      !v1::Role_IsValid(message.role()) || !v1::Direction_IsValid(message.direction())) {
    return absl::InvalidArgumentError("its state, protection, role or direction is unknown");
  }
  if ((message.role() == v1::ROLE_UNSPECIFIED) !=
      (message.protection() == v1::PROTECTION_UNSPECIFIED)) {
    return Contradiction("role", "protection");
  }
  if (message.symmetric() && message.direction() == v1::DIRECTION_UNSPECIFIED) {
    return absl::InvalidArgumentError(
        "it is symmetric, but one-way; give it a direction and a group_id, or leave symmetric out");
  }
  lightpath.state = FromProto(message.state());
  lightpath.membership = {.protection = FromProto(message.protection()),
                          .is_backup = message.role() == v1::ROLE_BACKUP,
                          .direction = FromProto(message.direction()),
                          .symmetric = message.symmetric()};
  if (!message.has_constraints()) return absl::OkStatus();
  BANDWAY_RETURN_IF_ERROR(CheckShape(message.constraints()));
  for (const v1::Diversity& diversity : message.constraints().diverse_from()) {
    BANDWAY_RETURN_IF_ERROR(IdFromProto<LightpathId>(diversity.lightpath_id()).status());
  }
  lightpath.constraints = SharedConstraints(FromProto(message.constraints()));
  return absl::OkStatus();
}

absl::Status StandingFromProto(const Network& network, const v1::Lightpath& message,
                               Lightpath& lightpath) {
  // Room for a sentence with two names in it, escaped.
  constexpr size_t kMaxViolationBytes = 16 * kMaxNameBytes;
  lightpath.priority = message.priority();
  lightpath.pinned = message.pinned();
  BANDWAY_ASSIGN_OR_RETURN(lightpath.mode, network.FindMode(message.mode()));
  Violations violations;
  for (const v1::Violation& violation : message.violations()) {
    const int last = violations.empty() ? 0 : static_cast<int>(violations.back().kind);
    if (!v1::ViolationKind_IsValid(violation.kind()) || violation.kind() <= last) {
      return absl::InvalidArgumentError("its violations must be of known kinds, in rising order");
    }
    BANDWAY_RETURN_IF_ERROR(CheckLength("a violation", violation.message(), kMaxViolationBytes));
    violations.push_back(FromProto(violation));
  }
  lightpath.violations = Shared<Violations>(std::move(violations));
  if (message.home().empty()) return absl::OkStatus();
  absl::StatusOr<Route> home = FromProtoWithoutIds(network, message.home());
  BANDWAY_RETURN_IF_ERROR(WithContext(home.status(), "its home"));
  if (std::ranges::any_of(message.home(),
                          [](auto& it) { return !it.waveband_path_id().empty(); })) {
    return absl::InvalidArgumentError("its home is not reserved, so it has no waveband_path_id");
  }
  lightpath.home = Shared<Route>(*std::move(home));
  return absl::OkStatus();
}

}  // namespace

void ToWire(const Network& network, const WavebandPath& path, WireWriter message) {
  using Fields = v1::WavebandPath;
  message.add_string(Fields::kIdFieldNumber, path.id.ToString());
  AddNumber(Fields::kBandFieldNumber, path.band, message);
  WalkToWire<Fields>(network, path.arcs, message);
}

void ToWire(const Network& network, const Lightpath& lightpath, WireWriter message) {
  using Fields = v1::Lightpath;
  const Route& route = lightpath.route;
  message.add_string(Fields::kIdFieldNumber, lightpath.id.ToString());
  message.add_string(Fields::kSourceFieldNumber, network.node(lightpath.source(network)).name);
  message.add_string(Fields::kDestinationFieldNumber,
                     network.node(lightpath.destination(network)).name);
  RouteToWire(network, route, lightpath.mode, Fields::kSegmentsFieldNumber, message);
  AddNumber(Fields::kConversionsFieldNumber, route.conversions(), message);
  AddNumber(Fields::kHopsFieldNumber, route.hops(), message);
  if (const std::optional<Metres> length = network.Length(route.arcs)) {
    message.add_double(Fields::kLengthKmFieldNumber, ToKm(*length));
  }
  if (!lightpath.label.empty()) message.add_string(Fields::kLabelFieldNumber, lightpath.label);
  AddNumber(Fields::kStateFieldNumber, ToProto(lightpath.state), message);
  TermsToWire(lightpath, message);
  StandingToWire(network, lightpath, message);
}

void ToWire(const Network& network, const Edit<WavebandPath>& edit, WireWriter message) {
  using Fields = v1::WavebandPathChange;
  AddNumber(Fields::kKindFieldNumber, KindOf(edit), message);
  if (edit.before) ToWire(network, *edit.before, {message, Fields::kBeforeFieldNumber});
  if (edit.after) ToWire(network, *edit.after, {message, Fields::kAfterFieldNumber});
}

void ToProto(const Network& network, const WavebandPath& path, v1::WavebandPath& message) {
  ViaWire(network, path, message);
}

void ToProto(const Network& network, const Lightpath& lightpath, v1::Lightpath& message) {
  ViaWire(network, lightpath, message);
}

void ToProto(const Network& network, const Route& route, Segments& messages) {
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    std::string wire;
    SegmentToWire(network, segment, arcs, std::nullopt, WireWriter(wire));
    BANDWAY_CHECK(messages.Add()->ParseFromString(wire));
  });
}

void ToProto(const Network& network, const Edit<WavebandPath>& edit,
             v1::WavebandPathChange& message) {
  ViaWire(network, edit, message);
}

void ToProto(const Network& network, const Edit<Lightpath>& edit, v1::LightpathChange& message) {
  if (edit.before) ToProto(network, *edit.before, *message.mutable_before());
  if (edit.after) ToProto(network, *edit.after, *message.mutable_after());
}

void ToProto(const Network& network, const LinkEdit& edit, v1::LinkChange& message) {
  message.set_link(network.link(edit.link).name);
  message.set_before(ToProto(edit.before));
  message.set_after(ToProto(edit.after));
  message.set_maintenance_before(edit.maintenance_before);
  message.set_maintenance_after(edit.maintenance_after);
}

void ToProto(const Network& network, const Blocked& blocked, v1::Blocked& message) {
  message.set_reason(ToProto(blocked.reason));
  message.set_message(blocked.message);
  for (const ArcId arc : blocked.arcs) message.add_links(network.link(LinkOf(arc)).name);
  for (const NodeId node : blocked.nodes) message.add_nodes(network.node(node).name);
  message.set_placeable(blocked.placeable);
  if (!blocked.least_noise) return;
  const Signal& signal = *network.signal();
  message.set_best_gsnr_db(signal.GsnrDb(*blocked.least_noise));
  if (const std::optional<ModeId> fastest = signal.FastestMode(*blocked.least_noise)) {
    message.set_fastest_mode(signal.mode(*fastest).name);
  }
}

void ToProto(const Totals& totals, v1::Totals& message) {
  message.set_lightpaths(static_cast<int32_t>(totals.lightpaths));
  message.set_waveband_paths(static_cast<int32_t>(totals.waveband_paths));
  message.set_conversions(static_cast<int32_t>(totals.conversions));
  message.set_oeo_ports(static_cast<int32_t>(totals.oeo_ports()));
  message.set_ooo_ports(static_cast<int32_t>(totals.ooo_ports));
  message.set_hops(static_cast<int32_t>(totals.hops));
  message.set_lightpaths_draining(static_cast<int32_t>(totals.lightpaths_draining));
  message.set_lightpaths_down(static_cast<int32_t>(totals.lightpaths_down));
}

v1::BlockReason ToProto(BlockReason reason) {
  switch (reason) {
    case BlockReason::kNoRoute:
      return v1::BLOCK_REASON_NO_ROUTE;
    case BlockReason::kNoWavelength:
      return v1::BLOCK_REASON_NO_WAVELENGTH;
    case BlockReason::kNoWaveband:
      return v1::BLOCK_REASON_NO_WAVEBAND;
    case BlockReason::kNoConverter:
      return v1::BLOCK_REASON_NO_CONVERTER;
    case BlockReason::kConstraints:
      return v1::BLOCK_REASON_CONSTRAINTS;
    case BlockReason::kNoDisjointPath:
      return v1::BLOCK_REASON_NO_DISJOINT_PATH;
    case BlockReason::kSearchLimit:
      return v1::BLOCK_REASON_SEARCH_LIMIT;
    case BlockReason::kNoise:
      return v1::BLOCK_REASON_NOISE;
  }
  return v1::BLOCK_REASON_UNSPECIFIED;
}

absl::StatusOr<WavebandPath> FromProto(const Network& network, const v1::WavebandPath& message) {
  WavebandPath path = {.band = message.band()};
  BANDWAY_ASSIGN_OR_RETURN(path.id, IdFromProto<WavebandPathId>(message.id()));
  BANDWAY_RETURN_IF_ERROR(AppendWalk(network, message, path.arcs));
  return path;
}

absl::StatusOr<std::vector<ArcId>> ArcsFromProto(const Network& network,
                                                 const v1::WavebandPath& message) {
  std::vector<ArcId> arcs;
  BANDWAY_RETURN_IF_ERROR(AppendWalk(network, message, arcs));
  return arcs;
}

absl::StatusOr<Lightpath> FromProto(const Network& network, const v1::Lightpath& message) {
  BANDWAY_ASSIGN_OR_RETURN(Lightpath lightpath, FromProtoWithoutIds(network, message));
  BANDWAY_ASSIGN_OR_RETURN(lightpath.id, IdFromProto<LightpathId>(message.id()));
  for (int i = 0; i < message.segments_size(); ++i) {
    BANDWAY_ASSIGN_OR_RETURN(lightpath.route.segments[i].path,
                             IdFromProto<WavebandPathId>(message.segments(i).waveband_path_id()));
  }
  if (!message.group_id().empty()) {
    BANDWAY_ASSIGN_OR_RETURN(lightpath.membership.group, IdFromProto<GroupId>(message.group_id()));
  }
  return lightpath;
}

absl::StatusOr<Route> FromProtoWithoutIds(const Network& network, const Segments& messages) {
  if (messages.empty()) return absl::InvalidArgumentError("it has no segments");
  Route route;
  for (const v1::Segment& segment : messages) {
    BANDWAY_RETURN_IF_ERROR(AppendWalk(network, segment, route.arcs));
    if (segment.band() != network.band_of(segment.wavelength())) {
      return Contradiction("band", "wavelength");
    }
    if (segment.frequency_ghz() != network.frequency_ghz(segment.wavelength())) {
      return Contradiction("frequency_ghz", "wavelength");
    }
    route.segments.push_back({{}, segment.wavelength(), segment.links_size()});
  }
  return route;
}

absl::StatusOr<Lightpath> FromProtoWithoutIds(const Network& network,
                                              const v1::Lightpath& message) {
  Lightpath lightpath = {.label = message.label()};
  BANDWAY_RETURN_IF_ERROR(TermsFromProto(message, lightpath));
  BANDWAY_RETURN_IF_ERROR(StandingFromProto(network, message, lightpath));
  BANDWAY_RETURN_IF_ERROR(CheckLabel(lightpath.label));
  BANDWAY_ASSIGN_OR_RETURN(lightpath.route, FromProtoWithoutIds(network, message.segments()));
  const Route& route = lightpath.route;
  BANDWAY_ASSIGN_OR_RETURN(const NodeId source, network.FindNode(message.source()));
  BANDWAY_ASSIGN_OR_RETURN(const NodeId destination, network.FindNode(message.destination()));
  if (source != lightpath.source(network)) return Contradiction("source", "segments");
  if (destination != lightpath.destination(network))
    return Contradiction("destination", "segments");
  if (message.hops() != route.hops()) return Contradiction("hops", "segments");
  if (message.conversions() != route.conversions()) return Contradiction("conversions", "segments");
  const std::optional<Metres> length = network.Length(route.arcs);
  if (message.has_length_km() && (!length || ToKm(*length) != message.length_km())) {
    return Contradiction("length_km", "links");
  }
  return lightpath;
}

}  // namespace bandway
