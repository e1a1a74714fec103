// Net2Plan's .n2p files, of every version: nodes, layers of one-way links and demands, and shared
// risk groups.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/readers/columns.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

// Whether XML `root` is one of these files.
bool IsNet2Plan(Value root);

// The links are those of the layer that no other carries.
absl::StatusOr<Draft> ReadNet2Plan(Value root, const ColumnNames& columns, Report& report);

struct Net2PlanTraffic {
  struct Offer {
    int line = 0;
    size_t source = 0;  // Into `nodes`.
    size_t destination = 0;
    double volume = 0;
  };

  std::vector<std::string> nodes;  // Named as in the file's network.
  std::vector<Offer> offers;
  std::string unit;
};

// The demands of the same layer, or else of the first that has any.
absl::StatusOr<Net2PlanTraffic> ReadNet2PlanTraffic(Value root, Report& report);
size_t CountNet2PlanDemands(Value root);

}  // namespace bandway
