// The columns of a list of demands that say what kind of circuit each row asks for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/readers/report.h"
#include "core/readers/syntax/header.h"
#include "core/state/circuit_request.h"

namespace bandway {

// What a row says. What it leaves empty is absent.
struct StatedTerms {
  CircuitTerms Over(CircuitTerms defaults) const;
  bool operator==(const StatedTerms&) const = default;

  std::optional<std::string> label;
  std::optional<bool> bidirectional;
  std::optional<bool> symmetric;
  std::optional<Protection> protection;
  std::optional<int32_t> priority;
  std::optional<ModeId> mode;
};

class TermColumns {
 public:
  // Takes those that `header` has.
  absl::Status Take(Header& header, const Network& network, const Report& report);

  absl::StatusOr<StatedTerms> Read(const Row& row, const Network& network,
                                   const Report& report) const;

 private:
  std::vector<std::pair<Field, size_t>> columns_;
  // GNPy's sheet of services names a mode by its transceiver and its format, in two columns.
  std::optional<size_t> transceiver_;
};

}  // namespace bandway
