#include "client/bandway/audit/canvas.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/bandway/simulate/page.h"
#include "core/text/printable.h"

namespace bandway::audit {
namespace {

// In pixels.
constexpr double kWidth = 1000;
constexpr double kMostHeight = 860;
constexpr double kMargin = 40;
constexpr double kBadgeRadius = 10;
constexpr double kLetterWidth = 6.2;
constexpr double kLineHeight = 13;
constexpr size_t kMostNames = 90;

std::string Text(absl::string_view text) { return simulation::Escape(Printable(text)); }

// Keeps badges and names off each other, and on the map.
class Room {
 public:
  explicit Room(double height) : height_(height) {}

  bool Take(Point middle, double width, double height) {
    const Box box = {middle.x - width / 2, middle.y - height / 2, middle.x + width / 2,
                     middle.y + height / 2};
    const auto overlaps = [&](const Box& it) {
      return box.left < it.right && it.left < box.right && box.top < it.bottom &&
             it.top < box.bottom;
    };
    if (box.left < 0 || box.top < 0 || box.right > kWidth || box.bottom > height_ ||
        std::ranges::any_of(taken_, overlaps)) {
      return false;
    }
    taken_.push_back(box);
    return true;
  }

  // As near to `point` as there is room, but not on it.
  Point ForBadge(Point point) {
    constexpr std::array<Point, 8> kWays = {
        {{.7, -.7}, {-.7, -.7}, {.7, .7}, {-.7, .7}, {0, -1}, {1, 0}, {0, 1}, {-1, 0}}};
    for (const double distance : {24, 44, 66, 90, 114}) {
      for (const Point& way : kWays) {
        const Point place = {point.x + distance * way.x, point.y + distance * way.y};
        if (Take(place, 2 * kBadgeRadius + 2, 2 * kBadgeRadius + 2)) return place;
      }
    }
    return point;
  }

  std::optional<Point> ForName(Point point, absl::string_view name) {
    const double width = kLetterWidth * static_cast<double>(name.size());
    const double aside = width / 2 + 8;
    for (const Point& step : {Point{aside, 0},
                              {-aside, 0},
                              {0, -kLineHeight},
                              {0, kLineHeight},
                              {aside, kLineHeight},
                              {-aside, kLineHeight},
                              {-aside, -kLineHeight},
                              {aside, -kLineHeight}}) {
      const Point place = {point.x + step.x, point.y + step.y};
      if (Take(place, width, kLineHeight)) return place;
    }
    return std::nullopt;
  }

 private:
  struct Box {
    double left, top, right, bottom;
  };

  const double height_;
  std::vector<Box> taken_;
};

std::string BadgeAt(const Drawing::Badge& badge, Point foot, Point head) {
  const std::string svg = absl::StrFormat(
      R"(<g class="badge"><title>%s</title><path d="M%.1f %.1fL%.1f %.1f"/>)"
      R"(<circle cx="%.1f" cy="%.1f" r="%.0f" fill="%s"/><text x="%.1f" y="%.1f">%d</text></g>)",
      Text(badge.tooltip), foot.x, foot.y, head.x, head.y, head.x, head.y, kBadgeRadius,
      badge.colour, head.x, head.y + 4, badge.number);
  if (badge.anchor.empty()) return svg + "\n";
  return absl::StrCat("<a href=\"#", Text(badge.anchor), "\">", svg, "</a>\n");
}

}  // namespace

Canvas::Canvas(const State& state)
    : state_(state), network_(state.network()), points_(LayOut(network_)) {
  const auto [west, east] = std::ranges::minmax(points_, {}, &Point::x);
  const auto [north, south] = std::ranges::minmax(points_, {}, &Point::y);
  const double scale = std::min((kWidth - 2 * kMargin) / std::max(east.x - west.x, 1e-9),
                                (kMostHeight - 2 * kMargin) / std::max(south.y - north.y, 1e-9));
  height_ = (south.y - north.y) * scale + 2 * kMargin;
  for (Point& point : points_) {
    point = {kWidth / 2 + (point.x - (west.x + east.x) / 2) * scale,
             kMargin + (point.y - north.y) * scale};
  }
  pen_ = std::clamp(std::sqrt(150 / static_cast<double>(network_.node_count())), 0.3, 1.0);

  std::map<std::pair<NodeId, NodeId>, int> earlier;
  for (const LinkId link : network_.links()) {
    const std::pair<NodeId, NodeId> ends =
        std::minmax(network_.tail(ForwardArc(link)), network_.head(ForwardArc(link)));
    const Point a = points_[ends.first];
    const Point b = points_[ends.second];
    const int before = earlier[ends]++;
    const int lane = before % 2 == 0 ? -before / 2 : (before + 1) / 2;
    const double aside = 16 * pen_ * lane / std::max(std::hypot(b.x - a.x, b.y - a.y), 1.0);
    bends_.push_back(
        {(a.x + b.x) / 2 + aside * (b.y - a.y), (a.y + b.y) / 2 - aside * (b.x - a.x)});
  }
}

std::string Canvas::PathOf(LinkId link) const {
  const Point a = points_[network_.tail(ForwardArc(link))];
  const Point b = points_[network_.head(ForwardArc(link))];
  return absl::StrFormat("M%.1f %.1fQ%.1f %.1f %.1f %.1f", a.x, a.y, bends_[link].x, bends_[link].y,
                         b.x, b.y);
}

Point Canvas::PlaceOf(Resource resource) const {
  if (const NodeId* node = std::get_if<NodeId>(&resource)) return points_[*node];
  const LinkId link = std::get<LinkId>(resource);
  const Point a = points_[network_.tail(ForwardArc(link))];
  const Point b = points_[network_.head(ForwardArc(link))];
  return {(a.x + b.x) / 4 + bends_[link].x / 2, (a.y + b.y) / 4 + bends_[link].y / 2};
}

std::string Canvas::Backdrop() const {
  std::string up;
  std::string not_up;
  std::string nodes;
  for (const LinkId link : network_.links()) {
    (state_.state_of(link) == LinkState::kUp ? up : not_up) += PathOf(link);
  }
  for (const Point& point : points_)
    absl::StrAppendFormat(&nodes, "M%.1f %.1fh0", point.x, point.y);
  return absl::StrFormat(
      R"(<svg width="0" height="0" style="position:absolute"><defs><g id="network" fill="none">)"
      R"(<path d="%s" stroke="#c3ccd6" stroke-width="%.1f"/>)"
      R"(<path d="%s" stroke="#1c2733" stroke-width="1.5" stroke-dasharray="3 3"/>)"
      R"(<path d="%s" stroke="#9aa6b2" stroke-width="%.1f" stroke-linecap="round"/>)"
      "</g></defs></svg>\n",
      up, 0.6 + pen_, not_up, nodes, 5 * pen_);
}

std::string Canvas::MarkOf(const Drawing::Mark& mark) const {
  const std::string title =
      mark.tooltip.empty() ? "" : absl::StrCat("<title>", Text(mark.tooltip), "</title>");
  const double extra = (3 + 3 * pen_) * std::sqrt(mark.weight);
  if (const LinkId* link = std::get_if<LinkId>(&mark.where)) {
    // What is not up stays dashed.
    const bool is_up = state_.state_of(*link) == LinkState::kUp;
    return absl::StrFormat("<path d=\"%s\" stroke=\"%s\" stroke-width=\"%.1f\"%s>%s</path>\n",
                           PathOf(*link), mark.colour, 2 * pen_ + extra,
                           is_up ? "" : R"( stroke-dasharray="3 3" stroke-linecap="butt")", title);
  }
  const Point point = PlaceOf(mark.where);
  return absl::StrFormat("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"%s\">%s</circle>\n",
                         point.x, point.y, 3.4 * pen_ + 0.8 * extra, mark.colour, title);
}

std::string Canvas::Draw(const Drawing& drawing) const {
  std::string links;
  std::string nodes;
  for (const Drawing::Mark& mark : drawing.marks) {
    (std::holds_alternative<LinkId>(mark.where) ? links : nodes) += MarkOf(mark);
  }
  Room room(height_);
  std::string badges;
  for (const Drawing::Badge& badge : drawing.badges) room.Take(PlaceOf(badge.where), 10, 10);
  for (const Drawing::Badge& badge : drawing.badges) {
    const Point foot = PlaceOf(badge.where);
    badges.insert(0, BadgeAt(badge, foot, room.ForBadge(foot)));
  }
  for (const NodeId node : drawing.named) room.Take(points_[node], 6, 6);
  std::string names;
  std::set<NodeId> named;
  for (const NodeId node : drawing.named) {
    if (named.size() == kMostNames || !named.insert(node).second) continue;
    const std::string& name = network_.node(node).name;
    if (const std::optional<Point> place = room.ForName(points_[node], name)) {
      absl::StrAppendFormat(&names, "<text x=\"%.1f\" y=\"%.1f\">%s</text>\n", place->x,
                            place->y + 4, Text(name));
    }
  }
  std::string legend;
  for (const auto& [colour, meaning] : drawing.legend) {
    absl::StrAppendFormat(&legend, R"(<span><i style="background:%s"></i>%s</span>)", colour,
                          Text(meaning));
  }
  if (!state_.link_states().empty()) {
    legend += R"(<span><i class="dashed"></i>Down or draining now</span>)";
  }
  return absl::StrFormat(
      "<figure><svg class=\"map\" viewBox=\"0 0 %.0f %.0f\" role=\"group\" aria-label=\"%s\">\n"
      "<use href=\"#network\"/><g class=\"links\">\n%s</g><g class=\"nodes\">\n%s</g>"
      "<g class=\"names\">\n%s</g>\n%s</svg><figcaption>%s</figcaption></figure>\n",
      kWidth, height_, Text(drawing.description), links, nodes, names, badges, legend);
}

}  // namespace bandway::audit
