#pragma once

#include <string>
#include <vector>

#include "core/network/spec.h"

namespace bandway {

enum class IetfModel {
  kBase,                // RFC 8345 alone: nodes, termination points and links.
  kTrafficEngineering,  // With RFC 8795's coordinates and risk groups.
};

struct WrittenNetwork {
  std::string text;
  std::vector<std::string> warnings;  // Of what the format cannot hold.
};

// The JSON (RFC 7951) for a checked `spec`. Each link becomes two, one each way, between two
// termination points that are named after it.
WrittenNetwork WriteRfc8345(const NetworkSpec& spec, IetfModel model);

}  // namespace bandway
