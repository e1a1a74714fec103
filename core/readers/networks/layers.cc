#include "core/readers/networks/layers.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "core/readers/syntax/words.h"

namespace bandway {

bool NamesOpticalLayer(absl::string_view name) {
  constexpr absl::string_view kWords[] = {"wdm",   "optical", "photonic", "fibre",   "fiber",
                                          "roadm", "wson",    "flexi",    "physical"};
  const std::string key = CanonicalKey(name);
  return std::ranges::any_of(kWords, [&](auto word) { return absl::StrContains(key, word); });
}

void PutOppositesTogether(std::vector<DraftLink>& arcs, std::span<const std::string> pairs) {
  absl::flat_hash_map<std::vector<absl::string_view>, size_t> firsts;
  std::vector<std::pair<size_t, size_t>> order;  // The first of each arc's kind, and the arc.
  for (size_t i = 0; i < arcs.size(); ++i) {
    const LinkSpec& arc = arcs[i].spec;
    std::vector<absl::string_view> kind = {pairs[i]};
    if (pairs[i].empty()) kind.assign(arc.srlgs.begin(), arc.srlgs.end());
    std::ranges::sort(kind);
    kind.insert(kind.end(), {std::min(arc.a, arc.b), std::max(arc.a, arc.b)});
    order.emplace_back(firsts.emplace(std::move(kind), i).first->second, i);
  }
  std::ranges::sort(order);
  std::vector<DraftLink> sorted;
  sorted.reserve(arcs.size());
  for (const auto& [first, i] : order) sorted.push_back(std::move(arcs[i]));
  arcs = std::move(sorted);
}

}  // namespace bandway
