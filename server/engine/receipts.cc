#include "server/engine/receipts.h"

#include <utility>

#include "core/base/status.h"

namespace bandway {

Receipts::Receipts(size_t limit, uint64_t first, std::vector<std::string> stored)
    : limit_(limit), first_(first) {
  stored::Receipt parsed;
  for (std::string& receipt : stored) {
    BANDWAY_CHECK(parsed.ParseFromString(receipt));
    Add(parsed.request_id(), std::make_shared<const std::string>(std::move(receipt)));
  }
}

const std::string* Receipts::Find(absl::string_view request_id) const {
  const auto found = by_id_.find(request_id);
  return found == by_id_.end() ? nullptr : found->second;
}

void Receipts::Add(std::string request_id, std::shared_ptr<const std::string> receipt) {
  bytes_ += receipt->size();
  kept_.push_back({std::move(request_id), std::move(receipt)});
  BANDWAY_CHECK(by_id_.emplace(kept_.back().request_id, kept_.back().receipt.get()).second);
  while (kept_.size() > 1 && (kept_.size() > limit_ || bytes_ > limit_ * kBytesEach)) {
    bytes_ -= kept_.front().receipt->size();
    by_id_.erase(kept_.front().request_id);
    kept_.pop_front();
    ++first_;
  }
}

std::vector<std::shared_ptr<const std::string>> Receipts::Reissue(
    absl::FunctionRef<void(stored::Receipt&)> edit) {
  Receipts old = std::exchange(*this, Receipts(limit_, next(), {}));
  std::vector<std::shared_ptr<const std::string>> reissued;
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
