#pragma once

#include <span>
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
  // A part of `outer` that can be undone alone. `outer` must not be used while this one lives.
  explicit Transaction(Transaction* outer) : Transaction(outer->state_) { outer_ = outer; }
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction() { Rollback(); }

  // The state with the changes so far.
  const State& state() const { return state_; }

  LightpathId Place(const Route& route, std::string label = {}) {
    return state_.Place(route, std::move(label), &change_);
  }
  LightpathId Place(Lightpath lightpath) { return state_.Place(std::move(lightpath), &change_); }
  void Release(LightpathId id) { state_.Release(id, &change_); }
  void Rename(LightpathId id, LightpathId new_id) { state_.Rename(id, new_id, &change_); }
  void Amend(LightpathId id, Lightpath amended) { state_.Amend(id, std::move(amended), &change_); }
  // Once at most in a transaction.
  void SetLinkStates(std::span<const LinkId> links, LinkReport report) {
    state_.SetLinkStates(links, report, &change_);
  }
  void SetLinkStates(std::span<const LinkId> links, LinkState state) {
    SetLinkStates(links, LinkReport{state});
  }
  void WhileFenced(std::span<const WavelengthOnArc> fenced, absl::FunctionRef<void()> search) {
    state_.WhileFenced(fenced, search);
  }
  void Apply(Change change, const IdSource& ids) {
    state_.Apply(change, ids);
    change_.Append(std::move(change));
  }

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

  // Hands the changes so far to the outer transaction.
  void Keep() { outer_->change_.Append(Commit()); }

  // Undoes the changes so far and returns what their net effect was. The transaction starts afresh.
  Change Rollback() {
    state_.Revert(change(), ids_at_start_);
    return std::exchange(change_, {});
  }

 private:
  State& state_;
  Transaction* outer_ = nullptr;
  IdSource ids_at_start_;
  Change change_;
};

}  // namespace bandway
