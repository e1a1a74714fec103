#include "core/readers/networks/net2plan.h"

#include <algorithm>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status.h"
#include "core/readers/networks/attributes.h"
#include "core/readers/networks/layers.h"
#include "core/readers/networks/names.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

std::vector<Value> Elements(Value parent, absl::string_view name) {
  std::vector<Value> elements;
  for (const Value child : parent) {
    if (child.key() == name) elements.push_back(child);
  }
  return elements;
}

// Version 1 keeps each kind of element in a section, and knows them by position.
Value Section(Value root, absl::string_view name) { return root.Find(name).value_or(root); }

std::string IdAt(Value element, size_t position) {
  return element.Find("@id") ? CanonicalId(element.TextOf("@id")) : absl::StrCat(position);
}

// An element's own attributes but those `handled`, and the user's <attribute key value>.
std::vector<Attribute> Net2PlanAttributes(Value element, Synonyms handled) {
  std::vector<Attribute> attributes;
  for (const Value child : element) {
    absl::string_view name = child.key();
    if (absl::ConsumePrefix(&name, "@")) {
      if (!IsOneOf(name, handled)) attributes.push_back({name, child});
    } else if (name == "attribute" && child.Find("@value")) {
      attributes.push_back({child.TextOf("@key"), *child.Find("@value")});
    }
  }
  return attributes;
}

struct Layer {
  Value element;
  absl::string_view id;
  std::string name;
  std::vector<Value> links;
  std::vector<Value> demands;
};

// From the one that is most likely the fibres.
std::vector<Layer> LayersFromBelow(Value root) {
  if (!root.Find("layer")) {
    return {{root, "", "", Elements(Section(root, "physicalTopology"), "link"),
             Elements(Section(root, "demandSet"), "demandEntry")}};
  }
  absl::flat_hash_set<absl::string_view> carried_layers;  // Until version 4, link ids repeat.
  absl::flat_hash_set<absl::string_view> carried_links;
  for (const Value coupling : root) {
    if (!absl::StartsWith(coupling.key(), "layerCoupling")) continue;
    if (coupling.Find("@upperLayerId")) {
      carried_layers.insert(coupling.TextOf("@upperLayerId"));
    } else if (coupling.Find("@upperLayerLinkId")) {
      carried_links.insert(coupling.TextOf("@upperLayerLinkId"));
    }
  }
  std::vector<Layer> layers;
  std::vector<std::tuple<bool, bool, bool, bool, size_t>> ranks;
  for (const Value element : Elements(root, "layer")) {
    const absl::string_view id = element.TextOf("@id");
    const absl::string_view name = element.TextOf("@name");
    const Layer& layer =
        layers.emplace_back(Layer{element, id, Quote(name.empty() ? id : name),
                                  Elements(element, "link"), Elements(element, "demand")});
    const bool carried =
        carried_layers.contains(id) || std::ranges::any_of(layer.links, [&](Value link) {
          return carried_links.contains(link.TextOf("@id"));
        });
    ranks.emplace_back(layer.links.empty(), carried, !NamesOpticalLayer(name),
                       element.TextOf("@isDefaultLayer") != "true", ranks.size());
  }
  std::ranges::sort(ranks);
  std::vector<Layer> sorted;
  sorted.reserve(ranks.size());
  for (const auto& rank : ranks) sorted.push_back(std::move(layers[std::get<size_t>(rank)]));
  return sorted;
}

const Layer* LayerOfDemands(const std::vector<Layer>& layers) {
  const auto found = std::ranges::find_if(layers, [](auto& each) { return !each.demands.empty(); });
  return found == layers.end() ? nullptr : &*found;
}

// Net2Plan's library for IP over WDM adds two nodes that stand for "anywhere".
bool IsVirtual(Value node) {
  return std::ranges::any_of(Elements(node, "tag"), [](Value tag) {
    return absl::StrContains(tag.TextOf("@value"), "TAGNODE_INDICATIONVIRTUAL");
  });
}

class Net2PlanReader {
 public:
  Net2PlanReader(Value root, const ColumnNames& columns, Report& report)
      : root_(root), report_(report), attributes_(draft_, columns, report) {}

  absl::StatusOr<Draft> ReadNetwork() && {
    const std::vector<Layer> layers = LayersFromBelow(root_);
    const Layer& layer = layers.front();
    if (layer.links.empty()) {
      return report_.Error(
          0, "this Net2Plan file has no links",
          LayerOfDemands(layers) == nullptr
              ? ""
              : ", only demands; give it after --demands, with its network's file");
    }
    if (layers.size() > 1) {
      report_.Assume("the links are those of the layer ", layer.name, ", the lowest of ",
                     layers.size());
    }
    draft_.name = std::string(root_.TextOf("@name"));
    draft_.coordinates = Coordinates::kUnstated;
    BANDWAY_RETURN_IF_ERROR(AddNodes());
    BANDWAY_RETURN_IF_ERROR(AddLinks(layer));
    for (const Layer& other : std::span(layers).subspan(1)) {
      for (const Value link : other.links) other_links_.insert(CanonicalId(link.TextOf("@id")));
    }
    BANDWAY_RETURN_IF_ERROR(AddRiskGroups(layer));
    PutOppositesTogether(draft_.links, pairs_);
    BANDWAY_RETURN_IF_ERROR(attributes_.Finish());
    return std::move(draft_);
  }

  absl::StatusOr<Net2PlanTraffic> ReadTraffic() && {
    const std::vector<Layer> layers = LayersFromBelow(root_);
    const Layer* layer = LayerOfDemands(layers);
    if (layer == nullptr) return report_.Error(0, "this Net2Plan file holds no demands");
    if (layers.size() > 1) report_.Assume("the demands are those of the layer ", layer->name);
    if (const std::optional<Value> multicast = layer->element.Find("multicastDemand")) {
      report_.Warn("multicast", multicast->line(), "the multicast demands are not read");
    }
    BANDWAY_RETURN_IF_ERROR(AddNodes());
    Net2PlanTraffic traffic = {
        .nodes = NameNodes(draft_.nodes, report_),
        .unit = std::string(layer->element.TextOf("@demandTrafficUnitsName"))};
    for (const Value demand : layer->demands) BANDWAY_RETURN_IF_ERROR(AddOffer(demand, traffic));
    return traffic;
  }

 private:
  absl::Status AddNodes() {
    constexpr absl::string_view kHandled[] = {"id", "xCoord", "yCoord", "isUp"};
    const std::vector<Value> nodes = Elements(Section(root_, "physicalTopology"), "node");
    for (size_t i = 0; i < nodes.size(); ++i) {
      DraftNode node = {nodes[i].line(), IdAt(nodes[i], i)};
      if (IsVirtual(nodes[i])) {
        report_.Assume("the virtual nodes for anycast are left out, with their links");
        virtual_nodes_.insert(node.id);
        continue;
      }
      if (!nodes_.emplace(node.id, draft_.nodes.size()).second) {
        return report_.Error(node.line, "two nodes have the id ", Quote(node.id));
      }
      BANDWAY_ASSIGN_OR_RETURN(node.longitude, Number(nodes[i], "@xCoord"));
      BANDWAY_ASSIGN_OR_RETURN(node.latitude, Number(nodes[i], "@yCoord"));
      WarnIfFailed(nodes[i]);
      BANDWAY_RETURN_IF_ERROR(
          attributes_.AddNode(std::move(node), Net2PlanAttributes(nodes[i], kHandled)));
    }
    return absl::OkStatus();
  }

  absl::Status AddLinks(const Layer& layer) {
    constexpr absl::string_view kHandled[] = {
        "id", "name", "originNodeId", "destinationNodeId", "bidirectionalPairId", "isUp"};
    for (size_t i = 0; i < layer.links.size(); ++i) {
      const Value link = layer.links[i];
      const std::string id = IdAt(link, i);
      LinkSpec spec = {.a = CanonicalId(link.TextOf("@originNodeId")),
                       .b = CanonicalId(link.TextOf("@destinationNodeId"))};
      if (virtual_nodes_.contains(spec.a) || virtual_nodes_.contains(spec.b)) {
        other_links_.insert(id);
        continue;
      }
      if (!links_.emplace(id, draft_.links.size()).second) {
        return report_.Error(link.line(), "two links have the id ", Quote(id));
      }
      // "Link-7" is only a position, and the ends make a better name.
      absl::string_view name = link.TextOf("@name");
      if (!absl::StartsWith(name, "Link-") || !ParseInteger(name.substr(5)))
        spec.name = std::string(name);
      const std::string pair = CanonicalId(link.TextOf("@bidirectionalPairId"));
      pairs_.push_back(pair == "-1" ? "" : std::min(id, pair));
      for (const std::string& end : {spec.a, spec.b}) links_at_[end].push_back(draft_.links.size());
      WarnIfFailed(link);
      BANDWAY_RETURN_IF_ERROR(
          attributes_.AddLink({link.line(), LinkDirection::kOneWay, std::move(spec)},
                              Net2PlanAttributes(link, kHandled)));
    }
    if (std::ranges::all_of(draft_.links, [](auto& link) { return link.spec.length_km == 0; })) {
      report_.Assume("lengths that are all 0 are unknown");
      for (DraftLink& link : draft_.links) link.spec.length_km.reset();
    }
    return absl::OkStatus();
  }

  // The ids of a group's nodes or links: in one attribute since version 5, and before as elements.
  std::set<std::string> Members(Value group, const std::string& kind, const Layer& layer) {
    std::set<std::string> ids =
        absl::StrSplit(group.TextOf("@" + kind + "s"), absl::ByAnyChar(" \t\n"), absl::SkipEmpty());
    for (const Value member : group) {
      if (member.key() != kind && member.key() != kind + "Entry") continue;
      if (member.Find("@layerId") && member.TextOf("@layerId") != layer.id) {
        WarnOfOtherLayer(group);
      } else {
        ids.insert(CanonicalId(member.TextOf(member.Find("@linkId") ? "@linkId" : "@id")));
      }
    }
    return ids;
  }

  absl::Status AddRiskGroups(const Layer& layer) {
    const std::vector<Value> groups = Elements(Section(root_, "srgInfo"), "srg");
    absl::flat_hash_map<std::string, int> uses;
    for (const Value group : groups) ++uses[CleanName(group.TextOf("@name"))];
    for (size_t i = 0; i < groups.size(); ++i) {
      const Value group = groups[i];
      std::string name = CleanName(group.TextOf("@name"));
      if (name.empty() || uses[name] > 1) {
        name = absl::StrCat(name.empty() ? "srg" : name, "-", IdAt(group, i));
      }
      if (group.TextOf("@isDynamic") == "true") {
        return report_.Error(group.line(), "the members of the risk group ", Quote(name), " are ",
                             "computed by Java code; list them in a static group, or remove it");
      }
      BANDWAY_RETURN_IF_ERROR(AddRiskGroup(group, CleanName(name), Members(group, "node", layer),
                                           Members(group, "link", layer)));
    }
    return absl::OkStatus();
  }

  absl::Status AddRiskGroup(Value group, const std::string& name,
                            const std::set<std::string>& nodes,
                            const std::set<std::string>& links) {
    std::set<size_t> members;
    for (const std::string& id : links) {
      if (links_.contains(id)) {
        members.insert(links_[id]);
      } else if (other_links_.contains(id)) {
        WarnOfOtherLayer(group);
      } else {
        return report_.Error(group.line(), "this risk group has a link with the unknown id ",
                             Quote(id));
      }
    }
    for (const std::string& id : nodes) {
      if (!nodes_.contains(id) && !virtual_nodes_.contains(id)) {
        return report_.Error(group.line(), "this risk group has a node with the unknown id ",
                             Quote(id));
      }
      // On the node's links, it would forbid two legs from ever leaving the node.
      if (nodes.size() == 1 && links.empty()) {
        report_.Warn("risk groups of one node", group.line(), "dropped the risk group ",
                     Quote(name), " of one node; ask for node protection to keep legs apart there");
        break;
      }
      report_.Assume("a risk group with a node holds all the links of that node");
      members.insert(links_at_[id].begin(), links_at_[id].end());
    }
    for (const size_t member : members) {
      std::vector<std::string>& srlgs = draft_.links[member].spec.srlgs;
      srlgs.push_back(name);
      if (srlgs.size() <= kMaxSrlgsPerLink) continue;
      return report_.Error(draft_.links[member].line, "this link is in more risk groups than the ",
                           "limit of ", kMaxSrlgsPerLink);
    }
    return absl::OkStatus();
  }

  absl::Status AddOffer(Value demand, Net2PlanTraffic& traffic) {
    std::vector<size_t> ends;
    for (const absl::string_view key : {"@ingressNodeId", "@egressNodeId"}) {
      const std::string id = CanonicalId(demand.TextOf(key));
      if (virtual_nodes_.contains(id)) {
        report_.Warn("anycast demands", demand.line(), "dropped an anycast demand");
        return absl::OkStatus();
      }
      if (!nodes_.contains(id)) {
        return report_.Error(demand.line(), key.substr(1), ": no node has the id ", Quote(id));
      }
      ends.push_back(nodes_[id]);
    }
    const bool first_version = demand.Find("@offeredTrafficInErlangs").has_value();
    BANDWAY_ASSIGN_OR_RETURN(
        const std::optional<double> volume,
        Number(demand, first_version ? "@offeredTrafficInErlangs" : "@offeredTraffic"));
    if (!volume) return report_.Error(demand.line(), "this demand has no offeredTraffic");
    traffic.offers.push_back({demand.line(), ends[0], ends[1], *volume});
    return absl::OkStatus();
  }

  absl::StatusOr<std::optional<double>> Number(Value element, absl::string_view key) const {
    const absl::string_view text = element.TextOf(key);
    const std::optional<double> number = ParseNumber(text);
    if (number || MeansMissing(text)) return number;
    return report_.Error(element.line(), key.substr(1), ": expected a number, but found ",
                         Quote(text));
  }

  void WarnIfFailed(Value element) {
    if (element.TextOf("@isUp") != "false") return;
    report_.Warn("failed nodes and links", element.line(), "this ", element.key(),
                 " is marked as failed, but is read as working");
  }

  void WarnOfOtherLayer(Value group) {
    report_.Warn("risks in other layers", group.line(), "left out a link of this risk group that ",
                 "lies in another layer");
  }

  Value root_;
  Report& report_;
  Draft draft_;
  AttributeReader attributes_;
  absl::flat_hash_map<std::string, size_t> nodes_;  // By id, into the draft.
  absl::flat_hash_map<std::string, size_t> links_;
  absl::flat_hash_map<std::string, std::vector<size_t>> links_at_;
  absl::flat_hash_set<std::string> virtual_nodes_;
  absl::flat_hash_set<std::string> other_links_;
  std::vector<std::string> pairs_;  // For PutOppositesTogether.
};

}  // namespace

bool IsNet2Plan(Value root) {
  return root.key() == "network" &&
         (root.Find("layer") || root.Find("physicalTopology") || root.Find("@nextElementId"));
}

absl::StatusOr<Draft> ReadNet2Plan(Value root, const ColumnNames& columns, Report& report) {
  return Net2PlanReader(root, columns, report).ReadNetwork();
}

absl::StatusOr<Net2PlanTraffic> ReadNet2PlanTraffic(Value root, Report& report) {
  return Net2PlanReader(root, {}, report).ReadTraffic();
}

size_t CountNet2PlanDemands(Value root) {
  const std::vector<Layer> layers = LayersFromBelow(root);
  const Layer* layer = LayerOfDemands(layers);
  return layer == nullptr ? 0 : layer->demands.size();
}

}  // namespace bandway
