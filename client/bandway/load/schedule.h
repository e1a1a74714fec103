// What `bandway load` sends next, and when: the arrivals of a RequestStream, and between them the
// release of each circuit whose holding time is over. Times are seconds from the start of the
// run.
//
// A release needs the ids that its request was answered with. If it falls due before that answer,
// a schedule that is `in_order` gives nothing more until the answer is in, which makes its order
// that of the simulator. Any other carries on, and gives the release as soon as it can.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <limits>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/traffic/departure_queue.h"
#include "core/traffic/traffic.h"

namespace bandway {

inline constexpr double kNever = std::numeric_limits<double>::infinity();

using LightpathIds = std::vector<std::string>;  // Of one circuit.

// A request for a circuit, or the release of all its lightpaths.
struct Operation {
  bool is_release() const { return !lightpath_ids.empty(); }

  int64_t number = 0;  // Of the arrival.
  double due = 0;      // Latency counts from here.
  NodePair pair;       // Of a request, as are the terms.
  const CircuitTerms* terms = nullptr;
  LightpathIds lightpath_ids;
  // Whether an earlier try may have been applied, so that only an answer can settle it.
  bool in_doubt = false;
};

class Schedule {
 public:
  struct Options {
    // Requests a second. Without it, each operation is due when it is taken.
    std::optional<double> rate;
    bool in_order = false;
    // Whether to remember the circuits of a fill too, for ReleaseAll.
    bool keep_all = false;
  };

  // `traffic` must have passed its Check, and must outlive this.
  Schedule(const Traffic& traffic, size_t node_count, Options options);

  // The next operation, if it is due by `now` and waits for no answer.
  std::optional<Operation> Take(double now);
  // After Take gave nothing: when it will give more. kNever if only an answer can change that.
  double next_due() const { return next_due_; }

  // Reports on a request, once. `lightpath_ids` is empty if it was blocked or failed.
  void Settle(int64_t number, LightpathIds lightpath_ids);

  // Makes no more requests, and lets no more holding times end.
  void Stop() { arrival_.reset(); }
  // Makes every circuit that is held due for release, oldest first. All must be settled.
  void ReleaseAll();

  // Circuits that are asked for or lit, whose release is still to be taken.
  size_t held() const { return held_.size() + overdue_.size(); }

 private:
  using Departures = DepartureQueue<std::monostate>;
  struct Held {
    LightpathIds lightpath_ids;         // Empty until the request is answered.
    std::optional<double> release_due;  // Set if the holding time ended before that.
  };

  double Due(double now) const;
  Operation TakeArrival(double due);
  std::optional<Operation> TakeDeparture(double due);

  const Traffic* traffic_;
  Options options_;
  RequestStream stream_;
  std::optional<Arrival> arrival_;                  // The next one.
  std::optional<Departures::Departure> departure_;  // The next one, if it comes before that.
  Departures departures_;
  absl::flat_hash_map<int64_t, Held> held_;
  std::deque<Operation> overdue_;
  bool waiting_ = false;
  double next_due_ = 0;
};

}  // namespace bandway
