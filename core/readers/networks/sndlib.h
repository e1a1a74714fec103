// SNDlib's network files, in its native format and in XML. They hold demands as well.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

struct SndlibDemand {
  int line = 0;
  std::string source;
  std::string target;
  double volume = 0;
  bool limits_hops = false;
};

struct SndlibFile {
  Draft network;
  std::vector<SndlibDemand> demands;
  std::string unit;          // Of the volumes, if the file states it.
  bool lists_paths = false;  // That the demands may take.
};

absl::StatusOr<SndlibFile> ReadSndlibNative(Value root, const Report& report);

// Whether XML `root` is one of these files.
bool IsSndlibXml(Value root);
absl::StatusOr<SndlibFile> ReadSndlibXml(Value root, const Report& report);

}  // namespace bandway
