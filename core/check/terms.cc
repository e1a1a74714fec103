#include "core/check/terms.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

using Names = std::set<std::string>;

template <typename... Parts>
absl::Status Broken(const Parts&... parts) {
  return absl::FailedPreconditionError(absl::StrCat(parts...));
}

// All that a lightpath touches, by name.
struct Footprint {
  Footprint(const Network& network, const Lightpath& lightpath) {
    walk.push_back(network.node(lightpath.source(network)).name);
    for (const ArcId arc : lightpath.route.arcs) {
      const LinkSpec& link = network.link(LinkOf(arc));
      walk.push_back(network.node(network.head(arc)).name);
      links.insert(link.name);
      srlgs.insert(link.srlgs.begin(), link.srlgs.end());
    }
    nodes.insert(walk.begin(), walk.end());
  }

  bool EndsAt(const std::string& node) const { return node == walk.front() || node == walk.back(); }

  std::vector<std::string> walk;
  Names nodes;
  Names links;
  Names srlgs;
};

template <typename List>
absl::Status CheckAvoids(const char* kind, const Names& touched, const List& forbidden) {
  for (const std::string& name : forbidden) {
    if (touched.contains(name)) return Broken("it uses ", kind, " ", Quote(name));
  }
  return absl::OkStatus();
}

absl::Status CheckApart(const Network& network, const Footprint& own, const Lightpath& other,
                        Protection kind) {
  Footprint theirs(network, other);
  absl::Status status = CheckAvoids("link", own.links, theirs.links);
  if (SeparatesSrlgs(kind)) status.Update(CheckAvoids("risk group", own.srlgs, theirs.srlgs));
  if (SeparatesNodes(kind)) {
    std::erase_if(theirs.nodes,
                  [&](auto& node) { return own.EndsAt(node) && theirs.EndsAt(node); });
    status.Update(CheckAvoids("node", own.nodes, theirs.nodes));
  }
  if (status.ok()) return status;
  return Broken(status.message(), ", and so does lightpath ", other.id.ToString());
}

absl::Status CheckOwnConstraints(const Network& network, const Lightpath& lightpath,
                                 const Footprint& own) {
  const Constraints& constraints = *lightpath.constraints;
  const Route& route = lightpath.route;
  BANDWAY_RETURN_IF_ERROR(CheckAvoids("the excluded node", own.nodes, constraints.exclude_nodes));
  BANDWAY_RETURN_IF_ERROR(CheckAvoids("the excluded link", own.links, constraints.exclude_links));
  BANDWAY_RETURN_IF_ERROR(CheckAvoids("the excluded group", own.srlgs, constraints.exclude_srlgs));
  auto rest = own.walk.begin();
  for (const std::string& via : constraints.via_nodes) {
    rest = std::find(rest, own.walk.end(), via);
    if (rest == own.walk.end()) return Broken("it does not pass ", Quote(via), " in its turn");
  }
  if (route.hops() > constraints.max_hops.value_or(route.hops()))
    return Broken("it breaks max_hops");
  if (route.conversions() > constraints.max_conversions.value_or(route.conversions())) {
    return Broken("it breaks max_conversions");
  }
  if (constraints.max_length_km) {
    const std::optional<Metres> length = network.Length(route.arcs);
    if (!length || *length > ToMetres(*constraints.max_length_km)) {
      return Broken("it breaks max_length_km");
    }
  }
  return absl::OkStatus();
}

absl::Status CheckFellow(const Network& network, const Lightpath& lightpath, const Footprint& own,
                         const Lightpath& fellow) {
  const Membership& mine = lightpath.membership;
  const Membership& theirs = fellow.membership;
  const bool same_direction = mine.direction == theirs.direction;
  const Footprint other(network, fellow);
  if (mine == theirs || mine.protection != theirs.protection ||
      mine.symmetric != theirs.symmetric ||
      (mine.direction == Direction::kOneWay) != (theirs.direction == Direction::kOneWay) ||
      own.walk.front() != (same_direction ? other.walk.front() : other.walk.back()) ||
      own.walk.back() != (same_direction ? other.walk.back() : other.walk.front())) {
    return Broken("its ends and its place in the group do not go with lightpath ",
                  fellow.id.ToString());
  }
  if (mine.is_backup != theirs.is_backup) return CheckApart(network, own, fellow, mine.protection);
  std::vector<ArcId> mirrored(fellow.route.arcs.rbegin(), fellow.route.arcs.rend());
  for (ArcId& arc : mirrored) arc = Reverse(arc);
  Constraints reversed = *fellow.constraints;
  std::ranges::reverse(reversed.via_nodes);
  if (mirrored != lightpath.route.arcs || reversed != *lightpath.constraints) {
    return Broken("its links or constraints are not those of its other direction, lightpath ",
                  fellow.id.ToString());
  }
  const auto alike = [](const Segment& one, const Segment& back) {
    return one.wavelength == back.wavelength && one.hops == back.hops;
  };
  const auto& segments = lightpath.route.segments;
  const auto& back = fellow.route.segments;
  if (!mine.symmetric ||
      std::equal(segments.begin(), segments.end(), back.rbegin(), back.rend(), alike)) {
    return absl::OkStatus();
  }
  return Broken("it is symmetric, but its wavelengths or conversion sites are not those of its ",
                "other direction, lightpath ", fellow.id.ToString());
}

}  // namespace

absl::Status CheckTerms(const Snapshot& snapshot) {
  const Network& network = *snapshot.network;
  std::map<LightpathId, const Lightpath*> by_id;
  std::map<GroupId, std::vector<const Lightpath*>> groups;
  for (const Lightpath& lightpath : snapshot.lightpaths) by_id[lightpath.id] = &lightpath;
  for (const Lightpath& lightpath : snapshot.lightpaths) {
    const GroupId group = lightpath.membership.group;
    if (lightpath.constraints.empty() && !group.valid()) continue;
    const Footprint own(network, lightpath);
    absl::Status status = CheckOwnConstraints(network, lightpath, own);
    for (const Diversity& diversity : lightpath.constraints->diverse_from) {
      const auto other = by_id.find(diversity.from);
      if (other != by_id.end())
        status.Update(CheckApart(network, own, *other->second, diversity.kind));
    }
    if (group.valid()) {
      for (const Lightpath* fellow : groups[group]) {
        status.Update(CheckFellow(network, lightpath, own, *fellow));
      }
      groups[group].push_back(&lightpath);
    }
    BANDWAY_RETURN_IF_ERROR(WithContext(status, "lightpath " + lightpath.id.ToString()));
  }
  return absl::OkStatus();
}

}  // namespace bandway
