#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/simulation/estimate.h"

namespace bandway::simulation {

// A table for people, on a terminal or a page. All its strings are plain text.
struct Table {
  struct Column {
    std::string title;
    std::string group;  // A heading over this and its neighbours of the same group.
    bool left = false;  // Numbers stand to the right, and words to the left.
  };
  struct Row {
    std::vector<std::string> cells;
    bool marked = false;
    bool starts_section = false;
    std::optional<double> bar;  // From 0 to 1. A page draws it before the last cell.
  };

  std::string ToText() const;
  std::string ToHtml() const;

  std::vector<Column> columns;
  std::vector<Row> rows;
};

// Such as "1,204.5".
std::string Fixed(double value, int decimals);
// Such as "0.183 ±0.004", without the interval where there is none, or "-".
std::string Fixed(const std::optional<Estimate>& estimate, int decimals);

}  // namespace bandway::simulation
