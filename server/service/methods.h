// The one table of the API's methods. Every transport, the roles and the queue go by it.
#pragma once

#include <google/protobuf/message.h>

#include <functional>
#include <span>

#include "absl/strings/string_view.h"
#include "server/access/roles.h"
#include "server/service/handlers.h"

namespace bandway {

// Long calls of one method that may be open at once.
struct LongCallLimit {
  int ServiceOptions::* most = nullptr;
  const char* what = nullptr;  // Follows the number in a refusal.
};

struct Method {
  using Message = google::protobuf::Message;

  const char* name;  // As in service.proto.
  Role role;         // The least that may call it.
  const Message* prototype;
  // The others may rely on this having passed.
  std::function<absl::Status(const Message&)> check;
  std::function<int(const Message&)> weight;
  std::function<Urgency(const Message&)> urgency;
  // It has one of these three handlers. The last two make it a long call, with a `limit`.
  std::function<Answer(const Message&, Turn&)> answer;
  std::function<absl::StatusOr<std::string>(const Message&, LongCall&)> long_answer;
  std::function<absl::Status(const Message&, Stream&)> stream;
  LongCallLimit limit;
};

std::span<const Method> Methods();
// Null if there is none.
const Method* FindMethod(absl::string_view name);

}  // namespace bandway
