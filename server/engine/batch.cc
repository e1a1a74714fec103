#include "server/engine/batch.h"

#include "proto/lightpath_wire.h"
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

std::string Batch::Reply() const {
  using Fields = v1::BatchResult;
  std::string wire;
  std::string part;
  WireWriter reply(wire);
  for (const WriteResult& result : results_) {
    WireWriter out(reply, v1::BatchResponse::kResultsFieldNumber);
    if (!result.ok()) {
      WireWriter error(out, Fields::kErrorFieldNumber);
      error.add_int32(v1::BatchError::kCodeFieldNumber, result.status().raw_code());
      error.add_string(v1::BatchError::kMessageFieldNumber, std::string(result.status().message()));
      continue;
    }
    part.clear();
    AppendReply(**result, part);
    const bool is_release = (*result)->cause == v1::CAUSE_RELEASE;
    out.add_message(is_release ? Fields::kReleaseFieldNumber : Fields::kComputeFieldNumber, part);
  }
  return wire;
}

}  // namespace bandway
