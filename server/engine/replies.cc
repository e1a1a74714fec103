#include "server/engine/replies.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "proto/circuit_mapping.h"
#include "proto/lightpath_mapping.h"
#include "proto/network_mapping.h"
#include "server/engine/limits.h"

namespace bandway {
namespace {

// Covers the tag and length of one string.
constexpr size_t kStringOverhead = 3;
// Covers the id, numbers and framing of one record or segment, or the counters of one reply.
constexpr size_t kRecordOverhead = 80;

size_t NameBytes(const Network& network, NodeId node) {
  return network.node(node).name.size() + kStringOverhead;
}

size_t WalkBytes(const Network& network, std::span<const ArcId> arcs) {
  size_t bytes = kRecordOverhead + NameBytes(network, network.tail(arcs.front()));
  for (const ArcId arc : arcs) {
    bytes += network.link(LinkOf(arc)).name.size() + kStringOverhead +
             NameBytes(network, network.head(arc));
  }
  return bytes;
}

size_t ConstraintBytes(const Constraints& constraints) {
  size_t bytes = kRecordOverhead * (1 + constraints.diverse_from.size());
  for (const auto* names : {&constraints.exclude_nodes, &constraints.exclude_links,
                            &constraints.exclude_srlgs, &constraints.via_nodes}) {
    for (const std::string& name : *names) bytes += name.size() + kStringOverhead;
  }
  return bytes;
}

// The ids that a dry run drew will go to other records, so nobody may see them.
class StandIns {
 public:
  // Comes before the lightpaths of the same revision.
  void Hide(v1::WavebandPathChange& change) {
    if (!change.has_before()) return Replace(*change.mutable_after()->mutable_id(), "new-", paths_);
    HidePath(*change.mutable_before()->mutable_id());
    if (change.has_after()) HidePath(*change.mutable_after()->mutable_id());
  }
  void Hide(v1::LightpathChange& change) const {
    if (change.has_before()) HideInSegments(*change.mutable_before());
    if (change.has_after()) HideInSegments(*change.mutable_after());
    if (!change.has_before()) change.mutable_after()->clear_id();
  }
  void HidePlaced(google::protobuf::RepeatedPtrField<v1::Lightpath>& lightpaths) {
    Map ids;
    for (v1::Lightpath& lightpath : lightpaths) {
      HideInSegments(lightpath);
      Replace(*lightpath.mutable_id(), "new-lightpath-", ids);
      lightpath.clear_id();
      if (!lightpath.group_id().empty())
        Replace(*lightpath.mutable_group_id(), "new-group-", groups_);
    }
    for (v1::Lightpath& lightpath : lightpaths) {
      if (!lightpath.has_constraints()) continue;
      for (v1::Diversity& diversity : *lightpath.mutable_constraints()->mutable_diverse_from()) {
        const auto found = ids.find(diversity.lightpath_id());
        if (found == ids.end()) continue;
        diversity.set_lightpath_id(found->second);
        for (v1::Violation& violation : *lightpath.mutable_violations()) {
          absl::StrReplaceAll({{found->first, found->second}}, violation.mutable_message());
        }
      }
    }
  }

 private:
  using Map = absl::flat_hash_map<std::string, std::string>;

  static void Replace(std::string& id, const char* prefix, Map& map) {
    id = map.emplace(id, absl::StrCat(prefix, map.size() + 1)).first->second;
  }
  void HidePath(std::string& id) const {
    if (const auto found = paths_.find(id); found != paths_.end()) id = found->second;
  }
  void HideInSegments(v1::Lightpath& lightpath) const {
    for (v1::Segment& segment : *lightpath.mutable_segments()) {
      HidePath(*segment.mutable_waveband_path_id());
    }
  }

  Map paths_;
  Map groups_;
};

// A release may also alter the records of lightpaths that stay.
bool CameOrWent(const Edit<Lightpath>& edit) { return !edit.before || !edit.after; }

template <typename Reply>
void AddRevision(const Outcome& outcome, Reply& reply) {
  reply.set_epoch(outcome.epoch);
  reply.set_revision(outcome.revision);
}

// A reply lists either the lightpaths that came or went, or each one's before and after.
template <typename Reply>
void AddChanges(const Outcome& outcome, Reply& reply, StandIns& stand_ins) {
  constexpr bool kListsChanges = requires { reply.lightpath_changes(); };
  for (const Edit<Lightpath>& edit : outcome.change.lightpaths) {
    if constexpr (kListsChanges) {
      ToProto(*outcome.network, edit, *reply.add_lightpath_changes());
    } else if (CameOrWent(edit)) {
      ToProto(*outcome.network, edit.latest(), *reply.add_lightpaths());
    } else if constexpr (requires { reply.relisted(); }) {
      ToProto(*outcome.network, edit, *reply.add_relisted());
    }
  }
  for (const Edit<WavebandPath>& edit : outcome.change.waveband_paths) {
    ToProto(*outcome.network, edit, *reply.add_waveband_path_changes());
  }
  AddRevision(outcome, reply);
  if (outcome.effect != Outcome::Effect::kDryRun) return;
  for (auto& change : *reply.mutable_waveband_path_changes()) stand_ins.Hide(change);
  if constexpr (kListsChanges) {
    for (auto& change : *reply.mutable_lightpath_changes()) stand_ins.Hide(change);
  } else if (outcome.cause != v1::CAUSE_RELEASE) {
    stand_ins.HidePlaced(*reply.mutable_lightpaths());
  }
}

template <typename Reply>
void AddChanges(const Outcome& outcome, Reply& reply) {
  StandIns stand_ins;
  AddChanges(outcome, reply, stand_ins);
}

// So many fit in a reply, whatever their labels.
constexpr int kMostCircuits = 1'000;

template <typename List>
void CutTo(int size, List* list) {
  if (list->size() > size) list->DeleteSubrange(size, list->size() - size);
}

void Shorten(v1::CircuitChange& circuit) {
  for (v1::Violation& violation : *circuit.mutable_violations()) violation.clear_message();
}

void Abridge(v1::SetLinkStateResponse& reply) {
  constexpr int kMostIds = 20'000;
  constexpr int kMostLinks = 1'000;
  reply.set_abridged(true);
  reply.clear_lightpath_changes();
  reply.clear_waveband_path_changes();
  CutTo(kMostLinks, reply.mutable_link_changes());
  CutTo(kMostCircuits, reply.mutable_circuits());
  for (v1::CircuitChange& circuit : *reply.mutable_circuits()) Shorten(circuit);
  CutTo(kMostIds, reply.mutable_hit_lightpath_ids());
  CutTo(kMostIds, reply.mutable_restored_lightpath_ids());
  CutTo(kMostIds, reply.mutable_unrestored());
  for (v1::Unrestored& unrestored : *reply.mutable_unrestored()) {
    v1::Blocked brief;
    brief.set_reason(unrestored.blocked().reason());
    *unrestored.mutable_blocked() = std::move(brief);
  }
}

// For the Reply to a compute or a release, of which there are too many to make messages first.
template <typename Reply>
void AppendChanges(const Outcome& outcome, std::string& wire) {
  if (outcome.effect == Outcome::Effect::kDryRun ||
      !std::ranges::all_of(outcome.change.lightpaths, CameOrWent)) {
    Reply reply;
    AddChanges(outcome, reply);
    reply.AppendToString(&wire);
    return;
  }
  WireWriter reply(wire);
  for (const Edit<Lightpath>& edit : outcome.change.lightpaths) {
    ToWire(*outcome.network, edit.latest(), {reply, Reply::kLightpathsFieldNumber});
  }
  for (const Edit<WavebandPath>& edit : outcome.change.waveband_paths) {
    ToWire(*outcome.network, edit, {reply, Reply::kWavebandPathChangesFieldNumber});
  }
  reply.add_uint64(Reply::kEpochFieldNumber, outcome.epoch);
  reply.add_uint64(Reply::kRevisionFieldNumber, outcome.revision);
}

}  // namespace

void AppendReply(const Outcome& outcome, std::string& reply) {
  using Computed = v1::ComputeLightpathResponse;
  if (outcome.reply) {
    reply += *outcome.reply;
  } else if (outcome.cause == v1::CAUSE_RELEASE) {
    AppendChanges<v1::ReleaseResponse>(outcome, reply);
  } else {
    AppendChanges<Computed>(outcome, reply);
    if (!outcome.blocked) return;
    WireWriter(reply).add_message(Computed::kBlockedFieldNumber,
                                  outcome.blocked->SerializeAsString());
  }
}

std::string Render(const Outcome& outcome, v1::SetLinkStateResponse& reply) {
  for (const LinkEdit& edit : outcome.change.links) {
    ToProto(*outcome.network, edit, *reply.add_link_changes());
  }
  AddChanges(outcome, reply);
  if (reply.ByteSizeLong() > kMaxMessageBytes) Abridge(reply);
  return reply.SerializeAsString();
}

std::string Render(std::span<const Outcome> earlier, const Outcome& outcome,
                   v1::RerouteResponse& reply) {
  StandIns stand_ins;
  const auto add = [&](const Outcome& step, v1::RerouteResponse& message) {
    message.set_moved(!step.change.empty());
    AddChanges(step, message, stand_ins);
  };
  for (const Outcome& step : earlier) add(step, *reply.add_earlier_steps());
  add(outcome, reply);
  return reply.SerializeAsString();
}

std::string Render(const Outcome& outcome, v1::UpdateCircuitResponse& reply) {
  AddChanges(outcome, reply);
  for (const Edit<Lightpath>& edit : outcome.change.lightpaths) {
    if (edit.before || outcome.effect != Outcome::Effect::kDryRun) continue;
    std::ranges::replace(*reply.mutable_circuit()->mutable_lightpath_ids(),
                         edit.after->id.ToString(), "");
  }
  return reply.SerializeAsString();
}

std::string Render(const Outcome& outcome, v1::UpdateNetworkResponse& reply) {
  ToProto(outcome.network->spec(), *reply.mutable_network());
  AddRevision(outcome, reply);
  if (outcome.addendum) *reply.mutable_circuits() = outcome.addendum->circuits();
  reply.set_abridged(reply.circuits_size() > kMostCircuits);
  CutTo(kMostCircuits, reply.mutable_circuits());
  if (reply.ByteSizeLong() > kMaxMessageBytes) {
    for (v1::CircuitChange& circuit : *reply.mutable_circuits()) Shorten(circuit);
  }
  return reply.SerializeAsString();
}

std::string Render(const Outcome& outcome, v1::AdoptLightpathsResponse& reply) {
  AddChanges(outcome, reply);
  if (outcome.effect == Outcome::Effect::kDryRun) reply.clear_lightpath_ids();
  if (reply.ByteSizeLong() > kMaxMessageBytes) {
    reply.set_abridged(true);
    reply.clear_lightpaths();
    reply.clear_waveband_path_changes();
  }
  return reply.SerializeAsString();
}

void Tell(std::span<const CircuitEdit> circuits, v1::WatchResponse more, Outcome& outcome) {
  for (const CircuitEdit& circuit : circuits) ToProto(circuit, *more.add_circuits());
  if (circuits.empty() && more.lightpath_changes().empty() && more.homeless_lightpath_ids().empty())
    return;
  outcome.addendum = std::make_shared<const v1::WatchResponse>(std::move(more));
}

size_t BytesAtMost(const Network& network, const Lightpath& lightpath) {
  size_t bytes = kRecordOverhead + lightpath.label.size() +
                 NameBytes(network, lightpath.source(network)) +
                 NameBytes(network, lightpath.destination(network));
  if (!lightpath.constraints.empty()) bytes += ConstraintBytes(*lightpath.constraints);
  if (lightpath.membership.group.valid() || lightpath.priority != 0) bytes += kRecordOverhead;
  if (network.signal()) bytes += network.name_of(lightpath.mode).size() + 2 * kStringOverhead;
  for (const Violation& it : *lightpath.violations) bytes += kRecordOverhead + it.message.size();
  constexpr size_t kSignalBytes = 18;  // Two numbers with their tags.
  for (const Route* route : {&lightpath.route, &*lightpath.home}) {
    if (network.signal()) bytes += route->segments.size() * kSignalBytes;
    route->ForEachSegment(
        [&](const Segment&, std::span<const ArcId> arcs) { bytes += WalkBytes(network, arcs); });
  }
  return bytes;
}

size_t BytesAtMost(const Network& network, const WavebandPath& path) {
  return WalkBytes(network, path.arcs);
}

size_t ReplyBytesAtMost(const Outcome& outcome) {
  if (outcome.reply) return outcome.reply->size();
  size_t bytes = kRecordOverhead + (outcome.blocked ? outcome.blocked->ByteSizeLong() : 0);
  for (const Edit<Lightpath>& edit : outcome.change.lightpaths) {
    if (edit.before) bytes += BytesAtMost(*outcome.network, *edit.before);
    if (edit.after) bytes += BytesAtMost(*outcome.network, *edit.after);
  }
  for (const Edit<WavebandPath>& edit : outcome.change.waveband_paths) {
    if (edit.before) bytes += BytesAtMost(*outcome.network, *edit.before);
    if (edit.after) bytes += BytesAtMost(*outcome.network, *edit.after);
  }
  return bytes;
}

}  // namespace bandway
