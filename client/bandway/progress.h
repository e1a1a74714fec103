#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <ostream>
#include <string>
#include <thread>

namespace bandway {

// Shows how far a long job is. On a terminal it is a bar, redrawn in place and wiped at the end:
//
//   Simulating [#########-----------]  45%  450,000 of 1,000,000 requests, 3 s left
//
// Elsewhere, such as in a log, it is a plain line for each tenth of the job, at most one in ten
// pauses. A job that ends within the first pause (or ten) shows nothing.
class Progress {
 public:
  struct Display {
    std::ostream* stream;
    int columns = 0;  // The width of the terminal, or 0 if it is not one.
    std::chrono::milliseconds pause{100};
  };
  static Display StandardError();

  // `total` is in `unit`, a plural such as "requests".
  Progress(std::string title, int64_t total, std::string unit, Display display = StandardError());
  ~Progress() { Finish(); }

  // From any thread. It is one atomic addition: a thread of the bar's own does the drawing.
  void Advance(int64_t amount = 1) { done_.fetch_add(amount, std::memory_order_relaxed); }

  // Ends the display. Call it, from the thread that made the bar, before printing anything else.
  void Finish();

 private:
  void DrawUntilFinished();
  std::string Line(int64_t done) const;

  const std::string title_;
  const int64_t total_;
  const std::string unit_;
  const Display display_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::atomic<int64_t> done_ = 0;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool finished_ = false;
  std::thread drawer_;
};

// 1234567 as "1,234,567".
std::string WithCommas(int64_t number);

}  // namespace bandway
