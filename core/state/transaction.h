#pragma once

#include <string>
#include <utility>

#include "core/state/change.h"
#include "core/state/state.h"

namespace bandway {

// Changes a state all at once or not at all: whatever is not committed is undone when the
// transaction ends. A dry run is a transaction that is never committed.
class Transaction {
 public:
  explicit Transaction(State& state) : state_(state), ids_at_start_(state.ids()) {}
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction() { Rollback(); }

  // The state with the changes so far.
  const State& state() const { return state_; }

  LightpathId Place(const Route& route, std::string label = {}) {
    return state_.Place(route, std::move(label), &change_);
  }
  void Release(LightpathId id) { state_.Release(id, &change_); }

  // The net effect so far.
  const Change& change() {
    change_.Coalesce();
    return change_;
  }

  // Keeps the changes so far and returns their net effect. The transaction starts afresh.
  Change Commit() {
    change_.Coalesce();
    ids_at_start_ = state_.ids();
    return std::exchange(change_, {});
  }

  // Undoes the changes so far and returns what their net effect was. The transaction starts afresh.
  Change Rollback() {
    state_.Revert(change(), ids_at_start_);
    return std::exchange(change_, {});
  }

 private:
  State& state_;
  IdSource ids_at_start_;
  Change change_;
};

}  // namespace bandway
