#include "tests/baselines/printed_equations.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <queue>
#include <tuple>

namespace bandway::test {
namespace {

constexpr int64_t kEpsilon = 1;
constexpr int64_t kOne = int64_t{1} << 32;  // So that epsilon < 1 / (K N).
constexpr int64_t kInfinity = std::numeric_limits<int64_t>::max() / 2;
constexpr uint32_t kNoState = std::numeric_limits<uint32_t>::max();

}  // namespace

PrintedEquations::PrintedEquations(const State& state, Stop stop)
    : network_(state.network()),
      stop_(stop),
      bands_(network_.arc_count() * network_.bands()),
      numbered_(network_.node_count()),
      number_(network_.node_count()) {
  for (const ArcId arc : network_.arcs()) {
    for (int k = 0; k < network_.wavelengths(); ++k) {
      alpha_.push_back(state.spectrum().IsFree(arc, k));
    }
  }
  state.waveband_paths().ForEach([this](const WavebandPath& path) {
    const Band band = {true, network_.head(path.arcs.back()), ++paths_};
    for (const ArcId arc : path.arcs)
      bands_[BandOf({arc, path.band * network_.band_size()})] = band;
  });
  for (const NodeId node : network_.nodes()) {
    const int kappa = network_.node(node).converters.value_or(std::numeric_limits<int>::max());
    kappa_.push_back(kappa - state.conversions_at(node));
  }
}

uint32_t PrintedEquations::StateOf(Step step) const {
  return step.arc.value() * network_.wavelengths() + step.wavelength;
}

PrintedEquations::Step PrintedEquations::StepOf(uint32_t state) const {
  return {ArcId(state / network_.wavelengths()), static_cast<int>(state % network_.wavelengths())};
}

size_t PrintedEquations::BandOf(Step step) const { return StateOf(step) / network_.band_size(); }

// The paper leaves open the order of the nodes between the two ends. They keep theirs.
void PrintedEquations::Renumber(NodeId source, NodeId destination) {
  uint32_t next = 1;
  for (const NodeId node : network_.nodes()) {
    number_[node] = node == source ? 0 : node == destination ? network_.node_count() - 1 : next++;
    numbered_[number_[node]] = node;
  }
}

// Equation 1.
PrintedEquations::Cost PrintedEquations::FirstCost(Step step, NodeId destination) const {
  const Band& band = bands_[BandOf(step)];
  const NodeId j = network_.head(step.arc);
  if (!alpha_[StateOf(step)]) return kInfinity;
  if (!band.beta) return kEpsilon;
  return j == band.d || j != destination ? 0 : kInfinity;
}

// Equation 2, case by case. Every state that is reached has alpha = 1.
PrintedEquations::Cost PrintedEquations::Delta(Step from, Step to) const {
  if (!alpha_[StateOf(to)]) return kInfinity;
  const NodeId n = network_.head(from.arc);
  const Band& in = bands_[BandOf(from)];
  const bool can_convert = kappa_[n] > 0;
  if (from.wavelength == to.wavelength) {
    const Band& out = bands_[BandOf(to)];
    if (!in.beta && !out.beta) return kEpsilon;
    if (in.beta && out.beta && in.d == out.d) return 0;
    if (in.beta && out.beta && in.d == n && can_convert) return kOne + kEpsilon;
    if (!in.beta && out.beta && can_convert) return kOne + kEpsilon;
    if (in.beta && !out.beta && in.d == n && can_convert) return kOne + kEpsilon;
    return kInfinity;
  }
  if (!in.beta && can_convert) return kOne + kEpsilon;
  if (in.beta && in.d == n && can_convert) return kOne + kEpsilon;
  return kInfinity;
}

bool PrintedEquations::EndsInsidePath(Step step) const {
  const Band& band = bands_[BandOf(step)];
  return band.beta && band.d != network_.head(step.arc);
}

std::optional<PrintedEquations::Answer> PrintedEquations::Find(NodeId source, NodeId destination) {
  Renumber(source, destination);
  labels_.assign(alpha_.size(), {kInfinity, kNoState});

  // Equation 3 breaks ties by the lowest j, then the lowest k.
  using Entry = std::tuple<Cost, uint32_t, int, uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap;
  const auto relax = [&](Step step, Cost f, uint32_t previous) {
    Label& label = labels_[StateOf(step)];
    if (label.f <= f) return;
    label = {f, previous};
    heap.emplace(f, number_[network_.head(step.arc)], step.wavelength, StateOf(step));
  };

  for (const Hop& hop : network_.hops_from(source)) {
    for (int k = 0; k < network_.wavelengths(); ++k) {
      relax({hop.arc, k}, FirstCost({hop.arc, k}, destination), kNoState);
    }
  }
  while (!heap.empty()) {
    const auto [f, j, wavelength, state] = heap.top();
    heap.pop();
    if (f > labels_[state].f) continue;
    const Step from = StepOf(state);
    if (numbered_[j] == destination && (stop_ == Stop::kAsPrinted || !EndsInsidePath(from))) {
      return Backtrack(state);
    }
    for (const Hop& hop : network_.hops_from(numbered_[j])) {  // Equation 4.
      if (hop.head == source) continue;                        // Z has no state at node 0.
      for (int k = 0; k < network_.wavelengths(); ++k) {
        relax({hop.arc, k}, f + Delta(from, {hop.arc, k}), state);
      }
    }
  }
  return std::nullopt;
}

// Equation 5.
PrintedEquations::Answer PrintedEquations::Backtrack(uint32_t last) const {
  Answer answer = {.conversions = static_cast<int>(labels_[last].f / kOne),
                   .epsilons = static_cast<int>(labels_[last].f % kOne),
                   .drops_in_mid_band = EndsInsidePath(StepOf(last))};
  for (uint32_t state = last; state != kNoState; state = labels_[state].previous) {
    const Band& band = bands_[BandOf(answer.steps.emplace_back(StepOf(state)))];
    answer.new_links += band.beta ? 0 : 1;
    const uint32_t previous = labels_[state].previous;
    if (previous != kNoState && labels_[previous].f == labels_[state].f) {
      answer.slips = answer.slips || bands_[BandOf(StepOf(previous))].path != band.path;
    }
  }
  std::ranges::reverse(answer.steps);
  return answer;
}

// Equation 6 walks back from the destination, and j is the position on the route.
void PrintedEquations::Place(const Answer& answer) {
  const std::vector<Step> steps(answer.steps.rbegin(), answer.steps.rend());
  for (size_t j = 0; j < steps.size(); ++j) {
    alpha_[StateOf(steps[j])] = 0;
    Band& band = bands_[BandOf(steps[j])];
    if (band.beta) continue;
    if (j > 0 && !bands_[BandOf(steps[j - 1])].beta &&
        steps[j].wavelength == steps[j - 1].wavelength) {
      band = bands_[BandOf(steps[j - 1])];
      continue;
    }
    band = {false, network_.head(steps[j].arc), ++paths_};
    if (j == 0) continue;
    ++counted_conversions_;
    if (j < numbered_.size()) --kappa_[numbered_[j]];
  }
  for (const Step& step : steps) bands_[BandOf(step)].beta = true;
}

EquationsFill FillByEquations(std::shared_ptr<const Network> network, const Traffic& traffic,
                              uint64_t run, PrintedEquations::Stop stop) {
  const State empty(std::move(network));
  PrintedEquations equations(empty, stop);
  RequestStream stream(traffic, empty.network().node_count(), run);
  EquationsFill fill;
  while (const std::optional<Arrival> arrival = stream.Next()) {
    const auto answer = equations.Find(arrival->pair.source, arrival->pair.destination);
    ++(answer ? fill.placed : fill.blocked);
    if (!answer) continue;
    fill.mid_band_drops += answer->drops_in_mid_band ? 1 : 0;
    fill.slips += answer->slips ? 1 : 0;
    fill.conversions += answer->conversions;
    equations.Place(*answer);
  }
  fill.counted_conversions = static_cast<double>(equations.counted_conversions());
  return fill;
}

}  // namespace bandway::test
