// Outcomes as the API's replies.
#pragma once

#include <cstddef>
#include <string>

#include "bandway/v1/service.pb.h"
#include "server/engine/outcome.h"

namespace bandway {

// Appends the reply to the write of `outcome`, in wire format.
void AppendReply(const Outcome& outcome, std::string& reply);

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
