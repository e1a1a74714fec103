#pragma once

#include <cstddef>

#include "core/base/status.h"

namespace bandway {

inline constexpr size_t kMaxLabelBytes = 256;

inline absl::Status CheckLabel(absl::string_view label) {
  return CheckLength("label", label, kMaxLabelBytes);
}

}  // namespace bandway
