// Requests from gRPC's buffers, and replies and statuses into its types.
#pragma once

#include <grpcpp/impl/codegen/proto_utils.h>
#include <grpcpp/support/byte_buffer.h>

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "server/engine/requests.h"

namespace bandway {

// The request in `bytes`, if it passes CheckShape().
template <typename Request>
absl::StatusOr<std::shared_ptr<const Request>> ParseRequest(grpc::ByteBuffer bytes) {
  auto request = std::make_shared<Request>();
  if (!grpc::SerializationTraits<Request>::Deserialize(&bytes, request.get()).ok()) {
    return absl::InvalidArgumentError(absl::StrCat("the request is not a ", request->GetTypeName(),
                                                   ", or has text that is not UTF-8"));
  }
  BANDWAY_RETURN_IF_ERROR(CheckShape(*request));
  return request;
}

inline grpc::ByteBuffer ToBuffer(const std::string& reply) {
  const grpc::Slice slice(reply);
  return {&slice, 1};
}

inline grpc::Status ToGrpc(const absl::Status& status) {
  if (status.ok()) return grpc::Status::OK;
  return {static_cast<grpc::StatusCode>(status.raw_code()), std::string(status.message())};
}

}  // namespace bandway
