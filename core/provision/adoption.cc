#include "core/provision/adoption.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/check/rules.h"
#include "core/check/terms.h"
#include "core/provision/restrictions.h"
#include "core/provision/violations.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// How each band is switched from arc to arc. The chains that this makes are the waveband paths.
class Switching {
 public:
  explicit Switching(const Network& network) : network_(network) {}

  absl::Status Add(int band, std::span<const ArcId> arcs) {
    cells_.try_emplace({arcs.front(), band});
    for (size_t i = 1; i < arcs.size(); ++i) {
      if (std::exchange(cells_[{arcs[i - 1], band}].next, arcs[i]).value_or(arcs[i]) != arcs[i] ||
          std::exchange(cells_[{arcs[i], band}].previous, arcs[i - 1]).value_or(arcs[i - 1]) !=
              arcs[i - 1]) {
        return absl::FailedPreconditionError(
            absl::StrCat("band ", band, " would fork or merge at ",
                         Quote(network_.node(network_.tail(arcs[i])).name),
                         ", where another waveband path has it (rule 1)"));
      }
    }
    return absl::OkStatus();
  }

  // The position in paths() of the chain through an arc that was added.
  size_t PathThrough(int band, ArcId arc) {
    if (const std::optional<size_t> known = cells_.at({arc, band}).path) return *known;
    ArcId first = arc;
    for (std::optional<ArcId> earlier;
         (earlier = cells_.at({first, band}).previous) && earlier != arc;) {
      first = *earlier;
    }
    paths_.push_back({.band = band});
    // A ring comes out with its first node twice, for the checker to refuse.
    for (std::optional<ArcId> next = first; next && !cells_.at({*next, band}).path;) {
      paths_.back().arcs.push_back(*next);
      Cell& cell = cells_.at({*next, band});
      cell.path = paths_.size() - 1;
      next = cell.next;
    }
    return paths_.size() - 1;
  }

  std::vector<WavebandPath>& paths() { return paths_; }

 private:
  struct Cell {
    std::optional<ArcId> previous;
    std::optional<ArcId> next;
    std::optional<size_t> path;
  };

  const Network& network_;
  absl::flat_hash_map<std::pair<ArcId, int>, Cell> cells_;
  std::vector<WavebandPath> paths_;
};

absl::Status CheckConstraintsOf(const Network& network, const Adoption::Entry& entry) {
  const Lightpath& lightpath = entry.lightpath;
  Constraints constraints = *lightpath.constraints;
  if (LightpathId::Parse(entry.name)) {
    std::erase_if(constraints.exclude_nodes, [&](auto& it) { return !network.FindNode(it).ok(); });
    std::erase_if(constraints.exclude_links, [&](auto& it) { return !network.FindLink(it).ok(); });
    std::erase_if(constraints.exclude_srlgs, [&](auto& it) { return !network.FindSrlg(it).ok(); });
    // A link without a length may have been added elsewhere. CheckTerms() measures the route.
    constraints.max_length_km.reset();
  }
  return CheckConstraints(network, lightpath.source(network), lightpath.destination(network),
                          constraints);
}

class Adopter {
 public:
  Adopter(Adoption adoption, const State& state)
      : adoption_(std::move(adoption)),
        state_(state),
        snapshot_(state.ToSnapshot()),
        ids_(state.ids()),
        switching_(state.network()) {}

  absl::StatusOr<std::vector<LightpathId>> Run(Transaction& transaction) {
    for (const Adoption::Entry& entry : adoption_.entries) {
      BANDWAY_RETURN_IF_ERROR(
          WithContext(CheckConstraintsOf(state_.network(), entry), entry.title));
    }
    BANDWAY_RETURN_IF_ERROR(Connect());
    BANDWAY_RETURN_IF_ERROR(KeepOldPaths());
    for (const Adoption::Path& path : adoption_.paths) {
      BANDWAY_RETURN_IF_ERROR(PathFor(path.name, path.band, path.arcs.front()).status());
    }
    BANDWAY_RETURN_IF_ERROR(IssueIds());
    BANDWAY_RETURN_IF_ERROR(TranslateDiversities());
    std::vector<LightpathId> ids;
    for (Adoption::Entry& entry : adoption_.entries) {
      BANDWAY_RETURN_IF_ERROR(WithContext(Attach(entry), entry.title));
      ids.push_back(entry.lightpath.id);
      snapshot_.lightpaths.push_back(entry.lightpath);
      change_.lightpaths.push_back({.after = std::move(entry.lightpath)});
    }
    snapshot_.waveband_paths = switching_.paths();
    absl::Status verdict = CheckRules(snapshot_);
    if (verdict.ok()) verdict = CheckTerms(snapshot_, Listed::kAtLeast);
    if (!verdict.ok()) {
      return absl::Status(verdict.code(), absl::StrReplaceAll(verdict.message(), titles_));
    }
    for (WavebandPath& path : switching_.paths()) {
      const WavebandPath* old = state_.waveband_paths().Find(path.id);
      if (old != nullptr && *old == path) continue;
      change_.waveband_paths.push_back({.after = std::move(path)});
      if (old != nullptr) change_.waveband_paths.back().before = *old;
    }
    transaction.Apply(std::move(change_), ids_);
    ListViolations(ids, transaction);
    return ids;
  }

 private:
  absl::Status Connect() {
    for (const WavebandPath& path : snapshot_.waveband_paths) {
      BANDWAY_RETURN_IF_ERROR(switching_.Add(path.band, path.arcs));
    }
    for (const Adoption::Path& path : adoption_.paths) {
      BANDWAY_RETURN_IF_ERROR(
          WithContext(switching_.Add(path.band, path.arcs), "waveband path " + Quote(path.name)));
    }
    for (const Adoption::Entry& entry : adoption_.entries) {
      absl::Status status;
      entry.lightpath.route.ForEachSegment(
          [&](const Segment& segment, std::span<const ArcId> arcs) {
            status.Update(switching_.Add(state_.network().band_of(segment.wavelength), arcs));
          });
      BANDWAY_RETURN_IF_ERROR(WithContext(status, entry.title));
    }
    return absl::OkStatus();
  }

  absl::Status KeepOldPaths() {
    for (const WavebandPath& old : snapshot_.waveband_paths) {
      const size_t position = switching_.PathThrough(old.band, old.arcs.front());
      WavebandPathId& id = switching_.paths()[position].id;
      if (id.valid()) {
        return absl::FailedPreconditionError(absl::StrCat("the waveband paths ", id.ToString(),
                                                          " and ", old.id.ToString(),
                                                          " would become one (rule 1)"));
      }
      id = old.id;
      named_paths_[id.ToString()] = position;
    }
    return absl::OkStatus();
  }

  absl::StatusOr<WavebandPathId> PathFor(const std::string& name, int band, ArcId arc) {
    const size_t position = switching_.PathThrough(band, arc);
    if (!name.empty() && named_paths_.emplace(name, position).first->second != position) {
      return absl::FailedPreconditionError(
          absl::StrCat("waveband path ", Quote(name), " is on another band or route (rule 3)"));
    }
    WavebandPathId& id = switching_.paths()[position].id;
    if (id.valid()) return id;
    id = ids_.NextWavebandPath();
    const Network& network = state_.network();
    titles_[id.ToString()] =
        !name.empty()
            ? Quote(name)
            : absl::StrCat("(band ", band, " on link ", Quote(network.link(LinkOf(arc)).name), ")");
    return id;
  }

  // The members of a group get their ids together.
  absl::Status IssueIds() {
    std::map<std::string, std::vector<Adoption::Entry*>> groups;
    for (Adoption::Entry& entry : adoption_.entries) {
      if (!entry.group_name.empty()) groups[entry.group_name].push_back(&entry);
    }
    for (Adoption::Entry& entry : adoption_.entries) {
      if (entry.group_name.empty()) entry.lightpath.id = ids_.NextLightpath();
      if (entry.lightpath.id.valid()) continue;
      const std::vector<Adoption::Entry*>& members = groups[entry.group_name];
      if (members.size() > Membership::kMaxMembers) {
        return absl::InvalidArgumentError(
            absl::StrCat("group ", Quote(entry.group_name), " has more than four lightpaths"));
      }
      const GroupId group = {ids_.epoch, ids_.lightpaths + 1};
      for (Adoption::Entry* member : members) {
        member->lightpath.id = ids_.NextLightpath();
        member->lightpath.membership.group = group;
      }
    }
    return absl::OkStatus();
  }

  // One that names neither an entry nor what is lit is no obstacle. It is dropped, lest its id be
  // issued later.
  absl::Status TranslateDiversities() {
    absl::flat_hash_map<std::string, LightpathId> issued;
    for (const Adoption::Entry& entry : adoption_.entries) {
      if (entry.name.empty() || issued.emplace(entry.name, entry.lightpath.id).second) continue;
      return absl::InvalidArgumentError(entry.title + ": its id is given twice");
    }
    for (Adoption::Entry& entry : adoption_.entries) {
      if (entry.lightpath.constraints->diverse_from.empty()) continue;
      Constraints constraints = *entry.lightpath.constraints;
      for (const Diversity& given : std::exchange(constraints.diverse_from, {})) {
        if (const auto found = issued.find(given.from.ToString()); found != issued.end()) {
          constraints.diverse_from.push_back({found->second, given.kind});
        } else if (state_.lightpaths().Find(given.from) != nullptr) {
          constraints.diverse_from.push_back(given);
        }
      }
      entry.lightpath.constraints = SharedConstraints(std::move(constraints));
    }
    return absl::OkStatus();
  }

  absl::Status Attach(Adoption::Entry& entry) {
    Lightpath& lightpath = entry.lightpath;
    titles_["lightpath " + lightpath.id.ToString()] = entry.title;
    lightpath.state = state_.state_of(lightpath.route.arcs);
    const ArcId* first = lightpath.route.arcs.data();
    const std::string* name = entry.path_names.data();
    for (Segment& segment : lightpath.route.segments) {
      BANDWAY_ASSIGN_OR_RETURN(
          segment.path, PathFor(*name++, state_.network().band_of(segment.wavelength), *first));
      first += segment.hops;
    }
    return absl::OkStatus();
  }

  Adoption adoption_;
  const State& state_;
  Snapshot snapshot_;  // Becomes the state as it would be.
  IdSource ids_;
  Switching switching_;
  Change change_;
  absl::flat_hash_map<std::string, size_t> named_paths_;
  // The caller has never seen the new ids, so errors get these in their place.
  std::map<std::string, std::string> titles_;
};

}  // namespace

absl::StatusOr<std::vector<LightpathId>> Adopt(Adoption adoption, Transaction& transaction) {
  return Adopter(std::move(adoption), transaction.state()).Run(transaction);
}

}  // namespace bandway
