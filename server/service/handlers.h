// What each method does once it is admitted. methods.cc says which handler is whose.
#pragma once

#include <functional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "bandway/v1/service.pb.h"
#include "core/base/status.h"
#include "server/engine/feed.h"
#include "server/engine/replies.h"
#include "server/service/background.h"
#include "server/service/options.h"

namespace bandway {

// A unary call's time on the solver thread. It may be undone and have another, so a handler leaves
// no trace but through the solver.
struct Turn {
  Solver& solver;
  Call call;
  const ServiceOptions& options;
  int queue_depth;  // When the call came.
  int queue_limit;
};

// Gives the reply in wire format. It is called off the solver thread, and must not read the state.
using Answer = absl::StatusOr<std::function<std::string()>>;

// A call on a thread of its own. After any error the handler must return it.
class LongCall {
 public:
  virtual ~LongCall() = default;

  // Runs `read` on the solver thread, and returns once what it saw may be shown.
  virtual absl::Status Look(absl::FunctionRef<void(const Solver&)> read) = 0;
  // Fails once the client has left or lost its role.
  virtual absl::Status Check() = 0;
  // As RunInBackground(), for as long as Check() passes, there is time and the daemon serves.
  virtual absl::Status Compute(BackgroundWork work) = 0;
};

// One that sends its reply in many messages.
class Stream : public LongCall {
 public:
  // Checks, and waits until the transport has taken `message`, which is in wire format.
  virtual absl::Status Send(std::string message) = 0;

  virtual Feed& feed() = 0;
  virtual CallObserver& observer() = 0;
};

inline constexpr size_t kTypicalReplyBytes = 1'024;

// For any request that the solver has a Write() for.
template <typename Request>
Answer AnswerWrite(const Request& request, Turn& turn) {
  BANDWAY_ASSIGN_OR_RETURN(auto outcome, turn.solver.Write(request, turn.call));
  return [outcome = std::move(outcome)] {
    std::string reply;
    reply.reserve(kTypicalReplyBytes);
    AppendReply(*outcome, reply);
    return reply;
  };
}

// Each operation succeeds or fails alone.
Answer AnswerBatch(const v1::BatchRequest& request, Turn& turn);
Answer AnswerRead(const v1::GetLightpathRequest& request, Turn& turn);
Answer AnswerRead(const v1::GetCircuitRequest& request, Turn& turn);
Answer AnswerRead(const v1::GetStatusRequest& request, Turn& turn);

// Gives the reply in wire format.
absl::StatusOr<std::string> AnswerPlan(const v1::PlanMovesRequest& request, LongCall& call);

absl::Status StreamSnapshot(const v1::SnapshotRequest& request, Stream& stream);
// Never returns OK.
absl::Status StreamChanges(const v1::WatchRequest& request, Stream& stream);

}  // namespace bandway
