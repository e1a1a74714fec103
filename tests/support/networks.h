// Small networks for tests.
#pragma once

#include <memory>
#include <string>

#include "absl/strings/string_view.h"
#include "core/network/network.h"

namespace bandway::test {

// A network from its links, such as "A-B B-C B-C:120". A link is named as it is written, with "/2"
// after a second one between the same nodes; a number after a colon is its length in km.
NetworkSpec SpecOf(absl::string_view links, int wavelengths, int band_size);

// The node or link of that name, which must exist.
NodeSpec& NodeNamed(NetworkSpec& spec, absl::string_view name);
LinkSpec& LinkNamed(NetworkSpec& spec, absl::string_view name);

// Aborts if `spec` is not valid.
std::shared_ptr<const Network> Build(NetworkSpec spec);

}  // namespace bandway::test
