#include "core/check/rules.h"

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

template <typename... Parts>
absl::Status Illegal(const Parts&... parts) {
  return absl::FailedPreconditionError(absl::StrCat(parts...));
}

class Checker {
 public:
  explicit Checker(const Snapshot& snapshot)
      : snapshot_(snapshot),
        network_(*snapshot.network),
        band_taken_(network_.arc_count() * network_.bands()),
        wavelength_taken_(network_.arc_count() * network_.wavelengths()),
        last_visitor_(network_.node_count()),
        conversions_(network_.node_count()) {}

  absl::Status Run() {
    for (const auto& [link, state] : snapshot_.link_states) {
      if (link.value() < network_.link_count() && state != LinkState::kUp) continue;
      return Illegal("a link that is listed as not up is unknown, or up");
    }
    for (const LinkId link : snapshot_.maintenance) {
      if (!snapshot_.link_states.contains(link)) return Illegal("a link in maintenance is up");
    }
    for (const WavebandPath& path : snapshot_.waveband_paths) {
      if (absl::Status status = CheckPath(path); !status.ok()) {
        return WithContext(status, "waveband path " + path.id.ToString());
      }
    }
    for (const Lightpath& lightpath : snapshot_.lightpaths) {
      if (lightpath.id.valid() &&
          groups_.emplace(lightpath.id, lightpath.membership.group).second) {
        continue;
      }
      return Illegal("lightpath ", lightpath.id.ToString(), ": its id is missing or repeated");
    }
    for (const Lightpath& lightpath : snapshot_.lightpaths) {
      if (absl::Status status = CheckLightpath(lightpath); !status.ok()) {
        return WithContext(status, "lightpath " + lightpath.id.ToString());
      }
    }
    for (const WavebandPath& path : snapshot_.waveband_paths) {
      const PathUse& use = paths_.at(path.id);
      if (use.first_arc_carries && use.last_arc_carries) continue;
      return Illegal("waveband path ", path.id.ToString(), ": no segment is on its ",
                     use.first_arc_carries ? "last" : "first", " link (rule 4)");
    }
    return absl::OkStatus();
  }

 private:
  struct PathUse {
    const WavebandPath* path;
    bool first_arc_carries = false;
    bool last_arc_carries = false;
  };

  std::string Name(NodeId node) const { return Quote(network_.node(node).name); }
  std::string Name(ArcId arc) const {
    return absl::StrCat("link ", Quote(network_.link(LinkOf(arc)).name), " from ",
                        Name(network_.tail(arc)));
  }

  absl::Status CheckWalk(const std::vector<ArcId>& arcs) const {
    if (arcs.empty()) return Illegal("it has no links");
    for (size_t i = 0; i < arcs.size(); ++i) {
      if (arcs[i].value() >= network_.arc_count()) return Illegal("one of its links is unknown");
      if (i > 0 && network_.head(arcs[i - 1]) != network_.tail(arcs[i])) {
        return Illegal(Name(arcs[i]), " does not continue ", Name(arcs[i - 1]));
      }
    }
    return absl::OkStatus();
  }

  absl::Status CheckPath(const WavebandPath& path) {
    if (!path.id.valid() || !paths_.emplace(path.id, PathUse{&path}).second) {
      return Illegal("its id is missing or repeated");
    }
    if (path.band < 0 || path.band >= network_.bands()) {
      return Illegal("there is no band ", path.band);
    }
    BANDWAY_RETURN_IF_ERROR(CheckWalk(path.arcs));
    last_visitor_[network_.tail(path.arcs.front())] = &path;
    for (const ArcId arc : path.arcs) {
      const NodeId node = network_.head(arc);
      if (last_visitor_[node] == &path) return Illegal("it passes ", Name(node), " twice");
      last_visitor_[node] = &path;
      auto taken = band_taken_[size_t{arc.value()} * network_.bands() + path.band];
      if (taken) {
        return Illegal("band ", path.band, " on ", Name(arc),
                       " belongs to another waveband path (rule 1)");
      }
      taken = true;
    }
    return absl::OkStatus();
  }

  absl::Status CheckLightpath(const Lightpath& lightpath) {
    const Route& route = lightpath.route;
    BANDWAY_RETURN_IF_ERROR(CheckWalk(route.arcs));
    if (network_.tail(route.arcs.front()) == network_.head(route.arcs.back())) {
      return Illegal("it ends where it starts");
    }
    const std::optional<SignalSpec>& signal = network_.spec().signal;
    if (static_cast<size_t>(lightpath.mode) >= (signal ? signal->modes.size() : 1)) {
      return Illegal("its mode is not one of the network's");
    }
    BANDWAY_RETURN_IF_ERROR(CheckMark(lightpath));
    BANDWAY_RETURN_IF_ERROR(CheckMembership(lightpath));
    BANDWAY_RETURN_IF_ERROR(WithContext(CheckHome(lightpath), "its home"));
    std::span<const ArcId> rest = route.arcs;
    for (const Segment& segment : route.segments) {
      if (segment.hops < 1 || static_cast<size_t>(segment.hops) > rest.size()) {
        return Illegal("its segments do not add up to its links");
      }
      const std::span<const ArcId> arcs = rest.first(segment.hops);
      rest = rest.subspan(segment.hops);
      BANDWAY_RETURN_IF_ERROR(CheckRide(segment, arcs, /*is_last=*/rest.empty()));
      BANDWAY_RETURN_IF_ERROR(CheckWavelength(segment.wavelength, arcs));
      if (!lightpath.Violates(ViolationKind::kReach)) BANDWAY_RETURN_IF_ERROR(CheckReach(arcs));
      if (!rest.empty()) BANDWAY_RETURN_IF_ERROR(CheckConversion(network_.head(arcs.back())));
    }
    return rest.empty() ? absl::OkStatus() : Illegal("its segments do not add up to its links");
  }

  absl::Status CheckMark(const Lightpath& lightpath) const {
    LinkState worst = LinkState::kUp;
    for (const ArcId arc : lightpath.route.arcs) {
      const auto found = snapshot_.link_states.find(LinkOf(arc));
      if (found != snapshot_.link_states.end()) worst = std::max(worst, found->second);
    }
    if (worst == lightpath.state) return absl::OkStatus();
    return Illegal("its state is not the worst among its links");
  }

  absl::Status CheckMembership(const Lightpath& lightpath) const {
    const auto& [group, protection, is_backup, direction, symmetric] = lightpath.membership;
    const bool is_protected = protection != Protection::kNone;
    if (group.valid() != (is_protected || direction != Direction::kOneWay) ||
        (is_backup && !is_protected)) {
      return Illegal("its group, role, direction and protection do not go together");
    }
    if (symmetric && direction == Direction::kOneWay) {
      return Illegal("it is symmetric, but one-way");
    }
    // A group takes the number of a lightpath, which is then one of its own for good.
    const LightpathId number = {group.epoch, group.serial};
    const auto founder = groups_.find(number);
    if (group.valid() && ((group.epoch == lightpath.id.epoch && number > lightpath.id) ||
                          (founder != groups_.end() && founder->second != group))) {
      return Illegal("it was not issued with its group ", group.ToString());
    }
    return absl::OkStatus();
  }

  absl::Status CheckHome(const Lightpath& lightpath) const {
    if (lightpath.home.empty()) return absl::OkStatus();
    const Route& home = *lightpath.home;
    BANDWAY_RETURN_IF_ERROR(CheckWalk(home.arcs));
    if (network_.tail(home.arcs.front()) != lightpath.source(network_) ||
        network_.head(home.arcs.back()) != lightpath.destination(network_)) {
      return Illegal("it has other ends");
    }
    int64_t hops = 0;
    for (const Segment& segment : home.segments) {
      if (segment.hops < 1 || segment.wavelength < 0 ||
          segment.wavelength >= network_.wavelengths()) {
        return Illegal("a segment has no links, or an unknown wavelength");
      }
      hops += segment.hops;
    }
    return hops == home.hops() ? absl::OkStatus()
                               : Illegal("its segments do not add up to its links");
  }

  absl::Status CheckRide(const Segment& segment, std::span<const ArcId> arcs, bool is_last) {
    const auto found = paths_.find(segment.path);
    if (found == paths_.end())
      return Illegal("there is no waveband path ", segment.path.ToString());
    PathUse& use = found->second;
    const WavebandPath& path = *use.path;
    if (segment.wavelength < path.band * network_.band_size() ||
        segment.wavelength >= (path.band + 1) * network_.band_size()) {
      return Illegal("wavelength ", segment.wavelength, " is not in band ", path.band, " of ",
                     path.id.ToString(), " (rule 2)");
    }
    const auto stretch = std::ranges::search(path.arcs, arcs);
    if (stretch.empty()) {
      return Illegal("a segment strays from waveband path ", path.id.ToString(), " (rule 3)");
    }
    const bool rides_to_end = stretch.end() == path.arcs.end();
    if (!rides_to_end && !(is_last && network_.mid_band_drop())) {
      return Illegal("it leaves waveband path ", path.id.ToString(), " at ",
                     Name(network_.head(arcs.back())), ", before its end (rule 3)");
    }
    use.first_arc_carries |= stretch.begin() == path.arcs.begin();
    use.last_arc_carries |= rides_to_end;
    return absl::OkStatus();
  }

  absl::Status CheckWavelength(int wavelength, std::span<const ArcId> arcs) {
    for (const ArcId arc : arcs) {
      if (std::ranges::binary_search(network_.link(LinkOf(arc)).unavailable_wavelengths,
                                     wavelength)) {
        return Illegal("wavelength ", wavelength, " is unavailable on ", Name(arc), " (rule 2)");
      }
      auto taken = wavelength_taken_[size_t{arc.value()} * network_.wavelengths() + wavelength];
      if (taken) {
        return Illegal("wavelength ", wavelength, " on ", Name(arc),
                       " carries another segment (rule 2)");
      }
      taken = true;
    }
    return absl::OkStatus();
  }

  absl::Status CheckReach(std::span<const ArcId> arcs) const {
    if (!network_.spec().reach_km || network_.Length(arcs) <= network_.reach()) {
      return absl::OkStatus();
    }
    return Illegal("its segment from ", Name(network_.tail(arcs.front())), " is ",
                   ToKm(*network_.Length(arcs)), " km long, past the reach of ",
                   *network_.spec().reach_km, " km");
  }

  absl::Status CheckConversion(NodeId node) {
    const std::optional<int> converters = network_.node(node).converters;
    if (!converters || ++conversions_[node] <= *converters) return absl::OkStatus();
    return Illegal(Name(node), " makes more conversions than its ", *converters,
                   " converters allow (rule 5)");
  }

  const Snapshot& snapshot_;
  const Network& network_;
  absl::flat_hash_map<WavebandPathId, PathUse> paths_;
  absl::flat_hash_map<LightpathId, GroupId> groups_;  // Of every lightpath.
  std::vector<bool> band_taken_;
  std::vector<bool> wavelength_taken_;
  IndexedVector<NodeId, const WavebandPath*> last_visitor_;
  IndexedVector<NodeId, int> conversions_;
};

}  // namespace

absl::Status CheckRules(const Snapshot& snapshot) { return Checker(snapshot).Run(); }

}  // namespace bandway
