#include "core/provision/enclosures.h"

#include <algorithm>
#include <ranges>
#include <utility>

namespace bandway {
namespace {

// Each is looked at for every attempt, so there must be few.
constexpr size_t kMostEnclosures = 64;

}  // namespace

std::optional<Enclosures::Enclosure> Enclosures::Enclose(NodeId source, NodeId destination) const {
  const Network& network = state_.network();
  const Spectrum& spectrum = state_.spectrum();
  Enclosure enclosure = {IndexedVector<NodeId, uint8_t>(network.node_count())};
  auto& [inside, exits] = enclosure;
  std::vector<NodeId> open;
  const auto reach = [&open, &seen = inside](NodeId node) {
    if (std::exchange(seen[node], 1) == 0) open.push_back(node);
  };
  for (reach(source); !open.empty();) {
    if (inside[destination] != 0) return std::nullopt;
    const NodeId node = open.back();
    open.pop_back();
    for (const Hop& hop : network.hops_from(node)) {
      if (network.mid_band_drop() ? spectrum.HasFreeWavelength(hop.arc)
                                  : spectrum.unused_colours().Any(hop.arc)) {
        reach(hop.head);
      } else if (state_.state_of(LinkOf(hop.arc)) == LinkState::kUp) {
        exits.push_back(hop.arc);
      }
    }
    for (const Ride& ride : state_.rides_from(node)) reach(ride.end);
  }
  std::erase_if(exits, [&](ArcId arc) { return enclosure.inside[network.head(arc)] != 0; });
  std::ranges::sort(exits);
  return enclosure;
}

void Enclosures::Learn(const Leg& leg) {
  const Network& network = state_.network();
  for (const Lightpath& lightpath : leg) {
    std::optional<Enclosure> found =
        Enclose(lightpath.source(network), lightpath.destination(network));
    if (!found || std::ranges::count(enclosures_, *found) > 0) continue;
    if (enclosures_.size() == kMostEnclosures) enclosures_.erase(enclosures_.begin());
    enclosures_.push_back(*std::move(found));
  }
}

bool Enclosures::Opens(const Enclosure& enclosure, std::span<const Leg* const> legs) const {
  for (const Leg* leg : legs) {
    for (const Lightpath& lightpath : *leg) {
      for (const Segment& segment : lightpath.route.segments) {
        const int band = state_.network().band_of(segment.wavelength);
        const auto is_ridden = [&](ArcId exit) {
          const WavebandPath* path = state_.PathOn(exit, band);
          return path != nullptr && path->id == segment.path;
        };
        if (std::ranges::any_of(enclosure.exits, is_ridden)) return true;
      }
    }
  }
  return false;
}

bool Enclosures::Stop(std::span<const Leg* const> legs) const {
  const Network& network = state_.network();
  return std::ranges::any_of(enclosures_, [&](const Enclosure& enclosure) {
    const auto must_leave = [&](const Lightpath& lightpath) {
      return enclosure.inside[lightpath.source(network)] >
             enclosure.inside[lightpath.destination(network)];
    };
    const auto is_shut_in = [&](const Leg* leg) { return std::ranges::any_of(*leg, must_leave); };
    return std::ranges::any_of(legs, is_shut_in) && !Opens(enclosure, legs);
  });
}

std::vector<size_t> Enclosures::OpenedBy(std::span<const Leg* const> legs) const {
  std::vector<size_t> opened;
  for (size_t i = 0; i < enclosures_.size(); ++i) {
    if (Opens(enclosures_[i], legs)) opened.push_back(i);
  }
  return opened;
}

void Enclosures::Forget(std::span<const size_t> opened) {
  for (const size_t i : std::views::reverse(opened)) {
    enclosures_.erase(enclosures_.begin() + static_cast<ptrdiff_t>(i));
  }
}

}  // namespace bandway
