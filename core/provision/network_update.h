// Changes to the network itself, under the lightpaths that are lit on it.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/state/change.h"
#include "core/state/circuit_changes.h"
#include "core/state/records.h"

namespace bandway {

// What is true of a link, lit or not. What is absent stays as it is.
struct LinkCorrection {
  std::optional<double> length_km;
  std::optional<std::vector<std::string>> srlgs;
  std::optional<double> gsnr_ab_db;
  std::optional<double> gsnr_ba_db;
};

// Applied in the order of its fields, so a name can be removed and added again.
struct NetworkUpdate {
  std::vector<std::string> remove_links;
  std::vector<std::string> remove_nodes;
  std::vector<NodeSpec> add_nodes;
  std::vector<LinkSpec> add_links;
  std::vector<std::pair<std::string, std::optional<int>>> converters;
  std::vector<std::pair<std::string, std::vector<int>>> unavailable_wavelengths;
  std::vector<std::pair<std::string, LinkCorrection>> corrections;
  std::optional<SignalSpec> signal;  // Lightpaths keep their modes by name.
};

// The numbers that links have after some were removed. The rest keep their order.
class Renumbering {
 public:
  Renumbering(size_t link_count, const std::vector<LinkId>& removed);

  bool removes_any() const { return removes_any_; }
  std::optional<LinkId> Of(LinkId link) const { return links_[link]; }
  // Each returns false, leaving its argument in no useful state, if that has a removed link.
  bool Apply(std::vector<ArcId>& arcs) const;
  bool Apply(Shared<Route>& home) const;
  bool Apply(Change& change) const;

 private:
  IndexedVector<LinkId, std::optional<LinkId>> links_;
  bool removes_any_;
};

struct UpdatedState {
  Snapshot snapshot;
  Renumbering renumbering;
  std::vector<CircuitEdit> circuits;  // Those whose violations changed.
};

// The legal state `snapshot` on the updated network. An update that takes away what is in use is
// FAILED_PRECONDITION, and the message names the lightpaths and waveband paths that use it.
// Corrections and a new signal are accepted whatever terms they break, which are then listed as
// violations. A home on a link that is removed is forgotten.
absl::StatusOr<UpdatedState> UpdateNetwork(Snapshot snapshot, const NetworkUpdate& update);

}  // namespace bandway
