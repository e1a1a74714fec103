#pragma once

#include "core/network/network.h"
#include "core/state/change.h"
#include "core/state/records.h"

namespace bandway {

// How much of each arc and node is in use, counted from the records alone. It serves whoever
// reports on a state from outside the thread that owns it.
class Usage {
 public:
  struct OfArc {
    int wavelengths = 0;
    int bands = 0;
  };
  struct OfNode {
    int oeo_ports() const { return 2 * conversions; }

    int conversions = 0;
    int ooo_ports = 0;
  };

  // Nothing in use. `network` must outlive this.
  explicit Usage(const Network& network);
  explicit Usage(const Snapshot& snapshot);

  // Counts a record in (`sign` = 1) or out (-1).
  void Add(const Lightpath& lightpath, int sign);
  void Add(const WavebandPath& path, int sign);
  // If `change` has a network, that must outlive this.
  void Apply(const Change& change);

  const OfArc& of(ArcId arc) const { return arcs_[arc]; }
  const OfNode& of(NodeId node) const { return nodes_[node]; }
  LinkState of(LinkId link) const { return links_[link]; }
  const Totals& totals() const { return totals_; }

 private:
  const Network* network_;
  IndexedVector<ArcId, OfArc> arcs_;
  IndexedVector<NodeId, OfNode> nodes_;
  IndexedVector<LinkId, LinkState> links_;
  Totals totals_;
};

}  // namespace bandway
