// Records straight to the wire format of lightpath.proto, for the replies that are made all the
// time. A route is dozens of short names, and building a message of them costs more than the
// search.
//
// Each parses to the same message as ToProto() makes, and is no longer.
#pragma once

#include <protozero/pbf_writer.hpp>

#include "core/state/change.h"
#include "core/state/records.h"

namespace bandway {

using WireWriter = protozero::pbf_writer;

// As a v1::Lightpath and a v1::WavebandPathChange.
void ToWire(const Network& network, const Lightpath& lightpath, WireWriter message);
void ToWire(const Network& network, const Edit<WavebandPath>& edit, WireWriter message);

}  // namespace bandway
