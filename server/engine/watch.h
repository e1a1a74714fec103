#pragma once

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "bandway/v1/watch.pb.h"
#include "server/engine/feed.h"

namespace bandway {

// Hands `send` the messages of one watch, until that or the feed fails, or the client has left.
// Never returns OK.
absl::Status RunWatch(Feed& feed, const v1::WatchRequest& request,
                      absl::FunctionRef<absl::Status(const v1::WatchResponse&)> send,
                      absl::FunctionRef<bool()> client_has_left);

}  // namespace bandway
