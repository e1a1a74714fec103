// The store of --data-dir: one SQLite database that holds the present state and no history.
// docs/storage.md has the format.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "server/store/store.h"

namespace bandway {

struct SqliteOptions {
  // A SQLite file system layer to use instead of the real one, which is how tests inject faults.
  std::string vfs;
  // Once commits have appended this much, they are folded into the tables of records. More saves
  // work on records that soon change again, and makes the commit that folds slower.
  size_t fold_bytes = 1 << 20;
};

// Touches nothing until the store is loaded.
std::unique_ptr<Store> MakeSqliteStore(std::string directory, SqliteOptions options = {});

}  // namespace bandway
