#include "core/planning/tours.h"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>

namespace bandway::planning {
namespace {

constexpr int kHome = -1;

class Tours {
 public:
  explicit Tours(const TourProblem& problem)
      : problem_(problem),
        size_(problem.size()),
        stops_(std::min(problem.band_size, size_)),
        best_(static_cast<size_t>(stops_) * size_) {}

  // The bound that `prizes` give, none of which is above its way out. Counts in `calls` how often
  // the tours that pay call at each source.
  double Evaluate(const std::vector<double>& prizes, std::vector<int>& calls) {
    for (int stops = 0; stops < stops_; ++stops) {
      for (int first = 0; first < size_; ++first) Extend(stops, first, prizes[first]);
    }
    double bound = std::accumulate(prizes.begin(), prizes.end(), 0.0);
    calls.assign(size_, 0);
    for (int first = 0; first < size_; ++first) {
      const Rest* rest = At(stops_ - 1, first).data();
      if (rest->cost >= 0) continue;
      bound += rest->cost;
      ++calls[first];
      for (int stops = stops_ - 2, here = first; rest->next != kHome; --stops) {
        const int next = rest->next;
        ++calls[next];
        rest = &Avoiding(stops, next, here);
        here = next;
      }
    }
    return bound;
  }

 private:
  // A tour from some source on, less its prizes.
  struct Rest {
    double cost = std::numeric_limits<double>::infinity();
    int next = kHome;
  };
  // The cheapest, and the cheapest that goes elsewhere next. Tours may call at a source twice,
  // which only weakens the bound, but with these two none turns straight back.
  using BestTwo = std::array<Rest, 2>;

  // For tours from `first` with at most `stops` more calls.
  BestTwo& At(int stops, int first) { return best_[static_cast<size_t>(stops) * size_ + first]; }
  const Rest& Avoiding(int stops, int first, int before) {
    const BestTwo& two = At(stops, first);
    return two[two[0].next == before ? 1 : 0];
  }

  void Extend(int stops, int first, double prize) {
    BestTwo two = {{{problem_.hop_price * (problem_.hops_home[first] - 1) - prize}}};
    for (int next = 0; stops > 0 && next < size_; ++next) {
      if (next == first) continue;
      const Rest rest = {problem_.hop_price * problem_.hops_between[first * size_ + next] - prize +
                             Avoiding(stops - 1, next, first).cost,
                         next};
      if (rest.cost < two[1].cost)
        two = rest.cost < two[0].cost ? BestTwo{rest, two[0]} : BestTwo{two[0], rest};
    }
    At(stops, first) = two;
  }

  const TourProblem& problem_;
  const int size_;
  const int stops_;
  std::vector<BestTwo> best_;
};

}  // namespace

double BoundTours(const TourProblem& problem, int rounds) {
  // No tour pays with these prizes, since it is at least as long as its longest way home.
  std::vector<double> prizes;
  prizes.reserve(problem.size());
  const int seats = std::min(problem.band_size, problem.size());
  for (int i = 0; i < problem.size(); ++i) {
    prizes.push_back(
        std::min(problem.way_out[i], problem.hop_price * (problem.hops_home[i] - 1) / seats));
  }
  double best = std::accumulate(prizes.begin(), prizes.end(), 0.0);
  if (problem.hops_between.empty()) return best;

  Tours tours(problem);
  std::vector<int> calls;
  for (int round = 0; round < rounds; ++round) {
    best = std::max(best, tours.Evaluate(prizes, calls));
    const double left = 1 - 1.0 * round / rounds;
    const double step = 0.4 * problem.hop_price * (left * left * left + 0.005);
    for (int i = 0; i < problem.size(); ++i) {
      prizes[i] = std::min(prizes[i] + step * std::max(1 - calls[i], -2), problem.way_out[i]);
    }
  }
  return best;
}

}  // namespace bandway::planning
