#include "core/simulation/run.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/state/circuit.h"
#include "core/traffic/departure_queue.h"

namespace bandway::simulation {
namespace {

constexpr int kWarmUpHoldingTimes = 10;
constexpr int64_t kRequestsPerProgressReport = 1024;

// The integrals over time of what is in use.
class TimeAverage {
 public:
  explicit TimeAverage(double start) : start_(start), now_(start) {}

  // `totals` has held since the last call.
  void AdvanceTo(double time, const Totals& totals) {
    const double span = time - now_;
    now_ = time;
    lightpaths_ += span * static_cast<double>(totals.lightpaths);
    oeo_ports_ += span * static_cast<double>(totals.oeo_ports());
    ooo_ports_ += span * static_cast<double>(totals.ooo_ports);
  }

  // Where no time has passed, as in a fill, the average is the `last` state.
  void WriteTo(Tally& tally, const Totals& last) const {
    const auto mean = [span = now_ - start_](double integral, int64_t at_end) {
      return span > 0 ? integral / span : static_cast<double>(at_end);
    };
    tally.lightpaths = mean(lightpaths_, last.lightpaths);
    tally.oeo_ports = mean(oeo_ports_, last.oeo_ports());
    tally.ooo_ports = mean(ooo_ports_, last.ooo_ports);
  }

 private:
  double start_;
  double now_;
  double lightpaths_ = 0;
  double oeo_ports_ = 0;
  double ooo_ports_ = 0;
};

// Each request earns some moves. They are spent together, since most gains take several.
class Housekeeper {
 public:
  Housekeeper(const Load& load, const Tidying& tidying) : load_(load), tidying_(tidying) {}

  // Returns the moves that it made after request `number`, with so many `circuits` lit.
  int After(int64_t number, int64_t circuits, Placer& placer) {
    if (tidying_.moves_per_request == 0) return 0;
    ++requests_;
    const double earned = tidying_.moves_per_request * static_cast<double>(requests_);
    // What is earned in the warm-up is spent there.
    const bool is_last = number + 1 == load_.warm_up || number + 1 == load_.traffic.requests;
    const bool is_due = earned >= kFewestMoves && requests_ * kPlansPerTurnover >= circuits;
    if (!is_due && !is_last) return 0;
    requests_ = 0;
    return placer.Tidy(static_cast<int>(earned), tidying_.port_cost_ratio);
  }

 private:
  static constexpr int kFewestMoves = 8;
  static constexpr int kPlansPerTurnover = 8;

  const Load& load_;
  const Tidying& tidying_;
  int64_t requests_ = 0;  // Since the last plan.
};

}  // namespace

int64_t DefaultWarmUp(const Traffic& traffic) {
  const double wanted = std::ceil(kWarmUpHoldingTimes * traffic.erlangs.value_or(0));
  return std::min(static_cast<int64_t>(wanted), traffic.requests / 2);
}

Tally Play(const Load& load, size_t node_count, uint64_t run, Placer& placer,
           const RunOptions& options, const Tidying& tidying) {
  BANDWAY_CHECK(load.warm_up >= 0 && load.warm_up < load.traffic.requests);
  RequestStream stream(load.traffic, node_count, run);
  DepartureQueue<Placer::Handle> departures;
  const Totals& totals = placer.totals();
  std::optional<TimeAverage> average;  // From the end of the warm-up.
  Housekeeper housekeeper(load, tidying);
  int64_t circuits = load.lit ? std::ssize(CircuitsOf(*load.lit)) : 0;
  Tally tally;

  while (const std::optional<Arrival> arrival = stream.Next()) {
    while (const auto due = departures.PopDue(arrival->time)) {
      if (average) average->AdvanceTo(due->time, totals);
      placer.Release(due->handle);
      --circuits;
    }
    if (arrival->number == load.warm_up) average.emplace(arrival->time);
    if (average) average->AdvanceTo(arrival->time, totals);

    const int64_t hops_before = totals.hops;
    const bool explain = options.explain_blocks && average;
    BlockReason reason = {};
    const std::optional<Placer::Handle> handle =
        placer.Place(arrival->pair, *arrival->terms, explain ? &reason : nullptr);
    if (handle) {
      departures.Push(*arrival, *handle);
      ++circuits;
    }
    const int64_t hops = totals.hops - hops_before;
    const int moves = housekeeper.After(arrival->number, circuits, placer);

    if (options.on_progress && (arrival->number + 1) % kRequestsPerProgressReport == 0) {
      options.on_progress(kRequestsPerProgressReport);
    }
    if (!average) continue;
    ++(handle ? tally.placed : tally.blocked);
    if (handle) tally.placed_lightpaths += arrival->terms->kind.lightpaths();
    tally.hops += static_cast<double>(hops);
    tally.moves += moves;
    if (!handle && explain) ++tally.block_reasons[reason];
  }

  if (options.on_progress) options.on_progress(load.traffic.requests % kRequestsPerProgressReport);
  average->WriteTo(tally, totals);
  return tally;
}

}  // namespace bandway::simulation
