#include "server/engine/recovery.h"

#include <algorithm>
#include <chrono>
#include <random>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/check/rules.h"
#include "core/readers/rereading.h"
#include "core/text/unicode.h"
#include "server/engine/limits.h"

namespace bandway {
namespace {

template <typename Spec>
std::string FirstDifference(const char* kind, const std::vector<Spec>& given,
                            const std::vector<Spec>& kept) {
  if (given.size() != kept.size()) {
    return absl::StrCat("it has ", given.size(), " ", kind, "s instead of ", kept.size());
  }
  const auto [mine, theirs] = std::ranges::mismatch(given, kept);
  if (mine == given.end()) return "";
  if (mine->name == theirs->name) return absl::StrCat(kind, " ", Quote(mine->name), " differs");
  return absl::StrCat("it has ", kind, " ", Quote(mine->name), " in place of ",
                      Quote(theirs->name));
}

// Empty if they are equal.
std::string FirstDifference(const NetworkSpec& given, const NetworkSpec& kept) {
  if (given.wavelengths != kept.wavelengths) {
    return absl::StrCat("it has ", given.wavelengths, " wavelengths instead of ", kept.wavelengths);
  }
  if (given.band_size != kept.band_size) {
    return absl::StrCat("its band size is ", given.band_size, " instead of ", kept.band_size);
  }
  if (given.mid_band_drop != kept.mid_band_drop) return "mid_band_drop differs";
  if (given.reach_km != kept.reach_km) return "reach_km differs";
  if (given.signal != kept.signal) return "its signal data differ";
  if (given.grid != kept.grid) {
    return absl::StrFormat(
        "the grid differs: it starts at %.10g GHz and is spaced by %.10g, instead of %.10g and "
        "%.10g",
        given.grid.first_channel_ghz, given.grid.spacing_ghz, kept.grid.first_channel_ghz,
        kept.grid.spacing_ghz);
  }
  std::string difference = FirstDifference("node", given.nodes, kept.nodes);
  if (difference.empty()) difference = FirstDifference("link", given.links, kept.links);
  if (difference.empty() && given.name != kept.name) {
    difference = absl::StrCat("it is named ", Quote(given.name), " instead of ", Quote(kept.name));
  }
  return difference;
}

absl::Status CheckAgrees(const StartingPoint& start, const NetworkSpec& kept, const char* keeper,
                         absl::string_view remedy) {
  NetworkSpec given = start.network ? start.network->spec() : kept;
  start.overrides.ApplyTo(given);
  const std::string difference = FirstDifference(given, kept);
  if (difference.empty()) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat("the network given differs from the one ",
                                                    keeper, ": ", difference, "; ", remedy));
}

// Whether `start` has the file that `contents` was made from, which is now read in another way.
bool AcceptAsReread(const StartingPoint& start, const StoreContents& contents) {
  if (!start.file) return false;
  const ForeignFile& file = *start.file;
  const NetworkSpec& origin = contents.origin;
  if (!file.refusal.ok()) {
    NetworkSpec overridden = origin;
    start.overrides.ApplyTo(overridden);
    if (overridden != origin ||
        !MayHaveBeenReadAs(origin, file.path, file.bytes, start.overrides)) {
      return false;
    }
    file.on_reread({});
    return true;
  }
  const NetworkSpec& read = start.network->spec();
  // No rereading changes only the order.
  if (!MayBeRereading(origin, read) || ListCorrections(origin, read, origin).empty()) return false;
  file.on_reread(ListCorrections(origin, read, contents.snapshot.network->spec()));
  return true;
}

absl::Status CheckPolicyOf(const StartingPoint& start, const Snapshot& snapshot) {
  return WithContext(CheckPolicy(*snapshot.network, start.policy), "--policy");
}

// Nothing records how often a backup has been restored. The clock tells its restores apart, and
// chance must where the clock is behind.
Epoch EpochAfter(Epoch earlier, Epoch clock) {
  return clock > earlier ? clock : earlier + 1 + std::random_device()();
}

absl::StatusOr<StoreContents> FirstContents(StartingPoint start, Epoch clock) {
  if (start.file) BANDWAY_RETURN_IF_ERROR(start.file->refusal);
  if (start.backup) {
    if (std::max(start.backup->epoch, start.backup->revision) > INT64_MAX) {
      return absl::InvalidArgumentError(
          "the backup's epoch or revision is too high to count on from");
    }
    BANDWAY_RETURN_IF_ERROR(CheckAgrees(start, start.backup->snapshot.network->spec(),
                                        "in the backup", "leave out --network and its overrides"));
  } else if (!start.network) {
    return absl::FailedPreconditionError(
        "there is no stored state to serve; name a network, as in --network europe85");
  }
  Backup backup = start.backup ? *std::move(start.backup) : Backup{{start.network}};
  BANDWAY_RETURN_IF_ERROR(CheckSize(backup.snapshot.network->spec()));
  BANDWAY_RETURN_IF_ERROR(CheckPolicyOf(start, backup.snapshot));
  Head head = {.ids = {EpochAfter(backup.epoch, clock)},
               .revision = backup.revision,
               .lightpaths = backup.snapshot.lightpaths.size(),
               .waveband_paths = backup.snapshot.waveband_paths.size(),
               .link_states = backup.snapshot.link_states.size()};
  return StoreContents{head, backup.snapshot.network->spec(), std::move(backup.snapshot)};
}

}  // namespace

Epoch EpochOfNow() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::milliseconds>(now).count();
}

absl::Status CheckResumable(const StoreContents& contents, const StartingPoint& start,
                            const Store& store) {
  const std::string place =
      absl::string_view(store.kind()) == "etcd" ? "--etcd-prefix" : "--data-dir";
  if (start.backup) {
    return absl::FailedPreconditionError(
        "--restore needs an empty store, and this one holds a state; leave out --restore to serve "
        "that, or choose another " +
        place);
  }
  if (const absl::Status verdict = CheckRules(contents.snapshot); !verdict.ok()) {
    return absl::DataLossError(absl::StrCat("the store is damaged: ", verdict.message(),
                                            "; start from a backup with --restore and an empty ",
                                            place));
  }
  BANDWAY_RETURN_IF_ERROR(CheckPolicyOf(start, contents.snapshot));
  if (AcceptAsReread(start, contents)) return absl::OkStatus();
  if (start.file) BANDWAY_RETURN_IF_ERROR(start.file->refusal);
  return CheckAgrees(start, contents.origin, "that the store was created from",
                     "leave out --network and its overrides to serve the stored one, or choose "
                     "another " +
                         place);
}

absl::StatusOr<StoreContents> Recover(Store& store, StartingPoint start, Epoch clock) {
  BANDWAY_ASSIGN_OR_RETURN(std::optional<StoreContents> contents, store.Load());
  if (contents) {
    BANDWAY_RETURN_IF_ERROR(CheckResumable(*contents, start, store));
    BANDWAY_RETURN_IF_ERROR(store.Resume());
  } else {
    BANDWAY_ASSIGN_OR_RETURN(contents, FirstContents(std::move(start), clock));
    BANDWAY_RETURN_IF_ERROR(store.Create(*contents));
  }
  return *std::move(contents);
}

}  // namespace bandway
