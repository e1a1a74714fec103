#include "core/provision/network_update.h"

#include <algorithm>
#include <iterator>
#include <set>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/check/rules.h"
#include "core/provision/violations.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// A longer message would not reach a gRPC client.
constexpr size_t kNamedInMessage = 50;

template <typename Id, typename Find>
absl::StatusOr<std::vector<Id>> FindAll(const char* field, const std::vector<std::string>& names,
                                        Find find) {
  std::set<Id> ids;
  for (const std::string& name : names) {
    const absl::StatusOr<Id> id = find(name);
    BANDWAY_RETURN_IF_ERROR(WithContext(id.status(), field));
    if (!ids.insert(*id).second) {
      return absl::InvalidArgumentError(absl::StrCat(field, " has ", Quote(name), " twice"));
    }
  }
  return std::vector(ids.begin(), ids.end());
}

template <typename Spec, typename Id>
void RemoveAndAdd(std::vector<Spec>& specs, const std::vector<Id>& removed,
                  const std::vector<Spec>& added) {
  std::vector<Spec> kept;
  for (size_t i = 0; i < specs.size(); ++i) {
    if (!std::ranges::binary_search(removed, Id(i))) kept.push_back(std::move(specs[i]));
  }
  kept.insert(kept.end(), added.begin(), added.end());
  specs = std::move(kept);
}

// Says where in the update the fault lies, since the caller never saw the whole spec.
absl::Status Describe(const SpecProblem& problem, const NetworkSpec& spec) {
  if (problem.part == SpecProblem::Part::kNetwork) {
    return absl::InvalidArgumentError(problem.ToString());
  }
  const bool is_node = problem.part == SpecProblem::Part::kNode;
  const std::string& name =
      is_node ? spec.nodes[problem.index].name : spec.links[problem.index].name;
  if (absl::StrContains(problem.message, Quote(name)))
    return absl::InvalidArgumentError(problem.message);
  return absl::InvalidArgumentError(absl::StrCat(is_node ? "node " : "link ", Quote(name), ": ",
                                                 problem.field, ": ", problem.message));
}

absl::StatusOr<std::shared_ptr<const Network>> Build(NetworkSpec spec) {
  Normalize(spec);
  if (const std::optional<SpecProblem> problem = FindProblem(spec)) return Describe(*problem, spec);
  return Network::Create(std::move(spec));
}

absl::Status CheckDetached(const Network& network, const std::vector<NodeId>& nodes,
                           const Renumbering& renumbering) {
  for (const NodeId node : nodes) {
    for (const Hop& hop : network.hops_from(node)) {
      if (!renumbering.Of(LinkOf(hop.arc))) continue;
      return absl::FailedPreconditionError(
          absl::StrCat("node ", Quote(network.node(node).name), " still has link ",
                       Quote(network.link(LinkOf(hop.arc)).name), "; remove its links with it"));
    }
  }
  return absl::OkStatus();
}

// Calls `set(spec, value)` for each node or link that `changes` name.
template <typename Value, typename Spec, typename Set>
absl::Status SetEach(const char* field, const char* kind,
                     const std::vector<std::pair<std::string, Value>>& changes,
                     std::vector<Spec>& specs, Set set) {
  if (changes.empty()) return absl::OkStatus();
  std::vector<std::string> names;
  std::ranges::transform(specs, std::back_inserter(names), &Spec::name);
  const Directory directory(kind, std::move(names));
  std::set<uint32_t> seen;
  for (const auto& [name, value] : changes) {
    const absl::StatusOr<uint32_t> number = directory.Find(name);
    BANDWAY_RETURN_IF_ERROR(WithContext(number.status(), field));
    if (!seen.insert(*number).second) {
      return absl::InvalidArgumentError(absl::StrCat(field, " has ", Quote(name), " twice"));
    }
    set(specs[*number], value);
  }
  return absl::OkStatus();
}

void Correct(LinkSpec& link, const LinkCorrection& correction) {
  if (correction.length_km) link.length_km = correction.length_km;
  if (correction.srlgs) link.srlgs = *correction.srlgs;
  if (correction.gsnr_ab_db) link.gsnr_ab_db = correction.gsnr_ab_db;
  if (correction.gsnr_ba_db) link.gsnr_ba_db = correction.gsnr_ba_db;
}

absl::Status ApplySettings(const NetworkUpdate& update, NetworkSpec& spec) {
  if (update.signal) spec.signal = update.signal;
  BANDWAY_RETURN_IF_ERROR(
      SetEach("set_converters", "node", update.converters, spec.nodes,
              [](NodeSpec& node, auto& converters) { node.converters = converters; }));
  BANDWAY_RETURN_IF_ERROR(SetEach(
      "set_unavailable_wavelengths", "link", update.unavailable_wavelengths, spec.links,
      [](LinkSpec& link, auto& wavelengths) { link.unavailable_wavelengths = wavelengths; }));
  return SetEach("set_links", "link", update.corrections, spec.links, Correct);
}

// Collects what an update would harm.
class Casualties {
 public:
  template <typename Record>
  void Add(const Record& record, const std::string& cause) {
    if (cause_.empty()) cause_ = cause;
    const std::string id = record.id.ToString();
    if (seen_.insert(id).second && ids_.size() < kNamedInMessage) ids_.push_back(id);
  }

  absl::Status Verdict() const {
    if (ids_.empty()) return absl::OkStatus();
    const size_t unnamed = seen_.size() - ids_.size();
    return absl::FailedPreconditionError(absl::StrCat(
        cause_, ". The update would break ", absl::StrJoin(ids_, ", "),
        unnamed > 0 ? absl::StrCat(" and ", unnamed, " more") : "",
        "; release or move the lightpaths first (draining a link with restore moves them)"));
  }

 private:
  std::string cause_;
  std::set<std::string> seen_;
  std::vector<std::string> ids_;
};

absl::Status MoveRecords(const Renumbering& renumbering, Snapshot& snapshot) {
  const Network& network = *snapshot.network;
  Casualties casualties;
  const auto move = [&](const auto& record, std::vector<ArcId>& arcs) {
    const auto gone =
        std::ranges::find_if(arcs, [&](ArcId arc) { return !renumbering.Of(LinkOf(arc)); });
    if (gone == arcs.end()) {
      renumbering.Apply(arcs);
    } else {
      casualties.Add(record, "link " + Quote(network.link(LinkOf(*gone)).name) + " is in use");
    }
  };
  for (Lightpath& lightpath : snapshot.lightpaths) {
    move(lightpath, lightpath.route.arcs);
    if (!renumbering.Apply(lightpath.home)) lightpath.home = {};
  }
  for (WavebandPath& path : snapshot.waveband_paths) move(path, path.arcs);
  std::vector<LinkEdit> links = LinkEditsOf(snapshot);
  snapshot.link_states.clear();
  snapshot.maintenance.clear();
  for (LinkEdit& edit : links) {
    if (!renumbering.Of(edit.link)) continue;
    edit.link = *renumbering.Of(edit.link);
    edit.ApplyTo(snapshot.link_states, snapshot.maintenance);
  }
  return casualties.Verdict();
}

// Gives each lightpath the mode of `network` that has the name of its own.
absl::Status KeepModes(const Network& network, Snapshot& snapshot) {
  for (Lightpath& lightpath : snapshot.lightpaths) {
    const absl::string_view name = snapshot.network->name_of(lightpath.mode);
    const absl::StatusOr<ModeId> mode = network.FindMode(name);
    if (!mode.ok()) {
      return absl::FailedPreconditionError(
          absl::StrCat("set_signal leaves out mode ", Quote(name), ", which lightpath ",
                       lightpath.id.ToString(), " has; keep it, or give its circuits another"));
    }
    lightpath.mode = *mode;
  }
  return absl::OkStatus();
}

absl::Status CheckSettings(const Snapshot& snapshot) {
  const Network& network = *snapshot.network;
  Casualties casualties;
  IndexedVector<NodeId, std::vector<const Lightpath*>> converted(network.node_count());
  for (const Lightpath& lightpath : snapshot.lightpaths) {
    lightpath.route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      if (&segment != &lightpath.route.segments.front()) {
        converted[network.tail(arcs.front())].push_back(&lightpath);
      }
      for (const ArcId arc : arcs) {
        const LinkSpec& link = network.link(LinkOf(arc));
        if (!std::ranges::binary_search(link.unavailable_wavelengths, segment.wavelength)) continue;
        casualties.Add(lightpath, absl::StrCat("wavelength ", segment.wavelength,
                                               " is lit on link ", Quote(link.name)));
      }
    });
  }
  for (const NodeId node : network.nodes()) {
    const NodeSpec& spec = network.node(node);
    if (!spec.converters || std::cmp_less_equal(converted[node].size(), *spec.converters)) continue;
    const std::string cause = absl::StrCat("node ", Quote(spec.name), " has ",
                                           converted[node].size(), " of its converters in use");
    for (const Lightpath* lightpath : converted[node]) casualties.Add(*lightpath, cause);
  }
  return casualties.Verdict();
}

// Lists the violations that the corrections of `update` have caused or ended.
std::vector<CircuitEdit> ListAfterCorrections(const NetworkUpdate& update, Snapshot& snapshot) {
  if (update.corrections.empty() && !update.signal) return {};
  State state(std::move(snapshot));
  std::vector<LinkId> links;
  if (update.signal) {
    for (const LinkId link : state.network().links()) links.push_back(link);
  } else {
    for (const auto& [name, correction] : update.corrections) {
      links.push_back(*state.network().FindLink(name));
    }
  }
  Transaction transaction(state);
  ListViolations(state.LightpathsOn(links), transaction);
  const Change change = transaction.Commit();
  snapshot = state.ToSnapshot();
  return CircuitEditsOf(change, state);
}

}  // namespace

Renumbering::Renumbering(size_t link_count, const std::vector<LinkId>& removed)
    : links_(link_count, LinkId()), removes_any_(!removed.empty()) {
  for (const LinkId link : removed) links_[link].reset();
  size_t next = 0;
  for (std::optional<LinkId>& link : links_) {
    if (link) link = LinkId(next++);
  }
}

bool Renumbering::Apply(std::vector<ArcId>& arcs) const {
  for (ArcId& arc : arcs) {
    const std::optional<LinkId> link = Of(LinkOf(arc));
    if (!link) return false;
    arc = arc == ForwardArc(LinkOf(arc)) ? ForwardArc(*link) : Reverse(ForwardArc(*link));
  }
  return true;
}

bool Renumbering::Apply(Shared<Route>& home) const {
  if (home.empty() || !removes_any_) return true;
  Route route = *home;
  const bool kept = Apply(route.arcs);
  home = Shared<Route>(std::move(route));
  return kept;
}

bool Renumbering::Apply(Change& change) const {
  bool kept = true;
  for (auto& [before, after] : change.waveband_paths) {
    kept = kept && (!before || Apply(before->arcs)) && (!after || Apply(after->arcs));
  }
  const auto apply = [this](Lightpath& lit) { return Apply(lit.route.arcs) && Apply(lit.home); };
  for (auto& [before, after] : change.lightpaths) {
    kept = kept && (!before || apply(*before)) && (!after || apply(*after));
  }
  return kept;
}

absl::StatusOr<UpdatedState> UpdateNetwork(Snapshot snapshot, const NetworkUpdate& update) {
  const Network& old = *snapshot.network;
  BANDWAY_ASSIGN_OR_RETURN(const std::vector<LinkId> links,
                           FindAll<LinkId>("remove_links", update.remove_links,
                                           [&](auto& name) { return old.FindLink(name); }));
  BANDWAY_ASSIGN_OR_RETURN(const std::vector<NodeId> nodes,
                           FindAll<NodeId>("remove_nodes", update.remove_nodes,
                                           [&](auto& name) { return old.FindNode(name); }));
  Renumbering renumbering(old.link_count(), links);
  BANDWAY_RETURN_IF_ERROR(CheckDetached(old, nodes, renumbering));
  NetworkSpec spec = old.spec();
  RemoveAndAdd(spec.links, links, update.add_links);
  RemoveAndAdd(spec.nodes, nodes, update.add_nodes);
  Normalize(spec);  // The settings name what was just added.
  BANDWAY_RETURN_IF_ERROR(ApplySettings(update, spec));
  BANDWAY_ASSIGN_OR_RETURN(std::shared_ptr<const Network> network, Build(std::move(spec)));

  BANDWAY_RETURN_IF_ERROR(MoveRecords(renumbering, snapshot));
  BANDWAY_RETURN_IF_ERROR(KeepModes(*network, snapshot));
  snapshot.network = std::move(network);
  BANDWAY_RETURN_IF_ERROR(CheckSettings(snapshot));
  std::vector<CircuitEdit> circuits = ListAfterCorrections(update, snapshot);
  BANDWAY_RETURN_IF_ERROR(CheckRules(snapshot));
  return UpdatedState{std::move(snapshot), std::move(renumbering), std::move(circuits)};
}

}  // namespace bandway
