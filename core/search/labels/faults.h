// What a walk uses more often than it may. That happens only where it comes back to a node:
//
//   S ---- x ---- D        S x V x D passes x twice, which one waveband path must not.
//          |               With a conversion at V it is legal.
//          V
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/search/query.h"

namespace bandway {

// Something that a walk may use once. A label has a bit for each that is watched.
struct Scarce {
  enum class Kind : uint8_t {
    kNode,       // `node`, in each waveband path of `lane`.
    kConverter,  // One converter of `node`.
    kChannels,   // The wavelengths on `arc`: an unused band, or one wavelength of a band in use.
    kGrowth,     // The start of the waveband path that begins with `arc` and has the wavelengths.
  };
  static constexpr size_t kMostWatched = 64;

  bool operator==(const Scarce&) const = default;

  Kind kind;
  NodeId node;
  ArcId arc;
  size_t lane = 0;
  int first_wavelength = 0;
  int end_wavelength = 0;
};

// Takes one of the converters at `node`, if they are watched. Returns false if none is left.
inline bool ClaimConverter(std::span<const Scarce> watched, NodeId node, uint64_t& claimed) {
  bool is_watched = false;
  for (size_t i = 0; i < watched.size(); ++i) {
    if (watched[i].kind != Scarce::Kind::kConverter || watched[i].node != node) continue;
    const uint64_t before = claimed;
    claimed |= uint64_t{1} << i;
    if (claimed != before) return true;
    is_watched = true;
  }
  return !is_watched;
}

// Frees the nodes that `lane` has passed, but for `node`, where its next segment starts.
inline void StartSegment(std::span<const Scarce> watched, size_t lane, NodeId node,
                         uint64_t& claimed) {
  for (size_t i = 0; i < watched.size(); ++i) {
    if (watched[i].kind != Scarce::Kind::kNode || watched[i].lane != lane) continue;
    const uint64_t bit = uint64_t{1} << i;
    claimed = watched[i].node == node ? claimed | bit : claimed & ~bit;
  }
}

class FaultFinder {
 public:
  explicit FaultFinder(const Network& network) : seen_(network.node_count()) {}

  // What must be watched for `way` not to come up again. Nothing if it is legal. First it gives a
  // segment that clashes with another a different wavelength, if one is to be had.
  std::vector<Scarce> Find(const State& state, const Query& query, Way& way);

 private:
  // The nodes that `arcs` come back to, in order.
  std::vector<NodeId> Repeated(const Network& network, std::span<const ArcId> arcs);

  uint64_t mark_ = 0;
  IndexedVector<NodeId, uint64_t> seen_;
};

}  // namespace bandway
