#include "server/etcd/candidate.h"

#include <atomic>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "server/observe/log.h"

namespace bandway {
namespace {

// How often a standby reads etcd, and a leader looks at its own state.
constexpr std::chrono::milliseconds kTick(50);

// Renews a lease on a thread of its own, so that neither a long recovery nor a long commit loses
// it.
class Renewer {
 public:
  Renewer(EtcdClient& client, int64_t lease, std::chrono::milliseconds interval)
      : thread_([this, &client, lease, interval](const std::stop_token& stop) {
          std::mutex mutex;
          std::unique_lock lock(mutex);
          std::condition_variable_any never;
          while (!never.wait_for(lock, stop, interval, [&] { return stop.stop_requested(); })) {
            const absl::StatusOr<bool> exists = client.RenewLease(lease);
            if (exists.value_or(false)) continue;
            has_lost_ = true;
            log::Write(log::Level::kWarning, "cannot renew the lease",
                       {{"error", exists.ok() ? "it has ended" : exists.status().message()}});
            return;
          }
        }) {}

  bool has_lost() const { return has_lost_; }

 private:
  std::atomic<bool> has_lost_ = false;
  std::jthread thread_;
};

}  // namespace

Candidate::~Candidate() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  stop_requested_.notify_one();
  thread_.join();
}

bool Candidate::Pause(std::chrono::milliseconds time) {
  std::unique_lock lock(mutex_);
  return !stop_requested_.wait_for(lock, time, [this] { return stopping_; });
}

void Candidate::Run() {
  do {
    const absl::Status status = Step();
    if (absl::IsUnavailable(status)) {
      setting_.office.StandBy(absl::StrCat("this daemon is waiting for etcd: ", status.message()),
                              /*etcd_is_reachable=*/false);
    } else if (!status.ok()) {
      setting_.office.GiveUp(status);
      break;
    }
  } while (Pause(kTick));
  Resign().IgnoreError();  // The lease then runs out by itself.
}

absl::Status Candidate::Step() {
  BANDWAY_RETURN_IF_ERROR(Resign());
  BANDWAY_ASSIGN_OR_RETURN(const std::optional<std::string> leader,
                           setting_.store.CatchUp(setting_.feed));
  BANDWAY_RETURN_IF_ERROR(CheckStartOnce());
  if (!leader) return TryToLead();
  setting_.office.StandBy("this daemon is a standby; the leader is at " + *leader,
                          /*etcd_is_reachable=*/true);
  return absl::OkStatus();
}

// A standby with the wrong flags must say so now, and not when it is needed.
absl::Status Candidate::CheckStartOnce() {
  if (start_is_checked_) return absl::OkStatus();
  BANDWAY_ASSIGN_OR_RETURN(const std::optional<StoreContents> contents, setting_.store.Load());
  if (!contents) return absl::OkStatus();
  BANDWAY_RETURN_IF_ERROR(CheckResumable(*contents, setting_.start, setting_.store));
  NoteStartChecked();
  return absl::OkStatus();
}

// Only the policy is checked again at each takeover, since the network may have changed by then.
void Candidate::NoteStartChecked() {
  start_is_checked_ = true;
  setting_.start = {.policy = setting_.start.policy};
}

absl::Status Candidate::TryToLead() {
  EtcdStore& store = setting_.store;
  BANDWAY_ASSIGN_OR_RETURN(lease_, setting_.client.GrantLease());
  const Renewer renewer(setting_.client, lease_, std::chrono::milliseconds(setting_.lease) / 6);
  BANDWAY_ASSIGN_OR_RETURN(const bool has_won, store.Campaign(lease_, setting_.address));
  if (!has_won) return absl::OkStatus();
  BANDWAY_RETURN_IF_ERROR(store.CatchUp(setting_.feed).status());
  BANDWAY_ASSIGN_OR_RETURN(StoreContents contents, Recover(store, setting_.start, EpochOfNow()));
  NoteStartChecked();

  setting_.office.Lead(std::move(contents));
  while (!store.has_failed() && !renewer.has_lost() && Pause(kTick)) {
  }
  setting_.office.StandBy("this daemon no longer leads, and is looking for the one that does",
                          /*etcd_is_reachable=*/true);
  return absl::OkStatus();
}

absl::Status Candidate::Resign() {
  if (lease_ != 0) BANDWAY_RETURN_IF_ERROR(setting_.client.RevokeLease(lease_));
  lease_ = 0;
  return absl::OkStatus();
}

}  // namespace bandway
