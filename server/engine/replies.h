// Outcomes as the API's replies.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "bandway/v1/service.pb.h"
#include "core/state/circuit_changes.h"
#include "server/engine/outcome.h"

namespace bandway {

// Appends the reply to the write of `outcome`, in wire format.
void AppendReply(const Outcome& outcome, std::string& reply);

// Each adds the changes and the revision of `outcome` to what is particular to its call, and gives
// the reply in wire format.
std::string Render(const Outcome& outcome, v1::SetLinkStateResponse& reply);
std::string Render(std::span<const Outcome> earlier, const Outcome& outcome,
                   v1::RerouteResponse& reply);
std::string Render(const Outcome& outcome, v1::UpdateCircuitResponse& reply);
std::string Render(const Outcome& outcome, v1::UpdateNetworkResponse& reply);
std::string Render(const Outcome& outcome, v1::AdoptLightpathsResponse& reply);

// No less than the encoded size of the reply, worked out without making it.
size_t ReplyBytesAtMost(const Outcome& outcome);
// The same for one lightpath, and for one waveband path.
size_t BytesAtMost(const Network& network, const Lightpath& lightpath);
size_t BytesAtMost(const Network& network, const WavebandPath& path);

// Makes `circuits` and `more` the outcome's addendum, unless both are empty.
void Tell(std::span<const CircuitEdit> circuits, v1::WatchResponse more, Outcome& outcome);

}  // namespace bandway
