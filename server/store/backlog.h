#pragma once

#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/state/change.h"

namespace bandway {

// The changes that are durable and not yet folded into the tables of records, oldest first.
using Backlog = std::vector<std::shared_ptr<const Change>>;

// Each record that `backlog` edits, as it ends up: null if it is removed.
template <typename Record>
absl::flat_hash_map<decltype(Record::id), const Record*> NetEffect(
    const Backlog& backlog, std::vector<Edit<Record>> Change::* edits) {
  absl::flat_hash_map<decltype(Record::id), const Record*> effect;
  effect.reserve(backlog.size());
  for (const std::shared_ptr<const Change>& change : backlog) {
    for (const Edit<Record>& edit : *change.*edits) {
      effect[edit.latest().id] = edit.after ? &*edit.after : nullptr;
    }
  }
  return effect;
}

}  // namespace bandway
