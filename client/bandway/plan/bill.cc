#include "client/bandway/plan/bill.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <span>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/state/circuit.h"
#include "core/state/usage.h"

namespace bandway::planning {
namespace {

using Json = nlohmann::ordered_json;

void AddSegment(const Network& network, const Lightpath& lightpath, int wavelength,
                std::span<const ArcId> arcs, Json& row) {
  const std::string& start = network.node(network.tail(arcs.front())).name;
  std::string nodes = start;
  std::string links;
  for (const ArcId arc : arcs) {
    absl::StrAppend(&nodes, " > ", network.node(network.head(arc)).name);
    absl::StrAppend(&links, links.empty() ? "" : " > ", network.link(LinkOf(arc)).name);
  }
  const std::optional<Metres> length = network.Length(arcs);
  const std::optional<Signal>& signal = network.signal();
  const Noise noise = network.NoiseOf(arcs);
  row.update({{"from", start},
              {"to", network.node(network.head(arcs.back())).name},
              {"band", network.band_of(wavelength)},
              {"wavelength", wavelength},
              {"frequency_ghz", network.frequency_ghz(wavelength)},
              {"length_km", length ? Json(ToKm(*length)) : Json()},
              {"gsnr_db", signal ? Json(signal->GsnrDb(noise)) : Json()},
              {"margin_db", signal ? Json(signal->SpareDb(noise, lightpath.mode)) : Json()},
              {"nodes", nodes},
              {"links", links}});
}

}  // namespace

Json SiteRows(const Snapshot& snapshot) {
  const Network& network = *snapshot.network;
  const Usage usage(snapshot);
  IndexedVector<NodeId, int> added(network.node_count());
  IndexedVector<NodeId, int> dropped(network.node_count());
  for (const Lightpath& lightpath : snapshot.lightpaths) {
    ++added[lightpath.source(network)];
    ++dropped[lightpath.destination(network)];
  }
  Json rows = Json::array();
  for (const NodeId node : network.nodes()) {
    const Usage::OfNode& used = usage.of(node);
    rows.push_back({{"node", network.node(node).name},
                    {"add_ports", added[node]},
                    {"drop_ports", dropped[node]},
                    {"conversions", used.conversions},
                    {"oeo_ports", used.oeo_ports()},
                    {"ooo_ports", used.ooo_ports}});
  }
  return rows;
}

Json LinkRows(const Snapshot& snapshot) {
  const Network& network = *snapshot.network;
  const Usage usage(snapshot);
  Json rows = Json::array();
  for (const LinkId link : network.links()) {
    const Usage::OfArc& there = usage.of(ForwardArc(link));
    const Usage::OfArc& back = usage.of(Reverse(ForwardArc(link)));
    const int available = network.available_count(ForwardArc(link));
    const int fuller = std::max(there.wavelengths, back.wavelengths);
    rows.push_back({{"link", network.link(link).name},
                    {"a", network.link(link).a},
                    {"b", network.link(link).b},
                    {"wavelengths", available},
                    {"lit_ab", there.wavelengths},
                    {"lit_ba", back.wavelengths},
                    {"bands", network.bands()},
                    {"bands_ab", there.bands},
                    {"bands_ba", back.bands},
                    {"fill", available > 0 ? 1.0 * fuller / available : 1.0}});
  }
  return rows;
}

Json RouteRows(const Snapshot& snapshot, size_t already_lit) {
  const Network& network = *snapshot.network;
  Json rows = Json::array();
  for (const Lightpath& lightpath : snapshot.lightpaths) {
    const Membership& membership = lightpath.membership;
    Json row = {{"circuit", CircuitIdOf(lightpath)},
                {"label", lightpath.label},
                {"new", &lightpath >= snapshot.lightpaths.data() + already_lit},
                {"lightpath", lightpath.id.ToString()},
                {"source", network.node(lightpath.source(network)).name},
                {"destination", network.node(lightpath.destination(network)).name},
                {"role", membership.is_backup ? "backup" : "working"},
                {"mode", std::string(network.name_of(lightpath.mode))}};
    lightpath.route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      row["segment"] = 1 + &segment - lightpath.route.segments.data();
      AddSegment(network, lightpath, segment.wavelength, arcs, row);
      rows.push_back(row);
    });
  }
  return rows;
}

}  // namespace bandway::planning
