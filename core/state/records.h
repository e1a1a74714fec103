// What is lit: waveband paths, and the lightpaths that ride them. docs/model.md has the rules.
//
//   waveband path 1   A ======= B ======= C
//   waveband path 2                       C ======= D
//   a lightpath                 B ------- C ------- D     two segments, converted at C
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/base/status.h"
#include "core/network/network.h"
#include "core/state/id.h"
#include "core/state/label.h"
#include "core/state/terms.h"

namespace bandway {

// From best to worst. A link that is not up takes nothing new, and keeps what it carries.
enum class LinkState : uint8_t { kUp, kDraining, kDown };

constexpr const char* NameOf(LinkState state) {
  return state == LinkState::kUp ? "up" : state == LinkState::kDraining ? "draining" : "down";
}

// The links that are not up.
using LinkStates = std::map<LinkId, LinkState>;

inline LinkState StateOf(const LinkStates& states, LinkId link) {
  const auto found = states.find(link);
  return found == states.end() ? LinkState::kUp : found->second;
}

// The links in maintenance. None of them is up.
using Maintenance = std::set<LinkId>;

struct WavebandPath {
  int ooo_ports() const { return 2 * (static_cast<int>(arcs.size()) - 1); }
  bool operator==(const WavebandPath&) const = default;

  WavebandPathId id;
  int band = 0;
  std::vector<ArcId> arcs;
};

// One wavelength along a stretch of one waveband path.
struct Segment {
  bool operator==(const Segment&) const = default;

  WavebandPathId path;
  int wavelength = 0;
  int hops = 0;
};

// A way through the network: its arcs in order, and the segments that they divide into.
// In a route that is not yet placed, a segment without a `path` asks for a new waveband path, and
// one that starts before its `path` or ends after it asks for that path to grow.
struct Route {
  int hops() const { return static_cast<int>(arcs.size()); }
  int conversions() const { return static_cast<int>(segments.size()) - 1; }

  // Calls `visit(segment, its arcs)` for each segment in order.
  template <typename Visitor>
  void ForEachSegment(Visitor visit) const {
    const ArcId* first = arcs.data();
    for (const Segment& segment : segments) {
      visit(segment, std::span<const ArcId>(first, segment.hops));
      first += segment.hops;
    }
  }

  // The arcs of the new waveband paths that a route not yet placed asks for.
  int new_links() const {
    int count = 0;
    for (const Segment& segment : segments) count += segment.path.valid() ? 0 : segment.hops;
    return count;
  }

  // The same links, wavelengths and conversion sites, on no waveband path in particular.
  Route WithoutPaths() const {
    Route route = *this;
    for (Segment& segment : route.segments) segment.path = {};
    return route;
  }

  // Empties the route and keeps its memory.
  void Clear() {
    arcs.clear();
    segments.erase(segments.begin(), segments.end());
  }

  bool operator==(const Route&) const = default;

  std::vector<ArcId> arcs;
  absl::InlinedVector<Segment, 2> segments;
};

struct Lightpath {
  NodeId source(const Network& network) const { return network.tail(route.arcs.front()); }
  NodeId destination(const Network& network) const { return network.head(route.arcs.back()); }
  bool Violates(ViolationKind kind) const {
    return std::ranges::count(*violations, kind, &Violation::kind) > 0;
  }
  bool operator==(const Lightpath&) const = default;

  LightpathId id;
  Route route;
  std::string label;
  SharedConstraints constraints;
  Membership membership;
  LinkState state = LinkState::kUp;  // The worst among its links.
  // These three are the same for all the lightpaths of a circuit.
  bool pinned = false;
  ModeId mode = kDefaultMode;
  int32_t priority = 0;
  Shared<Violations> violations;
  // Where it was before it first left a link that was not up, WithoutPaths(). Empty while there.
  Shared<Route> home;
};

struct Totals {
  int64_t oeo_ports() const { return 2 * conversions; }

  // Counts a record in (`sign` = 1) or out (-1).
  void Add(const Lightpath& lightpath, int sign) {
    lightpaths += sign;
    conversions += sign * lightpath.route.conversions();
    hops += sign * lightpath.route.hops();
    lightpaths_draining += lightpath.state == LinkState::kDraining ? sign : 0;
    lightpaths_down += lightpath.state == LinkState::kDown ? sign : 0;
    lightpaths_violating += lightpath.violations.empty() ? 0 : sign;
    lightpaths_away += lightpath.home.empty() ? 0 : sign;
  }
  void Add(const WavebandPath& path, int sign) {
    waveband_paths += sign;
    ooo_ports += sign * path.ooo_ports();
  }

  bool operator==(const Totals&) const = default;

  int64_t lightpaths = 0;
  int64_t waveband_paths = 0;
  int64_t conversions = 0;
  int64_t ooo_ports = 0;
  int64_t hops = 0;  // Summed over the lightpaths: the (arc, wavelength) pairs that are lit.
  int64_t lightpaths_draining = 0;
  int64_t lightpaths_down = 0;
  int64_t lightpaths_violating = 0;
  int64_t lightpaths_away = 0;  // From home.
};

// A whole state as plain values. One that comes from a file is not legal until CheckRules says so.
struct Snapshot {
  std::shared_ptr<const Network> network;
  std::vector<WavebandPath> waveband_paths;
  std::vector<Lightpath> lightpaths;
  LinkStates link_states;
  Maintenance maintenance;
};

}  // namespace bandway
