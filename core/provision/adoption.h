// Takes in lightpaths that were lit, or planned, elsewhere.
//
// Their waveband paths follow from their segments: those on one band that share an arc are on one
// path, and so is any path that is already there. Such a path may grow, and two are never merged.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/state/transaction.h"

namespace bandway {

// Names are the caller's own, or the ids of what is lit. They say what belongs together.
struct Adoption {
  struct Path {
    std::string name;
    int band = 0;
    std::vector<ArcId> arcs;
  };
  struct Entry {
    std::string name;   // What `diverse_from` calls it, if anything.
    std::string title;  // What errors call it.
    // Without its own id, its group's, and those of its segments' waveband paths.
    Lightpath lightpath;
    std::string group_name;
    std::vector<std::string> path_names;  // For each segment. Empty leaves it open.
  };

  // Needed only where mid_band_drop leaves the segments of one path without an arc in common.
  std::vector<Path> paths;
  std::vector<Entry> entries;
};

// Lights all of `adoption` and returns the ids of its entries, or else changes nothing. The routes
// must be walks on the state's network, with wavelengths and bands that it has.
//
// Constraints are checked as a request's are. But an entry whose name is a lightpath's id is a
// record from a snapshot, and like one that is lit it may exclude what has since been removed.
// A term may be broken only if the entry lists that violation.
absl::StatusOr<std::vector<LightpathId>> Adopt(Adoption adoption, Transaction& transaction);

}  // namespace bandway
