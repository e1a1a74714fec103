#include "client/bandway/load/run.h"

#include <iostream>

#include "absl/strings/str_cat.h"
#include "client/bandway/interrupts.h"
#include "client/bandway/load/report.h"
#include "client/bandway/outputs.h"
#include "client/bandway/progress.h"
#include "client/bandway/scenario.h"
#include "core/base/status.h"
#include "core/state/records.h"
#include "core/text/unicode.h"
#include "proto/network_mapping.h"

namespace bandway {
namespace {

constexpr double kSecondsBetweenProgressLines = 10;
constexpr double kSecondsBeforeWaitNotice = 0.5;

// Fits the report's traffic and options to the daemon's network.
absl::Status LearnNetwork(Daemons& daemons, const LoadFlags& flags, LoadReport& report) {
  v1::SnapshotRequest request;
  request.add_parts(v1::SNAPSHOT_PART_NETWORK);
  BANDWAY_ASSIGN_OR_RETURN(const v1::SnapshotResponse snapshot,
                           daemons.Snapshot(request, flags.driver.timeout_seconds));
  BANDWAY_ASSIGN_OR_RETURN(const auto network, Network::Create(FromProto(snapshot.network())));
  if (flags.driver.policy) {
    BANDWAY_RETURN_IF_ERROR(WithContext(CheckPolicy(*network, *flags.driver.policy), "--policy"));
  }
  report.options.network = network;
  return SetRequests(*network, flags.demands, flags.circuit, flags.label, report.traffic);
}

// A run of known length has a bar. Any other has a line now and then, as befits a log.
Tally DriveWithProgress(Daemons& daemons, const LoadFlags& flags, const LoadReport& report,
                        Schedule& schedule) {
  std::optional<Progress> bar;
  if (!flags.forever && !flags.seconds) bar.emplace("Sending", report.traffic.requests, "requests");
  int64_t shown = 0;
  double next_line = kSecondsBetweenProgressLines;
  double last_running = 0;
  return Drive(daemons, report.options, schedule, [&](const Tally& tally) {
    if (Interrupted()) {
      if (tally.seconds < last_running + kSecondsBeforeWaitNotice) return false;
      bar.reset();
      std::cerr << "Waiting for the calls in flight; Ctrl-C again ends without a report\n";
      last_running = kNever;
      return false;
    }
    last_running = tally.seconds;
    if (bar) {
      bar->Advance(tally.sent() - std::exchange(shown, tally.sent()));
    } else if (tally.seconds >= next_line) {
      std::cerr << ProgressLine(tally, flags.driver.ping);
      next_line = tally.seconds + kSecondsBetweenProgressLines;
    }
    return tally.seconds < flags.seconds.value_or(kNever);
  });
}

absl::Status Verdict(const Tally& tally) {
  BANDWAY_RETURN_IF_ERROR(tally.gave_up);
  return WithContext(tally.first_failure,
                     absl::StrCat(WithCommas(tally.requests.failed + tally.releases.failed),
                                  " failed; the first"));
}

// What follows a run with lightpaths. It is no part of the run's figures.
absl::Status WindUp(Daemons& daemons, const LoadFlags& flags, Schedule& schedule,
                    LoadReport& report) {
  const auto daemon = daemons.GetStatus(flags.driver.timeout_seconds);
  if (daemon.ok()) report.daemon = *daemon;
  if (flags.release_at_end) {
    schedule.ReleaseAll();
    const Tally tally = Drive(daemons, report.options, schedule, [](const Tally&) { return true; });
    report.released_at_end = tally.releases.answered();
    BANDWAY_RETURN_IF_ERROR(WithContext(Verdict(tally), "releasing at the end"));
  }
  return WithContext(daemon.status(), "counting the ports");
}

}  // namespace

absl::Status RunLoad(const LoadFlags& flags) {
  const bool ping = flags.driver.ping;
  BANDWAY_RETURN_IF_ERROR(CheckLength("--label", flags.label, kMaxLabelBytes));
  if (!IsUtf8(flags.label)) return absl::InvalidArgumentError("--label must be UTF-8");
  BANDWAY_ASSIGN_OR_RETURN(Daemons daemons, Daemons::Open(flags.connection));

  LoadReport report = {flags.connection.target, flags.traffic, flags.rate, flags.driver};
  Traffic& traffic = report.traffic;
  traffic.requests = kDefaultLoadRequests;
  if (!ping) BANDWAY_RETURN_IF_ERROR(LearnNetwork(daemons, flags, report));
  traffic.requests =
      flags.forever || flags.seconds ? kMaxRequests : flags.requests.value_or(traffic.requests);
  // Pings are scheduled like requests, between nodes that are never named.
  const size_t node_count = ping ? 2 : report.options.network->node_count();
  BANDWAY_RETURN_IF_ERROR(traffic.Check(node_count));
  Schedule schedule(traffic, node_count,
                    {.rate = flags.rate,
                     .in_order = flags.driver.concurrency == 1,
                     .keep_all = flags.release_at_end});

  CatchInterrupts();
  report.tally = DriveWithProgress(daemons, flags, report, schedule);
  report.interrupted = Interrupted();
  absl::Status status = Verdict(report.tally);
  if (!ping && report.tally.gave_up.ok()) {
    status.Update(WindUp(daemons, flags, schedule, report));
  }
  Print(flags.json ? ToJson(report) : ToText(report));
  return status;
}

}  // namespace bandway
