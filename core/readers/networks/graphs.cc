#include "core/readers/networks/graphs.h"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "core/base/status.h"
#include "core/readers/networks/attributes.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

bool IsTrue(absl::string_view text) { return text == "1" || absl::EqualsIgnoreCase(text, "true"); }

// A simple graph cannot have two edges between two nodes, so a file that has them may list arcs.
LinkDirection DirectionOf(Value graph, LinkDirection if_simple) {
  if (IsTrue(graph.TextOf("directed"))) return LinkDirection::kOneWay;
  return IsTrue(graph.TextOf("multigraph")) ? LinkDirection::kBothWays : if_simple;
}

// The child of `parent` under one of `keys`, if there is one. Two are an error.
absl::StatusOr<std::optional<Value>> FindOnly(Value parent,
                                              std::initializer_list<absl::string_view> keys,
                                              const Report& report) {
  std::optional<Value> found;
  for (const Value child : parent) {
    if (!IsOneOf(CanonicalKey(child.key()), keys)) continue;
    if (found) {
      return report.Error(child.line(), Quote(child.key()), " follows ", Quote(found->key()),
                          " on line ", found->line(), "; a file holds one network");
    }
    found = child;
  }
  return found;
}

absl::StatusOr<Value> FindGraph(Value root, const Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const std::optional<Value> graph, FindOnly(root, {"graph"}, report));
  if (!graph) return report.Error(root.line(), "the file holds no graph");
  return *graph;
}

// Takes the network's name from a graph's attribute. A label outranks the others.
void ReadGraphName(absl::string_view name, absl::string_view text, Draft& draft) {
  const std::string key = CanonicalKey(name);
  if (Trim(text).empty()) return;
  if (key == "label" || (draft.name.empty() && (key == "name" || key == "network"))) {
    draft.name = std::string(text);
  }
}

// GraphML declares each attribute as a <key>, and gives its values as <data>.
class GraphMlKeys {
 public:
  explicit GraphMlKeys(Value root) {
    for (const Value key : root) {
      if (key.key() != "key") continue;
      const absl::string_view id = key.TextOf("@id");
      const absl::string_view name = key.Find("@attr.name") ? key.TextOf("@attr.name") : id;
      names_[id] = name;
      const std::optional<Value> value = key.Find("default");
      if (value) defaults_.push_back({key.TextOf("@for"), {name, *value}});
    }
  }

  // Names and defaults are applied to every element, so time is linear only while they are small.
  absl::Status CheckSize(const Report& report) const {
    size_t bytes = 0;
    for (const auto& [scope, attribute] : defaults_) {
      bytes += attribute.name.size() + attribute.value.text().size();
    }
    const auto too_long = [](const auto& entry) { return entry.second.size() > kMaxNameBytes; };
    if (defaults_.size() <= kMaxDefaults && bytes <= kMaxDefaultBytes &&
        std::ranges::none_of(names_, too_long)) {
      return absl::OkStatus();
    }
    return report.Error(0, "the <key> elements pass the limits of ", kMaxDefaults, " defaults, ",
                        kMaxDefaultBytes, " bytes of defaults, or ", kMaxNameBytes,
                        " bytes to a name");
  }

  std::vector<Attribute> AttributesOf(Value element) const {
    std::vector<Attribute> attributes;
    for (const Value data : element) {
      if (data.key() != "data") continue;
      const auto name = names_.find(data.TextOf("@key"));
      if (const std::optional<Value> label = DrawnLabel(data))
        attributes.push_back({"name", *label});
      attributes.push_back({name == names_.end() ? data.TextOf("@key") : name->second, data});
    }
    for (const auto& [scope, attribute] : defaults_) {
      const bool applies = scope.empty() || scope == "all" || scope == element.key();
      if (applies && std::ranges::count(attributes, attribute.name, &Attribute::name) == 0) {
        attributes.push_back(attribute);
      }
    }
    return attributes;
  }

 private:
  static constexpr size_t kMaxDefaults = 64;
  static constexpr size_t kMaxDefaultBytes = 2048;

  // yEd keeps a node's label among its graphics.
  static std::optional<Value> DrawnLabel(Value data) {
    for (const Value shape : data) {
      if (const std::optional<Value> label = shape.Find("NodeLabel")) return label;
    }
    return std::nullopt;
  }

  absl::flat_hash_map<absl::string_view, absl::string_view> names_;
  std::vector<std::pair<absl::string_view, Attribute>> defaults_;
};

// D3 and old versions of NetworkX give a link's ends as positions in the list of nodes, and D3's
// nodes may have only names.
void ResolvePositions(Draft& draft, Report& report) {
  bool numbered = false;
  for (DraftNode& node : draft.nodes) {
    if (node.id.empty()) node.id = CanonicalId(node.label);
    numbered = numbered || ParseNumber(node.id);
  }
  if (numbered || draft.links.empty()) return;
  const auto is_position = [&](const std::string& end) {
    const int position = ParseInteger(end).value_or(-1);
    return position >= 0 && std::cmp_less(position, draft.nodes.size());
  };
  for (const DraftLink& link : draft.links) {
    if (!is_position(link.spec.a) || !is_position(link.spec.b)) return;
  }
  for (size_t i = 0; i < draft.nodes.size(); ++i) {
    DraftNode& node = draft.nodes[i];
    if (node.label.empty()) node.label = node.id;
    node.id = absl::StrCat(i);
  }
  report.Assume("the ends of links are positions in the list of nodes, counted from 0");
}

// An error unless `list` is a list of objects.
absl::Status CheckObjects(Value list, const Report& report) {
  if (!list.is_list()) {
    return report.Error(list.line(), list.key(), ": expected a list, but found ", list.Describe());
  }
  for (const Value element : list) {
    if (element.is_object()) continue;
    return report.Error(element.line(), list.key(), ": expected an object, but found ",
                        element.Describe());
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Draft> ReadGml(Value root, const ColumnNames& columns, Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const Value graph, FindGraph(root, report));
  for (const Value stray : root) {
    if (stray.key() != "node" && stray.key() != "edge") continue;
    return report.Error(stray.line(), "this ", stray.key(), " is outside the graph; is there a ",
                        "']' too many above it?");
  }
  const LinkDirection direction = DirectionOf(graph, LinkDirection::kUndirected);
  Draft draft;
  AttributeReader reader(draft, columns, report);
  BANDWAY_RETURN_IF_ERROR(reader.ReadGraph(AttributesOf(graph)));
  for (const Value member : graph) {
    const std::string key = CanonicalKey(member.key());
    if (!member.is_object()) {
      ReadGraphName(key, member.text(), draft);
    } else if (key == "node") {
      BANDWAY_RETURN_IF_ERROR(reader.AddNode({.line = member.line()}, AttributesOf(member)));
    } else if (key == "edge") {
      BANDWAY_RETURN_IF_ERROR(reader.AddLink({member.line(), direction}, AttributesOf(member)));
    } else if (member.Find("source") || member.Find("id")) {
      return report.Error(member.line(), Quote(member.key()), " is neither \"node\" nor \"edge\"");
    }
  }
  BANDWAY_RETURN_IF_ERROR(reader.Finish());
  return draft;
}

absl::StatusOr<Draft> ReadGraphMl(Value root, const ColumnNames& columns, Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const Value graph, FindGraph(root, report));
  const GraphMlKeys keys(root);
  BANDWAY_RETURN_IF_ERROR(keys.CheckSize(report));
  const bool directed = graph.TextOf("@edgedefault") == "directed";
  Draft draft;
  for (const auto& [name, value] : keys.AttributesOf(graph)) {
    ReadGraphName(name, value.text(), draft);
  }
  AttributeReader reader(draft, columns, report);
  BANDWAY_RETURN_IF_ERROR(reader.ReadGraph(keys.AttributesOf(graph)));
  for (const Value element : graph) {
    if (element.key() == "hyperedge" || element.Find("graph")) {
      return report.Error(element.line(), "hyperedges and nested graphs cannot be read; make ",
                          "the graph flat, with two ends to each edge");
    }
    if (element.key() == "node") {
      BANDWAY_RETURN_IF_ERROR(reader.AddNode({element.line(), CanonicalId(element.TextOf("@id"))},
                                             keys.AttributesOf(element)));
    } else if (element.key() == "edge") {
      const bool one_way =
          element.Find("@directed") ? IsTrue(element.TextOf("@directed")) : directed;
      BANDWAY_RETURN_IF_ERROR(
          reader.AddLink({element.line(),
                          one_way ? LinkDirection::kOneWay : LinkDirection::kUndirected,
                          {.a = CanonicalId(element.TextOf("@source")),
                           .b = CanonicalId(element.TextOf("@target"))}},
                         keys.AttributesOf(element)));
    } else if (element.is_object() && element.key() != "data" && element.key() != "desc") {
      return report.Error(element.line(), "the element ", Quote(element.key()), " is not GraphML");
    }
  }
  BANDWAY_RETURN_IF_ERROR(reader.Finish());
  return draft;
}

bool IsNodeLink(Value root, const ColumnNames& columns) {
  constexpr absl::string_view kNativeKeys[] = {"wavelengths", "bandsize", "midbanddrop", "reachkm",
                                               "grid"};
  bool signs = std::ranges::count(columns, Field::kSource, &ColumnName::field) > 0;
  for (const Value member : root) {
    const std::string key = CanonicalKey(member.key());
    if (IsOneOf(key, kNativeKeys)) return false;
    signs = signs || key == "directed" || key == "multigraph" || key == "graph";
    if (key != "links" && key != "edges") continue;
    for (const Value link : member) {
      if (link.Find("a") || link.Find("b")) return false;
      signs = signs || link.Find("source") || link.Find("from") || link.Find("src");
    }
  }
  return signs;
}

absl::StatusOr<Draft> ReadNodeLink(Value root, const ColumnNames& columns, Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const std::optional<Value> nodes, FindOnly(root, {"nodes"}, report));
  BANDWAY_ASSIGN_OR_RETURN(const std::optional<Value> links,
                           FindOnly(root, {"links", "edges"}, report));
  if (!nodes || !links) {
    return report.Error(root.line(), "node-link JSON needs a list of \"nodes\" and one of ",
                        "\"links\" or \"edges\", as NetworkX's node_link_data writes them");
  }
  BANDWAY_RETURN_IF_ERROR(CheckObjects(*nodes, report));
  BANDWAY_RETURN_IF_ERROR(CheckObjects(*links, report));
  const LinkDirection direction = DirectionOf(root, LinkDirection::kUnstated);
  Draft draft;
  draft.name = std::string(root.Find("graph").value_or(root).TextOf("name"));
  AttributeReader reader(draft, columns, report);
  for (const Value member : root) {
    constexpr absl::string_view kKeys[] = {"directed", "multigraph", "graph", "name",
                                           "nodes",    "links",      "edges"};
    if (!IsOneOf(member.key(), kKeys)) reader.NoteUnused(member.key());
  }
  for (const Value graph : {root, root.Find("graph").value_or(root)}) {
    BANDWAY_RETURN_IF_ERROR(reader.ReadGraph(AttributesOf(graph)));
  }
  const std::optional<Value> demands = root.Find("graph").value_or(root).Find("demands");
  if (demands && demands->size() > 0) report.Assume("the file's \"demands\" are not read");
  for (const Value node : *nodes) {
    BANDWAY_RETURN_IF_ERROR(reader.AddNode({.line = node.line()}, AttributesOf(node)));
  }
  for (const Value link : *links) {
    BANDWAY_RETURN_IF_ERROR(reader.AddLink({link.line(), direction}, AttributesOf(link)));
  }
  ResolvePositions(draft, report);
  BANDWAY_RETURN_IF_ERROR(reader.Finish());
  return draft;
}

}  // namespace bandway
