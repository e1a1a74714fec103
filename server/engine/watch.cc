#include "server/engine/watch.h"

#include "core/base/status.h"
#include "proto/lightpath_mapping.h"

namespace bandway {
namespace {

using Send = absl::FunctionRef<absl::Status(const v1::WatchResponse&)>;

// A message takes no more changes once it has this much.
constexpr size_t kMessageBytes = 256 << 10;
// How soon an idle watch notices that its client has left.
constexpr std::chrono::milliseconds kPollTime(100);

// Sends one revision, in as many messages as it takes.
class RevisionSender {
 public:
  RevisionSender(const Outcome& outcome, Send send) : outcome_(outcome), send_(send) { Begin(); }

  absl::Status Run() {
    const Change& change = outcome_.change;
    if (outcome_.network_update) *message_.mutable_network_update() = *outcome_.network_update;
    BANDWAY_RETURN_IF_ERROR(Add(change.links, *message_.mutable_link_changes()));
    BANDWAY_RETURN_IF_ERROR(Add(change.waveband_paths, *message_.mutable_waveband_path_changes()));
    BANDWAY_RETURN_IF_ERROR(Add(change.lightpaths, *message_.mutable_lightpath_changes()));
    return send_(message_);
  }

 private:
  void Begin() {
    message_.Clear();
    message_.set_epoch(outcome_.epoch);
    message_.set_revision(outcome_.revision);
    message_.set_cause(outcome_.cause);
    message_.set_request_id(outcome_.request_id);
    message_.set_caller(outcome_.caller);
    bytes_ = 0;
  }

  template <typename Edits, typename Messages>
  absl::Status Add(const Edits& edits, Messages& messages) {
    for (const auto& edit : edits) {
      if (bytes_ >= kMessageBytes) {
        message_.set_more(true);
        BANDWAY_RETURN_IF_ERROR(send_(message_));
        Begin();
      }
      auto& added = *messages.Add();
      ToProto(*outcome_.network, edit, added);
      bytes_ += added.ByteSizeLong();
    }
    return absl::OkStatus();
  }

  const Outcome& outcome_;
  const Send send_;
  v1::WatchResponse message_;
  size_t bytes_ = 0;
};

}  // namespace

absl::Status RunWatch(Feed& feed, const v1::WatchRequest& request, Send send,
                      absl::FunctionRef<bool()> client_has_left) {
  Revision after = feed.latest();
  if (request.has_epoch()) after.epoch = request.epoch();
  if (request.has_after_revision()) {
    after.number = request.after_revision();
  } else {
    BANDWAY_RETURN_IF_ERROR(feed.Read(after, {}).status());
    v1::WatchResponse start;
    start.set_epoch(after.epoch);
    start.set_revision(after.number);
    BANDWAY_RETURN_IF_ERROR(send(start));
  }
  while (!client_has_left()) {
    BANDWAY_ASSIGN_OR_RETURN(const Feed::Changes changes, feed.Read(after, kPollTime));
    for (const std::shared_ptr<const Outcome>& outcome : changes) {
      BANDWAY_RETURN_IF_ERROR(RevisionSender(*outcome, send).Run());
      after.number = outcome->revision;
    }
  }
  return absl::CancelledError("the client left");
}

}  // namespace bandway
