#include "server/engine/batch.h"

#include "server/engine/replies.h"
#include "server/engine/requests.h"

namespace bandway {
namespace {

// Room that the reply keeps for each operation, in case it fails. An error quotes four names at
// most.
constexpr size_t kErrorBytes = 1'500;
// A malformed operation is held until its batch is answered, and may be of any size.
constexpr size_t kMalformedBytesPerPlace = 1'024;

}  // namespace

Batch::Batch(const v1::BatchRequest& request) : request_(&request) {
  results_.reserve(request.operations_size());
  for (const v1::BatchOperation& operation : request.operations()) {
    const absl::Status shape = CheckShape(operation);
    results_.push_back(shape.ok() ? WriteResult(nullptr) : WriteResult(shape));
    weight_ += shape.ok()
                   ? WeightOf(operation)
                   : 1 + static_cast<int>(operation.ByteSizeLong() / kMalformedBytesPerPlace);
  }
}

void Batch::Solve(Solver& solver, Call& call) {
  call.reply_bytes -= results_.size() * kErrorBytes;
  for (int i = 0; i < request_->operations_size(); ++i) {
    if (!results_[i].ok()) continue;
    const v1::BatchOperation& operation = request_->operations(i);
    call.reply_bytes += kErrorBytes;
    results_[i] = operation.has_compute() ? solver.Write(operation.compute(), call)
                                          : solver.Write(operation.release(), call);
    if (!results_[i].ok()) call.reply_bytes -= kErrorBytes;
  }
}

void Batch::ToReply(v1::BatchResponse& reply) const {
  for (const WriteResult& result : results_) {
    v1::BatchResult& out = *reply.add_results();
    if (!result.ok()) {
      out.mutable_error()->set_code(result.status().raw_code());
      out.mutable_error()->set_message(std::string(result.status().message()));
    } else if ((*result)->cause == v1::CAUSE_COMPUTE_LIGHTPATH) {
      bandway::ToReply(**result, *out.mutable_compute());
    } else {
      bandway::ToReply(**result, *out.mutable_release());
    }
  }
}

}  // namespace bandway
