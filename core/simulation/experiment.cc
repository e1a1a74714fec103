#include "core/simulation/experiment.h"

#include <algorithm>
#include <atomic>
#include <deque>
#include <functional>
#include <mutex>
#include <utility>

#include "core/base/threads.h"

namespace bandway::simulation {
namespace {

// All the runs of one variant under one load.
class Series {
 public:
  Series(const Load& load, Variant variant, const Settings& settings)
      : load_(load),
        variant_(std::move(variant)),
        settings_(settings),
        tallies_(settings.runs),
        peak_sums_(variant_.network->node_count()),
        highest_peaks_(variant_.network->node_count()) {}

  std::unique_ptr<Placer> NewPlacer() const {
    Snapshot start = load_.lit ? *load_.lit : Snapshot();
    start.network = variant_.network;
    return Placer::Create(variant_.policy, std::move(start));
  }

  // Threads may play different runs at once, each on a cleared placer of its own.
  void PlayRun(size_t run, Placer& placer) {
    const Network& network = *variant_.network;
    tallies_[run] = Play(load_, network.node_count(), run, placer, settings_.run_options,
                         {variant_.tidy_moves, settings_.port_cost_ratio});
    if (run == 0 && settings_.keep_final_state) final_state_ = placer.ToSnapshot();

    const NodeCounts& peaks = placer.peak_converters();
    const std::lock_guard lock(peaks_mutex_);
    for (const NodeId node : network.nodes()) {
      peak_sums_[node] += peaks[node];
      highest_peaks_[node] = std::max(highest_peaks_[node], peaks[node]);
    }
  }

  Result Summarize(const Series& baseline) const {
    const std::vector<Tally>& own = tallies_;
    const auto cost = [this](const Tally& tally) {
      return tally.oeo_ports + settings_.port_cost_ratio * tally.ooo_ports;
    };
    const auto requests = [](const Tally& tally) { return tally.placed + tally.blocked; };
    const auto one = [](const Tally&) { return 1.0; };
    Result result = {
        .variant = variant_,
        .blocking = *Ratio(&Tally::blocked, requests, own),
        .mean_hops = Ratio(&Tally::hops, &Tally::placed_lightpaths, own),
        .oeo_ports = *Ratio(&Tally::oeo_ports, one, own),
        .ooo_ports = *Ratio(&Tally::ooo_ports, one, own),
        .normalized_cost = Ratio(cost, cost, baseline.tallies_),
        .cost_per_lightpath = Ratio(cost, &Tally::lightpaths, own),
        .moves_per_request = *Ratio(&Tally::moves, requests, own),
        .placed = Ratio(&Tally::placed, one, own)->mean,
        .blocked = Ratio(&Tally::blocked, one, own)->mean,
        .highest_peak_converters = highest_peaks_,
        .final_state = final_state_,
    };
    for (const Tally& tally : tallies_) {
      for (const auto& [reason, count] : tally.block_reasons) result.block_reasons[reason] += count;
    }
    for (auto& [reason, count] : result.block_reasons) count /= settings_.runs;
    for (const int64_t sum : peak_sums_) {
      result.mean_peak_converters.push_back(static_cast<double>(sum) / settings_.runs);
    }
    return result;
  }

 private:
  using Measure = std::function<double(const Tally&)>;

  // `numerator` of these runs over `denominator` of the `other` runs.
  std::optional<Estimate> Ratio(const Measure& numerator, const Measure& denominator,
                                const std::vector<Tally>& other) const {
    std::vector<Sample> samples(tallies_.size());
    for (size_t run = 0; run < samples.size(); ++run) {
      samples[run] = {numerator(tallies_[run]), denominator(other[run])};
    }
    return EstimateRatio(samples);
  }

  const Load& load_;
  const Variant variant_;
  const Settings& settings_;
  std::vector<Tally> tallies_;  // By run.
  std::optional<Snapshot> final_state_;
  std::mutex peaks_mutex_;  // Peaks are whole numbers, so their order of adding does not matter.
  IndexedVector<NodeId, int64_t> peak_sums_;
  NodeCounts highest_peaks_;
};

bool IsBaseline(const Variant& variant) { return variant.policy == Policy::kMinHop; }

}  // namespace

std::vector<Outcome> Simulate(std::span<const Experiment> experiments, const Settings& settings) {
  std::deque<Series> all;
  for (const Experiment& experiment : experiments) {
    all.emplace_back(experiment.load, Variant{Policy::kMinHop, experiment.variants[0].network},
                     settings);
    for (const Variant& variant : experiment.variants) {
      if (!IsBaseline(variant)) all.emplace_back(experiment.load, variant, settings);
    }
  }
  const size_t runs = settings.runs;
  const size_t jobs = all.size() * runs;
  std::atomic<size_t> next_job = 0;
  InParallel(std::min<size_t>(settings.threads, jobs), [&] {
    // A thread keeps its placer for as long as its runs are of one series.
    for (size_t job = next_job++; job < jobs;) {
      const size_t series = job / runs;
      const std::unique_ptr<Placer> placer = all[series].NewPlacer();
      for (; job / runs == series; job = next_job++) {
        placer->Clear();
        all[series].PlayRun(job % runs, *placer);
      }
    }
  });

  std::vector<Outcome> outcomes;
  auto next = all.begin();
  for (const Experiment& experiment : experiments) {
    const Series& baseline = *next++;
    Outcome& outcome = outcomes.emplace_back(Outcome{baseline.Summarize(baseline)});
    for (const Variant& variant : experiment.variants) {
      outcome.results.push_back(IsBaseline(variant) ? outcome.baseline
                                                    : next++->Summarize(baseline));
    }
  }
  return outcomes;
}

int64_t RequestsPerRun(std::span<const Experiment> experiments) {
  int64_t requests = 0;
  for (const auto& [load, variants] : experiments) {
    const int64_t others = std::ssize(variants) - std::ranges::count_if(variants, IsBaseline);
    requests += (1 + others) * load.traffic.requests;
  }
  return requests;
}

}  // namespace bandway::simulation
