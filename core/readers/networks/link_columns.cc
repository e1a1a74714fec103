#include "core/readers/networks/link_columns.h"

#include <algorithm>
#include <string>
#include <utility>

#include "core/base/status.h"
#include "core/readers/networks/arcs.h"
#include "core/readers/networks/lengths.h"
#include "core/readers/networks/risk_groups.h"
#include "core/readers/networks/wavelengths.h"
#include "core/readers/syntax/lists.h"
#include "core/readers/syntax/units.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {

absl::StatusOr<LinkColumns> LinkColumns::Choose(Header header, const Table& rows,
                                                std::optional<double> given_unit, Report& report) {
  LinkColumns columns(std::move(header), rows);
  Header& own = columns.header_;
  BANDWAY_RETURN_IF_ERROR(columns.ChooseLengths(given_unit, report));
  columns.srlgs_ = own.TakeAll(NamesSrlgs);
  for (const size_t column : own.Named(Field::kSrlgs)) columns.srlgs_.push_back(column);
  columns.FindMemberships(report);
  columns.unavailable_ = own.Named(Field::kUnavailableWavelengths);
  if (columns.unavailable_.empty()) columns.unavailable_ = own.TakeAll(NamesUnavailableWavelengths);
  for (const absl::string_view word : {"name", "linkname", "link", "linkid", "id"}) {
    const auto matches = [&](absl::string_view key) { return key == word; };
    BANDWAY_ASSIGN_OR_RETURN(const auto names, own.Take(Field::kName, matches, report));
    if (names.empty()) continue;
    columns.name_ = names.front();
    break;
  }
  columns.WarnOfUnread(report);
  return columns;
}

absl::Status LinkColumns::ChooseLengths(std::optional<double> given_unit, Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(const auto lengths, header_.Take(Field::kLength, NamesLength, report));
  std::vector<size_t> units;
  if (!lengths.empty()) {
    BANDWAY_ASSIGN_OR_RETURN(units, header_.Take(Field::kUnit, NamesLengthUnit, report));
    if (units.empty()) units = header_.TakeUnits(rows_, KilometresIn);
  }
  for (size_t i = 0; i < lengths.size(); ++i) {
    Length& length = lengths_.emplace_back(Length{lengths[i]});
    if (!units.empty()) length.unit_column = units[std::min(i, units.size() - 1)];
    length.unit = UnitInName(header_.row()[length.column]);
    if (given_unit && length.unit.value_or(*given_unit) != *given_unit) {
      return UnitDoesNotApply(report);
    }
    if (given_unit) length.unit = given_unit;
  }
  if (lengths.empty() && (given_unit || !header_.Named(Field::kUnit).empty())) {
    return UnitDoesNotApply(report);
  }
  if (lengths.size() > 1) {
    report.Assume("the second ", Quote(header_.row()[lengths[1]]), " is that of the way back");
  }
  return absl::OkStatus();
}

// Several columns that hold nothing but yes and no are groups themselves.
void LinkColumns::FindMemberships(Report& report) {
  if (srlgs_.size() < 2 || srlgs_.size() > kMaxSrlgsPerLink) return;
  std::vector<size_t> marks = srlgs_;
  Table rows = rows_;
  for (Row row; marks.size() == srlgs_.size() && rows.Next(row);) {
    std::erase_if(marks, [&](size_t column) {
      return !MeansMissing(row[column]) && !ParseYesOrNo(row[column]);
    });
  }
  if (marks.size() < srlgs_.size()) return;
  report.Assume("each column of risk groups is one group, and marks its links");
  memberships_ = std::exchange(srlgs_, {});
}

void LinkColumns::WarnOfUnread(Report& report) const {
  for (const size_t column : header_.Unread()) {
    const absl::string_view name = header_.row()[column];
    if (LooksLikeSrlgs(name)) {
      WarnOfUnusedSrlgs("column", name, header_.row().line, report);
    } else if (lengths_.empty() && (CanonicalKey(name) == "weight" || UnitInName(name))) {
      const std::string entry = absl::StrCat("length=", name);
      header_.WarnOfUnread(column,
                           absl::StrCat("if it is the length, give --columns ",
                                        CanonicalKey(name) == "weight" ? entry : Quote(entry)),
                           report);
    } else {
      header_.WarnOfUnread(column, "", report);
    }
  }
}

absl::StatusOr<std::optional<DraftLink>> LinkColumns::Read(const Row& row, Report& report) const {
  BANDWAY_ASSIGN_OR_RETURN(const bool is_link, header_.IsRecord(row, report));
  if (!is_link) return std::nullopt;
  // A row that describes the way back is no arc.
  DraftLink link = {row.line,
                    lengths_.size() > 1 ? LinkDirection::kBothWays : LinkDirection::kUnstated,
                    {.name = name_ ? CanonicalId(row[*name_]) : "",
                     .a = CanonicalId(row[header_.source()]),
                     .b = CanonicalId(row[header_.destination()])}};
  for (const Length& length : lengths_) {
    BANDWAY_ASSIGN_OR_RETURN(const std::optional<double> km, ReadLength(row, length, report));
    AddLengthOfWayBack(km, row.line, link, report);
  }
  // A row may be far shorter than the header.
  for (const size_t column : srlgs_) {
    if (column >= row.cells.size()) continue;
    BANDWAY_RETURN_IF_ERROR(ForEachItem(row[column], row.line, report, SrlgAdder(link)));
  }
  for (const size_t column : memberships_) {
    if (ParseYesOrNo(row[column]) == true)
      link.spec.srlgs.push_back(CanonicalId(header_.row()[column]));
  }
  for (const size_t column : unavailable_) {
    if (column >= row.cells.size()) break;
    BANDWAY_RETURN_IF_ERROR(
        ForEachItem(row[column], row.line, report, [&](absl::string_view item, bool) {
          return AddUnavailableWavelengths(item, row.line, link.spec, report);
        }));
  }
  return link;
}

absl::StatusOr<std::optional<double>> LinkColumns::ReadLength(const Row& row, const Length& length,
                                                              Report& report) const {
  if (MeansMissing(row[length.column])) return std::nullopt;
  BANDWAY_ASSIGN_OR_RETURN(const Measure measure, rows_.Measured(row[length.column], KilometresIn,
                                                                 "length", row.line, report));
  if (measure.unit) return measure.number * *measure.unit;
  if (!length.unit_column) return measure.number * OrKilometres(length.unit, report);
  const absl::string_view word = row[*length.unit_column];
  BANDWAY_ASSIGN_OR_RETURN(const auto unit, ReadLengthUnit(word, row.line, report));
  if (unit && length.unit && unit != length.unit) {
    return report.Error(row.line, "the unit ", Quote(word), " is not that of the column ",
                        Quote(header_.row()[length.column]));
  }
  if (!unit && !length.unit) {
    report.Warn("lengths without a unit", row.line, "this length has no unit; took kilometres");
  }
  return measure.number * unit.value_or(length.unit.value_or(1));
}

}  // namespace bandway
