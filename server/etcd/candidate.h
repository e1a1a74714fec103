// One daemon's part among several: it stands by, takes over when nobody leads, and stands by again
// when it can no longer commit.
#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "server/engine/recovery.h"
#include "server/etcd/etcd_store.h"

namespace bandway {

// The daemon, as a Candidate's thread directs it.
class Office {
 public:
  virtual ~Office() = default;

  // Starts to serve `contents`.
  virtual void Lead(StoreContents contents) = 0;
  // Refuses calls with `why`, and returns once the store is no longer in use.
  virtual void StandBy(const std::string& why, bool etcd_is_reachable) = 0;
  // The daemon cannot go on.
  virtual void GiveUp(const absl::Status& error) = 0;
};

class Candidate {
 public:
  struct Setting {
    EtcdClient& client;
    EtcdStore& store;
    Feed& feed;
    Office& office;
    std::string address;  // Where clients find this daemon.
    std::chrono::seconds lease;
    StartingPoint start;
  };

  explicit Candidate(Setting setting) : setting_(std::move(setting)), thread_([this] { Run(); }) {}
  // A leader resigns, so that a standby takes over at once.
  ~Candidate();

 private:
  void Run();
  absl::Status Step();
  absl::Status CheckStartOnce();
  void NoteStartChecked();
  // Campaigns, and leads for as long as it can.
  absl::Status TryToLead();
  absl::Status Resign();
  // Returns false if the candidate is to stop.
  bool Pause(std::chrono::milliseconds time);

  Setting setting_;
  bool start_is_checked_ = false;
  int64_t lease_ = 0;  // Until it is known to have ended.

  std::mutex mutex_;
  std::condition_variable stop_requested_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace bandway
