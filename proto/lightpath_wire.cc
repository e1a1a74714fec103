#include "proto/lightpath_wire.h"

#include <span>

#include "proto/lightpath_mapping.h"
#include "proto/terms_mapping.h"

namespace bandway {
namespace {

// Or an enum. Protobuf leaves zeros out.
void AddNumber(int field, int number, WireWriter& message) {
  if (number != 0) message.add_int32(field, number);
}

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

void PathToWire(const Network& network, const WavebandPath& path, WireWriter message) {
  using Fields = v1::WavebandPath;
  message.add_string(Fields::kIdFieldNumber, path.id.ToString());
  AddNumber(Fields::kBandFieldNumber, path.band, message);
  WalkToWire<Fields>(network, path.arcs, message);
}

void SegmentToWire(const Network& network, const Segment& segment, std::span<const ArcId> arcs,
                   WireWriter message) {
  using Fields = v1::Segment;
  message.add_string(Fields::kWavebandPathIdFieldNumber, segment.path.ToString());
  AddNumber(Fields::kBandFieldNumber, network.band_of(segment.wavelength), message);
  AddNumber(Fields::kWavelengthFieldNumber, segment.wavelength, message);
  message.add_double(Fields::kFrequencyGhzFieldNumber, network.frequency_ghz(segment.wavelength));
  WalkToWire<Fields>(network, arcs, message);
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

}  // namespace

void ToWire(const Network& network, const Lightpath& lightpath, WireWriter message) {
  using Fields = v1::Lightpath;
  const Route& route = lightpath.route;
  message.add_string(Fields::kIdFieldNumber, lightpath.id.ToString());
  message.add_string(Fields::kSourceFieldNumber, network.node(lightpath.source(network)).name);
  message.add_string(Fields::kDestinationFieldNumber,
                     network.node(lightpath.destination(network)).name);
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    SegmentToWire(network, segment, arcs, {message, Fields::kSegmentsFieldNumber});
  });
  AddNumber(Fields::kConversionsFieldNumber, route.conversions(), message);
  AddNumber(Fields::kHopsFieldNumber, route.hops(), message);
  if (const std::optional<Metres> length = network.Length(route.arcs)) {
    message.add_double(Fields::kLengthKmFieldNumber, ToKm(*length));
  }
  if (!lightpath.label.empty()) message.add_string(Fields::kLabelFieldNumber, lightpath.label);
  AddNumber(Fields::kStateFieldNumber, ToProto(lightpath.state), message);
  TermsToWire(lightpath, message);
}

void ToWire(const Network& network, const Edit<WavebandPath>& edit, WireWriter message) {
  using Fields = v1::WavebandPathChange;
  AddNumber(Fields::kKindFieldNumber, KindOf(edit), message);
  if (edit.before) PathToWire(network, *edit.before, {message, Fields::kBeforeFieldNumber});
  if (edit.after) PathToWire(network, *edit.after, {message, Fields::kAfterFieldNumber});
}

}  // namespace bandway
