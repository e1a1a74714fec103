#include "core/readers/columns.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

absl::StatusOr<Field> FindField(absl::string_view word, std::span<const Field> fields) {
  std::vector<absl::string_view> names;
  for (const Field field : fields) {
    if (CanonicalKey(FieldName(field)) == CanonicalKey(word)) return field;
    names.push_back(FieldName(field));
  }
  return absl::InvalidArgumentError(
      absl::StrCat(Quote(Trim(word)), " is not one of ", absl::StrJoin(names, ", ")));
}

absl::Status CheckEntry(const ColumnName& entry, std::span<const ColumnName> earlier) {
  if (entry.name.empty()) {
    return absl::InvalidArgumentError(absl::StrCat(entry.ToString(), " needs a name"));
  }
  for (const ColumnName& other : earlier) {
    if (other.name != entry.name && (other.field != entry.field || entry.field == Field::kSrlgs)) {
      continue;
    }
    return absl::InvalidArgumentError(absl::StrCat("give only one of ", Quote(other.ToString()),
                                                   " and ", Quote(entry.ToString())));
  }
  return absl::OkStatus();
}

}  // namespace

bool IsOfNodes(Field field) { return field >= Field::kNodeName && field <= Field::kConverters; }

absl::string_view FieldName(Field field) {
  switch (field) {
    case Field::kSource:
      return "source";
    case Field::kDestination:
      return "destination";
    case Field::kName:
      return "name";
    case Field::kLength:
      return "length";
    case Field::kUnit:
      return "unit";
    case Field::kSrlgs:
      return "srlgs";
    case Field::kUnavailableWavelengths:
      return "unavailable_wavelengths";
    case Field::kNodeName:
      return "node_name";
    case Field::kLatitude:
      return "latitude";
    case Field::kLongitude:
      return "longitude";
    case Field::kConverters:
      return "converters";
    case Field::kCount:
      return "count";
    case Field::kVolume:
      return "volume";
    case Field::kLabel:
      return "label";
    case Field::kBidirectional:
      return "bidirectional";
    case Field::kSymmetric:
      return "symmetric";
    case Field::kProtection:
      return "protection";
    case Field::kPriority:
      return "priority";
    case Field::kMode:
      return "mode";
  }
  return "";
}

std::string ColumnName::ToString() const { return absl::StrCat(FieldName(field), "=", name); }

bool ColumnName::Matches(absl::string_view column) const {
  if (column == name) return true;
  const std::string key = CanonicalKey(name);
  return !key.empty() && column.size() <= 8 * name.size() &&
         Fold(CanonicalKey(column)) == Fold(key);
}

absl::StatusOr<ColumnNames> ParseColumnNames(absl::string_view text,
                                             std::span<const Field> fields) {
  ColumnNames columns;
  for (const absl::string_view piece : absl::StrSplit(text, ',')) {
    const size_t equals = piece.find('=');
    if (equals != absl::string_view::npos) {
      BANDWAY_ASSIGN_OR_RETURN(const Field field, FindField(piece.substr(0, equals), fields));
      columns.push_back({field, std::string(piece.substr(equals + 1))});
    } else if (!columns.empty()) {
      absl::StrAppend(&columns.back().name, ",", piece);  // A name may hold a comma.
    } else {
      return absl::InvalidArgumentError(
          absl::StrCat(Quote(piece), " is not FIELD=NAME, such as source=Origin"));
    }
  }
  for (size_t i = 0; i < columns.size(); ++i) {
    columns[i].name = Compose(Trim(columns[i].name));
    BANDWAY_RETURN_IF_ERROR(CheckEntry(columns[i], std::span(columns).first(i)));
  }
  return columns;
}

}  // namespace bandway
