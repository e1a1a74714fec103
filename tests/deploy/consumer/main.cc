// Places one lightpath with the core alone: no daemon, no gRPC.
#include <iostream>

#include "core/readers/load_network.h"
#include "core/search/wrwa.h"
#include "core/state/state.h"

int main() {
  const auto loaded = bandway::LoadNetwork("europe85");
  if (!loaded.ok()) return 1;
  const auto source = loaded->network->FindNode("Lisbon");
  const auto destination = loaded->network->FindNode("Madrid");
  if (!source.ok() || !destination.ok()) return 1;

  bandway::State state(loaded->network);
  bandway::Wrwa wrwa(state);
  bandway::Route route;
  if (wrwa.Find(state, {*source, *destination}, route) != bandway::SearchResult::kFound) return 1;
  state.Place(route);
  std::cout << state.totals().lightpaths << " lightpath of " << state.totals().hops << " hops\n";
}
