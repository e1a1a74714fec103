#pragma once

#include <string>

#include "absl/strings/string_view.h"
#include "core/search/search.h"
#include "core/state/state.h"
#include "tests/support/networks.h"

namespace bandway::test {

// A state and a search, driven by names, for tests that tell a story.
struct Lab {
  explicit Lab(NetworkSpec spec) : state(Build(std::move(spec))), search(state) {}

  Query Between(absl::string_view source, absl::string_view destination) const;

  SearchResult Find(const Query& query) { return search.Find(state, query, policy, route); }

  // Places a lightpath and describes it, such as "A>B>C@2 C>D@0" for two segments with their
  // wavelengths. Gives "blocked" if there is no route.
  std::string Place(absl::string_view source, absl::string_view destination);
  std::string Place(const Query& query);

  // Why a request, which must be blocked, is blocked.
  Blocked Explain(const Query& query);

  // Such as "A>B>C".
  std::string Describe(std::span<const ArcId> arcs) const;
  std::string Describe(const Route& route) const;
  // The waveband paths with their bands, oldest first, such as "A>B>C#0 C>D#1".
  std::string DescribePaths() const;

  State state;
  Search search;
  Policy policy = Policy::kWrwa;
  Route route;  // The latest found.
};

}  // namespace bandway::test
