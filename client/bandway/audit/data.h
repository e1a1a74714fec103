// A report for programs: flat tables, each of which is a CSV file and a list in the JSON.
// docs/auditing.md has their columns.
#pragma once

#include <span>
#include <string>

#include "client/bandway/audit/report.h"

namespace bandway::audit {

class Rows;

struct Sheet {
  bool IsAskedFor(const Settings& settings) const {
    return settings.parts.contains(part) && (settings.pairs || !needs_pairs);
  }
  bool IsIn(const Report& report) const;

  const char* name;
  Part part;
  Rows (*rows_of)(const Report&);
  bool needs_pairs = false;
};

std::span<const Sheet> Sheets();

// `sheet` IsIn() the report.
std::string ToCsv(const Report& report, const Sheet& sheet);
std::string ToJson(const Report& report);

}  // namespace bandway::audit
