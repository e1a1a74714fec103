#include "client/bandway/simulate/chart.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/bandway/simulate/page.h"
#include "client/bandway/simulate/table.h"

namespace bandway::simulation {
namespace {

// Mostly Okabe and Ito's palette, which colour-blind readers can tell apart, and then the grey.
constexpr std::array<const char*, Chart::kColours + 1> kPalette = {"#0072b2", "#d55e00", "#009e73",
                                                                   "#cc79a7", "#e69f00", "#56b4e9",
                                                                   "#5b3a96", "#1c2733", "#7d8894"};

// In pixels. The plot lies inside its panel, and the labels around it.
constexpr int kPanelWidth = 480;
constexpr int kPanelHeight = 300;
constexpr double kPlotLeft = 58;
constexpr double kPlotRight = 452;
constexpr double kPlotTop = 38;
constexpr double kPlotBottom = 250;
constexpr int kLegendLine = 22;
constexpr size_t kMostCategoryLabels = 11;

// From 0 to a round number, in about five steps.
struct Scale {
  explicit Scale(double highest) {
    if (highest <= 0) highest = 1;
    step = 1e-9;
    for (int i = 0; step * 6 < highest; ++i) step *= i % 3 == 1 ? 2.5 : 2;  // 1, 2, 5, 10.
    steps = static_cast<int>(std::ceil(highest / step - 1e-6));
    for (int64_t power = 1; step * static_cast<double>(power) < 0.99; power *= 10) ++decimals;
  }
  double Share(double value) const { return value / (step * steps); }

  double step;
  int steps;
  int decimals = 0;
};

std::string Text(double x, double y, absl::string_view attributes, absl::string_view text) {
  return absl::StrFormat("<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes,
                         Escape(text));
}

std::string Line(double x1, double y1, double x2, double y2, absl::string_view colour,
                 absl::string_view attributes = "") {
  return absl::StrFormat("<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"%s/>\n", x1, y1, x2, y2,
                         colour, attributes);
}

const char* Stroke(Chart::Style style) {
  return style == Chart::Style::kDashes ? R"( stroke-width="1.5" stroke-dasharray="5 4")"
                                        : R"( stroke-width="2")";
}

template <typename Measure>
double Highest(const Chart& chart, Measure measure) {
  double highest = 0;
  for (const Chart::Series& series : chart.series) {
    for (const Chart::Point& point : series.points) highest = std::max(highest, measure(point));
  }
  return highest;
}

class Panel {
 public:
  explicit Panel(const Chart& chart)
      : chart_(chart),
        x_(Highest(chart, [](const Chart::Point& point) { return point.x; })),
        y_(Highest(chart, [](const Chart::Point& point) {
          return point.y.mean + point.y.ci95.value_or(0);
        })) {}

  std::string ToSvg() const {
    std::string svg = Axes();
    for (const Chart::Series& series : chart_.series) svg += Draw(series);
    return svg;
  }

 private:
  double X(double x) const {
    const auto categories = static_cast<double>(chart_.categories.size());
    return std::lerp(kPlotLeft, kPlotRight, categories > 0 ? (x + 0.5) / categories : x_.Share(x));
  }
  double Y(double y) const { return std::lerp(kPlotBottom, kPlotTop, y_.Share(std::max(y, 0.0))); }

  std::string Axes() const {
    const char* middle = R"(text-anchor="middle")";
    std::string svg =
        Text(14, 20, R"(font-size="14" font-weight="600" fill="#1c2733")", chart_.title) +
        Text((kPlotLeft + kPlotRight) / 2, kPlotBottom + 38, middle, chart_.x_title);
    for (int i = 0; i <= y_.steps; ++i) {
      const double y = Y(i * y_.step);
      svg += Line(kPlotLeft, y, kPlotRight, y, i == 0 ? "#7d8894" : "#e6eaef") +
             Text(kPlotLeft - 7, y + 4, R"(text-anchor="end")", Fixed(i * y_.step, y_.decimals));
    }
    const auto tick = [&](double x, const std::string& label) {
      svg += Line(X(x), kPlotBottom, X(x), kPlotBottom + 4, "#7d8894") +
             Text(X(x), kPlotBottom + 18, middle, label);
    };
    const size_t count = chart_.categories.size();
    for (size_t i = 0; i < count; i += 1 + (count - 1) / kMostCategoryLabels) {
      tick(static_cast<double>(i), chart_.categories[i]);
    }
    for (int i = 0; count == 0 && i <= x_.steps; ++i) {
      tick(i * x_.step, Fixed(i * x_.step, x_.decimals));
    }
    return svg;
  }

  std::string Draw(const Chart::Series& series) const {
    const char* colour = kPalette[series.colour];
    std::string svg;
    if (series.style != Chart::Style::kDots) {
      svg += "<polyline points=\"";
      for (const auto& [x, y, marked] : series.points) {
        absl::StrAppendFormat(&svg, "%.1f,%.1f ", X(x), Y(y.mean));
      }
      absl::StrAppend(&svg, R"(" fill="none" stroke=")", colour, "\"", Stroke(series.style),
                      "/>\n");
    }
    if (series.style == Chart::Style::kDashes) return svg;
    for (const auto& [x, y, marked] : series.points) {
      if (y.ci95) svg += Line(X(x), Y(y.mean - *y.ci95), X(x), Y(y.mean + *y.ci95), colour);
      const std::string circle = absl::StrFormat(R"(<circle cx="%.1f" cy="%.1f")", X(x), Y(y.mean));
      absl::StrAppendFormat(
          &svg, "%s r=\"3.2\" fill=\"%s\" opacity=\".8\"><title>%s: %s</title></circle>\n", circle,
          colour, Escape(series.name), Fixed(y, y_.decimals + 2));
      if (!marked) continue;
      absl::StrAppend(&svg, circle, R"( r="8" fill="none" stroke="#1c2733" stroke-width="1.5"/>)",
                      Text(X(x), Y(y.mean) - 13,
                           R"(text-anchor="middle" font-weight="600" fill="#1c2733" stroke="#fff" )"
                           R"(stroke-width="3" paint-order="stroke")",
                           "advised"));
    }
    return svg;
  }

  const Chart& chart_;
  const Scale x_;
  const Scale y_;
};

// Draws the legend from `height` down, and moves `height` past it.
std::string Legend(std::span<const Chart> charts, int& height) {
  std::string svg;
  absl::flat_hash_set<std::string> named;
  double x = kPlotLeft;
  for (const Chart& chart : charts) {
    for (const Chart::Series& series : chart.series) {
      if (!named.insert(series.name).second) continue;
      const double width = 52 + 6.5 * static_cast<double>(series.name.size());
      if (x + width > 2 * kPanelWidth) {
        x = kPlotLeft;
        height += kLegendLine;
      }
      const char* colour = kPalette[series.colour];
      const double y = height + 10;
      svg += series.style == Chart::Style::kDots
                 ? absl::StrFormat(R"(<circle cx="%.1f" cy="%.1f" r="4" fill="%s"/>)", x + 18, y,
                                   colour)
                 : Line(x, y, x + 22, y, colour, Stroke(series.style));
      svg += Text(x + 28, y + 4, R"(fill="#1c2733")", series.name);
      x += width;
    }
  }
  height += kLegendLine + 4;
  return svg;
}

}  // namespace

std::string ToSvg(std::span<const Chart> charts) {
  std::string content;
  std::string description;
  for (size_t i = 0; i < charts.size(); ++i) {
    absl::StrAppendFormat(&content, "<g transform=\"translate(%d %d)\">\n%s</g>\n",
                          i % 2 * kPanelWidth, i / 2 * kPanelHeight, Panel(charts[i]).ToSvg());
    absl::StrAppend(&description, charts[i].title, ", against ", charts[i].x_title, ". ");
  }
  int height = static_cast<int>(charts.size() + 1) / 2 * kPanelHeight;
  content += Legend(charts, height);
  return absl::StrFormat(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" role="img" aria-label="%s" )"
      R"(font-family="system-ui, sans-serif" font-size="12" fill="#566270">)"
      "\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s</svg>\n",
      2 * kPanelWidth, height, Escape(description), content);
}

std::string ToHtml(std::span<const Chart> charts) {
  return absl::StrCat("<div class=\"scroll\">\n", ToSvg(charts), "</div>\n");
}

}  // namespace bandway::simulation
