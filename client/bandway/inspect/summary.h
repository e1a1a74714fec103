// What `bandway inspect` prints about a network, and about its demands if some were given.
#pragma once

#include <optional>
#include <string>

#include "core/readers/demands.h"
#include "core/readers/load_network.h"

namespace bandway {

std::string SummaryText(const LoadedNetwork& loaded, const std::optional<LoadedDemands>& demands);

// Its keys are the same for every file.
std::string SummaryJson(const LoadedNetwork& loaded, const std::optional<LoadedDemands>& demands);

}  // namespace bandway
