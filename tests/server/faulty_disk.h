// A SQLite file system layer that fails on demand, and knows what a power cut may take back.
//
// The real files stand for the page cache: they hold every write, and outlive a killed process.
// Beside them it keeps, for each file, the bytes as of the last sync and the writes since.
// Creating, renaming and deleting a file count as durable at once.
#pragma once

#include <sqlite3.h>
#include <sys/types.h>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/store/store.h"
#include "tests/support/awkward_networks.h"

namespace bandway::test {

enum class DiskCall { kOpen, kAccess, kRead, kSize, kWrite, kTruncate, kDelete, kSync };

enum class Fault {
  kFails,          // The call does nothing and reports an error.
  kLandsButFails,  // It does its work, and reports an error all the same.
  kDropsWrites,    // A sync fails, and as in Linux no later one writes those pages.
  kKills,          // The process dies before the call.
};

bool CanStrike(Fault fault, DiskCall call);

// Used by one thread at a time, as a store is. There can be only one disk at a time.
class FaultyDisk {
 public:
  // The files that `directory` holds already count as durable.
  explicit FaultyDisk(std::string directory);
  FaultyDisk(const FaultyDisk&) = delete;
  ~FaultyDisk();

  std::unique_ptr<Store> MakeStore() const;
  // Makes the store that was started last copy its log into the database every few commits.
  void CheckpointOften();

  // Makes call number `index` of calls() go wrong.
  void Plan(size_t index, Fault fault) { plan_ = {index, fault}; }
  const std::vector<DiskCall>& calls() const { return calls_; }

  // Until Revive(), every call fails and does nothing. So a store can be destroyed as if killed.
  void Kill() { dead_ = true; }
  void Revive() { dead_ = false; }
  // Each sector written since its file's last sync is kept or lost, by `dice`, or lost if that is
  // null. No store may be open.
  void CutPower(Dice* dice);

 private:
  friend struct DiskLayer;

  struct Write {
    size_t offset = 0;
    std::optional<std::string> bytes;  // Absent: the file is cut off at `offset`.
  };
  struct Image {
    void Apply(const Write& write);

    std::string durable;
    std::vector<Write> unsynced;
  };

  std::string directory_;
  std::map<ino_t, Image> images_;
  std::vector<DiskCall> calls_;
  std::optional<std::pair<size_t, Fault>> plan_;
  bool dead_ = false;
  sqlite3* latest_connection_ = nullptr;
};

}  // namespace bandway::test
