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

// Those that no correction of the network can break.
absl::Status CheckFixedConstraints(const Lightpath& lightpath, const Footprint& own) {
  const Constraints& constraints = *lightpath.constraints;
  const Route& route = lightpath.route;
  BANDWAY_RETURN_IF_ERROR(CheckAvoids("the excluded node", own.nodes, constraints.exclude_nodes));
  BANDWAY_RETURN_IF_ERROR(CheckAvoids("the excluded link", own.links, constraints.exclude_links));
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
  return absl::OkStatus();
}

absl::Status CheckMaxLength(const Network& network, const Lightpath& lightpath) {
  const std::optional<double> most = lightpath.constraints->max_length_km;
  const std::optional<Metres> length = network.Length(lightpath.route.arcs);
  return !most || (length && *length <= ToMetres(*most)) ? absl::OkStatus()
                                                         : Broken("it breaks max_length_km");
}

absl::Status CheckWithinReach(const Network& network, const Route& route) {
  bool is_within = true;
  route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
    is_within = is_within && (!network.reach() || network.Length(arcs) <= network.reach());
  });
  if (is_within) return absl::OkStatus();
  return Broken("a segment is longer than the reach of ", *network.spec().reach_km, " km");
}

absl::Status CheckGsnr(const Network& network, const Lightpath& lightpath) {
  const std::optional<Signal>& signal = network.signal();
  if (!signal) return absl::OkStatus();
  absl::Status status;
  lightpath.route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
    const Noise noise = network.NoiseOf(arcs);
    if (signal->SpareDb(noise, lightpath.mode) >= 0) return;
    status.Update(Broken("a segment has a GSNR of ", signal->GsnrDb(noise), " dB, and mode ",
                         Quote(network.name_of(lightpath.mode)), " needs ",
                         signal->need_db(lightpath.mode), " with the margin"));
  });
  return status;
}

std::vector<ArcId> Backwards(std::vector<ArcId> arcs) {
  std::ranges::reverse(arcs);
  for (ArcId& arc : arcs) arc = Reverse(arc);
  return arcs;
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
  if (lightpath.priority != fellow.priority || lightpath.pinned != fellow.pinned) {
    return Broken("its priority or pinning is not that of lightpath ", fellow.id.ToString());
  }
  if (lightpath.mode != fellow.mode) {
    return Broken("its mode is not that of lightpath ", fellow.id.ToString());
  }
  if (mine.is_backup != theirs.is_backup) return absl::OkStatus();
  Constraints reversed = *fellow.constraints;
  std::ranges::reverse(reversed.via_nodes);
  if (Backwards(fellow.route.arcs) != lightpath.route.arcs || reversed != *lightpath.constraints) {
    return Broken("its links or constraints are not those of its other direction, lightpath ",
                  fellow.id.ToString());
  }
  if (Backwards(fellow.home->arcs) != lightpath.home->arcs) {
    return Broken("its home is not on the links of that of its other direction, lightpath ",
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

class TermsChecker {
 public:
  TermsChecker(const Snapshot& snapshot, Listed listed)
      : network_(*snapshot.network), listed_(listed) {
    for (const Lightpath& lightpath : snapshot.lightpaths) {
      by_id_[lightpath.id] = &lightpath;
      const GroupId group = lightpath.membership.group;
      if (group.valid()) groups_[group].push_back(&lightpath);
    }
  }

  absl::Status Check(const Lightpath& lightpath) {
    Breaches breaches;
    breaches[ViolationKind::kReach] = CheckWithinReach(network_, lightpath.route);
    breaches[ViolationKind::kNoise] = CheckGsnr(network_, lightpath);
    if (!lightpath.constraints.empty() || lightpath.membership.group.valid()) {
      BANDWAY_RETURN_IF_ERROR(CheckOwnTerms(lightpath, breaches));
    }
    if (IsBackHome(lightpath)) return Broken("it has a home, though that is where it is");
    for (const auto& [kind, breach] : breaches) {
      if (!lightpath.Violates(kind)) BANDWAY_RETURN_IF_ERROR(breach);
    }
    for (const Violation& violation : *lightpath.violations) {
      if (listed_ == Listed::kAtLeast || !breaches[violation.kind].ok()) continue;
      return Broken("it lists a violation that is none: ", Quote(violation.message));
    }
    return absl::OkStatus();
  }

 private:
  // How each term that may be listed as violated fares.
  using Breaches = std::map<ViolationKind, absl::Status>;

  // In both directions.
  bool IsBackHome(const Lightpath& lightpath) {
    const auto is_back = [](const Lightpath& one) { return *one.home == one.route.WithoutPaths(); };
    return !lightpath.home.empty() && is_back(lightpath) &&
           std::ranges::all_of(groups_[lightpath.membership.group], [&](const Lightpath* fellow) {
             return fellow->membership.is_backup != lightpath.membership.is_backup ||
                    is_back(*fellow);
           });
  }

  absl::Status CheckOwnTerms(const Lightpath& lightpath, Breaches& breaches) {
    using enum ViolationKind;
    const Footprint own(network_, lightpath);
    const Constraints& constraints = *lightpath.constraints;
    BANDWAY_RETURN_IF_ERROR(CheckFixedConstraints(lightpath, own));
    breaches[kExcludedSrlg] =
        CheckAvoids("the excluded group", own.srlgs, constraints.exclude_srlgs);
    breaches[kMaxLength] = CheckMaxLength(network_, lightpath);
    for (const Diversity& diversity : constraints.diverse_from) {
      const auto other = by_id_.find(diversity.from);
      if (other == by_id_.end()) continue;
      breaches[kNotDiverse].Update(CheckApart(network_, own, *other->second, diversity.kind));
    }
    const Membership& mine = lightpath.membership;
    for (const Lightpath* fellow : groups_[mine.group]) {
      if (fellow < &lightpath) {
        BANDWAY_RETURN_IF_ERROR(CheckFellow(network_, lightpath, own, *fellow));
      }
      if (fellow->membership.is_backup == mine.is_backup) continue;
      breaches[kNotDisjoint].Update(CheckApart(network_, own, *fellow, mine.protection));
    }
    return absl::OkStatus();
  }

  const Network& network_;
  const Listed listed_;
  std::map<LightpathId, const Lightpath*> by_id_;
  std::map<GroupId, std::vector<const Lightpath*>> groups_;
};

}  // namespace

absl::Status CheckTerms(const Snapshot& snapshot, Listed listed) {
  TermsChecker checker(snapshot, listed);
  for (const Lightpath& lightpath : snapshot.lightpaths) {
    if (const absl::Status status = checker.Check(lightpath); !status.ok()) {
      return WithContext(status, "lightpath " + lightpath.id.ToString());
    }
  }
  return absl::OkStatus();
}

}  // namespace bandway
