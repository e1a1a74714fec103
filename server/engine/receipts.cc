#include "server/engine/receipts.h"

#include <utility>

#include "core/base/status.h"

namespace bandway {

Receipts::Receipts(size_t limit, uint64_t first, std::vector<EncodedReceipt> stored)
    : limit_(limit), first_(first) {
  stored::Receipt parsed;
  for (EncodedReceipt& receipt : stored) {
    BANDWAY_CHECK(parsed.ParseFromString(*receipt));
    Add(parsed.request_id(), std::move(receipt));
  }
  Keep();
}

const std::string* Receipts::Find(absl::string_view request_id) const {
  const auto found = by_id_.find(request_id);
  return found == by_id_.end() ? nullptr : found->second;
}

void Receipts::Index(const Kept& kept) {
  bytes_ += kept.receipt->size();
  BANDWAY_CHECK(by_id_.emplace(kept.request_id, kept.receipt.get()).second);
}

void Receipts::Add(std::string request_id, EncodedReceipt receipt) {
  kept_.push_back({std::move(request_id), std::move(receipt)});
  Index(kept_.back());
  ++added_;
  while (kept_.size() > 1 && (kept_.size() > limit_ || bytes_ > limit_ * kBytesEach)) {
    bytes_ -= kept_.front().receipt->size();
    by_id_.erase(kept_.front().request_id);
    dropped_.push_back(std::move(kept_.front()));
    kept_.pop_front();
    ++first_;
  }
}

void Receipts::Keep() {
  added_ = 0;
  dropped_.clear();
}

void Receipts::Undo() {
  if (added_ == 0) return;
  first_ -= dropped_.size();
  kept_.insert(kept_.begin(), dropped_.begin(), dropped_.end());
  kept_.resize(kept_.size() - added_);
  bytes_ = 0;
  by_id_.clear();
  for (const Kept& kept : kept_) Index(kept);
  Keep();
}

std::vector<EncodedReceipt> Receipts::Reissue(absl::FunctionRef<void(stored::Receipt&)> edit) {
  Receipts old = std::exchange(*this, Receipts(limit_, next(), {}));
  std::vector<EncodedReceipt> reissued;
  stored::Receipt parsed;
  for (Kept& kept : old.kept_) {
    BANDWAY_CHECK(parsed.ParseFromString(*kept.receipt));
    edit(parsed);
    reissued.push_back(std::make_shared<const std::string>(parsed.SerializeAsString()));
    Add(std::move(kept.request_id), reissued.back());
  }
  return reissued;
}

}  // namespace bandway
