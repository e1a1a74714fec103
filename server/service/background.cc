#include "server/service/background.h"

#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <chrono>
#include <future>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"

// jemalloc's, and null in a program that has another allocator.
extern "C" [[gnu::weak]] int mallctl(const char*, void*, size_t*, void*,
                                     size_t);  // NOLINT(*-naming)

namespace bandway {
namespace {

constexpr std::chrono::milliseconds kCheckInterval(20);
// A tenth of an ordinary thread's share of a busy processor. With less, a busy host would keep the
// work from ending even once it is stopped.
constexpr int kBackgroundNiceness = 10;

struct LookJob final : Job {
  explicit LookJob(absl::FunctionRef<void(const Solver&)> read) : read(read) {}
  void Run(Solver& solver) override { read(solver); }
  void Finish(const absl::Status& status) override { done.set_value(status); }

  absl::FunctionRef<void(const Solver&)> read;
  std::promise<absl::Status> done;
};

// On Linux, each thread has a niceness of its own.
void LowerPriority() {
  const auto thread = static_cast<id_t>(gettid());
  setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + kBackgroundNiceness);
}

// jemalloc gives freed pages back only as it is used, so an idle daemon would keep them.
void ReturnFreedMemory() {
  unsigned arena = 0;
  size_t size = sizeof(arena);
  if (mallctl == nullptr || mallctl("thread.arena", &arena, &size, nullptr, 0) != 0) return;
  mallctl("thread.tcache.flush", nullptr, nullptr, nullptr, 0);
  mallctl(absl::StrCat("arena.", arena, ".purge").c_str(), nullptr, nullptr, nullptr, 0);
}

}  // namespace

absl::Status LookThrough(absl::FunctionRef<void(std::unique_ptr<Job>)> submit,
                         absl::FunctionRef<void(const Solver&)> read) {
  auto job = std::make_unique<LookJob>(read);
  std::future<absl::Status> done = job->done.get_future();
  submit(std::move(job));
  return done.get();
}

absl::Status RunInBackground(BackgroundWork work, absl::FunctionRef<absl::Status()> check) {
  BANDWAY_RETURN_IF_ERROR(check());
  std::atomic<bool> stop = false;
  std::future<void> done = std::async(std::launch::async, [&] {
    LowerPriority();
    pthread_setname_np(pthread_self(), "background");
    work(stop);
    ReturnFreedMemory();
  });
  absl::Status status;
  while (status.ok() && done.wait_for(kCheckInterval) == std::future_status::timeout) {
    status = check();
  }
  stop = true;
  done.get();
  return status;
}

}  // namespace bandway
