// What the metrics and the log call the API's values, and what a change did to a lightpath.
#pragma once

#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "bandway/v1/service.pb.h"
#include "core/state/change.h"

namespace bandway {

// Such as "no_waveband".
inline std::string WordFor(v1::BlockReason reason) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::BlockReason_Name(reason), "BLOCK_REASON_"));
}
inline std::string WordFor(v1::ViolationKind kind) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::ViolationKind_Name(kind), "VIOLATION_KIND_"));
}

// An edit may be none of these, as when a lightpath only loses a violation.
inline bool WasPlaced(const Edit<Lightpath>& edit) { return !edit.before; }
inline bool WasReleased(const Edit<Lightpath>& edit) { return !edit.after; }
inline bool WasMoved(const Edit<Lightpath>& edit) {
  return edit.before && edit.after && edit.before->route != edit.after->route;
}

}  // namespace bandway
