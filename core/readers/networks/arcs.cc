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
void Match(const std::vector<DraftLink>& links, Direction direction, Opposites& opposites) {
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

// Links of unstated direction are arcs only if every one of them has an opposite.
void MatchUnstated(const std::vector<DraftLink>& links, Opposites& opposites, Report& report) {
  Opposites trial = opposites;
  Match(links, Direction::kUnstated, trial);
  bool all_matched = true;
  for (size_t i = 0; i < links.size(); ++i) {
    all_matched = all_matched && (links[i].direction != Direction::kUnstated || trial[i]);
  }
  if (all_matched) {
    opposites = std::move(trial);
    return;
  }
  for (size_t i = 0; i < links.size(); ++i) {
    if (opposites[i] || !trial[i] || *trial[i] > i) continue;
    report.Warn("links that are listed both ways", links[i].line, Quote(links[i].spec.a), " to ",
                Quote(links[i].spec.b), " is listed the other way on line ", links[*trial[i]].line,
                "; other links are listed once, so these are two parallel links");
  }
}

void Merge(DraftLink& first, const DraftLink& second, Report& report) {
  LinkSpec& link = first.spec;
  const LinkSpec& back = second.spec;
  constexpr double kOneMetre = 0.001;
  if (link.length_km && back.length_km && std::abs(*link.length_km - *back.length_km) > kOneMetre) {
    report.Warn("links whose directions differ in length", first.line, Quote(link.a), " to ",
                Quote(link.b), " is ", *link.length_km, " km, but ", *back.length_km,
                " km the other way (line ", second.line, "); the link gets the greater");
  }
  link.length_km = std::max(link.length_km, back.length_km);
  link.srlgs.insert(link.srlgs.end(), back.srlgs.begin(), back.srlgs.end());
  link.unavailable_wavelengths.insert(link.unavailable_wavelengths.end(),
                                      back.unavailable_wavelengths.begin(),
                                      back.unavailable_wavelengths.end());
}

}  // namespace

void DropSelfLoops(std::vector<DraftLink>& links, Report& report) {
  std::erase_if(links, [&](const DraftLink& link) {
    if (link.spec.a != link.spec.b) return false;
    report.Warn("self-loops", link.line, "dropped a self-loop at ", Quote(link.spec.a));
    return true;
  });
}

void PairArcs(std::vector<DraftLink>& links, bool drop_lone_arcs, Report& report) {
  Opposites opposites(links.size());
  Match(links, Direction::kOneWay, opposites);
  MatchUnstated(links, opposites, report);

  std::vector<DraftLink> kept;
  size_t pairs = 0;
  for (size_t i = 0; i < links.size(); ++i) {
    DraftLink& link = links[i];
    if (opposites[i]) {
      if (*opposites[i] < i) continue;
      Merge(link, links[*opposites[i]], report);
      ++pairs;
    } else if (link.direction == Direction::kOneWay) {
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
