// What the formats with layers of one-way links share: Net2Plan's and RFC 8345's.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/readers/networks/draft.h"

namespace bandway {

// Whether the `name` of a layer or network says that its links are fibres, as "WDM" does.
bool NamesOpticalLayer(absl::string_view name);

// Parallel arcs are paired in their order, which could join fibres of two different ducts. This
// moves each arc up to the first with which it belongs: by its entry in `pairs`, or where that is
// empty, by having the same ends and risk groups.
void PutOppositesTogether(std::vector<DraftLink>& arcs, std::span<const std::string> pairs);

}  // namespace bandway
