// Outcomes as the API's replies.
#pragma once

#include <cstddef>
#include <string>

#include "bandway/v1/service.pb.h"
#include "server/engine/outcome.h"

namespace bandway {

void ToReply(const Outcome& outcome, v1::ComputeLightpathResponse& reply);
void ToReply(const Outcome& outcome, v1::ReleaseResponse& reply);
// For the other calls, whose outcomes hold their replies.
void ToReply(const Outcome& outcome, google::protobuf::Message& reply);

// Each adds the changes and the revision of `outcome` to what is particular to its call, and gives
// the reply in wire format.
std::string Render(const Outcome& outcome, v1::SetLinkStateResponse& reply);
std::string Render(const Outcome& outcome, v1::RerouteResponse& reply);
std::string Render(const Outcome& outcome, v1::UpdateNetworkResponse& reply);
std::string Render(const Outcome& outcome, v1::AdoptLightpathsResponse& reply);

// No less than the encoded size of the reply, worked out without making it.
size_t ReplyBytesAtMost(const Outcome& outcome);
// The same for one lightpath, and for one waveband path.
size_t BytesAtMost(const Network& network, const Lightpath& lightpath);
size_t BytesAtMost(const Network& network, const WavebandPath& path);

}  // namespace bandway
