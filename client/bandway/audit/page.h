#pragma once

#include <string>

#include "client/bandway/audit/report.h"

namespace bandway::audit {

// The report as one HTML file, which has no scripts and needs nothing else.
std::string ToHtml(const Report& report);

}  // namespace bandway::audit
