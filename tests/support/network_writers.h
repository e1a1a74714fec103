// Writes a network as other tools would, to be read back. Every node needs coordinates and every
// link a length. What a format cannot hold is left out.
#pragma once

#include <span>
#include <string>

#include "core/network/spec.h"

namespace bandway::test {

struct NetworkWriter {
  const char* format;  // As LoadedNetwork names it.
  std::string (*write)(const NetworkSpec&);
  bool has_coordinates = true;
  bool has_lengths = true;
  bool allows_any_name = true;  // Or else only words.
  bool is_text = true;
  bool is_matrix = false;  // Which holds no parallel links, and grows with the square of the nodes.
};

std::span<const NetworkWriter> NetworkWriters();

}  // namespace bandway::test
