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

absl::Status FillIn(const Network& network, std::string start, Segments& segments) {
  for (v1::Segment& segment : segments) {
    BANDWAY_RETURN_IF_ERROR(FillIn(network, start, segment));
    if (segment.links().empty()) return absl::InvalidArgumentError("a segment has no route");
    start = *segment.nodes().rbegin();
  }
  return absl::OkStatus();
}

absl::Status FillIn(const Network& network, v1::Lightpath& message) {
  const Segments& segments = message.segments();
  if (segments.empty()) return absl::OkStatus();
  BANDWAY_RETURN_IF_ERROR(FillIn(network, message.source(), *message.mutable_segments()));
  if (message.source().empty()) message.set_source(segments[0].nodes(0));
  if (message.destination().empty()) message.set_destination(*segments.rbegin()->nodes().rbegin());
  BANDWAY_RETURN_IF_ERROR(
      WithContext(FillIn(network, message.source(), *message.mutable_home()), "its home"));
  int hops = 0;
  for (const v1::Segment& segment : segments) hops += segment.links_size();
  if (message.hops() == 0) message.set_hops(hops);
  if (message.conversions() == 0) message.set_conversions(message.segments_size() - 1);
  return absl::OkStatus();
}

absl::StatusOr<Route> RouteFor(const Network& network, const Lightpath& lightpath,
                               Segments segments) {
  BANDWAY_RETURN_IF_ERROR(FillIn(network, network.node(lightpath.source(network)).name, segments));
  return FromProtoWithoutIds(network, segments);
}

absl::Status CheckExpected(const Network& network, const Lightpath& lightpath,
                           const Segments& expected) {
  if (expected.empty()) return absl::OkStatus();
  const absl::StatusOr<Route> route = RouteFor(network, lightpath, expected);
  BANDWAY_RETURN_IF_ERROR(WithContext(route.status(), "expected_segments"));
  const auto agrees = [](const v1::Segment& message, const Segment& segment) {
    return message.waveband_path_id().empty() ||
           message.waveband_path_id() == segment.path.ToString();
  };
  if (*route == lightpath.route.WithoutPaths() &&
      std::ranges::equal(expected, lightpath.route.segments, agrees)) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(absl::StrCat(
      "lightpath ", lightpath.id.ToString(), " is not where it was expected; it has moved since"));
}

absl::Status AddRoute(const Network& network, const Members& named, const std::string& by_default,
                      const v1::NewRoute& message, Move& move) {
  const std::string& id = message.lightpath_id().empty() ? by_default : message.lightpath_id();
  const auto found = std::ranges::find(named, id, [](auto* it) { return it->id.ToString(); });
  if (found == named.end()) {
    return absl::FailedPreconditionError(
        absl::StrCat("lightpath ", Quote(id), " is not one of the leg or circuit that is to move"));
  }
  const Lightpath& lightpath = **found;
  if (std::ranges::count(move, lightpath.id, &NewRoute::id) > 0) {
    return absl::InvalidArgumentError(absl::StrCat("lightpath ", id, " has two routes"));
  }
  for (const v1::Segment& segment : message.segments()) {
    if (segment.waveband_path_id().empty()) continue;
    return absl::InvalidArgumentError("leave out waveband_path_id, which follows from the route");
  }
  BANDWAY_RETURN_IF_ERROR(CheckExpected(network, lightpath, message.expected_segments()));
  BANDWAY_ASSIGN_OR_RETURN(Route route, RouteFor(network, lightpath, message.segments()));
  move.push_back({lightpath.id, std::move(route)});
  return absl::OkStatus();
}

// The lightpaths that `move` leaves out of its legs, each with its other direction's place in it.
std::vector<std::pair<const Lightpath*, size_t>> LeftOut(const State& state, const Move& move) {
  std::vector<std::pair<const Lightpath*, size_t>> left_out;
  for (size_t i = 0; i < move.size(); ++i) {
    const Lightpath& given = *state.lightpaths().Find(move[i].id);
    for (const Lightpath* member : state.MembersOf(given)) {
      if (member->membership.is_backup == given.membership.is_backup &&
          std::ranges::count(move, member->id, &NewRoute::id) == 0) {
        left_out.emplace_back(member, i);
      }
    }
  }
  return left_out;
}

}  // namespace

absl::StatusOr<Move> ToMove(const State& state, const Members& named,
                            const v1::RerouteRequest& request) {
  const std::string by_default =
      request.lightpath_id().empty() ? named.front()->id.ToString() : request.lightpath_id();
  Move move;
  for (const v1::NewRoute& route : request.routes()) {
    const std::string field = absl::StrCat("routes[", move.size(), "]");
    BANDWAY_RETURN_IF_ERROR(
        WithContext(AddRoute(state.network(), named, by_default, route, move), field));
  }
  for (const auto& [lightpath, given] : LeftOut(state, move)) {
    move.push_back({lightpath->id, Mirrored(move[given].route)});
  }
  return move;
}

void ToProto(const State& state, const Move& move, v1::RerouteRequest& request) {
  Move whole = move;
  for (const auto& [lightpath, given] : LeftOut(state, move)) {
    whole.push_back({lightpath->id, lightpath->route});
  }
  const Lightpath& first = *state.lightpaths().Find(move.front().id);
  request.set_lightpath_id(first.id.ToString());
  request.set_unless_pinned(true);
  for (const auto& [id, route] : whole) {
    const Lightpath& lightpath = *state.lightpaths().Find(id);
    if (lightpath.membership.is_backup != first.membership.is_backup) {
      request.clear_lightpath_id();
      request.set_circuit_id(CircuitIdOf(first));
    }
    v1::NewRoute& message = *request.add_routes();
    message.set_lightpath_id(id.ToString());
    ToProto(state.network(), route.WithoutPaths(), *message.mutable_segments());
    ToProto(state.network(), lightpath.route.WithoutPaths(), *message.mutable_expected_segments());
  }
}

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
  for (const v1::LinkCorrection& link : message.set_links()) {
    LinkCorrection& correction =
        update.corrections.emplace_back(link.link(), LinkCorrection()).second;
    if (link.has_length_km()) correction.length_km = link.length_km();
    if (link.has_srlgs())
      correction.srlgs.emplace(link.srlgs().names().begin(), link.srlgs().names().end());
    if (link.has_gsnr_ab_db()) correction.gsnr_ab_db = link.gsnr_ab_db();
    if (link.has_gsnr_ba_db()) correction.gsnr_ba_db = link.gsnr_ba_db();
  }
  if (message.has_set_signal()) update.signal = FromProto(message.set_signal());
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
