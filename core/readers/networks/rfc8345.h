// The IETF's topologies (RFC 8345) in JSON or XML, with what its TE model (RFC 8795) and OpenROADM
// add to them.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/readers/columns.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

// The networks under `root`, which may be a reply of NETCONF or RESTCONF. None in other formats.
std::vector<Value> FindRfc8345Networks(Value root);

// Reads the one of `networks` that has links and rests on no other that has.
absl::StatusOr<Draft> ReadRfc8345(const std::vector<Value>& networks, const ColumnNames& columns,
                                  Report& report);

}  // namespace bandway
