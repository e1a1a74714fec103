#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/strings/string_view.h"
#include "server/store/records.h"

namespace bandway {

// The receipts of the latest writes that carried a request_id, each an encoded store::v1::Receipt.
//
// They are bounded by number and by bytes, and not by age: a clock that jumps must not make the
// daemon forget, and a quiet network keeps its ids for as long as it can.
class Receipts {
 public:
  // The oldest are dropped once there are more than `limit`, or once they average more than this.
  static constexpr size_t kBytesEach = 1024;

  // `stored` are numbered from `first`.
  Receipts(size_t limit, uint64_t first, std::vector<EncodedReceipt> stored);

  // Null if the id is new or forgotten.
  const std::string* Find(absl::string_view request_id) const;
  // `request_id` must be the one in `receipt`, and must not be known. The newest is always kept.
  void Add(std::string request_id, EncodedReceipt receipt);

  // Passes each receipt through `edit`, and keeps the results under new numbers, in the same order.
  // Returns them.
  std::vector<EncodedReceipt> Reissue(absl::FunctionRef<void(stored::Receipt&)> edit);

  // Add() can be taken back, with what it pushed out, as far as the last Keep().
  void Keep();
  void Undo();

  size_t limit() const { return limit_; }
  uint64_t first() const { return first_; }
  uint64_t next() const { return first_ + kept_.size(); }

 private:
  struct Kept {
    std::string request_id;
    EncodedReceipt receipt;
  };

  void Index(const Kept& kept);

  size_t limit_;
  uint64_t first_;
  size_t bytes_ = 0;
  std::deque<Kept> kept_;
  absl::flat_hash_map<absl::string_view, const std::string*> by_id_;  // Points into kept_.
  // Since the last Keep().
  size_t added_ = 0;
  std::vector<Kept> dropped_;
};

}  // namespace bandway
