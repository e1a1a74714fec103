#include "core/simulation/run.h"

#include <algorithm>
#include <cmath>
#include <optional>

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

}  // namespace

int64_t DefaultWarmUp(const Traffic& traffic) {
  const double wanted = std::ceil(kWarmUpHoldingTimes * traffic.erlangs.value_or(0));
  return std::min(static_cast<int64_t>(wanted), traffic.requests / 2);
}

Tally Play(const Load& load, size_t node_count, uint64_t run, Placer& placer,
           const RunOptions& options) {
  BANDWAY_CHECK(load.warm_up >= 0 && load.warm_up < load.traffic.requests);
  RequestStream stream(load.traffic, node_count, run);
  DepartureQueue<Placer::Handle> departures;
  const Totals& totals = placer.totals();
  std::optional<TimeAverage> average;  // From the end of the warm-up.
  Tally tally;

  while (const std::optional<Arrival> arrival = stream.Next()) {
    while (const auto due = departures.PopDue(arrival->time)) {
      if (average) average->AdvanceTo(due->time, totals);
      placer.Release(due->handle);
    }
    if (arrival->number == load.warm_up) average.emplace(arrival->time);
    if (average) average->AdvanceTo(arrival->time, totals);

    const int64_t hops_before = totals.hops;
    const bool explain = options.explain_blocks && average;
    BlockReason reason = {};
    const std::optional<Placer::Handle> handle =
        placer.Place(arrival->pair, explain ? &reason : nullptr);
    if (handle) departures.Push(*arrival, *handle);

    if (options.on_progress && (arrival->number + 1) % kRequestsPerProgressReport == 0) {
      options.on_progress(kRequestsPerProgressReport);
    }
    if (!average) continue;
    ++(handle ? tally.placed : tally.blocked);
    tally.hops += static_cast<double>(totals.hops - hops_before);
    if (!handle && explain) ++tally.block_reasons[reason];
  }

  if (options.on_progress) options.on_progress(load.traffic.requests % kRequestsPerProgressReport);
  average->WriteTo(tally, totals);
  return tally;
}

}  // namespace bandway::simulation
