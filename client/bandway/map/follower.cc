#include "client/bandway/map/follower.h"

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <chrono>
#include <condition_variable>
#include <iostream>
#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "bandway/v1/service.grpc.pb.h"
#include "client/bandway/outputs.h"
#include "core/base/status.h"
#include "proto/snapshot_mapping.h"

namespace bandway {
namespace {

constexpr std::chrono::milliseconds kRetryPause(100);
// After a refusal, such as of the caller's role, which only a person can mend.
constexpr std::chrono::seconds kRefusalPause(1);
// A watch says nothing when it is accepted, so one that lasts this long is taken to be.
constexpr std::chrono::milliseconds kWatchTrial(250);
// A map that is behind for less than this is not called stale.
constexpr std::chrono::seconds kGrace(1);

// Returns false if it was stopped.
bool Pause(LiveMap::Clock::duration duration, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, duration, [] { return false; });
  return !stop.stop_requested();
}

}  // namespace

absl::StatusOr<std::unique_ptr<Follower>> Follower::Start(ConnectionOptions options,
                                                          double patience_seconds, LiveMap& map) {
  options.notices_silence = true;
  BANDWAY_ASSIGN_OR_RETURN(Daemons daemons, Daemons::Open(options));
  auto follower = std::make_unique<Follower>(std::move(daemons), map);
  BANDWAY_RETURN_IF_ERROR(follower->Show(follower->daemons_.Snapshot({}, patience_seconds)));
  map.MarkCurrent(follower->daemons_.current().target());
  follower->thread_ =
      std::jthread([self = follower.get()](const std::stop_token& stop) { self->Run(stop); });
  return follower;
}

void Follower::Run(const std::stop_token& stop) {
  while (true) {
    const Connection& daemon = daemons_.current();
    const absl::Status fault = Follow(daemon, stop);
    if (stop.stop_requested()) return;
    if (!fault.ok()) {
      NoteFault(daemon, fault);
      daemons_.PassOver(daemon);
    }
    if (!Pause(fault.ok() || absl::IsUnavailable(fault) ? kRetryPause : kRefusalPause, stop))
      return;
  }
}

absl::Status Follower::Follow(const Connection& daemon, const std::stop_token& stop) {
  BANDWAY_ASSIGN_OR_RETURN(const v1::GetStatusResponse status, daemon.GetStatus());
  if (epoch_ != status.epoch()) {
    map_.MarkStale(absl::StrCat("the map is taking a new snapshot from ", daemon.target()), kGrace);
    BANDWAY_RETURN_IF_ERROR(Show(daemon.Snapshot({})));
  }

  // Whichever of the two ends first ends the other.
  std::stop_source ending;
  const std::stop_callback on_stop(stop, [&] { ending.request_stop(); });
  absl::Status polled;
  std::thread poller([&] {
    polled = Poll(daemon, status, ending.get_token());
    ending.request_stop();
  });
  const absl::Status watched = Watch(daemon, ending.get_token());
  const bool was_ended = !ending.request_stop();
  poller.join();
  return was_ended ? polled : watched;
}

absl::Status Follower::Show(const absl::StatusOr<v1::SnapshotResponse>& message) {
  BANDWAY_RETURN_IF_ERROR(message.status());
  absl::StatusOr<Snapshot> snapshot = FromProto(*message);
  if (!snapshot.ok()) return WithContext(snapshot.status(), daemons_.current().target());
  map_.Replace(*std::move(snapshot), message->revision());
  epoch_ = message->epoch();
  return absl::OkStatus();
}

absl::Status Follower::Watch(const Connection& daemon, const std::stop_token& stop) {
  v1::WatchRequest request;
  request.set_epoch(*epoch_);
  request.set_after_revision(map_.revision());
  grpc::ClientContext context;
  v1::PathComputationService::Stub stub(daemon.channel());
  const auto reader = stub.Watch(&context, request);
  const std::stop_callback on_stop(stop, [&] { context.TryCancel(); });

  v1::WatchResponse revision;
  for (v1::WatchResponse part; epoch_ && reader->Read(&part);) {
    revision.MergeFrom(part);
    if (part.more()) continue;
    if (!map_.Apply(revision).ok()) epoch_.reset();
    revision.Clear();
  }
  if (!epoch_) context.TryCancel();
  const absl::Status end = daemon.Explain(reader->Finish());
  if (absl::IsOutOfRange(end)) epoch_.reset();
  return epoch_ ? end : absl::OkStatus();
}

absl::Status Follower::Poll(const Connection& daemon, v1::GetStatusResponse latest,
                            const std::stop_token& stop) {
  if (!Pause(kWatchTrial, stop)) return absl::OkStatus();
  // The answer before the first may be older than a snapshot that took long, so it is no sample.
  std::optional<LiveMap::Clock::time_point> answered;
  do {
    if (map_.revision() < latest.revision()) {
      map_.MarkStale(absl::StrCat("the map is catching up with ", daemon.target()), kGrace);
    } else {
      map_.MarkCurrent(daemon.target());
      if (!faults_.empty()) std::cerr << "The map is live again, from " << daemon.target() << ".\n";
      faults_.clear();
    }
    absl::StatusOr<v1::GetStatusResponse> status = daemon.GetStatus();
    if (absl::IsResourceExhausted(status.status())) continue;  // A full queue stops no watch.
    BANDWAY_RETURN_IF_ERROR(status.status());
    const LiveMap::Clock::time_point now = LiveMap::Clock::now();
    if (answered) map_.AddSample(latest, *status, now - *answered);
    latest = *std::move(status);
    answered = now;
  } while (Pause(LiveMap::kSampleInterval, stop));
  return absl::OkStatus();
}

void Follower::NoteFault(const Connection& daemon, const absl::Status& fault) {
  if (faults_.empty()) Warn(absl::StrCat("the map is stale: ", fault.message()));
  faults_[daemon.target()] = std::string(fault.message());
  map_.MarkStale(absl::StrJoin(
      faults_, "\n", [](std::string* out, const auto& entry) { out->append(entry.second); }));
}

}  // namespace bandway
