#include "server/engine/replies.h"

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/base/status.h"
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
  template <typename Changes>
  explicit StandIns(Changes& waveband_path_changes) {
    for (v1::WavebandPathChange& change : waveband_path_changes) {
      if (!change.has_before()) Replace(*change.mutable_after()->mutable_id(), "new-", paths_);
    }
  }

  void HideInSegments(v1::Lightpath& lightpath) const {
    for (v1::Segment& segment : *lightpath.mutable_segments()) {
      const auto found = paths_.find(segment.waveband_path_id());
      if (found != paths_.end()) segment.set_waveband_path_id(found->second);
    }
  }
  void HideAll(v1::Lightpath& lightpath) {
    HideInSegments(lightpath);
    lightpath.clear_id();
    if (!lightpath.group_id().empty())
      Replace(*lightpath.mutable_group_id(), "new-group-", groups_);
  }

 private:
  using Map = absl::flat_hash_map<std::string, std::string>;

  static void Replace(std::string& id, const char* prefix, Map& map) {
    id = map.emplace(id, absl::StrCat(prefix, map.size() + 1)).first->second;
  }

  Map paths_;
  Map groups_;
};

template <typename Reply>
void AddRevision(const Outcome& outcome, Reply& reply) {
  reply.set_epoch(outcome.epoch);
  reply.set_revision(outcome.revision);
}

// A reply lists either the lightpaths that came or went, or each one's before and after.
template <typename Reply>
void AddChanges(const Outcome& outcome, Reply& reply) {
  constexpr bool kListsChanges = requires { reply.lightpath_changes(); };
  for (const Edit<Lightpath>& edit : outcome.change.lightpaths) {
    if constexpr (kListsChanges) {
      ToProto(*outcome.network, edit, *reply.add_lightpath_changes());
    } else {
      ToProto(*outcome.network, edit.latest(), *reply.add_lightpaths());
    }
  }
  for (const Edit<WavebandPath>& edit : outcome.change.waveband_paths) {
    ToProto(*outcome.network, edit, *reply.add_waveband_path_changes());
  }
  AddRevision(outcome, reply);
  if (outcome.effect != Outcome::Effect::kDryRun) return;
  StandIns stand_ins(*reply.mutable_waveband_path_changes());
  if constexpr (kListsChanges) {
    for (auto& change : *reply.mutable_lightpath_changes()) {
      stand_ins.HideInSegments(*change.mutable_after());
    }
  } else if (outcome.cause != v1::CAUSE_RELEASE) {
    for (v1::Lightpath& lightpath : *reply.mutable_lightpaths()) stand_ins.HideAll(lightpath);
  }
}

template <typename List>
void CutTo(int size, List* list) {
  if (list->size() > size) list->DeleteSubrange(size, list->size() - size);
}

void Abridge(v1::SetLinkStateResponse& reply) {
  constexpr int kMostIds = 20'000;
  constexpr int kMostLinks = 1'000;
  reply.set_abridged(true);
  reply.clear_lightpath_changes();
  reply.clear_waveband_path_changes();
  CutTo(kMostLinks, reply.mutable_link_changes());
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
  if (outcome.effect == Outcome::Effect::kDryRun) {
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

std::string Render(const Outcome& outcome, v1::RerouteResponse& reply) {
  AddChanges(outcome, reply);
  return reply.SerializeAsString();
}

std::string Render(const Outcome& outcome, v1::UpdateNetworkResponse& reply) {
  ToProto(outcome.network->spec(), *reply.mutable_network());
  AddRevision(outcome, reply);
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

size_t BytesAtMost(const Network& network, const Lightpath& lightpath) {
  size_t bytes = kRecordOverhead + lightpath.label.size() +
                 NameBytes(network, lightpath.source(network)) +
                 NameBytes(network, lightpath.destination(network));
  if (!lightpath.constraints.empty()) bytes += ConstraintBytes(*lightpath.constraints);
  if (lightpath.membership.group.valid()) bytes += kRecordOverhead;
  lightpath.route.ForEachSegment(
      [&](const Segment&, std::span<const ArcId> arcs) { bytes += WalkBytes(network, arcs); });
  return bytes;
}

size_t BytesAtMost(const Network& network, const WavebandPath& path) {
  return WalkBytes(network, path.arcs);
}

size_t ReplyBytesAtMost(const Outcome& outcome) {
  if (outcome.reply) return outcome.reply->size();
  size_t bytes = kRecordOverhead + (outcome.blocked ? outcome.blocked->ByteSizeLong() : 0);
  for (const Edit<Lightpath>& edit : outcome.change.lightpaths) {
    bytes += BytesAtMost(*outcome.network, edit.latest());
  }
  for (const Edit<WavebandPath>& edit : outcome.change.waveband_paths) {
    if (edit.before) bytes += BytesAtMost(*outcome.network, *edit.before);
    if (edit.after) bytes += BytesAtMost(*outcome.network, *edit.after);
  }
  return bytes;
}

}  // namespace bandway
