// Tables for spreadsheets, in which users' names stay text.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace bandway {

// `rows` is a list of objects with the same keys. An object within one gives a column for each of
// its own. `columns` is the header where there are no rows to give one.
std::string Csv(const nlohmann::ordered_json& rows, const std::vector<std::string>& columns = {});

}  // namespace bandway
