// The requests that `bandway simulate` and `bandway load` make, and when they make them.
//
// A stream never learns what became of a request, so every policy, network setting and daemon is
// offered the same one. Time is counted in mean holding times.
//
//   RequestStream stream(traffic, network.node_count());
//   DepartureQueue<Handle> departures;
//   while (const std::optional<Arrival> arrival = stream.Next()) {
//     while (const auto due = departures.PopDue(arrival->time)) Release(due->handle);
//     departures.Push(*arrival, Request(arrival->pair));
//   }
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/network/network.h"
#include "core/state/circuit_request.h"
#include "core/traffic/random.h"

namespace bandway {

enum class Pattern {
  kUniform,  // Source and destination at random.
  kZipf,     // Destinations in proportion to 1 / rank; each run ranks the nodes anew, at random.
  // Without `erlangs`, each of `demands` once: run 0 in their order, later runs in a random one.
  // With it they are a traffic matrix, from which each request is drawn at random.
  kDemands,
};

// "uniform", "zipf" or "demands".
const char* PatternName(Pattern pattern);

inline constexpr int64_t kMaxRequests = 1'000'000'000'000;
inline constexpr double kMinErlangs = 1e-3;
inline constexpr double kMaxErlangs = 1e9;

struct Traffic {
  // Whether a stream can be made of this on `node_count` nodes. Errors name the flag at fault.
  absl::Status Check(size_t node_count) const;

  // Offers a LoadedDemands, and sets `requests` to its total. Each circuit of a count is a request
  // of its own.
  template <typename Demands>
  void SetDemands(const Demands& listed) {
    pattern = Pattern::kDemands;
    demands.clear();
    for (size_t i = 0; i < listed.demands.size(); ++i) {
      const auto& [source, destination, count] = listed.demands[i];
      demands.insert(demands.end(), count, {{source, destination}, listed.terms[i]});
    }
    requests = static_cast<int64_t>(demands.size());
  }

  // That of all the requests, unless they differ.
  std::optional<CircuitKind> kind() const {
    return demands.empty() ? terms->kind : CommonKind(demands);
  }

  Pattern pattern = Pattern::kUniform;
  std::vector<CircuitRequest> demands;
  int64_t requests = 0;
  // The load offered to the whole network: arrivals per mean holding time. Without it the network
  // is filled, and nothing leaves.
  std::optional<double> erlangs;
  uint64_t seed = 1;
  Shared<CircuitTerms> terms;  // Of requests that are not from `demands`.
};

struct Arrival {
  bool leaves() const { return departure_time != std::numeric_limits<double>::infinity(); }
  bool operator==(const Arrival&) const = default;

  int64_t number = 0;  // Counts from 0.
  NodePair pair;
  double time = 0;  // 0 throughout a fill.
  double departure_time = std::numeric_limits<double>::infinity();
  const CircuitTerms* terms = nullptr;  // They are the traffic's.
};

class RequestStream {
 public:
  // `traffic` must have passed Check(node_count), and must outlive this. Runs are independent of
  // each other. A run's pairs do not depend on `erlangs`, and more `requests` only add to its end.
  RequestStream(const Traffic& traffic, size_t node_count, uint64_t run = 0);

  // Nothing after `traffic.requests` arrivals.
  std::optional<Arrival> Next();

 private:
  const CircuitRequest& NextDemand();
  NodePair NextPair();
  NodeId ZipfDestination();

  const Traffic* traffic_;
  size_t node_count_;
  Random pair_random_;
  std::optional<Random> time_random_;  // A fill needs none, and seeding takes long.
  std::vector<NodeId> ranked_;
  std::vector<double> weight_up_to_;  // For each rank, the sum of 1 / rank as far as that one.
  std::vector<uint32_t> shuffled_;    // Positions of the demands.
  int64_t made_ = 0;
  double time_ = 0;
};

}  // namespace bandway
