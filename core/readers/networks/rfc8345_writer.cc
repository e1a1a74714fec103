#include "core/readers/networks/rfc8345_writer.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/readers/report.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// Ids are URIs. The result needs no escapes in JSON either.
std::string ToUri(absl::string_view name) {
  std::string uri;
  for (const char c : name) {
    const bool plain = absl::ascii_isalnum(c) || absl::StrContains("-._~", c);
    uri += plain ? std::string(1, c) : absl::StrFormat("%%%02X", static_cast<uint8_t>(c));
  }
  return uri;
}

using GroupNumbers = std::map<std::string, uint32_t>;

// RFC 8795's risk groups are numbers. A name that is one stays, and the others get the lowest free.
GroupNumbers NumberGroups(const NetworkSpec& spec, std::vector<std::string>& warnings) {
  GroupNumbers numbers;
  std::set<uint32_t> taken;
  std::set<std::string> named;
  for (const LinkSpec& link : spec.links) {
    for (const std::string& group : link.srlgs) {
      uint32_t number = 0;
      if (absl::SimpleAtoi(group, &number) && absl::StrCat(number) == group) {
        taken.insert(numbers[group] = number);
      } else {
        named.insert(group);
      }
    }
  }
  uint32_t next = 1;
  for (const std::string& group : named) {
    while (taken.contains(next)) ++next;
    numbers[group] = next++;
  }
  if (!named.empty()) {
    warnings.push_back(absl::StrCat("RFC 8795 holds no names of risk groups, so numbers stand for ",
                                    Counted(named.size(), "name"), ": ", Quote(*named.begin()),
                                    " is ", numbers[*named.begin()]));
  }
  return numbers;
}

std::string NodeJson(const NodeSpec& node, size_t position, const std::vector<std::string>& points,
                     IetfModel model) {
  std::string json = absl::StrFormat(R"({"node-id": "%s")", ToUri(node.name));
  if (model == IetfModel::kTrafficEngineering) {
    const size_t id = position + 1;
    absl::StrAppendFormat(&json, R"(, "ietf-te-topology:te-node-id": "0.0.%d.%d")", id / 256,
                          id % 256);
    if (node.latitude) {
      absl::StrAppendFormat(
          &json,
          R"(, "ietf-te-topology:te": {"geolocation": {"latitude": "%.8f", "longitude": "%.8f"}})",
          *node.latitude, *node.longitude);
    }
  }
  if (!points.empty()) {
    absl::StrAppend(&json, R"(, "ietf-network-topology:termination-point": [{"tp-id": ")",
                    absl::StrJoin(points, R"("}, {"tp-id": ")"), R"("}])");
  }
  return json + "}";
}

std::string ArcJson(const LinkSpec& link, bool forward, const GroupNumbers& numbers) {
  const std::string id = ToUri(link.name);
  std::string json =
      absl::StrFormat(R"({"link-id": "%s%s", "source": {"source-node": "%s", "source-tp": "%s"}, )"
                      R"("destination": {"dest-node": "%s", "dest-tp": "%s"})",
                      id, forward ? "" : "/back", ToUri(forward ? link.a : link.b), id,
                      ToUri(forward ? link.b : link.a), id);
  if (!numbers.empty() && !link.srlgs.empty()) {
    const auto append_number = [&](std::string* list, const std::string& group) {
      absl::StrAppend(list, numbers.at(group));
    };
    absl::StrAppend(&json, R"(, "ietf-te-topology:te": {"te-link-attributes": )",
                    R"({"te-srlgs": {"value": [)", absl::StrJoin(link.srlgs, ", ", append_number),
                    "]}}}");
  }
  return json + "}";
}

void WarnOfLosses(const NetworkSpec& spec, IetfModel model, std::vector<std::string>& warnings) {
  const auto any_node = [&](auto has) { return std::ranges::any_of(spec.nodes, has); };
  const auto any_link = [&](auto has) { return std::ranges::any_of(spec.links, has); };
  const bool base = model == IetfModel::kBase;
  if (base && any_link([](const LinkSpec& link) { return !link.srlgs.empty(); })) {
    warnings.emplace_back(
        "RFC 8345 holds no risk groups, so links that share a risk will look diverse; the format "
        "rfc8795 keeps them");
  }
  const NetworkSpec usual;
  const std::pair<bool, const char*> losses[] = {
      {any_link([](const LinkSpec& link) { return link.length_km.has_value(); }), "lengths"},
      {base && any_node([](const NodeSpec& node) { return node.latitude.has_value(); }),
       "coordinates"},
      {any_node([](const NodeSpec& node) { return node.converters.has_value(); }), "converters"},
      {any_link([](const LinkSpec& link) { return !link.unavailable_wavelengths.empty(); }),
       "unavailable wavelengths"},
      {spec.wavelengths != usual.wavelengths, "number of wavelengths"},
      {spec.band_size != usual.band_size, "band size"},
      {spec.mid_band_drop, "mid-band drop"},
      {spec.reach_km.has_value(), "reach"},
      {spec.signal.has_value(), "signal quality"},
      {spec.grid != usual.grid, "grid"}};
  std::vector<absl::string_view> lost;
  for (const auto& [is_lost, what] : losses) {
    if (is_lost) lost.emplace_back(what);
  }
  if (lost.empty()) return;
  warnings.push_back(absl::StrCat(base ? "RFC 8345" : "RFC 8795", " cannot hold the network's ",
                                  absl::StrJoin(lost, ", "), "; only the native format keeps all"));
}

}  // namespace

WrittenNetwork WriteRfc8345(const NetworkSpec& spec, IetfModel model) {
  WrittenNetwork written;
  WarnOfLosses(spec, model, written.warnings);
  const bool base = model == IetfModel::kBase;
  const GroupNumbers numbers = base ? GroupNumbers() : NumberGroups(spec, written.warnings);

  absl::flat_hash_map<absl::string_view, std::vector<std::string>> points;
  std::vector<std::string> arcs;
  for (const LinkSpec& link : spec.links) {
    for (const bool forward : {true, false}) {
      points[forward ? link.a : link.b].push_back(ToUri(link.name));
      arcs.push_back(ArcJson(link, forward, numbers));
    }
  }
  std::vector<std::string> nodes;
  nodes.reserve(spec.nodes.size());
  for (const NodeSpec& node : spec.nodes) {
    nodes.push_back(NodeJson(node, nodes.size(), points[node.name], model));
  }
  const auto list = [](absl::string_view key, const std::vector<std::string>& items) {
    if (items.empty()) return std::string();
    return absl::StrCat(",\n  \"", key, "\": [\n    ", absl::StrJoin(items, ",\n    "), "\n  ]");
  };
  written.text =
      absl::StrCat(R"({"ietf-network:networks": {"network": [{)", "\n  \"network-id\": \"",
                   ToUri(spec.name.empty() ? "network" : spec.name), "\"",
                   base ? "" : ",\n  \"network-types\": {\"ietf-te-topology:te-topology\": {}}",
                   list("node", nodes), list("ietf-network-topology:link", arcs), "\n}]}}\n");
  return written;
}

}  // namespace bandway
