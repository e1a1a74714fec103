// What a run needs of the daemon's replies, read in place from their wire format. Parsing all the
// names of every route would cost the load generator more than the daemon spends on them.
#pragma once

#include <grpcpp/support/status.h>

#include <optional>
#include <string_view>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "bandway/v1/service.pb.h"
#include "core/state/terms.h"

namespace bandway {

// One lightpath of a circuit. The views point into the reply.
struct Placement {
  std::string_view id;
  int hops = 0;
  int conversions = 0;
  std::string_view lightpath;  // The whole v1::Lightpath.
};

// What became of one operation.
struct Answer {
  grpc::Status status;
  bool serving = true;  // False if a ping was told otherwise.
  // One of these is set if it was a request for a circuit, and `status` is OK.
  absl::InlinedVector<Placement, Membership::kMaxMembers> placed;
  std::optional<v1::BlockReason> blocked;
};

// Each gives the status INTERNAL for a reply that is not well formed.
Answer ReadComputeReply(std::string_view reply);
Answer ReadHealthReply(std::string_view reply);
// Gives one answer for each operation.
std::vector<Answer> ReadBatchReply(std::string_view reply, size_t operations);

}  // namespace bandway
