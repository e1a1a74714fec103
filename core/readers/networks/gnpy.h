// GNPy's network JSON: elements such as ROADMs, fibres and amplifiers, and one-way connections.
#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

// The object that holds the elements, if `root` is a GNPy file: itself, or in the YANG form one
// inside it.
std::optional<Value> FindGnpyTopology(Value root);

// The ROADMs are the nodes. Each chain of other elements from one ROADM to the next is an arc, as
// long as its fibres together.
absl::StatusOr<Draft> ReadGnpy(Value topology, Report& report);

}  // namespace bandway
