#include "client/bandway/simulate/study.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/bandway/outputs.h"
#include "client/bandway/progress.h"
#include "client/bandway/scenario.h"
#include "core/check/rules.h"

namespace bandway::simulation {
namespace {

// These bound the memory that results take, and keep the count of requests within 64 bits.
constexpr double kMaxSetups = 2'000;
constexpr double kMaxRunsInAll = 5e6;
constexpr double kMaxRequestsInAll = 1e15;

// The network fills as 1 - exp(-time), so it is within 1% of its load after so many holding times.
constexpr int kHoldingTimesToSettle = 5;

std::vector<int> Divisors(int number) {
  std::vector<int> divisors;
  for (int divisor = 1; divisor <= number; ++divisor) {
    if (number % divisor == 0) divisors.push_back(divisor);
  }
  return divisors;
}

// `network` with another band size and, if given, other converters.
absl::StatusOr<std::shared_ptr<const Network>> Vary(const Network& network, int band_size,
                                                    std::optional<int> converters) {
  NetworkSpec spec = network.spec();
  NetworkOverrides{.band_size = band_size, .converters = converters}.ApplyTo(spec);
  return Network::Create(std::move(spec));
}

// Each band size with each count of converters. With no count, the network keeps its own.
absl::Status AddVariants(const Network& network, Policy policy, const std::vector<int>& band_sizes,
                         const std::vector<int>& counts, std::vector<Variant>& variants) {
  std::vector<std::optional<int>> converters(counts.begin(), counts.end());
  if (converters.empty()) converters.emplace_back();
  for (const int band_size : band_sizes) {
    for (const std::optional<int> count : converters) {
      auto varied = Vary(network, band_size, count);
      if (!varied.ok())
        return WithContext(varied.status(), absl::StrCat("--band-size ", band_size));
      variants.push_back({policy, *std::move(varied)});
      if (policy == Policy::kMinHop) return absl::OkStatus();
    }
  }
  return absl::OkStatus();
}

// Each of `variants` that uses bands with each of `tidy_moves`.
std::vector<Variant> WithTidying(const std::vector<Variant>& variants,
                                 const std::vector<double>& tidy_moves) {
  std::vector<Variant> tidied;
  for (const Variant& variant : variants) {
    for (const double moves : tidy_moves) {
      const bool is_baseline = variant.policy == Policy::kMinHop;
      tidied.push_back({variant.policy, variant.network, is_baseline ? 0 : moves});
      if (is_baseline) break;
    }
  }
  return tidied;
}

// Those asked for, and enough below them to draw a curve from 0.
std::vector<double> CurveOfTidying(std::vector<double> moves) {
  if (moves.size() < 3) moves.insert(moves.end(), {moves.back() / 4, moves.back() / 2});
  moves.push_back(0);
  std::ranges::sort(moves);
  moves.erase(std::unique(moves.begin(), moves.end()), moves.end());
  return moves;
}

absl::StatusOr<std::vector<Load>> MakeLoads(const Options& options, const Snapshot& start) {
  const Network& network = *start.network;
  Traffic traffic = {.pattern = options.pattern, .seed = options.seed};
  BANDWAY_RETURN_IF_ERROR(SetRequests(network, options.demands, options.circuit, "", traffic));
  std::vector<int64_t> lengths = options.requests;
  if (lengths.empty()) lengths.push_back(traffic.requests);
  std::vector<std::optional<double>> intensities(options.erlangs.begin(), options.erlangs.end());
  if (intensities.empty()) intensities.emplace_back();

  const auto lit = options.start_file.empty() ? nullptr : std::make_shared<const Snapshot>(start);
  std::vector<Load> loads;
  for (const int64_t requests : lengths) {
    for (const std::optional<double> erlangs : intensities) {
      traffic.requests = requests;
      traffic.erlangs = erlangs;
      BANDWAY_RETURN_IF_ERROR(traffic.Check(network.node_count()));
      loads.push_back({traffic, options.warm_up.value_or(DefaultWarmUp(traffic)), lit});
    }
  }
  return loads;
}

std::vector<std::string> Warnings(const Options& options, const Load& heaviest) {
  std::vector<std::string> warnings;
  const double erlangs = heaviest.traffic.erlangs.value_or(0);
  if (static_cast<double>(heaviest.warm_up) < kHoldingTimesToSettle * erlangs) {
    warnings.push_back(absl::StrFormat(
        "a warm-up of %s requests is too short for %g erlangs to build up, so blocking and ports "
        "come out low; give %s of at least %.0f",
        WithCommas(heaviest.warm_up), erlangs, options.warm_up ? "--warm-up" : "--requests",
        std::ceil((options.warm_up ? 1 : 2) * kHoldingTimesToSettle * erlangs)));
  }
  if (options.policies == std::vector{Policy::kMinHop} &&
      (!options.band_sizes.empty() || !options.converters.empty() ||
       options.network.overrides.mid_band_drop)) {
    warnings.emplace_back(
        "minhop has no bands and no limit on converters, so --band-size, --converters and "
        "--mid-band-drop leave its figures as they are");
  }
  return warnings;
}

// What is to be simulated: one experiment for each load in either list, or none.
struct Agenda {
  std::vector<Experiment> sweeps;
  std::vector<Experiment> candidates;  // For the advice.
  std::vector<Experiment> tidying;     // For the report, and of the heaviest load alone.
};

absl::StatusOr<Agenda> MakeAgenda(const Study& study) {
  const Options& options = study.options;
  const Network& network = *study.network;
  // Unless told which, the advice considers every band size and a sweep keeps the network's.
  const bool told = !options.band_sizes.empty();
  const std::vector<int> considered = told ? options.band_sizes : Divisors(network.wavelengths());
  const std::vector<int> swept =
      told || options.every_band_size ? considered : std::vector{network.band_size()};

  const double setups = 1.0 * study.loads.size() * options.policies.size() *
                        (options.wants_advice() ? considered : swept).size() *
                        std::max<size_t>(options.converters.size(), 1) *
                        std::max<size_t>(options.tidy_moves.size(), 1);
  const double runs = setups * options.settings.runs;
  if (setups > kMaxSetups || runs > kMaxRunsInAll ||
      runs * static_cast<double>(study.loads.back().traffic.requests) > kMaxRequestsInAll) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "%.0f setups of %d runs each are too much for one command, which takes up to %.0f setups, "
        "%.0f runs and %g requests; shorten the lists, or lower --runs or --requests",
        setups, options.settings.runs, kMaxSetups, kMaxRunsInAll, kMaxRequestsInAll));
  }

  std::vector<Variant> variants;
  std::vector<Variant> candidates;
  for (const Policy policy : options.policies) {
    if (!options.advise) {
      BANDWAY_RETURN_IF_ERROR(AddVariants(network, policy, swept, options.converters, variants));
    }
    if (options.wants_advice() && policy != Policy::kMinHop && candidates.empty()) {
      BANDWAY_RETURN_IF_ERROR(AddVariants(network, policy, considered, {kUnlimited}, candidates));
    }
  }
  Agenda agenda;
  if (options.tidies() && !options.report_file.empty()) {
    agenda.tidying.push_back(
        {study.loads.back(), WithTidying({variants.front()}, CurveOfTidying(options.tidy_moves))});
  }
  if (options.tidies()) variants = WithTidying(variants, options.tidy_moves);
  for (const Load& load : study.loads) {
    if (!variants.empty()) agenda.sweeps.push_back({load, variants});
    if (!candidates.empty()) agenda.candidates.push_back({load, candidates});
  }
  return agenda;
}

void Follow(const Agenda& agenda, Study& study) {
  int64_t requests = RequestsPerRun(agenda.sweeps) + RequestsPerRun(agenda.tidying);
  for (const Experiment& one : agenda.candidates) requests += AdviceRequestsPerRun(one);
  Settings settings = study.options.settings;
  Progress progress("Simulating", requests * settings.runs, "requests");
  settings.run_options.on_progress = [&progress](int64_t made) { progress.Advance(made); };

  study.outcomes = Simulate(agenda.sweeps, settings);
  settings.keep_final_state = false;
  settings.run_options.explain_blocks = false;
  if (!agenda.tidying.empty()) study.tidying = Simulate(agenda.tidying, settings).front();
  for (const Experiment& candidates : agenda.candidates) {
    study.advice.push_back(Advise(candidates, study.options.blocking_margin, settings));
    if (agenda.sweeps.empty()) study.outcomes.push_back(study.advice.back().band_sizes);
  }
}

}  // namespace

absl::StatusOr<Study> RunStudy(const Options& options) {
  NetworkInput input = options.network;
  // The file's own band size need not divide --wavelengths when others take its place.
  if (options.every_band_size || options.advise || !options.band_sizes.empty()) {
    input.overrides.band_size = 1;
  }
  BANDWAY_ASSIGN_OR_RETURN(const Snapshot start, LoadLit(input, options.start_file));
  for (const Policy policy : options.policies) {
    BANDWAY_RETURN_IF_ERROR(CheckPolicy(*start.network, policy));
  }
  if (!options.converters.empty()) {
    Snapshot scarcest = start;
    BANDWAY_ASSIGN_OR_RETURN(scarcest.network, Vary(*start.network, start.network->band_size(),
                                                    options.converters.front()));
    BANDWAY_RETURN_IF_ERROR(WithContext(CheckRules(scarcest), "--converters"));
  }
  const std::string& name = start.network->spec().name;
  Study study = {options, start.network, name.empty() ? "an unnamed network" : name};
  BANDWAY_ASSIGN_OR_RETURN(study.loads, MakeLoads(options, start));
  BANDWAY_ASSIGN_OR_RETURN(const Agenda agenda, MakeAgenda(study));

  study.warnings = Warnings(options, study.loads.back());
  for (const std::string& warning : study.warnings) Warn(warning);
  Follow(agenda, study);
  return study;
}

std::optional<int> UniformConverters(const Network& network) {
  const std::vector<NodeSpec>& nodes = network.spec().nodes;
  const auto same = [&](const NodeSpec& node) { return node.converters == nodes[0].converters; };
  if (!std::ranges::all_of(nodes, same)) return std::nullopt;
  return nodes[0].converters.value_or(kUnlimited);
}

std::vector<NodeId> ByConverters(const Advice& advice) {
  const Network& network = *advice.advised().variant.network;
  std::vector<NodeId> nodes;
  for (const NodeId node : network.nodes()) nodes.push_back(node);
  std::ranges::sort(nodes, {},
                    [&](NodeId node) { return std::pair(-*network.node(node).converters, node); });
  return nodes;
}

}  // namespace bandway::simulation
