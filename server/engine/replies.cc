#include "server/engine/replies.h"

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "proto/lightpath_mapping.h"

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

template <typename Reply>
void FillReply(const Outcome& outcome, Reply& reply) {
  for (const Edit<Lightpath>& edit : outcome.change.lightpaths) {
    ToProto(*outcome.network, edit.latest(), *reply.add_lightpaths());
  }
  for (const Edit<WavebandPath>& edit : outcome.change.waveband_paths) {
    ToProto(*outcome.network, edit, *reply.add_waveband_path_changes());
  }
  reply.set_epoch(outcome.epoch);
  reply.set_revision(outcome.revision);
}

// The ids that a dry run drew will go to other records, so nobody may see them.
void HideNewIds(v1::ComputeLightpathResponse& reply) {
  absl::flat_hash_map<std::string, std::string> stand_ins;
  for (v1::WavebandPathChange& change : *reply.mutable_waveband_path_changes()) {
    if (change.has_before()) continue;
    const std::string stand_in = absl::StrCat("new-", stand_ins.size() + 1);
    stand_ins[change.after().id()] = stand_in;
    change.mutable_after()->set_id(stand_in);
  }
  for (v1::Lightpath& lightpath : *reply.mutable_lightpaths()) {
    lightpath.clear_id();
    for (v1::Segment& segment : *lightpath.mutable_segments()) {
      const auto found = stand_ins.find(segment.waveband_path_id());
      if (found != stand_ins.end()) segment.set_waveband_path_id(found->second);
    }
  }
}

}  // namespace

void ToReply(const Outcome& outcome, v1::ComputeLightpathResponse& reply) {
  FillReply(outcome, reply);
  if (outcome.blocked) *reply.mutable_blocked() = *outcome.blocked;
  if (outcome.effect == Outcome::Effect::kDryRun) HideNewIds(reply);
}

void ToReply(const Outcome& outcome, v1::ReleaseResponse& reply) { FillReply(outcome, reply); }

size_t BytesAtMost(const Network& network, const Lightpath& lightpath) {
  size_t bytes = kRecordOverhead + lightpath.label.size() +
                 NameBytes(network, lightpath.source(network)) +
                 NameBytes(network, lightpath.destination(network));
  lightpath.route.ForEachSegment(
      [&](const Segment&, std::span<const ArcId> arcs) { bytes += WalkBytes(network, arcs); });
  return bytes;
}

size_t BytesAtMost(const Network& network, const WavebandPath& path) {
  return WalkBytes(network, path.arcs);
}

size_t ReplyBytesAtMost(const Outcome& outcome) {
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
