#include "server/observe/network_gauges.h"

#include <iterator>
#include <limits>

#include "server/observe/gauges.h"

namespace bandway {
namespace {

using prometheus::MetricFamily;

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

template <typename Value>
MetricFamily PerNode(const char* name, const char* help, const Network& network, Value value) {
  MetricFamily family = GaugeFamily(name, help);
  family.metric.reserve(network.node_count());
  for (const NodeId node : network.nodes()) {
    AddSample(family, {{"node", network.node(node).name}}, value(node));
  }
  return family;
}

template <typename Value>
MetricFamily PerArc(const char* name, const char* help, const Network& network, Value value) {
  MetricFamily family = GaugeFamily(name, help);
  family.metric.reserve(network.arc_count());
  for (const ArcId arc : network.arcs()) {
    AddSample(family,
              {{"link", network.link(LinkOf(arc)).name},
               {"from", network.node(network.tail(arc)).name},
               {"to", network.node(network.head(arc)).name}},
              value(arc));
  }
  return family;
}

MetricFamily LinkStateFamily(const Network& network, const Usage& usage) {
  MetricFamily family =
      GaugeFamily("bandway_link_state", "0 while a link is up, 1 draining, and 2 down.");
  family.metric.reserve(network.link_count());
  for (const LinkId link : network.links()) {
    AddSample(family, {{"link", network.link(link).name}}, static_cast<int>(usage.of(link)));
  }
  return family;
}

}  // namespace

void NetworkGauges::Reset(const StoreContents* contents) {
  std::optional<Reading> reading;
  CircuitCensus circuits;
  if (contents != nullptr) {
    const Snapshot& snapshot = contents->snapshot;
    reading = {snapshot.network, Usage(snapshot), snapshot.maintenance, contents->head.revision};
    circuits = CircuitCensus(snapshot);
  }
  const std::lock_guard lock(mutex_);
  reading_ = std::move(reading);
  circuits_ = std::move(circuits);
}

void NetworkGauges::Apply(const Journal& journal) {
  const std::lock_guard lock(mutex_);
  for (const std::shared_ptr<const Outcome>& outcome : journal.outcomes) {
    if (!outcome->changed_state()) continue;
    const Change& change = outcome->change;
    if (change.network) {
      reading_->network = change.network;
      reading_->maintenance.clear();
    }
    for (const LinkEdit& edit : change.links) {
      reading_->maintenance.erase(edit.link);
      if (edit.maintenance_after) reading_->maintenance.insert(edit.link);
    }
    reading_->usage.Apply(change);
    circuits_.Apply(change);
  }
  reading_->revision = journal.commit.head.revision;
}

std::vector<MetricFamily> NetworkGauges::Collect() const {
  std::unique_lock lock(mutex_);
  if (!reading_) return {};
  const Reading reading = *reading_;
  std::vector<MetricFamily> of_circuits = circuits_.Gauges(named_circuits_);
  lock.unlock();
  const Network& network = *reading.network;
  const Usage& usage = reading.usage;
  const Totals& totals = usage.totals();
  const auto converters = [&](NodeId node) {
    const std::optional<int> count = network.node(node).converters;
    return count ? *count : kUnlimited;
  };

  std::vector<MetricFamily> families = {
      SingleGauge("bandway_revision", "The revision of the durable state.", reading.revision),
      SingleGauge("bandway_lightpaths", "Lightpaths that are lit.", totals.lightpaths),
      SingleGauge("bandway_lightpaths_down", "Lightpaths on a link that is down.",
                  totals.lightpaths_down),
      SingleGauge("bandway_lightpaths_draining",
                  "Lightpaths on a draining link, and none that is down.",
                  totals.lightpaths_draining),
      SingleGauge("bandway_lightpaths_violating", "Lightpaths that break any of their terms.",
                  totals.lightpaths_violating),
      SingleGauge("bandway_lightpaths_away", "Lightpaths that are away from their home.",
                  totals.lightpaths_away),
      SingleGauge("bandway_links_in_maintenance", "Links in maintenance.",
                  reading.maintenance.size()),
      SingleGauge("bandway_lightpath_hops", "Hops, summed over the lightpaths.", totals.hops),
      SingleGauge("bandway_waveband_paths", "Waveband paths that are set up.",
                  totals.waveband_paths),
      SingleGauge("bandway_oeo_ports", "OEO ports in use: two for each conversion.",
                  totals.oeo_ports()),
      SingleGauge("bandway_ooo_ports",
                  "Optical ports in use: two for each node that a waveband path passes through.",
                  totals.ooo_ports),
      SingleGauge("bandway_network_bands", "Bands on each fibre.", network.bands()),
      SingleGauge("bandway_network_band_size", "Wavelengths in each band.", network.band_size())};
  std::ranges::move(of_circuits, std::back_inserter(families));
  families.push_back(PerNode("bandway_node_oeo_ports", "OEO ports in use at a node.", network,
                             [&](NodeId node) { return usage.of(node).oeo_ports(); }));
  families.push_back(PerNode("bandway_node_ooo_ports", "Optical ports in use at a node.", network,
                             [&](NodeId node) { return usage.of(node).ooo_ports; }));
  families.push_back(PerNode("bandway_node_converters", "A node's converters; +Inf if unlimited.",
                             network, converters));
  families.push_back(
      PerNode("bandway_node_free_converters", "A node's unused converters; +Inf if unlimited.",
              network, [&](NodeId node) { return converters(node) - usage.of(node).conversions; }));
  families.push_back(PerArc("bandway_link_wavelengths",
                            "Wavelengths available on one direction of a link, used or not.",
                            network, [&](ArcId arc) { return network.available_count(arc); }));
  families.push_back(PerArc("bandway_link_wavelengths_used",
                            "Wavelengths lit on one direction of a link.", network,
                            [&](ArcId arc) { return usage.of(arc).wavelengths; }));
  families.push_back(PerArc("bandway_link_bands_used",
                            "Bands that belong to a waveband path on one direction of a link.",
                            network, [&](ArcId arc) { return usage.of(arc).bands; }));
  families.push_back(LinkStateFamily(network, usage));
  return families;
}

}  // namespace bandway
