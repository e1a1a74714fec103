#include "client/bandway/map/page.h"

#include <nlohmann/json.hpp>
#include <span>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "client/bandway/map/layout.h"
#include "core/base/version.h"
#include "core/state/circuit.h"
#include "core/state/usage.h"

namespace bandway {
namespace {

using Json = nlohmann::json;

// kMarkup, kStyle and kScript, from page/ by way of map.cmake.
#include "map_page.inc"

template <typename T>
void SetIf(Json& object, const char* key, const std::optional<T>& value) {
  if (value) object[key] = *value;
}

Json ArcsJson(std::span<const ArcId> arcs) {
  Json json = Json::array();
  for (const ArcId arc : arcs) json.push_back(arc.value());
  return json;
}

Json NodesJson(const Network& network, const Usage& usage) {
  const IndexedVector<NodeId, Point> points = LayOut(network);
  Json nodes = Json::array();
  for (const NodeId id : network.nodes()) {
    const NodeSpec& spec = network.node(id);
    Json node = {{"name", spec.name},
                 {"x", points[id].x},
                 {"y", points[id].y},
                 {"conversions", usage.of(id).conversions},
                 {"oeoPorts", usage.of(id).oeo_ports()},
                 {"oooPorts", usage.of(id).ooo_ports}};
    SetIf(node, "latitude", spec.latitude);
    SetIf(node, "longitude", spec.longitude);
    SetIf(node, "converters", spec.converters);
    nodes.push_back(std::move(node));
  }
  return nodes;
}

Json LinksJson(const Snapshot& snapshot) {
  const Network& network = *snapshot.network;
  Json links = Json::array();
  for (const LinkId id : network.links()) {
    const LinkSpec& spec = network.link(id);
    Json link = {{"name", spec.name},
                 {"a", network.tail(ForwardArc(id)).value()},
                 {"b", network.head(ForwardArc(id)).value()},
                 {"state", NameOf(StateOf(snapshot.link_states, id))},
                 {"maintenance", snapshot.maintenance.contains(id)},
                 {"unavailable", spec.unavailable_wavelengths},
                 {"srlgs", spec.srlgs}};
    SetIf(link, "km", spec.length_km);
    if (network.signal()) link["gsnr"] = {*spec.gsnr_ab_db, *spec.gsnr_ba_db};
    links.push_back(std::move(link));
  }
  return links;
}

// There may be very many records, so they are lists without keys, which refer to each other and to
// arcs by position.
void AddRecords(const Snapshot& snapshot, Json& data) {
  const std::optional<Signal>& signal = snapshot.network->signal();
  absl::flat_hash_map<WavebandPathId, size_t> positions;
  Json& paths = data["paths"] = Json::array();
  for (const WavebandPath& path : snapshot.waveband_paths) {
    positions[path.id] = paths.size();
    paths.push_back({path.id.ToString(), path.band, ArcsJson(path.arcs)});
  }
  Json& lightpaths = data["lightpaths"] = Json::array();
  for (const Lightpath& lightpath : snapshot.lightpaths) {
    Json segments = Json::array();
    lightpath.route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      segments.push_back({positions.at(segment.path), segment.wavelength, ArcsJson(arcs)});
      if (!signal) return;
      const Noise noise = snapshot.network->NoiseOf(arcs);
      segments.back().push_back(signal->GsnrDb(noise));
      segments.back().push_back(signal->SpareDb(noise, lightpath.mode));
    });
    Json violations = Json::array();
    for (const Violation& violation : *lightpath.violations)
      violations.push_back(violation.message);
    Json home = Json::array();
    lightpath.home->ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      home.push_back({segment.wavelength, ArcsJson(arcs)});
    });
    lightpaths.push_back({lightpath.id.ToString(), lightpath.label, std::move(segments),
                          std::move(violations), std::move(home)});
    if (signal) lightpaths.back().push_back(signal->mode(lightpath.mode).name);
  }
}

const char* ProtectionName(Protection protection) {
  if (SeparatesNodes(protection)) return SeparatesSrlgs(protection) ? "node and SRLG" : "node";
  return SeparatesSrlgs(protection) ? "SRLG" : "link";
}

// Oldest first, and in the same manner. Each leg is a list of lightpaths.
Json CircuitsJson(const std::vector<Lightpath>& lightpaths) {
  std::vector<const Lightpath*> all;
  all.reserve(lightpaths.size());
  for (const Lightpath& lightpath : lightpaths) all.push_back(&lightpath);
  Json circuits = Json::array();
  for (const Members& members : CircuitsOf(all)) {
    const Lightpath& first = *members.front();
    Json legs = Json::array();
    for (const Lightpath* member : members) {
      legs[member->membership.is_backup == first.membership.is_backup ? 0 : 1].push_back(
          member - lightpaths.data());
    }
    circuits.push_back({CircuitIdOf(first), NameOf(StateOf(members)), first.priority, first.pinned,
                        ProtectionName(first.membership.protection), first.membership.symmetric,
                        std::move(legs)});
  }
  return circuits;
}

Json SignalJson(const SignalSpec& signal) {
  Json modes = Json::array();
  for (const ModeSpec& mode : signal.modes) {
    modes.push_back(
        {{"name", mode.name}, {"gbps", mode.rate_gbps}, {"required", *mode.required_gsnr_db}});
  }
  return {{"margin", signal.margin_db}, {"modes", std::move(modes)}};
}

}  // namespace

std::string MapPage(const Snapshot& snapshot, std::optional<uint64_t> revision) {
  const Network& network = *snapshot.network;
  const Usage usage(snapshot);
  Json data = {{"name", network.spec().name},
               {"version", Version()},
               {"wavelengths", network.wavelengths()},
               {"bandSize", network.band_size()},
               {"midBandDrop", network.mid_band_drop()},
               {"firstChannelGhz", network.spec().grid.first_channel_ghz},
               {"spacingGhz", network.spec().grid.spacing_ghz},
               {"oeoPorts", usage.totals().oeo_ports()},
               {"oooPorts", usage.totals().ooo_ports}};
  SetIf(data, "revision", revision);
  if (network.signal()) data["signal"] = SignalJson(*network.spec().signal);
  data["nodes"] = NodesJson(network, usage);
  data["links"] = LinksJson(snapshot);
  AddRecords(snapshot, data);
  data["circuits"] = CircuitsJson(snapshot.lightpaths);

  // Without a "<", nothing can end the element that holds the data. One pass fills all three holes,
  // so a name that looks like a hole stays a name.
  const std::string text = absl::StrReplaceAll(
      data.dump(-1, ' ', false, Json::error_handler_t::replace), {{"<", "\\u003c"}});
  return absl::StrReplaceAll(kMarkup,
                             {{"{{style}}", kStyle}, {"{{script}}", kScript}, {"{{data}}", text}});
}

}  // namespace bandway
