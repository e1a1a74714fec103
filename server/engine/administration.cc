// The solver's calls that work on the whole state: UpdateNetwork and AdoptLightpaths.
#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/text/unicode.h"
#include "proto/lightpath_mapping.h"
#include "proto/maintenance_mapping.h"
#include "server/engine/replies.h"
#include "server/engine/solver.h"

namespace bandway {
namespace {

// The noise of each segment of the route and the home of `lightpath`.
std::vector<Noise> NoisesOf(const Network& network, const Lightpath& lightpath) {
  std::vector<Noise> noises;
  if (!network.signal()) return noises;
  for (const Route* route : {&lightpath.route, &*lightpath.home}) {
    route->ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
      noises.push_back(network.NoiseOf(arcs));
    });
  }
  return noises;
}

// Tells whether a lightpath has the same length and signal on an updated network.
class SameFigures {
 public:
  SameFigures(const Network& before, const Network& after)
      : before_(before), after_(after), same_signal_(before.spec().signal == after.spec().signal) {}

  bool operator()(const Lightpath& old, const Lightpath& now) const {
    return same_signal_ && before_.Length(old.route.arcs) == after_.Length(now.route.arcs) &&
           NoisesOf(before_, old) == NoisesOf(after_, now);
  }

 private:
  const Network& before_;
  const Network& after_;
  bool same_signal_;
};

// The lightpaths that users see otherwise in `after`, which has the same ones.
v1::WatchResponse CorrectedLightpaths(const State& before, const Snapshot& after) {
  const SameFigures same_figures(before.network(), *after.network);
  v1::WatchResponse told;
  for (const Lightpath& now : after.lightpaths) {
    const Lightpath& old = *before.lightpaths().Find(now.id);
    if (old.home.empty() != now.home.empty()) told.add_homeless_lightpath_ids(now.id.ToString());
    if (old.violations == now.violations && same_figures(old, now)) continue;
    v1::LightpathChange& change = *told.add_lightpath_changes();
    ToProto(before.network(), old, *change.mutable_before());
    ToProto(*after.network, now, *change.mutable_after());
  }
  return told;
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
  // A client of the first release knows none of these.
  if (described.priority == 0) described.priority = lit.priority;
  if (!described.pinned) described.pinned = lit.pinned;
  if (described.violations.empty()) described.violations = lit.violations;
  if (described.home.empty()) described.home = lit.home;
  return described == lit;
}

}  // namespace

WriteResult Solver::Write(const v1::UpdateNetworkRequest& request, Call& call) {
  std::optional<Renumbering> renumbering;
  const auto solve = [&](Transaction&, Outcome& outcome) {
    BANDWAY_ASSIGN_OR_RETURN(UpdatedState updated,
                             UpdateNetwork(state_.ToSnapshot(), FromProto(request.update())));
    BANDWAY_RETURN_IF_ERROR(CheckSize(updated.snapshot.network->spec()));
    BANDWAY_RETURN_IF_ERROR(
        WithContext(CheckPolicy(*updated.snapshot.network, policy_), "the daemon's --policy"));
    v1::WatchResponse corrected = CorrectedLightpaths(state_, updated.snapshot);
    if (updated.snapshot.network->spec() == state_.network().spec() &&
        updated.snapshot.link_states == state_.link_states() && corrected.ByteSizeLong() == 0) {
      return absl::OkStatus();
    }
    Tell(updated.circuits, std::move(corrected), outcome);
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
  const SameFigures same_figures(state_.network(), *outcome.network);
  const auto renumber = [&](stored::Receipt& receipt) {
    const Change old = DecodeEdits(receipt);
    receipt.clear_waveband_paths();
    receipt.clear_lightpaths();
    Change change = old;
    const auto latest = &Edit<Lightpath>::latest;
    if (renumbering.Apply(change) &&
        std::ranges::equal(old.lightpaths, change.lightpaths, same_figures, latest, latest)) {
      return AddEdits(change, receipt);
    }
    // Only the old network can still tell of its links as the first reply did.
    const bool placed = old.lightpaths.front().after.has_value();
    AppendReply({{.cause = placed ? v1::CAUSE_COMPUTE_LIGHTPATH : v1::CAUSE_RELEASE,
                  .network = state_.shared_network(),
                  .epoch = epoch(),
                  .revision = receipt.revision(),
                  .change = old}},
                *receipt.mutable_reply());
  };
  const v1::NetworkUpdate& update = *outcome.network_update;
  const auto alters_figures = [](const v1::LinkCorrection& link) {
    return link.has_length_km() || link.has_gsnr_ab_db() || link.has_gsnr_ba_db();
  };
  if (renumbering.removes_any() || update.has_set_signal() ||
      std::ranges::any_of(update.set_links(), alters_figures)) {
    outcome.reissued_receipts = receipts_.Reissue(renumber);
  }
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
