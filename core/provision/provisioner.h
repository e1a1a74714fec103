#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>

#include "core/provision/protection.h"
#include "core/search/blocked.h"
#include "core/search/search.h"
#include "core/state/transaction.h"

namespace bandway {

// What a controller asks for.
struct Request {
  NodeId source;
  NodeId destination;  // Not the source.
  int count = 1;
  std::string label;
  // Have passed CheckConstraints, and name only lightpaths that are lit.
  SharedConstraints constraints;
  Protection protection = Protection::kNone;
  bool bidirectional = false;
  Policy policy = Policy::kWrwa;  // Has passed CheckPolicy.
  bool symmetric = false;         // Implies `bidirectional`.
  // Finding out why it is blocked takes more searches. Without them, only `placeable` is told.
  bool explain = true;
  int32_t priority = 0;
  bool pinned = false;
  ModeId mode = kDefaultMode;
};

// The steps that the searches of one call may take together. Each of the call's lightpaths gets a
// small share even when the rest is spent, so a large call is not refused for its size alone.
class Budget {
 public:
  int64_t* ForNextLightpath() {
    left_ = std::max(left_, kLeastShare);
    return &left_;
  }

 private:
  static constexpr int64_t kLeastShare = kDefaultBudget / 16;
  int64_t left_ = kDefaultBudget;
};

// Turns requests into lightpaths. Not for two threads at once.
class Provisioner {
 public:
  // For any state of the network of `state`.
  explicit Provisioner(const State& state) : search_(state) {}

  // Places the lightpaths of `request` one after another: in each group the working ones before the
  // backup, and forward before reverse. If one is blocked, it says why, and the caller must roll
  // back those before it.
  std::optional<Blocked> Provision(const Request& request, Transaction& transaction);

  Search& search() { return search_; }

 private:
  // Fills in `found_`, or says why it cannot.
  std::optional<Blocked> Find(const State& state, const Query& query, const Request& request);

  Search search_;
  ProtectedPair found_;  // Keeps its memory from call to call.
};

}  // namespace bandway
