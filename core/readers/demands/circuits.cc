#include "core/readers/demands/circuits.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/state/label.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

using Kind = Amounts::Kind;

constexpr absl::string_view kRemedy =
    "give --wavelength-capacity to say what one wavelength carries, or --total-lightpaths to "
    "scale them";

double WavelengthsFor(double volume, double capacity) {
  constexpr double kSlack = 1 - 1e-12;  // 2.1 / 0.7 is a hair above 3.
  return std::max(1.0, std::ceil(volume / capacity * kSlack));
}

// Turns counts that each have a volume into plain volumes, if `options` ask for volumes.
absl::Status MultiplyOut(const DemandOptions& options, Amounts& amounts, Report& report) {
  if (amounts.volume_column.empty()) return absl::OkStatus();
  const std::string column = Quote(amounts.volume_column);
  if (!options.wavelength_capacity) {
    report.Warn("volumes beside counts", 0, "the column ", column, " is not used; with ",
                "--wavelength-capacity, it is the volume of each of a row's count");
    return absl::OkStatus();
  }
  const double capacity = *options.wavelength_capacity;
  for (Amounts::Entry& entry : amounts.entries) {
    if (!(entry.volume_of_each > 0) || entry.amount != std::floor(entry.amount)) {
      return report.Error(entry.line, "this row needs a whole count, and a volume above 0 in ",
                          column);
    }
    entry.amount *= options.pool ? entry.volume_of_each
                                 : capacity * WavelengthsFor(entry.volume_of_each, capacity);
  }
  amounts.kind = Kind::kVolumes;
  report.Assume("each row asks for its count of demands, each with the volume in ", column);
  return absl::OkStatus();
}

double Sum(const Amounts& amounts) {
  double sum = 0;
  for (const Amounts::Entry& entry : amounts.entries) sum += entry.amount;
  return sum;
}

absl::StatusOr<std::vector<double>> AsCounts(const Amounts& amounts, Report& report) {
  if (amounts.kind == Kind::kVolumes) {
    return report.Error(0, "the demands are volumes (", amounts.entries.size(), " that add up to ",
                        Sum(amounts), amounts.unit.empty() ? "" : " in " + Quote(amounts.unit),
                        "); ", kRemedy);
  }
  std::vector<double> counts;
  for (const Amounts::Entry& entry : amounts.entries) {
    if (entry.amount != std::floor(entry.amount)) {
      return report.Error(entry.line, entry.amount, " is not a whole number of lightpaths",
                          amounts.kind == Kind::kCounts
                              ? ""
                              : absl::StrCat("; if the demands are volumes, ", kRemedy));
    }
    counts.push_back(entry.amount);
  }
  if (amounts.kind == Kind::kUnstated)
    report.Assume("the numbers count lightpaths, and are not volumes");
  return counts;
}

absl::StatusOr<std::vector<double>> ByCapacity(const Amounts& amounts, double capacity,
                                               Report& report) {
  if (amounts.kind == Kind::kCounts) {
    return report.Error(0, "the file counts lightpaths, so --wavelength-capacity does not apply; ",
                        "drop it, or put the volumes in a column named \"volume\", or give "
                        "--demand-columns volume=NAME");
  }
  std::vector<double> counts;
  counts.reserve(amounts.entries.size());
  for (const Amounts::Entry& entry : amounts.entries) {
    counts.push_back(WavelengthsFor(entry.amount, capacity));
  }
  report.Assume("each volume is rounded up to whole wavelengths of ", capacity);
  return counts;
}

// By largest remainders: each gets the whole part of its share, and what is left goes to the
// largest fractions, the earlier among equals.
std::vector<double> ByTotal(const Amounts& amounts, int total, Report& report) {
  const double sum = Sum(amounts);
  std::vector<double> counts;
  std::vector<std::pair<double, size_t>> fractions;  // Negated, so the largest sort first.
  for (const Amounts::Entry& entry : amounts.entries) {
    const double share = entry.amount / sum * total;
    fractions.emplace_back(std::floor(share) - share, counts.size());
    counts.push_back(std::floor(share));
  }
  const auto given = static_cast<size_t>(std::accumulate(counts.begin(), counts.end(), 0.0));
  const size_t left = std::min(total - given, counts.size());
  std::ranges::nth_element(fractions, fractions.begin() + static_cast<ptrdiff_t>(left));
  for (size_t i = 0; i < left; ++i) ++counts[fractions[i].second];

  if (const size_t none = std::ranges::count(counts, 0.0); none > 0) {
    report.Warn("totals", 0, "a total of ", Counted(total, "lightpath"), " leaves ", none,
                " of the ", counts.size(), " demands with none");
  }
  return counts;
}

absl::StatusOr<std::vector<double>> Counts(const Amounts& amounts, const DemandOptions& options,
                                           Report& report) {
  const std::optional<double>& capacity = options.wavelength_capacity;
  const std::optional<int>& total = options.total_lightpaths;
  if (capacity && total) {
    return absl::InvalidArgumentError("give --wavelength-capacity or --total-lightpaths, not both");
  }
  if (capacity && !(std::isfinite(*capacity) && *capacity > 0)) {
    return absl::InvalidArgumentError("--wavelength-capacity must be a number above 0");
  }
  if (total && (*total < 1 || *total > kMaxDemandedLightpaths)) {
    return absl::InvalidArgumentError(
        absl::StrCat("--total-lightpaths must be from 1 to ", kMaxDemandedLightpaths));
  }
  if (capacity) return ByCapacity(amounts, *capacity, report);
  if (total) return ByTotal(amounts, *total, report);
  return AsCounts(amounts, report);
}

// Adds `label` to those of a pool, as far as there is room.
void AddLabel(const std::string& label, std::string& labels) {
  constexpr absl::string_view kAndMore = " + ...";
  if (label.empty() || label == labels || labels.ends_with(kAndMore.data())) return;
  const std::string joined = labels.empty() ? label : absl::StrCat(labels, " + ", label);
  if (labels.empty() || joined.size() + kAndMore.size() <= kMaxLabelBytes) {
    labels = joined;
  } else if (labels.size() + kAndMore.size() <= kMaxLabelBytes) {
    absl::StrAppend(&labels, kAndMore);
  }
}

// Adds up the entries that differ in nothing but their labels. A two-way circuit serves its pair
// whichever end is named first.
void Pool(const CircuitTerms& defaults, std::vector<Amounts::Entry>& entries, Report& report) {
  std::map<std::tuple<NodeId, NodeId, CircuitKind, int32_t>, size_t> positions;
  std::vector<Amounts::Entry> pools;
  for (const Amounts::Entry& entry : entries) {
    const CircuitTerms terms = entry.terms->Over(defaults);
    std::pair ends(entry.source, entry.destination);
    if (terms.kind.is_duplex() && ends.second < ends.first) std::swap(ends.first, ends.second);
    const auto [position, is_new] = positions.emplace(
        std::tuple(ends.first, ends.second, terms.kind, terms.priority), pools.size());
    if (is_new) {
      pools.push_back(entry);
      continue;
    }
    Amounts::Entry& pool = pools[position->second];
    pool.amount += entry.amount;
    if (!entry.terms->label) continue;
    StatedTerms pooled = *pool.terms;
    if (!pooled.label) pooled.label.emplace();
    AddLabel(*entry.terms->label, *pooled.label);
    pool.terms = Shared<StatedTerms>(std::move(pooled));
  }
  report.Assume(Counted(entries.size(), "demand"), " are pooled into ", pools.size());
  entries = std::move(pools);
}

// A list that was written for one-way demands would come to twice its circuits.
void WarnOfBothWays(const LoadedDemands& loaded, Report& report) {
  std::set<std::pair<NodeId, NodeId>> pairs;
  for (size_t i = 0; i < loaded.demands.size(); ++i) {
    const Demand& demand = loaded.demands[i];
    if (loaded.terms[i]->kind.is_duplex()) pairs.emplace(demand.source, demand.destination);
  }
  const auto has_reverse = [&](const auto& pair) {
    return pairs.contains({pair.second, pair.first});
  };
  if (pairs.empty())
    return report.Assume("each demand is one-way, from its source to its destination");
  if (!std::ranges::all_of(pairs, has_reverse)) return;
  report.Warn("both ways", 0, "every two-way demand is listed from both of its ends, and each row ",
              "gets circuits of its own; if two rows mean one circuit, list it once");
}

}  // namespace

absl::StatusOr<LoadedDemands> ToCircuits(Amounts amounts, const DemandOptions& options,
                                         Report& report) {
  if (amounts.entries.empty()) return report.Error(0, "the file holds no demands above 0");
  if (options.pool && !options.wavelength_capacity) {
    return absl::InvalidArgumentError("--pool adds up volumes, and needs --wavelength-capacity");
  }
  BANDWAY_RETURN_IF_ERROR(MultiplyOut(options, amounts, report));
  if (options.pool) Pool(options.terms, amounts.entries, report);
  BANDWAY_ASSIGN_OR_RETURN(const std::vector<double> counts, Counts(amounts, options, report));
  const Shared<CircuitTerms> defaults(StatedTerms().Over(options.terms));
  LoadedDemands loaded = {.format = amounts.format, .records = amounts.records};
  double total = 0;
  for (size_t i = 0; i < counts.size(); ++i) {
    const Amounts::Entry& entry = amounts.entries[i];
    total += counts[i];
    if (total > kMaxDemandedLightpaths) {
      return report.Error(entry.line, "the demands come to more than the limit of ",
                          kMaxDemandedLightpaths,
                          " lightpaths; scale them with --total-lightpaths");
    }
    if (counts[i] == 0) continue;
    loaded.demands.push_back({entry.source, entry.destination, static_cast<int>(counts[i])});
    loaded.terms.push_back(
        entry.terms.empty() ? defaults : Shared<CircuitTerms>(entry.terms->Over(*defaults)));
  }
  WarnOfBothWays(loaded, report);
  return loaded;
}

}  // namespace bandway
