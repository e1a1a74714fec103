#include "core/readers/networks/arcs.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// For each link, the one that runs the other way, if there is one.
using Opposites = std::vector<std::optional<size_t>>;

// Matches the links of `direction` that are still single. Among parallel arcs, those of equal
// length belong together, so they are matched first.
void Match(const std::vector<DraftLink>& links, LinkDirection direction, Opposites& opposites) {
  using Key = std::tuple<absl::string_view, absl::string_view, double>;
  struct Queue {
    absl::InlinedVector<size_t, 1> links;
    size_t served = 0;
  };
  for (const bool by_length : {true, false}) {
    absl::flat_hash_map<Key, Queue> waiting;
    for (size_t i = 0; i < links.size(); ++i) {
      if (links[i].direction != direction || opposites[i]) continue;
      const LinkSpec& link = links[i].spec;
      const double length = by_length ? link.length_km.value_or(-1) : 0;
      const auto found = waiting.find(Key(link.b, link.a, length));
      if (found == waiting.end() || found->second.served == found->second.links.size()) {
        waiting[Key(link.a, link.b, length)].links.push_back(i);
        continue;
      }
      opposites[i] = found->second.links[found->second.served++];
      opposites[*opposites[i]] = i;
    }
  }
}

// Links of `direction` are arcs if more of them are listed both ways than once. Whichever are in
// the minority get a warning.
void MatchIfMost(const std::vector<DraftLink>& links, LinkDirection direction, Opposites& opposites,
                 Report& report) {
  Opposites trial = opposites;
  Match(links, direction, trial);
  std::vector<size_t> singles;
  std::vector<size_t> seconds;  // The later of each pair.
  for (size_t i = 0; i < links.size(); ++i) {
    if (links[i].direction != direction) continue;
    if (!trial[i]) singles.push_back(i);
    if (trial[i] && *trial[i] < i) seconds.push_back(i);
  }
  const auto ends = [&](size_t i) {
    return absl::StrCat(Quote(links[i].spec.a), " to ", Quote(links[i].spec.b));
  };
  constexpr size_t kFewestUndirectedPairs = 3;
  const bool is_undirected = direction == LinkDirection::kUndirected;
  if (is_undirected &&
      (seconds.size() <= singles.size() || seconds.size() < kFewestUndirectedPairs)) {
    return;
  }
  if (seconds.size() <= singles.size()) {
    for (const size_t i : seconds) {
      report.Warn("links that are listed both ways", links[i].line, ends(i),
                  " is listed the other way on line ", links[*trial[i]].line,
                  "; other links are listed once, so these are two parallel links");
    }
    return;
  }
  if (is_undirected) {
    report.Warn("directions", 0, "the graph is undirected, but lists ", seconds.size(),
                " links both ways; took each pair as one link");
  }
  for (const size_t i : singles) {
    report.Warn("links without a reverse", links[i].line, ends(i), " has no reverse, though most ",
                "links are listed both ways; took it as a two-way link");
  }
  opposites = std::move(trial);
}

void Merge(DraftLink& first, const DraftLink& second, Report& report) {
  LinkSpec& link = first.spec;
  const LinkSpec& back = second.spec;
  AddLengthOfWayBack(back.length_km, second.line, first, report);
  link.srlgs.insert(link.srlgs.end(), back.srlgs.begin(), back.srlgs.end());
  link.unavailable_wavelengths.insert(link.unavailable_wavelengths.end(),
                                      back.unavailable_wavelengths.begin(),
                                      back.unavailable_wavelengths.end());
}

}  // namespace

void AddLengthOfWayBack(std::optional<double> km, int line, DraftLink& link, Report& report) {
  LinkSpec& spec = link.spec;
  constexpr double kOneMetre = 0.001;
  if (spec.length_km && km && std::abs(*spec.length_km - *km) > kOneMetre) {
    report.Warn("links whose directions differ in length", link.line, Quote(spec.a), " to ",
                Quote(spec.b), " is ", *spec.length_km, " km, but ", *km, " km the other way",
                line == link.line ? "" : absl::StrCat(" (line ", line, ")"),
                "; the link gets the greater");
  }
  spec.length_km = std::max(spec.length_km, km);
}

void DropSelfLoops(std::vector<DraftLink>& links, Report& report) {
  std::erase_if(links, [&](const DraftLink& link) {
    if (link.spec.a != link.spec.b) return false;
    report.Warn("self-loops", link.line, "dropped a self-loop at ", Quote(link.spec.a));
    return true;
  });
}

void PairArcs(std::vector<DraftLink>& links, bool drop_lone_arcs, Report& report) {
  Opposites opposites(links.size());
  Match(links, LinkDirection::kOneWay, opposites);
  MatchIfMost(links, LinkDirection::kUnstated, opposites, report);
  MatchIfMost(links, LinkDirection::kUndirected, opposites, report);

  std::vector<DraftLink> kept;
  size_t pairs = 0;
  for (size_t i = 0; i < links.size(); ++i) {
    DraftLink& link = links[i];
    if (opposites[i]) {
      if (*opposites[i] < i) continue;
      Merge(link, links[*opposites[i]], report);
      ++pairs;
    } else if (link.direction == LinkDirection::kOneWay) {
      report.Warn("one-way arcs", link.line, "the one-way arc from ", Quote(link.spec.a), " to ",
                  Quote(link.spec.b), " has no opposite; ",
                  drop_lone_arcs ? "dropped it, since a link needs a fibre each way"
                                 : "took it as a two-way link");
      if (drop_lone_arcs) continue;
    }
    kept.push_back(std::move(link));
  }
  links = std::move(kept);
  if (pairs > 0) report.Assume("two opposite arcs make one link (", Counted(pairs, "link"), ")");
}

}  // namespace bandway
