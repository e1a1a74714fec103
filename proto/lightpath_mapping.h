// The messages of lightpath.proto, to and from core types. Messages name nodes and links, and core
// types number them, so each direction needs the network.
#pragma once

#include <protozero/pbf_writer.hpp>
#include <vector>

#include "absl/status/statusor.h"
#include "bandway/v1/lightpath.pb.h"
#include "core/search/blocked.h"
#include "core/state/change.h"
#include "core/state/records.h"

namespace bandway {

using WireWriter = protozero::pbf_writer;
using Segments = google::protobuf::RepeatedPtrField<v1::Segment>;

// The one encoding of each: as a v1::WavebandPath, a v1::Lightpath and a v1::WavebandPathChange.
// A route is dozens of short names, so the replies that are made all the time build no message.
// ToProto() parses what these write.
void ToWire(const Network& network, const WavebandPath& path, WireWriter message);
void ToWire(const Network& network, const Lightpath& lightpath, WireWriter message);
void ToWire(const Network& network, const Edit<WavebandPath>& edit, WireWriter message);

void ToProto(const Network& network, const WavebandPath& path, v1::WavebandPath& message);
void ToProto(const Network& network, const Lightpath& lightpath, v1::Lightpath& message);
void ToProto(const Network& network, const Route& route, Segments& messages);
void ToProto(const Network& network, const Edit<WavebandPath>& edit,
             v1::WavebandPathChange& message);
void ToProto(const Network& network, const Edit<Lightpath>& edit, v1::LightpathChange& message);
void ToProto(const Network& network, const LinkEdit& edit, v1::LinkChange& message);
void ToProto(const Network& network, const Blocked& blocked, v1::Blocked& message);
void ToProto(const Totals& totals, v1::Totals& message);
v1::BlockReason ToProto(BlockReason reason);

// These refuse a message that contradicts itself or the network, such as a segment whose nodes are
// not those of its links. Whether the records are legal together is for CheckRules.
absl::StatusOr<WavebandPath> FromProto(const Network& network, const v1::WavebandPath& message);
absl::StatusOr<Lightpath> FromProto(const Network& network, const v1::Lightpath& message);
// The same for messages whose ids are somebody else's. The record gets none.
absl::StatusOr<Lightpath> FromProtoWithoutIds(const Network& network, const v1::Lightpath& message);
absl::StatusOr<Route> FromProtoWithoutIds(const Network& network, const Segments& messages);
absl::StatusOr<std::vector<ArcId>> ArcsFromProto(const Network& network,
                                                 const v1::WavebandPath& message);

}  // namespace bandway
