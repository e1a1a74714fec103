// The wavelengths that a link cannot carry.
#pragma once

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/network/spec.h"
#include "core/readers/report.h"

namespace bandway {

// Whether CanonicalKey `key` is such as "unavailablewavelengths" or "blockedwavelengths".
bool NamesUnavailableWavelengths(absl::string_view key);

// Adds an item of ForEachItem: numbers and ranges, such as "3 16-19". A range includes both ends.
absl::Status AddUnavailableWavelengths(absl::string_view item, int line, LinkSpec& link,
                                       const Report& report);

}  // namespace bandway
