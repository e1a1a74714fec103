#include "tests/support/lab.h"

#include "absl/strings/str_cat.h"
#include "core/check/rules.h"

namespace bandway::test {

Query Lab::Between(absl::string_view source, absl::string_view destination) const {
  return {state.network().FindNode(source).value(), state.network().FindNode(destination).value()};
}

std::string Lab::Place(absl::string_view source, absl::string_view destination) {
  return Place(Between(source, destination));
}

std::string Lab::Place(const Query& query) {
  if (Find(query) != SearchResult::kFound) return "blocked";
  state.Place(route);
  const absl::Status verdict = CheckRules(state.ToSnapshot());
  return verdict.ok() ? Describe(route) : verdict.ToString();
}

Blocked Lab::Explain(const Query& query) {
  const SearchResult result = Find(query);
  BANDWAY_CHECK(result != SearchResult::kFound);
  return search.Explain(state, query, policy, result);
}

std::string Lab::Describe(std::span<const ArcId> arcs) const {
  const Network& network = state.network();
  std::string text = network.node(network.tail(arcs.front())).name;
  for (const ArcId arc : arcs) absl::StrAppend(&text, ">", network.node(network.head(arc)).name);
  return text;
}

std::string Lab::Describe(const Route& route) const {
  std::string text;
  route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    absl::StrAppend(&text, text.empty() ? "" : " ", Describe(arcs), "@", segment.wavelength);
  });
  return text;
}

std::string Lab::DescribePaths() const {
  std::string text;
  for (const WavebandPath& path : state.ToSnapshot().waveband_paths) {
    absl::StrAppend(&text, text.empty() ? "" : " ", Describe(path.arcs), "#", path.band);
  }
  return text;
}

}  // namespace bandway::test
