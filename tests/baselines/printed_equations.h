// Section IV of Kolarov and Sengupta's paper as it is printed, faults included: steps 1 to 6 and
// equations 1 to 6, over states [m, k, j], "at node j, having come from m on wavelength k".
//
// Two things differ, and neither changes an answer: the minimum of equation 3 is kept in a heap,
// and (m, j) is an arc, so that parallel links stay apart. docs/algorithm.md says what it shows.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/state/state.h"
#include "core/traffic/traffic.h"

namespace bandway::test {

class PrintedEquations {
 public:
  enum class Stop {
    kAsPrinted,  // Step 4 stops at the destination, even inside a waveband path.
    kAtPathEnd,  // Only where the waveband path ends, as the paper's rules (A) and (B) demand.
  };

  struct Step {
    ArcId arc;
    int wavelength;
  };

  struct Answer {
    std::vector<Step> steps;  // From the source.
    // The value of f at the destination, which is `conversions` + `epsilons` * epsilon.
    int conversions = 0;
    int epsilons = 0;

    // What the route really does, which the equations do not keep track of.
    int new_links = 0;
    bool drops_in_mid_band = false;
    bool slips = false;  // It passes from one waveband path to another without a conversion.
  };

  // Step 1, for a network on which `state` is already lit. The network must outlive this.
  explicit PrintedEquations(const State& state, Stop stop = Stop::kAsPrinted);

  // Steps 2 to 5.
  std::optional<Answer> Find(NodeId source, NodeId destination);
  // Step 6, for the answer that Find() has just given.
  void Place(const Answer& answer);

  // The paper's C, and its kappa.
  int64_t counted_conversions() const { return counted_conversions_; }
  int converters_left(NodeId node) const { return kappa_[node]; }

 private:
  using Cost = int64_t;

  // One band on one arc.
  struct Band {
    bool beta = false;
    NodeId d;
    uint64_t path = 0;  // Not the paper's: it tells waveband paths apart, to notice slips.
  };
  struct Label {
    Cost f;
    uint32_t previous;  // Theta, Gamma and Pi in one.
  };

  uint32_t StateOf(Step step) const;
  Step StepOf(uint32_t state) const;
  size_t BandOf(Step step) const;
  void Renumber(NodeId source, NodeId destination);
  Cost FirstCost(Step step, NodeId destination) const;
  Cost Delta(Step from, Step to) const;
  bool EndsInsidePath(Step step) const;
  Answer Backtrack(uint32_t last) const;

  const Network& network_;
  const Stop stop_;
  std::vector<uint8_t> alpha_;  // By StateOf().
  std::vector<Band> bands_;     // By BandOf().
  IndexedVector<NodeId, int> kappa_;
  int64_t counted_conversions_ = 0;
  uint64_t paths_ = 0;

  std::vector<NodeId> numbered_;  // The nodes in the order of step 2.
  IndexedVector<NodeId, uint32_t> number_;
  std::vector<Label> labels_;  // By StateOf().
};

// What happens when the equations fill an empty network. All are counts.
struct EquationsFill {
  double blocking() const { return blocked / (placed + blocked); }

  double placed = 0;
  double blocked = 0;
  double mid_band_drops = 0;
  double slips = 0;
  double conversions = 0;
  double counted_conversions = 0;  // By step 6.
};

EquationsFill FillByEquations(std::shared_ptr<const Network> network, const Traffic& traffic,
                              uint64_t run, PrintedEquations::Stop stop);

}  // namespace bandway::test
