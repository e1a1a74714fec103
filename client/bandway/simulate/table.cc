#include "client/bandway/simulate/table.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/bandway/simulate/page.h"

namespace bandway::simulation {
namespace {

constexpr int kLongestBarPixels = 260;

size_t Characters(absl::string_view utf8) {
  return std::ranges::count_if(utf8, [](char byte) { return (byte & 0xC0) != 0x80; });
}

// One past the last column of the group that starts at `first`.
size_t GroupEnd(const std::vector<Table::Column>& columns, size_t first) {
  size_t end = first;
  while (end < columns.size() && columns[end].group == columns[first].group) ++end;
  return end;
}

bool HasGroups(const std::vector<Table::Column>& columns) {
  return GroupEnd(columns, 0) < columns.size();
}

}  // namespace

std::string Table::ToText() const {
  std::vector<std::string> titles;
  std::vector<size_t> widths;
  for (const Column& column : columns) {
    size_t width = Characters(titles.emplace_back(column.title));
    for (const Row& row : rows) width = std::max(width, Characters(row.cells[widths.size()]));
    widths.push_back(width);
  }

  std::string text;
  std::string line;
  const auto add = [&line](absl::string_view cell, size_t width, bool left) {
    const std::string padding(width - std::min(width, Characters(cell)), ' ');
    absl::StrAppend(&line, left ? "" : padding, cell, left ? padding : "", "  ");
  };
  const auto end_line = [&] {
    absl::StrAppend(&text, absl::StripTrailingAsciiWhitespace(line), "\n");
    line.clear();
  };
  const auto add_row = [&](const std::vector<std::string>& cells, bool marked) {
    for (size_t i = 0; i < columns.size(); ++i) add(cells[i], widths[i], columns[i].left);
    if (marked) line += "<- advised";
    end_line();
  };

  if (HasGroups(columns)) {
    for (size_t i = 0; i < columns.size();) {
      const std::string& group = columns[i].group;
      size_t width = 0;
      for (const size_t end = GroupEnd(columns, i); i < end; ++i) width += widths[i] + 2;
      add(group, width - 2, true);
    }
    end_line();
  }
  add_row(titles, false);
  for (const Row& row : rows) {
    if (row.starts_section && &row != &rows.front()) end_line();
    add_row(row.cells, row.marked);
  }
  return text;
}

std::string Table::ToHtml() const {
  std::string html = "<div class=\"scroll\"><table>\n<thead>";
  if (HasGroups(columns)) {
    html += "<tr>";
    for (size_t i = 0; i < columns.size(); i = GroupEnd(columns, i)) {
      absl::StrAppend(&html, "<th colspan=\"", GroupEnd(columns, i) - i, "\">",
                      Escape(columns[i].group), "</th>");
    }
    html += "</tr>";
  }
  const auto side = [](const Column& column) { return column.left ? " class=\"left\">" : ">"; };
  html += "<tr>";
  for (const Column& column : columns) {
    absl::StrAppend(&html, "<th", side(column), Escape(column.title), "</th>");
  }
  html += "</tr></thead>\n";
  for (const Row& row : rows) {
    html += row.marked           ? "<tr class=\"marked\">"
            : row.starts_section ? "<tr class=\"starts\">"
                                 : "<tr>";
    for (size_t i = 0; i < columns.size(); ++i) {
      absl::StrAppend(&html, "<td", side(columns[i]));
      if (row.bar && i + 1 == columns.size()) {
        absl::StrAppendFormat(&html, R"(<span class="bar" style="width:%.0fpx"></span>)",
                              *row.bar * kLongestBarPixels);
      }
      absl::StrAppend(&html, Escape(row.cells[i]), "</td>");
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string Fixed(double value, int decimals) {
  std::string text = absl::StrFormat("%.*f", decimals, value);
  const int point = static_cast<int>(std::min(text.find('.'), text.size()));
  for (int at = point - 3; at > (value < 0 ? 1 : 0); at -= 3) text.insert(at, ",");
  return text;
}

std::string Fixed(const std::optional<Estimate>& estimate, int decimals) {
  if (!estimate) return "-";
  return absl::StrCat(Fixed(estimate->mean, decimals),
                      estimate->ci95 ? " ±" + Fixed(*estimate->ci95, decimals) : "");
}

}  // namespace bandway::simulation
