// The solver's calls of maintenance.proto.
#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/provision/mover.h"
#include "core/provision/restrictions.h"
#include "core/text/unicode.h"
#include "proto/lightpath_mapping.h"
#include "proto/maintenance_mapping.h"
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
  return std::vector(links.begin(), links.end());
}

// Whether `entry` says nothing of `lit` that is untrue.
bool Describes(const Adoption::Entry& entry, const Lightpath& lit) {
  Lightpath described = entry.lightpath;
  if (described.route.segments.size() != lit.route.segments.size()) return false;
  described.id = lit.id;
  described.membership.group = GroupId::Parse(entry.group_name).value_or(GroupId());
  for (size_t i = 0; i < lit.route.segments.size(); ++i) {
    const WavebandPathId path = lit.route.segments[i].path;
    if (!entry.path_names[i].empty() && entry.path_names[i] != path.ToString()) return false;
    described.route.segments[i].path = path;
  }
  return described == lit;
}

}  // namespace

WriteResult Solver::Write(const v1::SetLinkStateRequest& request, Call& call) {
  v1::SetLinkStateResponse reply;
  const bool is_cut = request.state() == v1::LINK_STATE_DOWN;
  std::vector<LinkId> links;
  const auto solve = [&](Transaction& transaction, Outcome& outcome) {
    BANDWAY_ASSIGN_OR_RETURN(links, FindLinks(state_.network(), request));
    // Cuts overtake other calls, and a link that is dark must not be marked up by older news.
    for (const LinkId link : links) {
      const auto cut = cut_at_.find(state_.network().link(link).name);
      if (is_cut || cut == cut_at_.end() || cut->second <= call.arrival) continue;
      return absl::AbortedError(absl::StrCat(
          "link ", Quote(cut->first),
          " was taken down by a later call while this one waited; nothing was changed"));
    }
    transaction.SetLinkStates(links, FromProto(request.state()));
    const std::vector<LightpathId> hit = LightpathsOn(state_, links);
    for (const LightpathId id : hit) reply.add_hit_lightpath_ids(id.ToString());
    if (!request.restore()) return absl::OkStatus();

    const std::vector<Unmoved> unmoved =
        MoveLightpaths(hit, provisioner_.search(), policy_, transaction);
    auto next = unmoved.begin();
    for (const LightpathId id : hit) {
      if (next == unmoved.end() || next->id != id) {
        reply.add_restored_lightpath_ids(id.ToString());
        continue;
      }
      v1::Unrestored& unrestored = *reply.add_unrestored();
      unrestored.set_lightpath_id(id.ToString());
      ToProto(state_.network(), *(next++)->blocked, *unrestored.mutable_blocked());
    }
    outcome.unrestored = reply.unrestored_size();
    return absl::OkStatus();
  };
  const auto render = [&](Outcome& outcome) { outcome.reply = Render(outcome, reply); };
  const auto keep = [&](Outcome&) {
    if (!is_cut) return;
    for (const LinkId link : links) {
      auto& latest = cut_at_[state_.network().link(link).name];
      latest = std::max(latest, call.arrival);
    }
  };
  return Run(v1::CAUSE_SET_LINK_STATE, request, call, {solve, render, keep});
}

WriteResult Solver::Write(const v1::RerouteRequest& request, Call& call) {
  v1::RerouteResponse reply;
  const auto solve = [&](Transaction& transaction, Outcome&) {
    BANDWAY_ASSIGN_OR_RETURN(const Lightpath* lightpath, FindLightpath(request.lightpath_id()));
    const LightpathId id = lightpath->id;
    const std::vector<Unmoved> unmoved =
        MoveLightpaths({&id, 1}, provisioner_.search(), policy_, transaction);
    reply.set_moved(unmoved.empty());
    if (unmoved.empty()) return absl::OkStatus();
    if (const std::optional<Blocked>& blocked = unmoved[0].blocked) {
      ToProto(state_.network(), *blocked, *reply.mutable_blocked());
      reply.set_message(blocked->message);
    } else {
      reply.set_message("no route that can be lit beside its present one is better");
    }
    return absl::OkStatus();
  };
  const auto render = [&](Outcome& outcome) { outcome.reply = Render(outcome, reply); };
  return Run(v1::CAUSE_REROUTE, request, call, {solve, render});
}

WriteResult Solver::Write(const v1::UpdateNetworkRequest& request, Call& call) {
  std::optional<Renumbering> renumbering;
  const auto solve = [&](Transaction&, Outcome& outcome) {
    BANDWAY_ASSIGN_OR_RETURN(UpdatedState updated,
                             UpdateNetwork(state_.ToSnapshot(), FromProto(request.update())));
    BANDWAY_RETURN_IF_ERROR(CheckSize(updated.snapshot.network->spec()));
    BANDWAY_RETURN_IF_ERROR(
        WithContext(CheckPolicy(*updated.snapshot.network, policy_), "the daemon's --policy"));
    if (updated.snapshot.network->spec() == state_.network().spec() &&
        updated.snapshot.link_states == state_.link_states()) {
      return absl::OkStatus();
    }
    renumbering = std::move(updated.renumbering);
    outcome.network = updated.snapshot.network;
    outcome.change = Change::To(std::move(updated.snapshot));
    outcome.network_update = std::make_shared<const v1::NetworkUpdate>(request.update());
    return absl::OkStatus();
  };
  v1::UpdateNetworkResponse reply;
  const auto render = [&](Outcome& outcome) { outcome.reply = Render(outcome, reply); };
  const auto keep = [&](Outcome& outcome) {
    if (renumbering) SwitchNetwork(*renumbering, outcome);
  };
  return Run(v1::CAUSE_UPDATE_NETWORK, request, call, {solve, render, keep});
}

void Solver::SwitchNetwork(const Renumbering& renumbering, Outcome& outcome) {
  const auto renumber = [&](stored::Receipt& receipt) {
    const Change old = DecodeEdits(receipt);
    receipt.clear_waveband_paths();
    receipt.clear_lightpaths();
    if (Change change = old; renumbering.Apply(change)) return AddEdits(change, receipt);
    // Only the old network can still name its links.
    const bool placed = old.lightpaths.front().after.has_value();
    AppendReply({{.cause = placed ? v1::CAUSE_COMPUTE_LIGHTPATH : v1::CAUSE_RELEASE,
                  .network = state_.shared_network(),
                  .epoch = epoch(),
                  .revision = receipt.revision(),
                  .change = old}},
                *receipt.mutable_reply());
  };
  if (renumbering.removes_any()) outcome.reissued_receipts = receipts_.Reissue(renumber);
  state_.Apply(outcome.change, IdSource(state_.ids()));
  provisioner_ = Provisioner(state_);
  Obey(*reins_);
}

absl::StatusOr<Adoption> Solver::Resolve(
    const v1::AdoptLightpathsRequest& request,
    std::vector<std::optional<LightpathId>>& already_lit) const {
  const Network& network = state_.network();
  Adoption adoption;
  for (const v1::WavebandPath& message : request.waveband_paths()) {
    absl::StatusOr<Adoption::Path> path = ToAdoption(network, message);
    BANDWAY_RETURN_IF_ERROR(
        WithContext(path.status(), absl::StrCat("waveband_paths[", adoption.paths.size(), "]")));
    adoption.paths.push_back(*std::move(path));
  }
  for (const v1::Lightpath& message : request.lightpaths()) {
    std::string title = absl::StrCat("lightpaths[", already_lit.size(), "]");
    if (!message.id().empty()) absl::StrAppend(&title, " ", Quote(message.id()));
    absl::StatusOr<Adoption::Entry> entry = ToAdoption(state_, message);
    BANDWAY_RETURN_IF_ERROR(WithContext(entry.status(), title));
    if (const absl::StatusOr<const Lightpath*> lit = FindLightpath(message.id()); lit.ok()) {
      if (!Describes(*entry, **lit)) {
        return absl::FailedPreconditionError(title + ": a different lightpath is lit with that id");
      }
      already_lit.emplace_back((*lit)->id);
      continue;
    }
    already_lit.emplace_back();
    entry->title = std::move(title);
    adoption.entries.push_back(*std::move(entry));
  }
  return adoption;
}

WriteResult Solver::Write(const v1::AdoptLightpathsRequest& request, Call& call) {
  v1::AdoptLightpathsResponse reply;
  const auto solve = [&](Transaction& transaction, Outcome&) {
    std::vector<std::optional<LightpathId>> already_lit;
    BANDWAY_ASSIGN_OR_RETURN(Adoption adoption, Resolve(request, already_lit));
    BANDWAY_ASSIGN_OR_RETURN(const std::vector<LightpathId> ids,
                             Adopt(std::move(adoption), transaction));
    auto next = ids.begin();
    for (const std::optional<LightpathId>& id : already_lit) {
      reply.add_lightpath_ids((id ? *id : *next++).ToString());
    }
    return absl::OkStatus();
  };
  const auto render = [&](Outcome& outcome) { outcome.reply = Render(outcome, reply); };
  return Run(v1::CAUSE_ADOPT_LIGHTPATHS, request, call, {solve, render});
}

}  // namespace bandway
