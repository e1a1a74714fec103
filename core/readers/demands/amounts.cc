#include "core/readers/demands/amounts.h"

#include <algorithm>
#include <cmath>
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

const char* RateName(double gigabits) {
  constexpr const char* kNames[] = {"b/s", "kb/s", "Mb/s", "Gb/s", "Tb/s"};
  return kNames[std::lround(std::log10(gigabits) / 3) + 3];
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
  if (found == by_name_.end()) found = by_name_.find(Unguarded(cell));
  return found == by_name_.end() ? std::nullopt : std::optional(found->second);
}

absl::StatusOr<NodeId> NodeFinder::Find(absl::string_view cell, int line,
                                        const Report& report) const {
  if (const std::optional<NodeId> node = Lookup(cell)) return *node;
  const absl::StatusOr<NodeId> node = network_.FindNode(cell);
  if (!node.ok()) return report.Error(line, node.status().message());
  return *node;
}

}  // namespace bandway
