// The solver's SetLinkState.
#include <algorithm>
#include <set>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/provision/mover.h"
#include "core/text/unicode.h"
#include "proto/circuit_mapping.h"
#include "proto/lightpath_mapping.h"
#include "proto/terms_mapping.h"
#include "server/engine/replies.h"
#include "server/engine/solver.h"

namespace bandway {
namespace {

absl::StatusOr<std::vector<LinkId>> FindLinks(const Network& network,
                                              const v1::SetLinkStateRequest& request) {
  std::set<LinkId> links;
  for (const std::string& name : request.links()) {
    BANDWAY_ASSIGN_OR_RETURN(const LinkId link, network.FindLink(name));
    links.insert(link);
  }
  for (const std::string& name : request.srlgs()) {
    BANDWAY_ASSIGN_OR_RETURN(const std::span<const LinkId> group, network.FindSrlg(name));
    links.insert(group.begin(), group.end());
  }
  for (const std::string& name : request.nodes()) {
    BANDWAY_ASSIGN_OR_RETURN(const NodeId node, network.FindNode(name));
    for (const Hop& hop : network.hops_from(node)) links.insert(LinkOf(hop.arc));
  }
  return std::vector(links.begin(), links.end());
}

LinkReport ReportOf(const v1::SetLinkStateRequest& request) {
  LinkReport report;
  if (request.state() != v1::LINK_STATE_UNSPECIFIED) report.state = FromProto(request.state());
  if (request.has_maintenance()) report.maintenance = request.maintenance();
  return report;
}

// What `restore` is for: the lightpaths on those of `links` that are not up, and after a repair all
// that are down.
std::vector<LightpathId> DueForRestoration(const State& state, std::vector<LinkId> links,
                                           const LinkReport& report) {
  std::erase_if(links, [&](LinkId link) { return state.state_of(link) == LinkState::kUp; });
  std::vector<LightpathId> due = state.LightpathsOn(links);
  const bool is_repair =
      report.state ? report.state == LinkState::kUp : report.maintenance == false;
  if (!is_repair) return due;
  for (const LightpathId id : state.ties().troubled()) {
    if (state.lightpaths().Find(id)->state == LinkState::kDown) due.push_back(id);
  }
  return due;
}

void AddRestoration(const State& state, const Restoration& restoration,
                    v1::SetLinkStateResponse& reply) {
  for (const LightpathId id : restoration.moved) reply.add_restored_lightpath_ids(id.ToString());
  for (const Unmoved& unmoved : restoration.unmoved) {
    v1::Unrestored& unrestored = *reply.add_unrestored();
    unrestored.set_lightpath_id(unmoved.id.ToString());
    ToProto(state.network(), *unmoved.blocked, *unrestored.mutable_blocked());
    unrestored.set_pinned(unmoved.pinned);
    unrestored.set_circuit_id(CircuitIdOf(*state.lightpaths().Find(unmoved.id)));
  }
}

void AddCircuits(std::span<const CircuitEdit> circuits, v1::SetLinkStateResponse& reply) {
  for (const CircuitEdit& circuit : circuits) ToProto(circuit, *reply.add_circuits());
  const auto count = [&](CircuitState state) {
    return static_cast<int>(std::ranges::count(circuits, state, &CircuitEdit::after));
  };
  reply.set_circuits_down(count(CircuitState::kDown));
  reply.set_circuits_unprotected(count(CircuitState::kUnprotected));
  reply.set_circuits_up(count(CircuitState::kUp));
}

}  // namespace

WriteResult Solver::Write(const v1::SetLinkStateRequest& request, Call& call) {
  const LinkReport report = ReportOf(request);
  const bool is_cut = report.state == LinkState::kDown;
  v1::SetLinkStateResponse reply;
  std::vector<LinkId> links;
  std::vector<LightpathId> concerned;
  const auto solve = [&](Transaction& transaction, Outcome& outcome) {
    BANDWAY_ASSIGN_OR_RETURN(links, FindLinks(state_.network(), request));
    // Cuts overtake other calls, and a link that is dark must not be marked up by older news.
    for (const LinkId link : links) {
      const auto cut = cut_at_.find(state_.network().link(link).name);
      if (is_cut || !report.state || cut == cut_at_.end() || cut->second <= call.arrival) continue;
      return absl::AbortedError(absl::StrCat(
          "link ", Quote(cut->first),
          " was taken down by a later call while this one waited; nothing was changed"));
    }
    transaction.SetLinkStates(links, report);
    concerned = state_.LightpathsOn(links);
    for (const LightpathId id : concerned) reply.add_hit_lightpath_ids(id.ToString());
    if (!request.restore()) return absl::OkStatus();

    const std::vector<LightpathId> due = DueForRestoration(state_, links, report);
    concerned.insert(concerned.end(), due.begin(), due.end());
    AddRestoration(state_, Restore(due, provisioner_.search(), policy_, transaction), reply);
    outcome.unrestored = reply.unrestored_size();
    return absl::OkStatus();
  };
  const auto render = [&](Outcome& outcome) {
    AddCircuits(CircuitEditsOf(outcome.change, state_, concerned), reply);
    outcome.reply = Render(outcome, reply);
  };
  const auto keep = [&](Outcome&) {
    if (!is_cut) return;
    for (const LinkId link : links) {
      auto& latest = cut_at_[state_.network().link(link).name];
      latest = std::max(latest, call.arrival);
    }
  };
  return Run(v1::CAUSE_SET_LINK_STATE, request, call, {solve, render, keep});
}

}  // namespace bandway
