// The words by which a table's header names the two ends of a link or demand.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "absl/strings/string_view.h"

namespace bandway {

// Such as "Source", "from" or "Node A".
std::optional<size_t> FindSourceColumn(std::span<const std::string> cells);
// Such as "Target", "dst" or "Node Z".
std::optional<size_t> FindDestinationColumn(std::span<const std::string> cells);

// Whether `cell` is one of those words that no node would be called.
bool SurelyNamesAnEnd(absl::string_view cell);

}  // namespace bandway
