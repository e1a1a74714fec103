#pragma once

#include <atomic>

#include "server/etcd/client.h"

namespace bandway {

// The etcd client of a Candidate. While the daemon is stuck, it ends the lease instead of renewing
// it, so that a standby takes over.
class EarnedLease final : public EtcdClient {
 public:
  // Both must outlive it.
  EarnedLease(EtcdClient& client, const std::atomic<bool>& is_stuck)
      : client_(client), is_stuck_(is_stuck) {}

  absl::StatusOr<bool> RenewLease(int64_t lease) override {
    if (!is_stuck_) return client_.RenewLease(lease);
    client_.RevokeLease(lease).IgnoreError();  // It then runs out by itself.
    return false;
  }

  absl::StatusOr<etcd::TxnResponse> Transact(const etcd::TxnRequest& request) override {
    return client_.Transact(request);
  }
  absl::StatusOr<int64_t> GrantLease() override { return client_.GrantLease(); }
  absl::Status RevokeLease(int64_t lease) override { return client_.RevokeLease(lease); }

 private:
  EtcdClient& client_;
  const std::atomic<bool>& is_stuck_;
};

}  // namespace bandway
