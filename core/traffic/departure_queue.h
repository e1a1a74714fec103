#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "core/traffic/traffic.h"

namespace bandway {

// The circuits that are yet to leave, earliest first. `Handle` is whatever the caller needs to
// release one: its id, or a place where the id will be once a daemon has answered. Requests that
// were blocked may be pushed or left out: the others leave in the same order either way.
template <typename Handle>
class DepartureQueue {
 public:
  struct Departure {
    double time;
    int64_t number;  // Of its arrival.
    Handle handle;
  };

  // Does nothing for an arrival that never leaves.
  void Push(const Arrival& arrival, Handle handle) {
    if (arrival.leaves()) heap_.push({arrival.departure_time, arrival.number, std::move(handle)});
  }

  // Takes out the earliest departure, if it is at or before `time`.
  std::optional<Departure> PopDue(double time) {
    if (heap_.empty() || heap_.top().time > time) return std::nullopt;
    std::optional<Departure> due = heap_.top();
    heap_.pop();
    return due;
  }

  size_t size() const { return heap_.size(); }

 private:
  struct Later {
    bool operator()(const Departure& a, const Departure& b) const {
      return std::tie(a.time, a.number) > std::tie(b.time, b.number);
    }
  };

  std::priority_queue<Departure, std::vector<Departure>, Later> heap_;
};

}  // namespace bandway
