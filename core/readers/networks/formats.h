#pragma once

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "core/network/spec.h"
#include "core/readers/columns.h"
#include "core/readers/report.h"

namespace bandway {

// A network as its file gives it, not yet checked.
struct NetworkFile {
  std::string format;
  NetworkSpec spec;
  std::function<int(const SpecProblem&)> line_of;
  bool states_wavelengths = false;
  bool states_band_size = false;
  size_t demand_records = 0;
  bool follows_columns = false;  // As in Draft.
};

// Recognises the format of a file's `bytes`, and reads it.
absl::StatusOr<NetworkFile> ReadAnyFormat(std::string bytes, const ColumnNames& columns,
                                          Report& report);

}  // namespace bandway
