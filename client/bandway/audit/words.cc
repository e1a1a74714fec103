#include "client/bandway/audit/words.h"

#include <algorithm>
#include <functional>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "client/bandway/simulate/describe.h"
#include "core/audit/sorting.h"
#include "proto/terms_mapping.h"

namespace bandway::audit {

std::string WordFor(const Obstacle& obstacle) {
  return obstacle.pinned ? "pinned" : simulation::ReasonName(obstacle.reason);
}

std::string WordFor(const Fault& fault) {
  constexpr std::array kWords = {"down", "leg_down", "leg_missing"};
  if (!fault.violation) return kWords[static_cast<size_t>(fault.kind)];
  v1::Violation message;
  ToProto(Violation{*fault.violation}, message);
  return absl::AsciiStrToLower(
      absl::StripPrefix(v1::ViolationKind_Name(message.kind()), "VIOLATION_KIND_"));
}

const std::string& NameOf(const Network& network, const Resource& resource) {
  const LinkId* link = std::get_if<LinkId>(&resource);
  return link != nullptr ? network.link(*link).name : network.node(std::get<NodeId>(resource)).name;
}

std::string NameOf(const Cut& cut) { return absl::StrCat(WordFor(cut.kind), " ", cut.name); }

std::vector<std::pair<int32_t, int>> DarkByPriority(const Subject& subject,
                                                    std::span<const Hit> hits) {
  std::map<int32_t, int, std::greater<>> counts;
  for (const int32_t priority : DarkPriorities(subject, hits)) ++counts[priority];
  return {counts.begin(), counts.end()};
}

std::vector<std::pair<std::string, int>> DarkByReason(std::span<const Hit> hits) {
  std::map<std::string, int> counts;
  for (const Hit& hit : hits) {
    if (hit.fate == Fate::kDark) ++counts[WordFor(*hit.obstacle)];
  }
  std::vector<std::pair<std::string, int>> reasons(counts.begin(), counts.end());
  StableSort(reasons, std::greater(), [](const auto& it) { return it.second; });
  return reasons;
}

}  // namespace bandway::audit
