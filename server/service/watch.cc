// Watch: the feed's events, as messages.
#include <type_traits>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"
#include "proto/lightpath_mapping.h"
#include "server/service/handlers.h"

namespace bandway {
namespace {

// A message takes no more changes once it has this much.
constexpr size_t kMessageBytes = 256 << 10;
// How soon an idle watch notices that its client has left, or lost its role.
constexpr std::chrono::milliseconds kPollTime(100);

// Sends one revision, in as many messages as it takes.
class RevisionSender {
 public:
  RevisionSender(const Event& event, Stream& stream) : event_(event), stream_(stream) { Begin(); }

  absl::Status Run() {
    const Change& change = event_.change;
    if (event_.network_update) *message_.mutable_network_update() = *event_.network_update;
    BANDWAY_RETURN_IF_ERROR(Add(change.links, *message_.mutable_link_changes()));
    BANDWAY_RETURN_IF_ERROR(Add(change.waveband_paths, *message_.mutable_waveband_path_changes()));
    BANDWAY_RETURN_IF_ERROR(Add(change.lightpaths, *message_.mutable_lightpath_changes()));
    if (event_.addendum) BANDWAY_RETURN_IF_ERROR(Add(*event_.addendum));
    return stream_.Send(message_.SerializeAsString());
  }

 private:
  void Begin() {
    message_.Clear();
    message_.set_epoch(event_.epoch);
    message_.set_revision(event_.revision);
    message_.set_cause(event_.cause);
    message_.set_request_id(event_.request_id);
    message_.set_caller(event_.caller);
    bytes_ = 0;
  }

  absl::Status MakeRoom() {
    if (bytes_ < kMessageBytes) return absl::OkStatus();
    message_.set_more(true);
    BANDWAY_RETURN_IF_ERROR(stream_.Send(message_.SerializeAsString()));
    Begin();
    return absl::OkStatus();
  }

  template <typename Edits, typename Messages>
  absl::Status Add(const Edits& edits, Messages& messages) {
    for (const auto& edit : edits) {
      BANDWAY_RETURN_IF_ERROR(MakeRoom());
      auto& added = *messages.Add();
      if constexpr (std::is_same_v<Edits, Messages>) {
        added = edit;
      } else {
        ToProto(*event_.network, edit, added);
      }
      bytes_ += added.ByteSizeLong();
    }
    return absl::OkStatus();
  }

  absl::Status Add(const v1::WatchResponse& addendum) {
    BANDWAY_RETURN_IF_ERROR(
        Add(addendum.lightpath_changes(), *message_.mutable_lightpath_changes()));
    for (const std::string& id : addendum.homeless_lightpath_ids()) {
      BANDWAY_RETURN_IF_ERROR(MakeRoom());
      message_.add_homeless_lightpath_ids(id);
      bytes_ += id.size();
    }
    return Add(addendum.circuits(), *message_.mutable_circuits());
  }

  const Event& event_;
  Stream& stream_;
  v1::WatchResponse message_;
  size_t bytes_ = 0;
};

}  // namespace

absl::Status StreamChanges(const v1::WatchRequest& request, Stream& stream) {
  // Only the store can tell a leader that it has been deposed, and every job asks it.
  BANDWAY_RETURN_IF_ERROR(stream.Look([](const Solver&) {}));
  stream.observer().CountWatchers(1);
  const absl::Cleanup uncount = [&] { stream.observer().CountWatchers(-1); };
  Feed& feed = stream.feed();
  Revision after = feed.latest();
  if (request.has_epoch()) after.epoch = request.epoch();
  if (request.has_after_revision()) {
    after.number = request.after_revision();
  } else {
    BANDWAY_RETURN_IF_ERROR(feed.Read(after, {}).status());
    v1::WatchResponse start;
    start.set_epoch(after.epoch);
    start.set_revision(after.number);
    BANDWAY_RETURN_IF_ERROR(stream.Send(start.SerializeAsString()));
  }
  while (true) {
    BANDWAY_RETURN_IF_ERROR(stream.Check());
    BANDWAY_ASSIGN_OR_RETURN(const Events changes, feed.Read(after, kPollTime));
    for (const std::shared_ptr<const Event>& event : changes) {
      BANDWAY_RETURN_IF_ERROR(RevisionSender(*event, stream).Run());
      after.number = event->revision;
    }
  }
}

}  // namespace bandway
