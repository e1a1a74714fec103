// Line and scatter charts as SVG, fit for a page or for a file of their own.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/simulation/estimate.h"

namespace bandway::simulation {

// All its strings are plain text. Both axes start at 0, and values may not be negative.
struct Chart {
  static constexpr int kColours = 8;
  static constexpr int kGrey = kColours;

  enum class Style { kLine, kDots, kDashes };  // A line has dots, and dashes have none.
  struct Point {
    double x;
    Estimate y;
    bool marked = false;  // It gets a ring and the word "advised".
  };
  struct Series {
    // Does nothing without a `y`.
    void Add(double x, const std::optional<Estimate>& y, bool marked = false) {
      if (y) points.push_back({x, *y, marked});
    }

    std::string name;
    int colour = 0;
    Style style = Style::kLine;
    std::vector<Point> points;
  };

  std::string title;  // Of the vertical axis.
  std::string x_title;
  // If there are any, x is an index into these, and they are spaced evenly.
  std::vector<std::string> categories;
  std::vector<Series> series;
};

// `charts` two to a row, over one legend for the series that they name.
std::string ToSvg(std::span<const Chart> charts);

// The same, wrapped so that a narrow page scrolls it.
std::string ToHtml(std::span<const Chart> charts);

}  // namespace bandway::simulation
