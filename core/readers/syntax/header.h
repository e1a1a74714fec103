// The header of a list whose rows each join two nodes, as lists of links and of demands do.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"
#include "core/readers/syntax/table.h"

namespace bandway {

class Header {
 public:
  // Looks for a row that names both ends, such as "source,destination" or "Node A;Node Z", and
  // moves `table` past it and any title above it. Gives nothing, and leaves `table`, if there is
  // none. A row for which `is_data(row, rest of the table)` holds is no header, whatever its words.
  static absl::StatusOr<std::optional<Header>> Find(
      Table& table, const std::function<bool(const Row&, Table)>& is_data, Report& report);

  const Row& row() const { return row_; }
  size_t source() const { return source_; }
  size_t destination() const { return destination_; }

  // The column, not yet taken, whose CanonicalKey `matches`. Two such columns are an error.
  absl::StatusOr<std::optional<size_t>> Take(absl::string_view what,
                                             const std::function<bool(absl::string_view)>& matches,
                                             const Report& report);
  // The columns that have a name and that nothing has taken.
  std::vector<size_t> Unread() const;
  void WarnOfUnread(Report& report) const;

  // Whether `row` is the header again, as in files that were joined.
  bool Repeats(const Row& row) const;
  // An error if `row` lacks an end, or has a cell beyond the header's.
  absl::Status Check(const Row& row, const Report& report) const;

 private:
  explicit Header(const Row& row) : row_(row), taken_(row.cells.size()) {}

  Row row_;
  std::vector<bool> taken_;
  size_t source_ = 0;
  size_t destination_ = 0;
};

// Notes that `row` was passed over as a title.
void NoteTitle(const Row& row, Report& report);

}  // namespace bandway
