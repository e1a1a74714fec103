// Results for programs. A CSV row has the keys of a JSON result; docs/simulating.md lists them.
#pragma once

#include <string>

#include "client/bandway/simulate/paper.h"
#include "client/bandway/simulate/study.h"

namespace bandway::simulation {

std::string ToJson(const Study& study);
// A row for each result or, under --advise, for each node under each load.
std::string ToCsv(const Study& study);

std::string ToJson(const PaperComparison& comparison);
std::string ToCsv(const PaperComparison& comparison);

}  // namespace bandway::simulation
