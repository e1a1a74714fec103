#include "core/readers/built_in/built_in.h"

namespace bandway {

std::span<const BuiltInNetwork> BuiltInNetworks() {
  static constexpr BuiltInNetwork kNetworks[] = {
#include "built_in_networks.inc"  // Written by core/readers/readers.cmake.
  };
  return kNetworks;
}

}  // namespace bandway
