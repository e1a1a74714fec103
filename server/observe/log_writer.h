// Takes the log's lines to their reader, and keeps a reader that stalls from stalling the daemon.
//
// Flush() waits for the reader, but only so long. Once it has waited in vain, nobody waits until
// the reader has caught up. Lines are held meanwhile, and those that do not fit are dropped whole.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <string>

#include "absl/strings/string_view.h"

namespace bandway::log {

// Safe for any threads. It must never be destroyed, since its thread may be stuck in a write.
class Writer {
 public:
  // `on_gap` is told how many lines were dropped, once the reader has caught up. It may Append().
  Writer(int descriptor, std::function<void(uint64_t)> on_gap);
  ~Writer() = delete;

  // `line` ends with a newline.
  void Append(absl::string_view line);
  // Whether so much is held that a Flush() should not be put off.
  bool is_filling() const;
  void Flush();
  // For the exit: waits a little longer, and also for a reader that has stalled.
  void Drain();

  // Lines that did not fit, or whose write failed.
  uint64_t dropped() const { return dropped_; }

 private:
  void Run();
  void WriteHeld(std::unique_lock<std::mutex>& lock);
  bool AwaitWritten(std::unique_lock<std::mutex>& lock, std::chrono::milliseconds patience);

  const int descriptor_;
  const bool is_file_;
  const std::function<void(uint64_t)> on_gap_;
  std::atomic<uint64_t> dropped_ = 0;

  mutable std::mutex mutex_;
  std::condition_variable work_;
  std::condition_variable progress_;
  std::string held_;
  // In bytes. What is neither held nor done is being written.
  uint64_t appended_ = 0;
  uint64_t done_ = 0;
  bool is_writing_ = false;
  bool is_stalled_ = false;
  uint64_t gap_ = 0;  // Lines that did not fit, of which on_gap_ is yet to be told.
};

}  // namespace bandway::log
