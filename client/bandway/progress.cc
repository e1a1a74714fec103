#include "client/bandway/progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace bandway {
namespace {

constexpr int kBarColumns = 20;
constexpr int kPausesPerPlainLine = 10;
constexpr const char* kWipeLine = "\r\033[K";

std::string RoughDuration(double seconds) {
  if (seconds < 100) return absl::StrFormat("%.0f s", std::ceil(seconds));
  if (seconds < 6000) return absl::StrFormat("%.0f min", seconds / 60);
  return absl::StrFormat("%.1f h", seconds / 3600);
}

}  // namespace

std::string WithCommas(int64_t number) {
  std::string text = absl::StrCat(number);
  const int sign = number < 0 ? 1 : 0;
  for (int at = static_cast<int>(text.size()) - 3; at > sign; at -= 3) text.insert(at, ",");
  return text;
}

Progress::Display Progress::StandardError() {
  const char* kind = std::getenv("TERM");
  winsize size = {};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 ||
      (kind != nullptr && absl::string_view(kind) == "dumb")) {
    return {&std::cerr};
  }
  return {&std::cerr, size.ws_col > 0 ? size.ws_col : 80};
}

Progress::Progress(std::string title, int64_t total, std::string unit, Display display)
    : title_(std::move(title)),
      total_(std::max<int64_t>(total, 1)),
      unit_(std::move(unit)),
      display_(display),
      drawer_([this] { DrawUntilFinished(); }) {}

void Progress::Finish() {
  if (!drawer_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    finished_ = true;
  }
  wake_.notify_one();
  drawer_.join();
}

void Progress::DrawUntilFinished() {
  const bool terminal = display_.columns > 0;
  const auto pause = display_.pause * (terminal ? 1 : kPausesPerPlainLine);
  bool drawn = false;
  int64_t tenths_shown = -1;
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, pause, [this] { return finished_; })) {
    const int64_t done = std::min(done_.load(std::memory_order_relaxed), total_);
    const int64_t tenths = 10 * done / total_;
    if (terminal) {
      // A line that wraps could not be drawn over.
      *display_.stream << kWipeLine + Line(done).substr(0, display_.columns - 1) << std::flush;
      drawn = true;
    } else if (std::exchange(tenths_shown, tenths) != tenths) {
      *display_.stream << Line(done) + '\n' << std::flush;
    }
  }
  if (drawn) *display_.stream << kWipeLine << std::flush;
}

std::string Progress::Line(int64_t done) const {
  const double share = static_cast<double>(done) / static_cast<double>(total_);
  std::string line = title_;
  if (display_.columns > 0) {
    const int filled = static_cast<int>(share * kBarColumns);
    absl::StrAppend(&line, " [", std::string(filled, '#'), std::string(kBarColumns - filled, '-'),
                    "]");
  }
  absl::StrAppendFormat(&line, " %3d%%  %s of %s %s", static_cast<int>(100 * share),
                        WithCommas(done), WithCommas(total_), unit_);
  if (done > 0 && done < total_) {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
    absl::StrAppend(&line, ", ", RoughDuration(spent.count() * (1 - share) / share), " left");
  }
  return line;
}

}  // namespace bandway
