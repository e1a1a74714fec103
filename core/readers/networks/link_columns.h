// The columns of a list of links that has a header.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"
#include "core/readers/syntax/header.h"
#include "core/readers/syntax/table.h"

namespace bandway {

class LinkColumns {
 public:
  // Warns of the columns that have no use. `rows` are those below `header`, and `given_unit` is as
  // TakeGivenUnit gives it.
  static absl::StatusOr<LinkColumns> Choose(Header header, const Table& rows,
                                            std::optional<double> given_unit, Report& report);

  // Nothing if `row` is no link. Its ends are ids.
  absl::StatusOr<std::optional<DraftLink>> Read(const Row& row, Report& report) const;

 private:
  struct Length {
    size_t column;
    std::optional<size_t> unit_column;
    std::optional<double> unit;  // The kilometres in that of the whole column.
  };

  LinkColumns(Header header, const Table& rows) : header_(std::move(header)), rows_(rows) {}

  absl::Status ChooseLengths(std::optional<double> given_unit, Report& report);
  void FindMemberships(Report& report);
  void WarnOfUnread(Report& report) const;
  absl::StatusOr<std::optional<double>> ReadLength(const Row& row, const Length& length,
                                                   Report& report) const;

  Header header_;
  Table rows_;
  std::optional<size_t> name_;
  std::vector<Length> lengths_;  // A second one is that of the way back.
  std::vector<size_t> srlgs_;
  std::vector<size_t> memberships_;  // Each is one risk group, and marks its links.
  std::vector<size_t> unavailable_;
};

}  // namespace bandway
