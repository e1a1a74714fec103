// Places one lightpath with the core alone: no daemon, no gRPC.
#include <iostream>

#include "core/readers/load_network.h"
#include "core/search/search.h"
#include "core/state/state.h"

int main() {
  const auto loaded = bandway::LoadNetwork("europe85");
  if (!loaded.ok()) return 1;
  const auto source = loaded->network->FindNode("Lisbon");
  const auto destination = loaded->network->FindNode("Madrid");
  if (!source.ok() || !destination.ok()) return 1;

  bandway::State state(loaded->network);
  bandway::Search search(state);
  bandway::Route route;
  const auto result = search.Find(state, {*source, *destination}, bandway::Policy::kWrwa, route);
  if (result != bandway::SearchResult::kFound) return 1;
  state.Place(route);
  std::cout << state.totals().lightpaths << " lightpath of " << state.totals().hops << " hops\n";
}
