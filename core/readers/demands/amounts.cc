#include "core/readers/demands/amounts.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/readers/networks/names.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

using Kind = Amounts::Kind;

constexpr double kMaxAmount = 1e30;  // So that no sum overflows.
constexpr absl::string_view kRemedy =
    "give --wavelength-capacity to say what one wavelength carries, or --total-lightpaths to "
    "scale them";

const char* RateName(double gigabits) {
  constexpr const char* kNames[] = {"b/s", "kb/s", "Mb/s", "Gb/s", "Tb/s"};
  return kNames[std::lround(std::log10(gigabits) / 3) + 3];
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
  constexpr double kSlack = 1 - 1e-12;  // 2.1 / 0.7 is a hair above 3.
  std::vector<double> counts;
  counts.reserve(amounts.entries.size());
  for (const Amounts::Entry& entry : amounts.entries) {
    counts.push_back(std::max(1.0, std::ceil(entry.amount / capacity * kSlack)));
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
  const auto& [capacity, total] = options;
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

}  // namespace

absl::Status Amounts::Add(const Entry& entry, const Network& network, Report& report) {
  if (entry.amount < 0 || entry.amount > kMaxAmount) {
    return report.Error(entry.line, "a demand of ", entry.amount, " is outside 0 to ", kMaxAmount);
  }
  ++records;
  if (entry.amount == 0) return absl::OkStatus();
  if (entry.source == entry.destination) {
    report.Warn("demands from a node to itself", entry.line, "dropped a demand of ", entry.amount,
                " from ", Quote(network.node(entry.source).name), " to itself");
    return absl::OkStatus();
  }
  if (entries.size() == kMaxDemandedLightpaths) {
    return report.Error(entry.line, "the file has more demands than the limit of ", entries.size());
  }
  entries.push_back(entry);
  return absl::OkStatus();
}

void Amounts::UnifyUnits(Report& report) {
  const auto first = std::ranges::find_if(entries, [](const Entry& one) { return one.unit > 0; });
  if (first == entries.end()) return;
  const auto agrees = [&](const Entry& one) { return one.unit == first->unit || one.unit == 0; };
  const bool has_one_unit = has_unit_column && std::ranges::all_of(entries, agrees);
  const double common = column_unit.value_or(has_one_unit ? first->unit : 1);
  kind = Kind::kVolumes;
  unit = RateName(common);
  report.Assume("the volumes, and so --wavelength-capacity, are in ", unit);
  for (Entry& entry : entries) {
    if (entry.unit > 0) {
      entry.amount *= std::exchange(entry.unit, 0) / common;
    } else if (!column_unit) {
      report.Warn("volumes without a unit", entry.line, "this volume has no unit, though others ",
                  "do; took ", unit);
    }
  }
}

NodeFinder::NodeFinder(const Network& network) : network_(network) {
  for (const NodeId node : network.nodes()) by_name_[network.node(node).name] = node;
}

std::optional<NodeId> NodeFinder::Lookup(absl::string_view cell) const {
  auto found = by_name_.find(cell);
  if (found == by_name_.end()) found = by_name_.find(CanonicalId(cell));
  if (found == by_name_.end()) found = by_name_.find(CleanName(cell));
  return found == by_name_.end() ? std::nullopt : std::optional(found->second);
}

absl::StatusOr<NodeId> NodeFinder::Find(absl::string_view cell, int line,
                                        const Report& report) const {
  if (const std::optional<NodeId> node = Lookup(cell)) return *node;
  const absl::StatusOr<NodeId> node = network_.FindNode(cell);
  if (!node.ok()) return report.Error(line, node.status().message());
  return *node;
}

absl::StatusOr<std::vector<Demand>> ToLightpaths(const Amounts& amounts,
                                                 const DemandOptions& options, Report& report) {
  if (amounts.entries.empty()) return report.Error(0, "the file holds no demands above 0");
  BANDWAY_ASSIGN_OR_RETURN(const std::vector<double> counts, Counts(amounts, options, report));
  std::vector<Demand> demands;
  double total = 0;
  for (size_t i = 0; i < counts.size(); ++i) {
    const Amounts::Entry& entry = amounts.entries[i];
    total += counts[i];
    if (total > kMaxDemandedLightpaths) {
      return report.Error(entry.line, "the demands come to more than the limit of ",
                          kMaxDemandedLightpaths,
                          " lightpaths; scale them with --total-lightpaths");
    }
    if (counts[i] > 0)
      demands.push_back({entry.source, entry.destination, static_cast<int>(counts[i])});
  }
  return demands;
}

}  // namespace bandway
