// The units of lengths and of rates, whatever their case and punctuation.
#pragma once

#include <optional>

#include "absl/strings/string_view.h"

namespace bandway {

struct Quantity {
  absl::string_view number;
  absl::string_view unit;  // Empty if there is none.
};

// Parts "12.5 km" or "100Gb/s" after the last digit. Neither part is checked.
Quantity SplitUnit(absl::string_view text);

using UnitScale = std::optional<double> (*)(absl::string_view unit);  // One of the next two.

// For "km", "m", "miles" or "ft".
std::optional<double> KilometresIn(absl::string_view unit);

// The Gb/s in "G", "Mbps", "Tbit/s" or "GbE".
std::optional<double> GigabitsIn(absl::string_view unit);

// The last word in the name of a column, where its unit would be: "km" in "Distância (km)".
absl::string_view LastWord(absl::string_view name);

// Whether CanonicalKey `key` is "unit" or the like, which leaves open what it is the unit of.
bool NamesAnyUnit(absl::string_view key);

// What CanonicalKey `key` names the unit of: "length" for "lengthunits" or "unitoflength".
std::optional<absl::string_view> MeasuredBy(absl::string_view key);

}  // namespace bandway
