// Reads a network with the readers alone.
#include <iostream>

#include "core/readers/load_network.h"

int main(int argc, char** argv) {
  const auto loaded = bandway::LoadNetwork(argc > 1 ? argv[1] : "");
  if (!loaded.ok()) return 1;
  std::cout << loaded->network->link_count() << " links\n";
}
