// bandwayd. It exits with 0 after SIGTERM or SIGINT, 1 if it cannot start, its store has failed or
// it cannot stop in time, and 2 for a command line that makes no sense.
#include <grpc/grpc.h>
#include <openssl/crypto.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "absl/synchronization/mutex.h"
#include "server/daemon/daemon.h"

namespace bandway {
namespace {

int Refuse(const Options& options, const absl::Status& error) {
  if (options.log_format == log::Format::kJson) {
    log::Write(log::Level::kError, "cannot start", {{"error", error.message()}});
  } else {
    log::WritePlain("bandwayd: " + std::string(error.message()));
  }
  return 1;
}

// For streams to end and the lease to be given up, once the accepted calls are answered.
constexpr std::chrono::seconds kTimeToClose(4);

std::atomic<bool> is_stopping = false;

sigset_t SetOf(std::initializer_list<int> signals) {
  sigset_t set;
  sigemptyset(&set);
  for (const int signal : signals) sigaddset(&set, signal);
  return set;
}

// Runs on a thread of its own, so that it works whatever the others are stuck in. To exit in the
// middle of anything is safe: it is a crash, which loses nothing that was answered.
void StopOnSignal(std::chrono::seconds limit) {
  const sigset_t signals = SetOf({SIGTERM, SIGINT});
  int signal = 0;
  sigwait(&signals, &signal);
  is_stopping = true;
  kill(getpid(), SIGHUP);  // Wakes the main thread.
  std::this_thread::sleep_for(limit);
  std::thread([] { log::Write(log::Level::kError, "could not stop in time; exiting"); }).detach();
  std::this_thread::sleep_for(std::chrono::milliseconds(100));  // The log may be what is stuck.
  std::_Exit(1);
}

int Serve(const Options& options) {
  // Debian's Abseil is built to look for deadlocks at every lock, and gRPC takes many.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  // gRPC's threads may still be using OpenSSL when the program exits.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  log::Configure(options.log_format, options.log_level);
  // A closed log or a file size limit must come as an error from write(), and not kill us.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Blocked before any other thread starts, so that only those that wait for them receive them.
  const sigset_t signals = SetOf({SIGTERM, SIGINT, SIGHUP});
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread(StopOnSignal, std::chrono::seconds(options.drain_timeout_seconds) + kTimeToClose)
      .detach();
  // Never matched by grpc_shutdown(), which takes up to 10 s if a socket has lately been full.
  grpc_init();

  absl::StatusOr<std::unique_ptr<Daemon>> daemon = Daemon::Start(options);
  if (!daemon.ok()) return Refuse(options, daemon.status());

  const timespec reload_interval = {.tv_sec = 1};
  const sigset_t wake = SetOf({SIGHUP});
  for (; !is_stopping; sigtimedwait(&wake, nullptr, &reload_interval)) {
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
