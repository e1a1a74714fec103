// bandwayd. It exits with 0 after SIGTERM or SIGINT, 1 if it cannot start or its store has failed,
// and 2 for a command line that makes no sense.
#include <csignal>
#include <cstdlib>
#include <iostream>

#include "absl/synchronization/mutex.h"
#include "server/daemon/daemon.h"

namespace bandway {
namespace {

int Refuse(const Options& options, const absl::Status& error) {
  if (options.log_format == log::Format::kJson) {
    log::Write(log::Level::kError, "cannot start", {{"error", error.message()}});
  } else {
    std::cerr << "bandwayd: " << error.message() << '\n';
  }
  return 1;
}

int Serve(const Options& options) {
  // Debian's Abseil is built to look for deadlocks at every lock, and gRPC takes many.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  log::Configure(options.log_format, options.log_level);
  // A closed log or a file size limit must come as an error from write(), and not kill us.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Blocked before any thread starts, so that only the loop below receives them.
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  absl::StatusOr<std::unique_ptr<Daemon>> daemon = Daemon::Start(options);
  if (!daemon.ok()) return Refuse(options, daemon.status());

  const timespec reload_interval = {.tv_sec = 1};
  for (int signal = 0; signal != SIGTERM && signal != SIGINT;
       signal = sigtimedwait(&signals, nullptr, &reload_interval)) {
    if (const absl::Status error = (*daemon)->fatal_error(); !error.ok())
      return Refuse(options, error);
    (*daemon)->Reload();
  }
  log::Write(log::Level::kInfo, "draining");
  const bool failed = !(*daemon)->Stop();
  daemon->reset();
  log::Write(log::Level::kInfo, "stopped");
  return failed ? 1 : 0;
}

}  // namespace
}  // namespace bandway

int main(int argc, char** argv) {
  const std::variant<bandway::Options, int> parsed = bandway::ParseOptions(argc, argv);
  if (const int* exit_code = std::get_if<int>(&parsed)) return *exit_code;
  return bandway::Serve(std::get<bandway::Options>(parsed));
}
