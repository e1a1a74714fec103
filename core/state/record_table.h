#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/base/status.h"
#include "core/state/slot_index.h"

namespace bandway {

// Records by id, of which a frozen view can be had without copying them.
//
// The records lie in pages. A view shares the pages; the table copies a shared page before it next
// writes to it. So freezing costs one pointer for every 64 records, and another thread may read the
// view while the table goes on changing.
template <typename Record>
class RecordTable {
  static constexpr uint32_t kPageSize = 64;
  using Page = std::array<std::optional<Record>, kPageSize>;

 public:
  using RecordId = decltype(Record::id);
  // Where a record lies for as long as it is in the table. Slots depend on history, so nothing
  // that users see may depend on them.
  using Slot = uint32_t;

  class View {
   public:
    // The records in the order of their ids. They live as long as the view.
    std::vector<const Record*> Sorted() const {
      std::vector<const Record*> records;
      for (const auto& page : pages_) {
        for (const std::optional<Record>& record : *page) {
          if (record) records.push_back(&*record);
        }
      }
      std::ranges::sort(records, {}, &Record::id);
      return records;
    }

   private:
    friend RecordTable;
    std::vector<std::shared_ptr<const Page>> pages_;
  };

  RecordTable() = default;
  RecordTable(RecordTable&&) noexcept = default;
  RecordTable& operator=(RecordTable&&) noexcept = default;
  RecordTable(const RecordTable& other) : slots_(other.slots_), vacant_(other.vacant_) {
    for (const PageRef& ref : other.pages_) pages_.push_back({std::make_shared<Page>(*ref.page)});
  }
  RecordTable& operator=(const RecordTable& other) { return *this = RecordTable(other); }

  size_t size() const { return capacity() - vacant_.size(); }
  // Every slot is below this.
  size_t capacity() const { return pages_.size() * kPageSize; }

  const Record& operator[](Slot slot) const {
    return *(*pages_[slot / kPageSize].page)[slot % kPageSize];
  }
  std::optional<Slot> FindSlot(RecordId id) const { return slots_.Find(id); }
  // The record must be in the table.
  Slot SlotOf(RecordId id) const {
    const std::optional<Slot> slot = FindSlot(id);
    BANDWAY_CHECK(slot);
    return *slot;
  }
  // Null if there is none. The pointer holds until the table next changes.
  const Record* Find(RecordId id) const {
    const std::optional<Slot> slot = FindSlot(id);
    return slot ? &(*this)[*slot] : nullptr;
  }
  // Calls `visit(record)` for each, in no particular order.
  template <typename Visitor>
  void ForEach(Visitor visit) const {
    for (const PageRef& ref : pages_) {
      for (const std::optional<Record>& record : *ref.page) {
        if (record) visit(*record);
      }
    }
  }

  Slot Insert(Record&& record) {
    if (vacant_.empty()) AddPage();
    const Slot slot = vacant_.back();
    vacant_.pop_back();
    slots_.Add(record.id, slot);
    Writable(slot).emplace(std::move(record));
    return slot;
  }
  // The caller must leave its id as it is.
  Record& Mutable(Slot slot) { return *Writable(slot); }
  Record Remove(Slot slot) {
    std::optional<Record>& place = Writable(slot);
    Record record = *std::move(place);
    place.reset();
    slots_.Remove(slot);
    vacant_.push_back(slot);
    return record;
  }

  // Removes every record, and keeps room for as many.
  void Clear() {
    slots_.Clear();
    vacant_.clear();
    for (Slot slot = capacity(); slot-- > 0;) {
      Writable(slot).reset();
      vacant_.push_back(slot);
    }
  }

  View Freeze() const {
    View view;
    view.pages_.reserve(pages_.size());
    for (const PageRef& ref : pages_) {
      ref.shared = true;
      view.pages_.push_back(ref.page);
    }
    return view;
  }

 private:
  struct PageRef {
    std::shared_ptr<Page> page;
    // A flag and not use_count(), which would not order our writes after a reader's last read.
    mutable bool shared = false;
  };

  void AddPage() {
    pages_.push_back({std::make_shared<Page>()});
    slots_.Grow(capacity());
    for (uint32_t i = 1; i <= kPageSize; ++i) vacant_.push_back(capacity() - i);
  }
  std::optional<Record>& Writable(Slot slot) {
    PageRef& ref = pages_[slot / kPageSize];
    if (ref.shared) ref = {std::make_shared<Page>(*ref.page)};
    return (*ref.page)[slot % kPageSize];
  }

  std::vector<PageRef> pages_;
  SlotIndex<RecordId> slots_;
  std::vector<Slot> vacant_;
};

}  // namespace bandway
