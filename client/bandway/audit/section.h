// A report in sentences and tables, which the terminal and the page share. All is plain text.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "client/bandway/audit/report.h"
#include "client/bandway/simulate/table.h"

namespace bandway::audit {

using Line = std::vector<std::string>;

struct Section {
  // `columns` has their titles with bars between. One that starts with a < holds words.
  Section(std::string title, const char* sheet, absl::string_view columns, int most_rows);

  // Past its most rows, they are only counted.
  void Add(Line cells);
  // Removes the column of that title.
  void Drop(absl::string_view title);
  // Such as "And 12 more: --csv cuts has them all.", or nothing.
  std::string More() const;

  std::string title;
  std::string note;   // How to read it.
  const char* sheet;  // The one that has all its rows.
  simulation::Table table;
  size_t most_rows;
  size_t rows = 0;
};

struct Chapter {
  // Leaves out one without rows.
  void Add(Section section) {
    if (section.rows > 0) sections.push_back(std::move(section));
  }

  std::string title;
  std::vector<std::string> paragraphs;
  std::vector<Section> sections;
};

inline constexpr char kCircuitTitles[] = "<Circuit|<Ends|Priority";
// A cell for each of those, and then `rest`. A circuit goes by its label too, if it has one.
Line CircuitLine(const Subject& subject, CircuitIndex circuit, Line rest);

std::string Title(const Report& report);
// What was audited, and under which policy.
std::string Preface(const Report& report);

// Each needs its part of the report.
Chapter CutsChapter(const Report& report);
Chapter PairsChapter(const Report& report);
Chapter CircuitsChapter(const Report& report);
Chapter GrowthChapter(const Report& report);

// The circuits that a cut hits, those that stay dark first.
Section HitsSection(const Subject& subject, const CutResult& result, int most_rows);

// What the terminal shows.
std::string ToText(const Report& report);

}  // namespace bandway::audit
