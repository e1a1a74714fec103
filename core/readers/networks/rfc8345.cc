#include "core/readers/networks/rfc8345.h"

#include <algorithm>
#include <charconv>
#include <iterator>
#include <string>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/base/status.h"
#include "core/readers/networks/attributes.h"
#include "core/readers/networks/layers.h"
#include "core/readers/networks/risk_groups.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// JSON puts the name of a module before some keys and values.
absl::string_view WithoutModule(absl::string_view name) { return name.substr(name.rfind(':') + 1); }

// Calls `visit(name, value)` for each member, and for each item of a list, as XML has them.
template <typename Visit>
void ForEachMember(Value parent, Visit visit) {
  for (const Value member : parent) {
    if (absl::StartsWith(member.key(), "@")) continue;
    const absl::string_view name = WithoutModule(member.key());
    if (name.size() > kMaxNameBytes) continue;  // No model has such, and each item would scan it.
    if (member.is_list()) {
      for (const Value item : member) visit(name, item);
    } else {
      visit(name, member);
    }
  }
}

std::vector<Value> MembersNamed(Value parent, absl::string_view name) {
  std::vector<Value> members;
  ForEachMember(parent, [&](absl::string_view key, Value member) {
    if (key == name) members.push_back(member);
  });
  return members;
}

// The text at the end of `path`, or nothing.
absl::string_view Leaf(Value value, std::initializer_list<absl::string_view> path) {
  for (const absl::string_view name : path) {
    const std::vector<Value> members = MembersNamed(value, name);
    if (members.empty()) return "";
    value = members.front();
  }
  return Trim(value.text());
}

bool IsLeaf(Value value) {
  bool leaf = true;
  ForEachMember(value, [&](absl::string_view, Value) { leaf = false; });
  return leaf;
}

// Ids are URIs, in which "%20" is a space.
std::string FromUri(absl::string_view id) {
  std::string text;
  for (size_t i = 0; i < id.size(); ++i) {
    uint8_t byte = id[i];
    if (byte == '%' && i + 2 < id.size() && absl::ascii_isxdigit(id[i + 1]) &&
        absl::ascii_isxdigit(id[i + 2])) {
      std::from_chars(id.data() + i + 1, id.data() + i + 3, byte, 16);
      i += 2;
    }
    text += static_cast<char>(byte);
  }
  return IsUtf8(text) ? text : std::string(id);
}

// The leaves of a node or link, and of the containers in which other modules describe it.
void CollectAttributes(Value parent, std::vector<Attribute>& attributes) {
  constexpr absl::string_view kContainers[] = {"te", "geolocation", "geo-location", "config"};
  constexpr absl::string_view kHandled[] = {"node-id", "link-id", "link-type", "opposite-link"};
  ForEachMember(parent, [&](absl::string_view name, Value member) {
    if (IsOneOf(name, kContainers) || absl::EndsWith(name, "attributes")) {
      CollectAttributes(member, attributes);
    } else if (IsLeaf(member) && !member.text().empty() && !IsOneOf(name, kHandled)) {
      attributes.push_back({name, member});
    }
  });
}

// What lies at any depth in a link: its risk groups, and the fibres that it is made of.
struct LinkParts {
  void Collect(Value parent, absl::string_view parent_name) {
    constexpr absl::string_view kItems[] = {"value", "values", "id"};
    ForEachMember(parent, [&](absl::string_view name, Value member) {
      // The first lists the links of another layer, and the second risks that are not shared.
      if (name == "underlay" || name == "te-nsrlgs") return;
      const size_t risks_before = risks.size();
      if (!IsLeaf(member)) {
        Collect(member, name);
      } else if (name == "SRLG-length" || (parent_name == "fiber" && name == "length")) {
        spans.emplace_back(member, name == "length" ? 1 : 1000);
        return;
      } else if (member.text().empty()) {
        return;
      } else if (IsOneOf(name, kItems) && NamesSrlgs(CanonicalKey(parent_name))) {
        risks.push_back({parent_name, member});
      }
      if (risks.size() == risks_before && LooksLikeSrlgs(name)) risks.push_back({name, member});
    });
  }

  std::vector<Attribute> risks;                 // For AttributeReader to read, or else to warn of.
  std::vector<std::pair<Value, double>> spans;  // Each length, and how many of its unit make a km.
};

bool JoinsRoadms(Value link) { return Leaf(link, {"link-type"}) == "ROADM-TO-ROADM"; }

Value ChooseNetwork(const std::vector<Value>& networks, Report& report) {
  absl::flat_hash_set<absl::string_view> linked;
  for (const Value network : networks) {
    if (!MembersNamed(network, "link").empty()) linked.insert(Leaf(network, {"network-id"}));
  }
  const auto rank = [&](Value network) {
    const absl::string_view id = Leaf(network, {"network-id"});
    const bool carried = std::ranges::any_of(
        MembersNamed(network, "supporting-network"),
        [&](Value below) { return linked.contains(Leaf(below, {"network-ref"})); });
    return std::tuple(!linked.contains(id), carried, !NamesOpticalLayer(id));
  };
  std::vector<std::tuple<bool, bool, bool>> ranks;
  std::ranges::transform(networks, std::back_inserter(ranks), rank);
  const size_t best = std::ranges::min_element(ranks) - ranks.begin();
  const std::string name = Quote(Leaf(networks[best], {"network-id"}));
  for (size_t i = best + 1; i < networks.size(); ++i) {
    if (ranks[i] != ranks[best]) continue;
    report.Warn("networks that are not read", networks[i].line(), "the network ",
                Quote(Leaf(networks[i], {"network-id"})), " is not read, only ", name,
                "; to choose, put a network first");
  }
  if (networks.size() > 1)
    report.Assume("the network is ", name, ", the lowest of ", networks.size());
  return networks[best];
}

class Rfc8345Reader {
 public:
  Rfc8345Reader(const ColumnNames& columns, Report& report)
      : report_(report), attributes_(draft_, columns, report) {}

  absl::StatusOr<Draft> Read(Value network) && {
    draft_.name = FromUri(Leaf(network, {"network-id"}));
    std::vector<Value> links = MembersNamed(network, "link");
    if (links.empty()) return report_.Error(network.line(), "this RFC 8345 network has no links");
    if (std::ranges::any_of(links, JoinsRoadms)) {
      std::erase_if(links, [](Value link) {
        return !JoinsRoadms(link) && !Leaf(link, {"link-type"}).empty();
      });
      BANDWAY_RETURN_IF_ERROR(AddRoadms(network));
    } else {
      for (const Value node : MembersNamed(network, "node")) BANDWAY_RETURN_IF_ERROR(AddNode(node));
    }
    for (const Value link : links) BANDWAY_RETURN_IF_ERROR(AddLink(link));
    PutOppositesTogether(draft_.links, pairs_);
    BANDWAY_RETURN_IF_ERROR(attributes_.Finish());
    return std::move(draft_);
  }

 private:
  absl::Status AddNode(Value node) {
    const std::string id(Leaf(node, {"node-id"}));
    if (id.empty()) return report_.Error(node.line(), "this node has no \"node-id\"");
    std::vector<Attribute> attributes;
    CollectAttributes(node, attributes);
    BANDWAY_RETURN_IF_ERROR(attributes_.AddNode({node.line(), id}, attributes));
    if (std::string& label = draft_.nodes.back().label; label.empty()) label = FromUri(id);
    return absl::OkStatus();
  }

  // OpenROADM has a node for each degree of a ROADM. Apart, they would pass for diverse.
  absl::Status AddRoadms(Value network) {
    report_.Assume("the nodes are OpenROADM's ROADMs, and the links those from ROADM to ROADM");
    absl::flat_hash_set<absl::string_view> roadms;
    for (const Value node : MembersNamed(network, "node")) {
      const absl::string_view type = Leaf(node, {"node-type"});
      if (!type.empty() && type != "DEGREE" && type != "ROADM") continue;
      const absl::string_view id = Leaf(node, {"node-id"});
      absl::string_view roadm = id.substr(0, id.rfind("-DEG"));
      for (const Value below : MembersNamed(node, "supporting-node")) {
        if (Leaf(below, {"network-ref"}) == "openroadm-network") roadm = Leaf(below, {"node-ref"});
      }
      // Each of its links holds a copy.
      if (roadm.size() > kMaxNameBytes) {
        return report_.Error(node.line(), "this ROADM's id is longer than ", kMaxNameBytes,
                             " bytes");
      }
      roadm_of_[id] = roadm;
      if (!roadms.insert(roadm).second) continue;
      BANDWAY_RETURN_IF_ERROR(
          draft_.Add(DraftNode{node.line(), std::string(roadm), FromUri(roadm)}, report_));
    }
    return absl::OkStatus();
  }

  absl::Status AddLink(Value link) {
    const absl::string_view id = Leaf(link, {"link-id"});
    const absl::string_view source = Leaf(link, {"source", "source-node"});
    const absl::string_view destination = Leaf(link, {"destination", "dest-node"});
    if (source.empty() || destination.empty()) {
      report_.Warn("links with one end", link.line(), "dropped the link ", Quote(id),
                   ", which lacks a \"source-node\" or a \"dest-node\"");
      return absl::OkStatus();
    }
    if (!Leaf(link, {"te", "te-link-template"}).empty()) {
      return report_.Error(link.line(), "this link takes attributes from a template, which is not ",
                           "read; export the operational state, in which it is applied");
    }
    LinkSpec spec = {.name = FromUri(id), .a = NodeFor(source), .b = NodeFor(destination)};
    LinkParts parts;
    parts.Collect(link, "");
    for (const auto& [length, per_km] : parts.spans) {
      const double span = ParseNumber(length.text()).value_or(-1);
      if (span < 0) return report_.Error(length.line(), length.Describe(), " is not a length");
      spec.length_km = spec.length_km.value_or(0) + span / per_km;
    }
    std::vector<Attribute> attributes;
    CollectAttributes(link, attributes);
    attributes.insert(attributes.end(), parts.risks.begin(), parts.risks.end());
    pairs_.push_back(PairOf(link, id, source < destination));
    return attributes_.AddLink({link.line(), LinkDirection::kOneWay, std::move(spec)}, attributes);
  }

  std::string NodeFor(absl::string_view id) const {
    const auto found = roadm_of_.find(id);
    return std::string(found == roadm_of_.end() ? id : found->second);
  }

  // What a link has in common with its opposite: the one names the other, or they share their
  // termination points.
  static std::string PairOf(Value link, absl::string_view id, bool rising) {
    const absl::string_view opposite = Leaf(link, {"opposite-link"});
    if (!opposite.empty()) return std::string(std::min(id, opposite));
    const absl::string_view from = Leaf(link, {"source", "source-tp"});
    const absl::string_view to = Leaf(link, {"destination", "dest-tp"});
    if (from.empty() && to.empty()) return "";
    return rising ? absl::StrCat(from, "\n", to) : absl::StrCat(to, "\n", from);
  }

  Report& report_;
  Draft draft_;
  AttributeReader attributes_;
  absl::flat_hash_map<absl::string_view, absl::string_view> roadm_of_;
  std::vector<std::string> pairs_;  // For PutOppositesTogether.
};

void CollectNetworks(Value parent, std::vector<Value>& networks) {
  constexpr absl::string_view kWrappers[] = {"data", "config", "networks", "network"};
  if (!MembersNamed(parent, "network-id").empty()) return networks.push_back(parent);
  ForEachMember(parent, [&](absl::string_view name, Value member) {
    if (IsOneOf(name, kWrappers)) CollectNetworks(member, networks);
  });
}

}  // namespace

std::vector<Value> FindRfc8345Networks(Value root) {
  std::vector<Value> networks;
  if (!root.Find("nodes")) CollectNetworks(root, networks);
  return networks;
}

absl::StatusOr<Draft> ReadRfc8345(const std::vector<Value>& networks, const ColumnNames& columns,
                                  Report& report) {
  return Rfc8345Reader(columns, report).Read(ChooseNetwork(networks, report));
}

}  // namespace bandway
