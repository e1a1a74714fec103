#include "core/provision/fitting.h"

#include <algorithm>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/provision/legs.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

template <typename... Parts>
absl::Status Misfit(const Parts&... parts) {
  return absl::FailedPreconditionError(absl::StrCat(parts...));
}

// Takes the segments of one route in order, and remembers what the earlier ones need.
class Fitter {
 public:
  explicit Fitter(const State& state) : state_(state), network_(state.network()) {}

  absl::Status Add(Segment& segment, std::span<const ArcId> arcs, bool is_last) {
    const int band = network_.band_of(segment.wavelength);
    const WavebandPath* path = nullptr;
    for (const ArcId arc : arcs) {
      BANDWAY_RETURN_IF_ERROR(TakeWavelength(arc, segment.wavelength));
      const WavebandPath* there = state_.PathOn(arc, band);
      if (there == nullptr && !new_bands_.emplace(arc, band).second) {
        return Misfit("it would set up band ", band, " twice on ", Name(arc));
      }
      if (there != nullptr && path != nullptr && there != path) {
        return Misfit("band ", band,
                      " belongs to two waveband paths along one segment: ", path->id.ToString(),
                      " and ", there->id.ToString());
      }
      if (there != nullptr) path = there;
    }
    segment.path = path != nullptr ? path->id : WavebandPathId();
    BANDWAY_RETURN_IF_ERROR(path != nullptr ? Ride(*path, arcs, is_last) : CheckNoLoop(arcs));
    return is_last ? absl::OkStatus() : TakeConverter(network_.head(arcs.back()));
  }

 private:
  std::string Name(NodeId node) const { return Quote(network_.node(node).name); }
  std::string Name(ArcId arc) const { return "link " + Quote(network_.link(LinkOf(arc)).name); }

  absl::Status TakeWavelength(ArcId arc, int wavelength) {
    if (state_.spectrum().IsFree(arc, wavelength)) {
      if (wavelengths_.emplace(arc, wavelength).second) return absl::OkStatus();
      return Misfit("it would use wavelength ", wavelength, " twice on ", Name(arc));
    }
    const Lightpath* holder = state_.LightpathOn(arc, wavelength);
    const std::string fate = holder == nullptr ? "unavailable"
                             : Handover::IsOldRoute(*holder)
                                 ? "lit by the route that it is to leave"
                                 : "taken by lightpath " + holder->id.ToString();
    return Misfit("wavelength ", wavelength, " on ", Name(arc), " is ", fate);
  }

  absl::Status TakeConverter(NodeId node) {
    if (++conversions_[node] <= state_.free_converters(node)) return absl::OkStatus();
    return Misfit("node ", Name(node), " has no converter free");
  }

  absl::Status CheckNoLoop(std::span<const ArcId> arcs) const {
    std::vector<NodeId> nodes = {network_.tail(arcs.front())};
    for (const ArcId arc : arcs) nodes.push_back(network_.head(arc));
    std::ranges::sort(nodes);
    const auto twice = std::ranges::adjacent_find(nodes);
    if (twice == nodes.end()) return absl::OkStatus();
    return Misfit("a waveband path would pass ", Name(*twice), " twice");
  }

  // Whether every segment that rides to the end of `path` is the last of its lightpath.
  bool IsDroppedAtEnd(const WavebandPath& path) const {
    const int first = path.band * network_.band_size();
    for (int wavelength = first; wavelength < first + network_.band_size(); ++wavelength) {
      const Lightpath* rider = state_.LightpathOn(path.arcs.back(), wavelength);
      if (rider == nullptr) continue;
      const auto& segments = rider->route.segments;
      if (std::ranges::find(segments, path.id, &Segment::path) + 1 != segments.end()) return false;
    }
    return true;
  }

  absl::Status Ride(const WavebandPath& path, std::span<const ArcId> arcs, bool is_last) {
    const auto refuse = [&](const char* why) {
      return Misfit("band ", path.band, " there belongs to waveband path ", path.id.ToString(),
                    " from ", Name(network_.tail(path.arcs.front())), " to ",
                    Name(network_.head(path.arcs.back())), ", which ", why);
    };
    const auto joins = std::ranges::find_first_of(arcs, path.arcs);
    const auto boarded = std::ranges::find(path.arcs, *joins);
    const auto [leaves, left] = std::mismatch(joins, arcs.end(), boarded, path.arcs.end());
    const bool starts_before = joins != arcs.begin();
    const bool ends_after = leaves != arcs.end();
    const bool ends_early = left != path.arcs.end();
    if (starts_before && boarded != path.arcs.begin()) return refuse("comes from elsewhere");
    if (ends_early && (ends_after || !is_last || !network_.mid_band_drop())) {
      return refuse("leads elsewhere");
    }
    if (ends_after && (!network_.mid_band_drop() || !IsDroppedAtEnd(path))) {
      return refuse("ends too soon");
    }
    const bool grows = starts_before || ends_after;
    const bool is_first_ride = ridden_.insert(path.id).second;
    if (lengthened_.contains(path.id) || (ends_after && !is_first_ride) ||
        (grows && !grown_.insert(path.id).second)) {
      return refuse("two segments would need in different shapes");
    }
    if (ends_after) lengthened_.insert(path.id);
    if (!grows) return absl::OkStatus();
    std::vector<ArcId> whole(arcs.begin(), joins);
    whole.insert(whole.end(), path.arcs.begin(), path.arcs.end());
    whole.insert(whole.end(), leaves, arcs.end());
    return CheckNoLoop(whole);
  }

  const State& state_;
  const Network& network_;
  absl::flat_hash_set<std::pair<ArcId, int>> wavelengths_;
  absl::flat_hash_set<std::pair<ArcId, int>> new_bands_;
  absl::flat_hash_map<NodeId, int> conversions_;
  absl::flat_hash_set<WavebandPathId> ridden_;
  absl::flat_hash_set<WavebandPathId> grown_;
  absl::flat_hash_set<WavebandPathId> lengthened_;  // Those that grow downstream.
};

}  // namespace

absl::StatusOr<Route> Fit(const State& state, Route route) {
  const Network& network = state.network();
  for (size_t i = 1; i < route.arcs.size(); ++i) {
    if (network.head(route.arcs[i - 1]) == network.tail(route.arcs[i])) continue;
    return Misfit("its segments do not join up at ",
                  Quote(network.node(network.head(route.arcs[i - 1])).name));
  }
  for (const ArcId arc : route.arcs) {
    const LinkState link = state.state_of(LinkOf(arc));
    if (link == LinkState::kUp) continue;
    return Misfit("link ", Quote(network.link(LinkOf(arc)).name), " is ", NameOf(link));
  }
  Fitter fitter(state);
  std::span<const ArcId> rest = route.arcs;
  for (Segment& segment : route.segments) {
    const std::span<const ArcId> arcs = rest.first(segment.hops);
    rest = rest.subspan(segment.hops);
    BANDWAY_RETURN_IF_ERROR(fitter.Add(segment, arcs, /*is_last=*/rest.empty()));
  }
  return route;
}

}  // namespace bandway
