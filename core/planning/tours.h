// The part of the lower bound that concerns one destination: see lower_bound.h.
#pragma once

#include <cstdint>
#include <vector>

namespace bandway::planning {

// Requests with one destination. Each either pays its `way_out`, or rides a tour that calls at up
// to `band_size` sources and costs `hop_price` for each hop but one.
struct TourProblem {
  int size() const { return static_cast<int>(way_out.size()); }

  int band_size = 1;
  double hop_price = 0;
  std::vector<double> way_out;
  std::vector<int> hops_home;  // From each source to the destination.
  // Between the sources, row by row. If it is left empty, the bound is a quick and weak one.
  std::vector<int> hops_between;
};

// A lower bound on the least total. Each of `rounds` takes band_size * size^2 steps.
double BoundTours(const TourProblem& problem, int rounds);

}  // namespace bandway::planning
