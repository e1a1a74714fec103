#include "client/bandway/daemons.h"

#include <chrono>
#include <thread>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"

namespace bandway {

absl::StatusOr<Daemons> Daemons::Open(const ConnectionOptions& options) {
  Daemons daemons;
  const std::vector<std::string> targets = absl::StrSplit(options.target, ',');
  for (const std::string& target : targets) {
    ConnectionOptions one = options;
    one.target = target;
    BANDWAY_ASSIGN_OR_RETURN(Connection connection, Connection::Create(one, targets.size() > 1));
    daemons.connections_.push_back(std::move(connection));
  }

  std::vector<std::string> faults;
  for (const Connection& connection : daemons.connections_) {
    const absl::StatusOr<bool> serving = connection.IsServing();
    if (serving.value_or(false)) break;
    if (!serving.ok()) faults.emplace_back(serving.status().message());
    daemons.PassOver(connection);
  }
  if (faults.size() == targets.size()) return absl::UnavailableError(absl::StrJoin(faults, "; "));
  return daemons;
}

void Daemons::PassOver(const Connection& failed) {
  if (&failed == &current()) current_ = (current_ + 1) % connections_.size();
}

template <typename Read>
auto Daemons::Patiently(double seconds, Read read) {
  using Clock = std::chrono::steady_clock;
  const auto end = Clock::now() + std::chrono::duration<double>(seconds);
  while (true) {
    auto reply = read(current());
    // A daemon that stops cancels the streams that outlast its grace.
    const bool away = absl::IsUnavailable(reply.status()) || absl::IsCancelled(reply.status());
    if (!(away || absl::IsResourceExhausted(reply.status())) || Clock::now() >= end) return reply;
    if (away) PassOver(current());
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

absl::StatusOr<v1::GetStatusResponse> Daemons::GetStatus(double patience_seconds) {
  return Patiently(patience_seconds, [](const Connection& daemon) { return daemon.GetStatus(); });
}

absl::StatusOr<v1::SnapshotResponse> Daemons::Snapshot(const v1::SnapshotRequest& request,
                                                       double patience_seconds) {
  return Patiently(patience_seconds,
                   [&request](const Connection& daemon) { return daemon.Snapshot(request); });
}

}  // namespace bandway
