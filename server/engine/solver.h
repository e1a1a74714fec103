#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "bandway/v1/service.pb.h"
#include "core/provision/adoption.h"
#include "core/provision/network_update.h"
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
  std::chrono::steady_clock::time_point arrival;
  // Room left in its reply. A write whose result would not fit is undone.
  size_t reply_bytes = kMaxMessageBytes;
};

// How another thread follows the solver, and stops it.
struct Reins {
  // While this is set, every write fails promptly, also the one that is under way.
  std::atomic<bool> stop = false;
  // Rises with each write that is begun.
  std::atomic<uint64_t> steps = 0;
};

// An error means that nothing changed.
using WriteResult = absl::StatusOr<std::shared_ptr<const Outcome>>;

// Carries out requests on the state, and keeps a journal of what must be made durable before any of
// it is shown. It runs ahead of the store, knows no threads, and belongs to the solver thread.
class Solver {
 public:
  // `contents` must have passed CheckRules.
  Solver(StoreContents contents, size_t request_id_limit, Policy policy = Policy::kWrwa);

  // Comes before any write. `reins` must outlive the solver.
  void Obey(Reins& reins);

  // Each request must have passed CheckShape.
  WriteResult Write(const v1::ComputeLightpathRequest& request, Call& call);
  WriteResult Write(const v1::ReleaseRequest& request, Call& call);
  WriteResult Write(const v1::SetLinkStateRequest& request, Call& call);
  WriteResult Write(const v1::RerouteRequest& request, Call& call);
  WriteResult Write(const v1::UpdateNetworkRequest& request, Call& call);
  WriteResult Write(const v1::AdoptLightpathsRequest& request, Call& call);
  WriteResult Write(const v1::UpdateCircuitRequest& request, Call& call);

  const State& state() const { return state_; }
  Epoch epoch() const { return state_.ids().epoch; }
  uint64_t revision() const { return revision_; }
  Policy policy() const { return policy_; }  // Of requests that name none.
  size_t request_id_limit() const { return receipts_.limit(); }
  const v1::RequestCounts& requests() const { return requests_; }  // Of the calls that were kept.
  // NOT_FOUND says whether the id was ever issued.
  absl::StatusOr<const Lightpath*> FindLightpath(const std::string& id) const;
  // By its own id, or that of any of its lightpaths.
  absl::StatusOr<Members> FindCircuit(const std::string& id) const;

  // Each call ends with one of these. The first adds its writes to `journal`, and the second takes
  // them back, request ids and all. A change of network must be its call's last write.
  void Keep(Journal& journal);
  void Undo();
  // Whether a write of this call has been stopped, so that the call must be undone.
  bool was_stopped() const { return was_stopped_; }

 private:
  static void DoNothing(Outcome& /*outcome*/) {}

  // The parts of a write that differ from one call to the next.
  struct Steps {
    // Changes the state, or else sets the outcome's `blocked` or a `change` of network. It may make
    // more than one revision, through BeginAnotherRevision().
    absl::FunctionRef<absl::Status(Transaction&, Outcome&)> solve;
    // May set the outcome's `reply`, once the rest is known.
    absl::FunctionRef<void(Outcome&)> render = DoNothing;
    // Runs once it is certain that the change stands.
    absl::FunctionRef<void(Outcome&)> keep = DoNothing;
  };

  // Does what all writes share: retries, expected revisions, dry runs, the size of the reply, new
  // revisions and receipts.
  template <typename Request>
  WriteResult Run(v1::Cause cause, const Request& request, Call& call, Steps steps) {
    Outcome outcome = {{.cause = cause, .caller = call.caller, .request_id = request.request_id()}};
    if (request.validate_only()) outcome.effect = Outcome::Effect::kDryRun;
    const bool is_as_expected =
        (!request.has_expected_revision() || request.expected_revision() == revision_) &&
        (!request.has_expected_epoch() || request.expected_epoch() == epoch());
    return Run(std::move(outcome), request, is_as_expected, call, steps);
  }
  WriteResult Run(Outcome outcome, const google::protobuf::Message& request, bool is_as_expected,
                  Call& call, Steps steps);
  absl::Status CheckNotStopped();
  // Takes what `transaction` has done so far as the change of `outcome`.
  void Conclude(Transaction& transaction, Outcome& outcome);
  // Makes that a revision of its own, which stands or falls with the write.
  void BeginAnotherRevision(Transaction& transaction, Outcome& outcome);
  absl::Status Reroute(const v1::RerouteRequest& request, Transaction& transaction,
                       Outcome& outcome, v1::RerouteResponse& reply);
  absl::Status Solve(Outcome& outcome, Call& call, Steps steps);
  absl::StatusOr<SharedConstraints> Resolve(const v1::Constraints& message, NodeId source,
                                            NodeId destination) const;
  absl::StatusOr<Adoption> Resolve(const v1::AdoptLightpathsRequest& request,
                                   std::vector<std::optional<LightpathId>>& already_lit) const;
  void SwitchNetwork(const Renumbering& renumbering, Outcome& outcome);
  absl::Status Replay(const std::string& receipt, Outcome& outcome);
  void Remember(Outcome& outcome);

  State state_;
  uint64_t revision_;
  Policy policy_;
  Receipts receipts_;
  Provisioner provisioner_;
  Reins* reins_ = nullptr;
  v1::RequestCounts requests_;
  // By link name, when the latest call arrived that took it down.
  absl::flat_hash_map<std::string, std::chrono::steady_clock::time_point> cut_at_;

  // Of the call in hand.
  IdSource ids_before_;
  std::vector<std::shared_ptr<const Outcome>> outcomes_;
  bool was_stopped_ = false;

  // Of the write in hand.
  std::string fingerprint_;
  std::vector<Outcome> earlier_revisions_;

  stored::Receipt receipt_;  // Scratch.
};

}  // namespace bandway
