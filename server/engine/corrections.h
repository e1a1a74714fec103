// What differs between the network that a store was made from and a new reading of its file.
#pragma once

#include <string>
#include <vector>

#include "core/network/spec.h"

namespace bandway {

struct Correction {
  std::string difference;
  std::string remedy;  // Mostly a command.
};

// What would turn `origin` into `read`, which MayBeRereading, less what has been changed since
// in the network `in_force`.
std::vector<Correction> ListCorrections(const NetworkSpec& origin, const NetworkSpec& read,
                                        const NetworkSpec& in_force);

}  // namespace bandway
