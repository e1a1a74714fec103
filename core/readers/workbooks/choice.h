// Which sheet of a workbook holds what, by its name, or else by its header.
#pragma once

#include <span>

#include "absl/status/statusor.h"
#include "core/readers/report.h"
#include "core/readers/workbooks/workbook.h"

namespace bandway {

enum class Subject { kLinks, kDemands, kNodes, kRiskGroups, kEquipment, kUnknown };

// The sheet of kLinks or kDemands. Among equals it is the first, with a warning. A sheet that shows
// another subject is never chosen.
absl::StatusOr<const Sheet*> ChooseSheet(const Workbook& workbook, Subject subject, Report& report);

// The sheet of nodes, or null.
const Sheet* FindNodesSheet(const Workbook& workbook);

// Warns of each other sheet that is named for risk groups, since only a column of `links` gives
// those.
void WarnOfRiskGroupSheets(const Workbook& workbook, const Sheet& links, Report& report);

}  // namespace bandway
