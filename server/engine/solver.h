#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "bandway/v1/service.pb.h"
#include "core/provision/provisioner.h"
#include "core/state/state.h"
#include "server/engine/limits.h"
#include "server/engine/outcome.h"
#include "server/engine/receipts.h"
#include "server/store/records.h"

namespace bandway {

// One RPC, as the writes within it see it.
struct Call {
  std::string caller;
  // Room left in its reply. A write whose result would not fit is undone.
  size_t reply_bytes = kMaxMessageBytes;
};

// An error means that nothing changed.
using WriteResult = absl::StatusOr<std::shared_ptr<const Outcome>>;

// Carries out requests on the state, and keeps a journal of what must be made durable before any of
// it is shown. It runs ahead of the store, knows no threads, and belongs to the solver thread.
class Solver {
 public:
  // `contents` must have passed CheckRules.
  Solver(StoreContents contents, size_t request_id_limit);

  // Each request must have passed CheckShape.
  WriteResult Write(const v1::ComputeLightpathRequest& request, Call& call);
  WriteResult Write(const v1::ReleaseRequest& request, Call& call);

  const State& state() const { return state_; }
  Epoch epoch() const { return state_.ids().epoch; }
  uint64_t revision() const { return revision_; }
  size_t request_id_limit() const { return receipts_.limit(); }
  // NOT_FOUND says whether the id was ever issued.
  absl::StatusOr<const Lightpath*> FindLightpath(const std::string& id) const;

  // Moves the outcomes since the last call to the end of `journal`, and brings its head up to date.
  void DrainInto(Journal& journal);

 private:
  // The part of a write that differs from one operation to the next. It may set outcome.blocked.
  using Body = absl::FunctionRef<absl::Status(Transaction&, Outcome&)>;

  // Does what all writes share: retries, dry runs, the size of the reply, revisions and receipts.
  WriteResult Run(Outcome outcome, const google::protobuf::Message& request, Call& call, Body body);
  absl::Status Replay(const std::string& receipt, Outcome& outcome);
  void Remember(Outcome& outcome);

  State state_;
  uint64_t revision_;
  Receipts receipts_;
  Provisioner provisioner_;
  std::vector<std::shared_ptr<const Outcome>> outcomes_;
  std::string fingerprint_;  // Of the request in hand.
  stored::Receipt receipt_;  // Scratch.
};

}  // namespace bandway
