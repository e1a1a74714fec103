// The store of --data-dir: one SQLite database that holds the present state and no history.
// docs/storage.md has the format.
#pragma once

#include <memory>
#include <string>

#include "server/store/store.h"

namespace bandway {

// Touches nothing until the store is loaded. `vfs` names a SQLite file system layer to use instead
// of the real one, which is how tests inject faults.
std::unique_ptr<Store> MakeSqliteStore(std::string directory, std::string vfs = "");

}  // namespace bandway
