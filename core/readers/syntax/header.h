// The header of a list whose rows each join two nodes, as lists of links and of demands do.
#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/columns.h"
#include "core/readers/report.h"
#include "core/readers/syntax/table.h"

namespace bandway {

// What the user has said of a table's columns, and the flag for saying it.
struct NamedColumns {
  absl::string_view flag;
  ColumnNames names;
};

class Header {
 public:
  using KeyTest = std::function<bool(absl::string_view)>;  // Takes a CanonicalKey.

  // Looks for a row that names both ends, such as "source,destination" or "Node A;Node Z", and
  // moves `table` past it and any title above it. Gives nothing, and leaves `table`, if there is
  // none. A row for which `is_data(row, rest of the table)` holds is no header, whatever its words.
  //
  // If any columns are `named`, the header is the row that has them all, and must be there.
  static absl::StatusOr<std::optional<Header>> Find(
      Table& table, const NamedColumns& named,
      const std::function<bool(const Row&, Table)>& is_data, Report& report);

  // The header that `row` is, if it names both ends.
  static std::optional<Header> Of(const Row& row);

  const Row& row() const { return row_; }
  size_t source() const { return source_; }
  size_t destination() const { return destination_; }

  // The columns that the user has named as `field`.
  std::vector<size_t> Named(Field field) const;
  // Those, or else the columns not yet taken that `match`. Several must have the same name, which
  // is how a sheet gives the way back.
  absl::StatusOr<std::vector<size_t>> Take(Field field, const KeyTest& match, const Report& report);
  // All the columns not yet taken that `match`.
  std::vector<size_t> TakeAll(const KeyTest& match);
  // The columns named "unit" or the like, if one of the `rows` has a unit there that `scale` knows.
  std::vector<size_t> TakeUnits(Table rows, UnitScale scale);
  // The first column of each name that nothing has taken.
  std::vector<size_t> Unread() const;
  void WarnOfUnread(size_t column, absl::string_view advice, Report& report) const;

  // Whether `row` is a record. The header again, as in files that were joined, is none, and nor is
  // a total. An error if it lacks an end, or has a cell beyond the header's.
  absl::StatusOr<bool> IsRecord(const Row& row, Report& report) const;

 private:
  explicit Header(const Row& row) : row_(row), taken_(row.cells.size()) {}

  static absl::StatusOr<std::optional<Header>> FindNamed(Table& table, const NamedColumns& named,
                                                         Report& report);
  // Takes the columns of `names`. Gives the first that is not there, or null.
  const ColumnName* TakeNamed(const ColumnNames& names);
  // Whether both are there.
  bool TakeEnds();
  absl::Status CheckEndsAreSingle(const Report& report) const;

  Row row_;
  std::vector<bool> taken_;
  std::vector<std::pair<Field, size_t>> named_;
  size_t source_ = 0;
  size_t destination_ = 0;
};

// Notes that `row` was passed over as a title.
void NoteTitle(const Row& row, Report& report);

// Such as `--columns "source=Origem,destination=Destino"`, if `row` may be a header that starts so.
std::string SuggestEnds(absl::string_view flag, const Row& row);

}  // namespace bandway
