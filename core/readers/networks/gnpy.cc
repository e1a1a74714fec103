#include "core/readers/networks/gnpy.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "core/base/status.h"
#include "core/readers/networks/risk_groups.h"
#include "core/readers/syntax/lists.h"
#include "core/readers/syntax/words.h"
#include "core/text/near_names.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

enum class Role { kRoadm, kTransceiver, kFibre, kInLine };

struct Element {
  Value value;
  std::string uid;
  Role role;
  std::vector<size_t> next;  // The elements that it feeds.
  bool visited = false;
};

std::optional<Role> RoleOf(absl::string_view type) {
  constexpr std::pair<absl::string_view, Role> kTypes[] = {
      {"roadm", Role::kRoadm}, {"transceiver", Role::kTransceiver},
      {"fiber", Role::kFibre}, {"ramanfiber", Role::kFibre},
      {"edfa", Role::kInLine}, {"multibandamplifier", Role::kInLine},
      {"fused", Role::kInLine}};
  const std::string key = CanonicalKey(type.substr(type.rfind(':') + 1));  // YANG adds a module.
  for (const auto& [name, role] : kTypes) {
    if (key == name) return role;
  }
  return std::nullopt;
}

// "roadm Lannion" and "roadm_Malmö" name their sites.
absl::string_view SiteOf(absl::string_view uid) {
  constexpr absl::string_view kPrefix = "roadm";
  const bool prefixed = uid.size() > kPrefix.size() + 1 &&
                        absl::StartsWithIgnoreCase(uid, kPrefix) &&
                        absl::StrContains(" _-", uid[kPrefix.size()]);
  return prefixed ? uid.substr(kPrefix.size() + 1) : uid;
}

class GnpyReader {
 public:
  explicit GnpyReader(Report& report) : report_(report) {}

  absl::StatusOr<Draft> Read(Value topology) && {
    draft_.name = std::string(topology.TextOf("network_name"));
    draft_.coordinates = Coordinates::kUnstated;
    draft_.arcs_are_fibres = true;
    for (const Value member : topology) {
      if (member.key() != "elements") continue;
      for (const Value element : member) BANDWAY_RETURN_IF_ERROR(AddElement(element));
    }
    for (const Value member : topology) {
      if (member.key() != "connections") continue;
      for (const Value connection : member) BANDWAY_RETURN_IF_ERROR(Connect(connection));
    }
    if (draft_.nodes.empty()) return NoRoadm();
    if (!topology.Find("connections")) {
      return report_.Error(topology.line(), "this GNPy file has no \"connections\"");
    }
    for (const auto& [roadm, first] : chains_)
      BANDWAY_RETURN_IF_ERROR(Follow(elements_[roadm], first));
    for (const Element& element : elements_) {
      if (element.role != Role::kFibre || element.visited) continue;
      report_.Warn("fibres that no ROADM feeds", element.value.line(), "dropped the fibre ",
                   Quote(element.uid), ", which no ROADM feeds");
    }
    report_.Assume(
        "the ROADMs are the nodes, and the fibres and amplifiers between two are one link");
    return std::move(draft_);
  }

 private:
  absl::Status AddElement(Value value) {
    const std::string uid = CanonicalId(value.TextOf("uid"));
    const std::optional<Role> role = RoleOf(value.TextOf("type"));
    if (uid.empty()) return report_.Error(value.line(), "this element has no \"uid\"");
    if (!role) {
      return report_.Error(value.line(), "element ", Quote(uid), " has the unknown type ",
                           Quote(value.TextOf("type")), "; the types are Roadm, Transceiver, ",
                           "Fiber, RamanFiber, Edfa, Multiband_amplifier and Fused");
    }
    if (!by_uid_.emplace(uid, elements_.size()).second) {
      return report_.Error(value.line(), "two elements have the uid ", Quote(uid),
                           "; the other is on line ", elements_[by_uid_[uid]].value.line());
    }
    elements_.push_back({value, uid, *role});
    if (role != Role::kRoadm) return absl::OkStatus();

    // Each of its links holds a copy.
    if (uid.size() > kMaxNameBytes) {
      return report_.Error(value.line(), "this uid is longer than ", kMaxNameBytes, " bytes");
    }
    const Value metadata = value.Find("metadata").value_or(value);
    const Value location = metadata.Find("location").value_or(metadata);
    DraftNode node = {value.line(), uid, std::string(SiteOf(uid))};
    if (node.label != uid)
      report_.Assume("a node is named by its ROADM's uid, less the word \"roadm\"");
    BANDWAY_ASSIGN_OR_RETURN(node.latitude, Number(location, "latitude"));
    BANDWAY_ASSIGN_OR_RETURN(node.longitude, Number(location, "longitude"));
    return draft_.Add(std::move(node), report_);
  }

  absl::StatusOr<std::optional<double>> Number(Value object, absl::string_view key) const {
    const absl::string_view text = object.TextOf(key);
    const std::optional<double> number = ParseNumber(text);
    if (number || MeansMissing(text)) return number;
    return report_.Error(object.Find(key)->line(), key, ": expected a number, but found ",
                         Quote(text));
  }

  absl::StatusOr<size_t> FindEnd(Value connection, absl::string_view key) const {
    const std::string uid = CanonicalId(connection.TextOf(key));
    if (const auto found = by_uid_.find(uid); found != by_uid_.end()) return found->second;
    if (uid.empty()) return report_.Error(connection.line(), "this connection has no ", Quote(key));
    std::vector<std::string> uids;
    uids.reserve(elements_.size());
    for (const Element& element : elements_) uids.push_back(element.uid);
    return report_.Error(connection.Find(key)->line(), key, ": no element has the uid ", Quote(uid),
                         NearNames(std::move(uids)).Suggest(uid));
  }

  absl::Status Connect(Value connection) {
    BANDWAY_ASSIGN_OR_RETURN(const size_t from, FindEnd(connection, "from_node"));
    BANDWAY_ASSIGN_OR_RETURN(const size_t to, FindEnd(connection, "to_node"));
    if (!connected_.emplace(from, to).second) return absl::OkStatus();
    elements_[from].next.push_back(to);
    if (elements_[from].role == Role::kRoadm) chains_.emplace_back(from, to);
    return absl::OkStatus();
  }

  absl::StatusOr<std::optional<double>> LengthKm(const Element& fibre) const {
    const Value params = fibre.value.Find("params").value_or(fibre.value);
    BANDWAY_ASSIGN_OR_RETURN(const std::optional<double> length, Number(params, "length"));
    const absl::string_view unit = params.TextOf("length_units");
    if (length.value_or(0) < 0) {
      return report_.Error(params.line(), "fibre ", Quote(fibre.uid), " has a length below 0");
    }
    if (!length || unit == "km") return length;
    if (unit == "m") return *length / 1000;
    if (!unit.empty()) {
      return report_.Error(params.Find("length_units")->line(), "length_units: ", Quote(unit),
                           " is neither \"km\" nor \"m\"");
    }
    report_.Assume("a fibre without length_units is measured in kilometres");
    return length;
  }

  // GNPy has no risk groups, but lets its users add keys of their own.
  absl::Status AddSrlgs(Value element, DraftLink& link) {
    for (const Value member : element) {
      if (member.key() == "params" || member.key() == "metadata") {
        BANDWAY_RETURN_IF_ERROR(AddSrlgs(member, link));
      } else if (NamesSrlgs(CanonicalKey(member.key()))) {
        BANDWAY_RETURN_IF_ERROR(ForEachItem(member, report_, SrlgAdder(link)));
      } else if (LooksLikeSrlgs(member.key()) && unused_srlgs_.insert(member.key()).second) {
        report_.Warn("names that look like risk groups", member.line(), Quote(member.key()),
                     " is not used, but looks like risk groups; if it is, rename it \"srlgs\"");
      }
    }
    return absl::OkStatus();
  }

  // Follows the chain that leaves `roadm` through `first`, and adds it if it reaches a ROADM.
  absl::Status Follow(const Element& roadm, size_t first) {
    std::optional<double> total_km = 0;
    bool has_fibre = false;
    Element* element = &elements_[first];
    const int line = element->value.line();
    DraftLink link = {line, LinkDirection::kOneWay};
    while (element->role == Role::kFibre || element->role == Role::kInLine) {
      if (std::exchange(element->visited, true) || element->next.size() > 1) {
        return report_.Error(
            element->value.line(), "element ", Quote(element->uid), " has several ",
            "inputs or outputs; only a ROADM may, so each direction needs its own");
      }
      if (element->role == Role::kFibre) {
        BANDWAY_ASSIGN_OR_RETURN(const std::optional<double> km, LengthKm(*element));
        total_km = total_km && km ? std::optional(*total_km + *km) : std::nullopt;
        has_fibre = true;
      }
      BANDWAY_RETURN_IF_ERROR(AddSrlgs(element->value, link));
      if (element->next.empty()) break;
      element = &elements_[element->next.front()];
    }
    if (element->role == Role::kRoadm) {
      if (total_km) total_km = std::round(*total_km * 1e6) / 1e6;  // Drops the noise of the sum.
      link.spec.a = roadm.uid;
      link.spec.b = element->uid;
      link.spec.length_km = total_km;
      return draft_.Add(std::move(link), report_);
    }
    if (has_fibre) {
      report_.Warn("chains that reach no ROADM", line, "dropped the fibres from ", Quote(roadm.uid),
                   " to ", Quote(element->uid), ", which reach no ROADM");
    }
    return absl::OkStatus();
  }

  absl::Status NoRoadm() const {
    const auto fibres = std::ranges::count(elements_, Role::kFibre, &Element::role);
    return report_.Error(
        0, "this GNPy file has no ROADM, only ",
        fibres == 1 ? "a single one-way span" : Counted(fibres, "one-way span"),
        "; the ROADMs are the nodes, so a network needs them, with a fibre each way between them");
  }

  Report& report_;
  Draft draft_;
  std::vector<Element> elements_;
  absl::flat_hash_set<absl::string_view> unused_srlgs_;
  absl::flat_hash_map<std::string, size_t> by_uid_;
  absl::flat_hash_set<std::pair<size_t, size_t>> connected_;
  std::vector<std::pair<size_t, size_t>> chains_;  // Each is a ROADM and an element that it feeds.
};

}  // namespace

std::optional<Value> FindGnpyTopology(Value root) {
  const std::optional<Value> elements = root.Find("elements");
  if (elements && elements->is_list()) return root;
  for (const Value member : root) {
    if (!absl::StartsWith(member.key(), "gnpy-")) continue;
    if (const std::optional<Value> topology = FindGnpyTopology(member)) return topology;
  }
  return std::nullopt;
}

absl::StatusOr<Draft> ReadGnpy(Value topology, Report& report) {
  return GnpyReader(report).Read(topology);
}

}  // namespace bandway
