// Proofs that legs have no route, which hold from one attempt of a restoration to the next.
//
// An enclosure is a set of nodes that no new light can leave: each link out of it is down or full,
// or has room only in bands that lead back in. In a full network a few of them stop most legs.
// Releasing a lightpath opens one only if a waveband path that it rides leaves by a link that is
// up, and placing one never does.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/provision/legs.h"

namespace bandway {

class Enclosures {
 public:
  // The states of its links must not change while this lives.
  explicit Enclosures(const State& state) : state_(state) {}

  // Adds the enclosure round an end of `leg`, if one keeps it from the other end.
  void Learn(const Leg& leg);

  // Whether one of `legs`, which are lit, has no route even if all of them are released.
  bool Stop(std::span<const Leg* const> legs) const;

  // The enclosures that releasing `legs` may open, to be forgotten once that is done.
  std::vector<size_t> OpenedBy(std::span<const Leg* const> legs) const;
  void Forget(std::span<const size_t> opened);

 private:
  struct Enclosure {
    bool operator==(const Enclosure&) const = default;

    IndexedVector<NodeId, uint8_t> inside;
    std::vector<ArcId> exits;  // The arcs out of it that are up.
  };

  std::optional<Enclosure> Enclose(NodeId source, NodeId destination) const;
  bool Opens(const Enclosure& enclosure, std::span<const Leg* const> legs) const;

  const State& state_;
  std::vector<Enclosure> enclosures_;
};

}  // namespace bandway
