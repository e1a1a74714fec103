// The user's word on what a file's columns or attributes hold, where their names do not tell.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace bandway {

// What a column or an attribute holds.
enum class Field {
  kSource,
  kDestination,
  kName,  // Of a link.
  kLength,
  kUnit,  // Of the length, or of a demand's volume.
  kSrlgs,
  kUnavailableWavelengths,
  kNodeName,
  kLatitude,
  kLongitude,
  kConverters,
  kCount,
  kVolume,
  kLabel,
  kBidirectional,
  kSymmetric,
  kProtection,
  kPriority,
  kMode,
};

inline constexpr Field kNetworkFields[] = {Field::kSource,
                                           Field::kDestination,
                                           Field::kName,
                                           Field::kLength,
                                           Field::kUnit,
                                           Field::kSrlgs,
                                           Field::kUnavailableWavelengths,
                                           Field::kNodeName,
                                           Field::kLatitude,
                                           Field::kLongitude,
                                           Field::kConverters};
inline constexpr Field kDemandFields[] = {
    Field::kSource,     Field::kDestination, Field::kCount,         Field::kVolume,
    Field::kUnit,       Field::kLabel,       Field::kBidirectional, Field::kSymmetric,
    Field::kProtection, Field::kPriority,    Field::kMode};

// Whether it is a fact of a node, and not of a link or a demand.
bool IsOfNodes(Field field);

// As a flag spells it: "source" or "node_name".
absl::string_view FieldName(Field field);

struct ColumnName {
  // As a flag spells it: "length=Distance".
  std::string ToString() const;

  // Case, accents, spaces and punctuation do not count.
  bool Matches(absl::string_view column) const;

  bool operator==(const ColumnName&) const = default;

  Field field;
  std::string name;
};

// A reader refuses an entry that it cannot follow. Only kSrlgs may have several.
using ColumnNames = std::vector<ColumnName>;

// From "source=Origin,length=Distance (km)", where each field must be one of `fields`.
absl::StatusOr<ColumnNames> ParseColumnNames(absl::string_view text, std::span<const Field> fields);

}  // namespace bandway
