#include "server/daemon/starting_point.h"

#include <algorithm>
#include <filesystem>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/base/file.h"
#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/readers/load_network.h"
#include "core/readers/rereading.h"
#include "proto/snapshot_mapping.h"
#include "server/observe/log.h"

namespace bandway {
namespace {

void LogCorrections(const std::string& file, const std::vector<Correction>& corrections) {
  constexpr size_t kMostLogged = 1'000;  // A later start logs those that are still due.
  if (corrections.empty()) return;
  log::Write(log::Level::kWarning,
             "the network file now reads differently; serving the stored network",
             {{"file", file}, {"differences", static_cast<uint64_t>(corrections.size())}});
  for (const auto& [difference, remedy] :
       std::span(corrections).first(std::min(corrections.size(), kMostLogged))) {
    log::Write(log::Level::kWarning, "the stored network lacks a correction",
               {{"difference", difference}, {"to_apply", remedy}});
  }
}

void LogRefusal(const absl::Status& refusal) {
  log::Write(log::Level::kWarning, "the network file is now refused; serving the stored network",
             {{"error", refusal.message()},
              {"to_apply",
               "compare the file with 'bandwayctl snapshot', correct the network with 'bandwayctl "
               "network', and then leave out --network"}});
}

absl::Status ReadNetwork(const Options& options, StartingPoint& start) {
  const std::string& path = options.network;
  const absl::StatusOr<LoadedNetwork> loaded =
      LoadNetwork(path, options.overrides, options.columns);
  // The release that read files in another way had no --columns.
  const bool may_be_reread =
      options.columns.empty() && options.restore.empty() && !options.in_memory;
  if (!loaded.ok()) {
    std::error_code ignored;  // A pipe cannot be read again.
    if (!may_be_reread || !std::filesystem::is_regular_file(path, ignored)) return loaded.status();
    absl::StatusOr<std::string> bytes = ReadFile(path, kMaxFileBytes);
    if (!bytes.ok() || !MayOnceHaveBeenRead(*bytes)) return loaded.status();
    start.file = {path, loaded.status(), *std::move(bytes),
                  [refusal = loaded.status()](const auto&) { LogRefusal(refusal); }};
    return absl::OkStatus();
  }
  for (const std::string& warning : loaded->warnings) {
    log::Write(log::Level::kWarning, "in the network file", {{"warning", warning}});
  }
  start.network = loaded->network;
  if (may_be_reread && loaded->format != "native" && loaded->format != "built-in") {
    start.file = {.path = path, .on_reread = std::bind_front(LogCorrections, path)};
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<StartingPoint> ReadStartingPoint(const Options& options) {
  StartingPoint start = {.overrides = options.overrides, .policy = options.policy};
  if (!options.network.empty()) BANDWAY_RETURN_IF_ERROR(ReadNetwork(options, start));
  if (!options.restore.empty()) {
    BANDWAY_ASSIGN_OR_RETURN(const v1::SnapshotResponse saved, ReadSnapshotFile(options.restore));
    absl::StatusOr<Snapshot> snapshot = FromProto(saved);
    if (!snapshot.ok()) return WithContext(snapshot.status(), options.restore);
    start.backup = {*std::move(snapshot), saved.epoch(), saved.revision()};
  }
  return start;
}

}  // namespace bandway
