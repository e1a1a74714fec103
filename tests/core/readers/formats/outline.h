// What a file is read as, in one line that a test can compare.
#pragma once

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/readers/demands.h"
#include "core/readers/load_network.h"

namespace bandway::test {

inline std::string WithWarnings(const std::string& outline,
                                const std::vector<std::string>& warnings) {
  return warnings.empty() ? outline : absl::StrCat(outline, " ! ", absl::StrJoin(warnings, " ! "));
}

// Such as "A|B; A-B=12.5[duct] ! a warning". Or else the error.
inline std::string NetworkIn(const std::string& bytes, absl::string_view columns = "") {
  const absl::StatusOr<LoadedNetwork> loaded = ParseNetwork(
      bytes, "f", {}, columns.empty() ? ColumnNames() : *ParseColumnNames(columns, kNetworkFields));
  if (!loaded.ok()) return std::string(loaded.status().message());
  std::vector<std::string> nodes;
  std::vector<std::string> links;
  for (const NodeSpec& node : loaded->network->spec().nodes) {
    nodes.push_back(node.name);
    if (node.latitude) absl::StrAppend(&nodes.back(), "@", *node.latitude, ",", *node.longitude);
  }
  for (const LinkSpec& link : loaded->network->spec().links) {
    links.push_back(link.name);
    if (link.length_km) absl::StrAppend(&links.back(), "=", *link.length_km);
    if (!link.srlgs.empty())
      absl::StrAppend(&links.back(), "[", absl::StrJoin(link.srlgs, ","), "]");
  }
  return WithWarnings(absl::StrCat(absl::StrJoin(nodes, "|"), "; ", absl::StrJoin(links, "|")),
                      loaded->warnings);
}

inline std::string AssumedOf(const std::string& bytes) {
  return absl::StrJoin(ParseNetwork(bytes, "f").value().assumptions, "\n");
}

// Such as "A>B*2 C>A*1", on a network of A, B and C. Or else the error.
inline std::string DemandsIn(const std::string& bytes, const DemandOptions& options = {}) {
  const auto network = ParseNetwork("from,to\nA,B\nB,C", "network").value().network;
  const absl::StatusOr<LoadedDemands> loaded = ParseDemands(bytes, "f", *network, options);
  if (!loaded.ok()) return std::string(loaded.status().message());
  std::vector<std::string> demands;
  for (const Demand& demand : loaded->demands) {
    demands.push_back(absl::StrCat(network->node(demand.source).name, ">",
                                   network->node(demand.destination).name, "*", demand.count));
  }
  return WithWarnings(absl::StrJoin(demands, " "), loaded->warnings);
}

}  // namespace bandway::test
