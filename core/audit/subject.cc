#include "core/audit/subject.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace bandway::audit {

Subject::Subject(Snapshot snapshot, Policy policy)
    : state_(std::move(snapshot)), frozen_(state_.Freeze()), policy_(policy) {
  std::vector<const Lightpath*> lit;
  state_.lightpaths().ForEach([&](const Lightpath& lightpath) { lit.push_back(&lightpath); });
  for (Members& members : CircuitsOf(lit)) circuits_.push_back(std::move(members));
  std::ranges::sort(circuits_, [](const Members& one, const Members& other) {
    return Outranks(*one.front(), *other.front());
  });
  for (const CircuitIndex circuit : circuits()) {
    for (const Lightpath* member : circuits_[circuit]) circuit_of_[member->id] = circuit;
  }
}

State Subject::CopyOnto(std::shared_ptr<const Network> network) const {
  Snapshot snapshot = frozen_.ToSnapshot();
  snapshot.network = std::move(network);
  // As in the daemon, what is made next is younger than all that is there.
  IdSource ids;
  if (!snapshot.lightpaths.empty()) {
    ids.epoch =
        std::max(snapshot.lightpaths.back().id.epoch, snapshot.waveband_paths.back().id.epoch);
  }
  return State(std::move(snapshot), ids);
}

}  // namespace bandway::audit
