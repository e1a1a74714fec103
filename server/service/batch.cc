#include <utility>
#include <vector>

#include "proto/lightpath_mapping.h"
#include "server/service/handlers.h"
#include "server/service/requests.h"

namespace bandway {
namespace {

// Room that the reply keeps for each operation, in case it fails. An error quotes four names at
// most.
constexpr size_t kErrorBytes = 1'500;

WriteResult Carry(const v1::BatchOperation& operation, Turn& turn) {
  BANDWAY_RETURN_IF_ERROR(CheckShape(operation));
  return operation.has_compute() ? turn.solver.Write(operation.compute(), turn.call)
                                 : turn.solver.Write(operation.release(), turn.call);
}

// The v1::BatchResponse. Its parts are in wire format already, since a repeat may have only that.
std::string ReplyToBatch(const std::vector<WriteResult>& results) {
  using Fields = v1::BatchResult;
  std::string wire;
  wire.reserve(results.size() * kTypicalReplyBytes);
  std::string part;
  WireWriter reply(wire);
  for (const WriteResult& result : results) {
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

}  // namespace

Answer AnswerBatch(const v1::BatchRequest& request, Turn& turn) {
  std::vector<WriteResult> results;
  results.reserve(request.operations_size());
  turn.call.reply_bytes -= request.operations_size() * kErrorBytes;
  for (const v1::BatchOperation& operation : request.operations()) {
    turn.call.reply_bytes += kErrorBytes;
    if (!results.emplace_back(Carry(operation, turn)).ok()) turn.call.reply_bytes -= kErrorBytes;
  }
  return [results = std::move(results)] { return ReplyToBatch(results); };
}

}  // namespace bandway
