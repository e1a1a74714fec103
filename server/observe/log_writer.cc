#include "server/observe/log_writer.h"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <thread>
#include <utility>

namespace bandway::log {
namespace {

constexpr std::chrono::milliseconds kFlushPatience(250);
constexpr std::chrono::milliseconds kExitPatience(1'000);
constexpr size_t kMostHeldBytes = 1 << 20;

bool IsFile(int descriptor) {
  struct stat status = {};
  return ::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
}

// Returns what could not be written.
absl::string_view WriteAll(int descriptor, absl::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor, text.data(), text.size());
    if (written > 0) {
      text.remove_prefix(written);
    } else if (written < 0 && errno == EAGAIN) {  // Whoever shares it has made it non-blocking.
      pollfd room = {.fd = descriptor, .events = POLLOUT};
      ::poll(&room, 1, -1);
    } else if (written == 0 || errno != EINTR) {
      break;
    }
  }
  return text;
}

}  // namespace

Writer::Writer(int descriptor, std::function<void(uint64_t)> on_gap)
    : descriptor_(descriptor), is_file_(IsFile(descriptor)), on_gap_(std::move(on_gap)) {
  // The thread must take none of the program's signals.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  std::thread([this] { Run(); }).detach();
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

void Writer::Append(absl::string_view line) {
  const std::lock_guard lock(mutex_);
  if (is_stalled_ && held_.size() >= kMostHeldBytes) {
    ++dropped_;
    ++gap_;
    return;
  }
  held_.append(line.data(), line.size());
  appended_ += line.size();
}

bool Writer::is_filling() const {
  const std::lock_guard lock(mutex_);
  return held_.size() >= kMostHeldBytes / 2;
}

void Writer::Flush() {
  std::unique_lock lock(mutex_);
  if (is_stalled_ || done_ == appended_) return;
  // A file has no reader to wait for, so it is spared two switches between threads.
  if (is_file_ && !is_writing_) return WriteHeld(lock);
  if (!AwaitWritten(lock, kFlushPatience)) is_stalled_ = true;
}

void Writer::Drain() {
  std::unique_lock lock(mutex_);
  AwaitWritten(lock, kExitPatience);
}

bool Writer::AwaitWritten(std::unique_lock<std::mutex>& lock, std::chrono::milliseconds patience) {
  work_.notify_one();
  return progress_.wait_for(lock, patience, [this, goal = appended_] { return done_ >= goal; });
}

void Writer::WriteHeld(std::unique_lock<std::mutex>& lock) {
  const std::string lines = std::exchange(held_, {});
  is_writing_ = true;
  lock.unlock();
  const absl::string_view lost = WriteAll(descriptor_, lines);
  dropped_ += std::count(lost.begin(), lost.end(), '\n');
  lock.lock();
  is_writing_ = false;
  done_ += lines.size();
  if (held_.empty()) {
    is_stalled_ = false;
    if (const uint64_t gap = std::exchange(gap_, 0); gap > 0) {
      lock.unlock();
      on_gap_(gap);
      lock.lock();
    }
  }
  if (!held_.empty()) work_.notify_one();
  progress_.notify_all();
}

void Writer::Run() {
  std::unique_lock lock(mutex_);
  while (true) {
    work_.wait(lock, [this] { return !held_.empty() && !is_writing_; });
    WriteHeld(lock);
  }
}

}  // namespace bandway::log
