#include "proto/maintenance_mapping.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/text/unicode.h"
#include "proto/lightpath_mapping.h"
#include "proto/network_mapping.h"
#include "proto/terms_mapping.h"

namespace bandway {
namespace {

template <typename Walk>
absl::Status FillInLinks(const Network& network, Walk& walk) {
  for (int i = 0; i + 1 < walk.nodes_size(); ++i) {
    BANDWAY_ASSIGN_OR_RETURN(const NodeId from, network.FindNode(walk.nodes(i)));
    BANDWAY_ASSIGN_OR_RETURN(const NodeId to, network.FindNode(walk.nodes(i + 1)));
    const std::span<const Hop> hops = network.hops_from(from);
    if (const auto count = std::ranges::count(hops, to, &Hop::head); count != 1) {
      return absl::InvalidArgumentError(
          absl::StrCat(count == 0 ? "no link joins " : "several links join ", Quote(walk.nodes(i)),
                       " to ", Quote(walk.nodes(i + 1)), count == 0 ? "" : "; give the links"));
    }
    walk.add_links(network.link(LinkOf(std::ranges::find(hops, to, &Hop::head)->arc)).name);
  }
  return absl::OkStatus();
}

absl::Status FillInNodes(const Network& network, const std::string& start, v1::Segment& segment) {
  if (start.empty()) return absl::InvalidArgumentError("it needs a source, or its segments' nodes");
  BANDWAY_ASSIGN_OR_RETURN(NodeId node, network.FindNode(start));
  segment.add_nodes(start);
  for (const std::string& name : segment.links()) {
    BANDWAY_ASSIGN_OR_RETURN(const LinkId link, network.FindLink(name));
    const std::optional<ArcId> arc = network.ArcFrom(node, link);
    if (!arc) {
      return absl::InvalidArgumentError(
          absl::StrCat("link ", Quote(name), " does not leave ", Quote(network.node(node).name)));
    }
    node = network.head(*arc);
    segment.add_nodes(network.node(node).name);
  }
  return absl::OkStatus();
}

absl::Status FillIn(const Network& network, const std::string& start, v1::Segment& segment) {
  const int wavelength = segment.wavelength();
  if (wavelength < 0 || wavelength >= network.wavelengths()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "there is no wavelength ", wavelength, "; they run from 0 to ", network.wavelengths() - 1));
  }
  if (segment.band() == 0) segment.set_band(network.band_of(wavelength));
  if (segment.frequency_ghz() == 0) segment.set_frequency_ghz(network.frequency_ghz(wavelength));
  if (segment.links().empty()) return FillInLinks(network, segment);
  return segment.nodes().empty() ? FillInNodes(network, start, segment) : absl::OkStatus();
}

absl::Status FillIn(const Network& network, v1::Lightpath& message) {
  std::string end = message.source();
  int hops = 0;
  for (v1::Segment& segment : *message.mutable_segments()) {
    BANDWAY_RETURN_IF_ERROR(FillIn(network, end, segment));
    if (segment.links().empty()) return absl::InvalidArgumentError("a segment has no route");
    if (message.source().empty()) message.set_source(segment.nodes(0));
    end = *segment.nodes().rbegin();
    hops += segment.links_size();
  }
  if (message.destination().empty()) message.set_destination(end);
  if (message.hops() == 0) message.set_hops(hops);
  if (message.conversions() == 0) message.set_conversions(message.segments_size() - 1);
  return absl::OkStatus();
}

}  // namespace

NetworkUpdate FromProto(const v1::NetworkUpdate& message) {
  NetworkUpdate update = {{message.remove_links().begin(), message.remove_links().end()},
                          {message.remove_nodes().begin(), message.remove_nodes().end()}};
  for (const v1::Node& node : message.add_nodes()) update.add_nodes.push_back(FromProto(node));
  for (const v1::Link& link : message.add_links()) update.add_links.push_back(FromProto(link));
  for (const v1::NodeConverters& node : message.set_converters()) {
    update.converters.emplace_back(
        node.node(), node.has_converters() ? std::optional(node.converters()) : std::nullopt);
  }
  for (const v1::LinkWavelengths& link : message.set_unavailable_wavelengths()) {
    const auto& wavelengths = link.unavailable_wavelengths();
    update.unavailable_wavelengths.emplace_back(
        link.link(), std::vector(wavelengths.begin(), wavelengths.end()));
  }
  return update;
}

absl::StatusOr<Adoption::Entry> ToAdoption(const State& state, v1::Lightpath message) {
  const Network& network = state.network();
  BANDWAY_RETURN_IF_ERROR(FillIn(network, message));
  Adoption::Entry entry = {.name = message.id(), .group_name = message.group_id()};
  for (const v1::Segment& segment : message.segments()) {
    entry.path_names.push_back(segment.waveband_path_id());
  }
  BANDWAY_ASSIGN_OR_RETURN(entry.lightpath, FromProtoWithoutIds(network, message));
  Lightpath& lightpath = entry.lightpath;
  const LinkState actual = state.state_of(lightpath.route.arcs);
  if (message.state() != v1::LINK_STATE_UNSPECIFIED && lightpath.state != actual) {
    return absl::FailedPreconditionError(
        absl::StrCat("its state is ", v1::LinkState_Name(message.state()),
                     ", but its links make it ", v1::LinkState_Name(ToProto(actual))));
  }
  lightpath.state = actual;
  return entry;
}

absl::StatusOr<Adoption::Path> ToAdoption(const Network& network, v1::WavebandPath message) {
  if (message.band() < 0 || message.band() >= network.bands()) {
    return absl::InvalidArgumentError(absl::StrCat("there is no band ", message.band()));
  }
  if (message.links().empty()) BANDWAY_RETURN_IF_ERROR(FillInLinks(network, message));
  BANDWAY_ASSIGN_OR_RETURN(std::vector<ArcId> arcs, ArcsFromProto(network, message));
  return Adoption::Path{message.id(), message.band(), std::move(arcs)};
}

}  // namespace bandway
