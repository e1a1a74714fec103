// The names and units of a link's length, as columns and attributes give them.
#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/columns.h"
#include "core/readers/report.h"

namespace bandway {

// Whether CanonicalKey `key` is such as "length", "fibredistanceinmiles" or "km".
bool NamesLength(absl::string_view key);

// Whether it is such as "lengthunit".
bool NamesLengthUnit(absl::string_view key);

// The kilometres in the unit that the `name` of a length states, as "length_m" does.
std::optional<double> UnitInName(absl::string_view name);

struct UnitWord {
  std::string word;
  double kilometres;
};

// The first unit that a `title` names, as in "Distances (miles)".
std::optional<UnitWord> UnitInTitle(absl::string_view title);

// The kilometres in `unit`. Nothing if it is missing, and an error if it is unknown.
absl::StatusOr<std::optional<double>> ReadLengthUnit(absl::string_view unit, int line,
                                                     const Report& report);

// Removes an entry such as unit=m, which names no column but the unit itself, and gives the
// kilometres in it.
std::optional<double> TakeGivenUnit(ColumnNames& columns);

// The error for an entry for the unit that changes nothing.
absl::Status UnitDoesNotApply(const Report& report);

// The kilometres in `unit`, or else 1, which is then noted as an assumption.
double OrKilometres(std::optional<double> unit, Report& report);

}  // namespace bandway
