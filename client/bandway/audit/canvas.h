// Maps of one network as SVG, for a page without scripts. All strings that go in are plain text.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "client/bandway/map/layout.h"
#include "core/audit/growth.h"

namespace bandway::audit {

struct Drawing {
  struct Mark {
    Resource where;
    const char* colour;
    double weight = 0;  // The heaviest of a kind has 1.
    std::string tooltip;
  };
  // A number on a stalk.
  struct Badge {
    Resource where;
    const char* colour;
    size_t number = 0;
    std::string tooltip;
    std::string anchor;  // The id that it leads to, if any.
  };

  std::string description;
  std::vector<Mark> marks;  // Later ones lie on top.
  std::vector<Badge> badges;
  std::vector<NodeId> named;  // Those that get their names where there is room, in that order.
  std::vector<std::pair<const char*, std::string>> legend;  // Colours, and what they mean.
};

class Canvas {
 public:
  // `state` must outlive this.
  explicit Canvas(const State& state);

  // The bare network, which every map refers to. A page needs it once.
  std::string Backdrop() const;
  std::string Draw(const Drawing& drawing) const;

 private:
  std::string PathOf(LinkId link) const;
  Point PlaceOf(Resource resource) const;
  std::string MarkOf(const Drawing::Mark& mark) const;

  const State& state_;
  const Network& network_;
  IndexedVector<NodeId, Point> points_;  // In pixels.
  IndexedVector<LinkId, Point> bends_;   // The control points, which keep parallel links apart.
  double height_ = 0;
  double pen_ = 1;  // Finer on a crowded map.
};

}  // namespace bandway::audit
