#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/network/overrides.h"
#include "core/search/search.h"
#include "server/engine/corrections.h"
#include "server/store/store.h"

namespace bandway {

struct Backup {
  Snapshot snapshot;  // Has passed CheckRules.
  Epoch epoch = 0;
  uint64_t revision = 0;
};

// A network file that an earlier release may have read in another way: see
// core/readers/rereading.h.
struct ForeignFile {
  std::string path;
  // If it is refused now: why, and its bytes. Only a store that was made from it can then start.
  absl::Status refusal;
  std::string bytes;
  // Is told what a store that was made from it lacks. That is nothing if the file is refused.
  std::function<void(const std::vector<Correction>&)> on_reread;
};

// What the operator said of the state to start from. All of it is optional.
struct StartingPoint {
  std::shared_ptr<const Network> network;  // With the overrides applied.
  NetworkOverrides overrides;
  std::optional<Backup> backup;
  Policy policy = Policy::kWrwa;  // The network must allow it.
  std::optional<ForeignFile> file;
};

// The epoch of a store that is created now: the milliseconds since 1970.
Epoch EpochOfNow();

// Whether what `store` holds is legal, and agrees with `start`.
absl::Status CheckResumable(const StoreContents& contents, const StartingPoint& start,
                            const Store& store);

// The state to serve, legal and durable in `store`, which is then ready for writing.
//
// A store that exists is resumed in the present format, provided that `start` agrees with it. One
// that does not is created from the backup or else the network, in a new epoch: `clock`, or one at
// random after the backup's if the clock is behind that. Whatever is refused leaves the store
// untouched.
absl::StatusOr<StoreContents> Recover(Store& store, StartingPoint start, Epoch clock);

}  // namespace bandway
