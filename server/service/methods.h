// The one table of the API's methods. Every transport, the roles and the queue go by it.
#pragma once

#include <google/protobuf/message.h>

#include <functional>
#include <span>

#include "absl/strings/string_view.h"
#include "server/access/roles.h"
#include "server/service/handlers.h"

namespace bandway {

// Streams of one method that may be open at once.
struct StreamLimit {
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
  // It has one of these two handlers.
  std::function<Answer(const Message&, Turn&)> answer;
  std::function<absl::Status(const Message&, Stream&)> stream;
  StreamLimit limit;
};

std::span<const Method> Methods();
// Null if there is none.
const Method* FindMethod(absl::string_view name);

}  // namespace bandway
