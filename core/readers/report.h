#pragma once

#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"

namespace bandway {

// All that a reader has to say about one file. Lines count from 1; line 0 is the file as a whole.
class Report {
 public:
  explicit Report(std::string file) : file_(std::move(file)) {}

  const std::string& file() const { return file_; }

  // From here on, lines are the rows of this sheet, and negative lines those of the one before.
  void EnterSheet(absl::string_view name);

  // INVALID_ARGUMENT: "file:line: " and the parts.
  template <typename... Parts>
  absl::Status Error(int line, const Parts&... parts) const {
    return absl::InvalidArgumentError(Locate(line, absl::StrCat(parts...)));
  }

  // Notes something dropped or suspicious. Only the first few warnings of each `kind` are kept; the
  // rest become one line such as "and 12 more self-loops".
  template <typename... Parts>
  void Warn(absl::string_view kind, int line, const Parts&... parts) {
    if (std::string* warning = NewWarning(kind)) *warning = Locate(line, absl::StrCat(parts...));
  }

  // Notes a choice made where the file is silent. Repeats are dropped.
  template <typename... Parts>
  void Assume(const Parts&... parts) {
    AddAssumption(absl::StrCat(parts...));
  }

  std::vector<std::string> warnings() const;
  const std::vector<std::string>& assumptions() const { return assumptions_; }

 private:
  struct Warnings {
    std::string kind;
    std::vector<std::string> first;
    size_t count = 0;
  };

  std::string Locate(int line, absl::string_view message) const;
  std::string* NewWarning(absl::string_view kind);  // Null if there are enough of its kind.
  void AddAssumption(std::string assumption);

  std::string file_;
  std::string sheet_;  // Both are quoted, or empty outside a workbook.
  std::string previous_sheet_;
  std::vector<Warnings> warnings_;
  std::vector<std::string> assumptions_;
};

// "1 node" or "2 nodes".
std::string Counted(size_t count, absl::string_view noun);

}  // namespace bandway
