#include "server/store/sqlite_log.h"

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "server/engine/outcome.h"

namespace bandway {
namespace {

// A row of receipts ends once it has this much. An UpdateNetwork can write all of them anew.
constexpr size_t kReceiptRowBytes = 256 << 10;

template <typename Record>
void ApplyBacklog(const Backlog& backlog, std::vector<Edit<Record>> Change::* edits,
                  std::vector<Record>& records) {
  const auto effect = NetEffect(backlog, edits);
  std::erase_if(records, [&](const Record& record) { return effect.contains(record.id); });
  for (const auto& [id, record] : effect) {
    if (record != nullptr) records.push_back(*record);
  }
  std::ranges::sort(records, {}, &Record::id);
}

class LogReader {
 public:
  explicit LogReader(const Head& folded) : folded_(folded), head_(folded) {}

  absl::Status Read(sqlite::Database& database) {
    BANDWAY_RETURN_IF_ERROR(
        database.Query("SELECT next_receipt, record FROM receipts ORDER BY next_receipt",
                       [this](const sqlite::Row& row) { return ReadReceipts(row); }));
    return database.Query("SELECT record FROM changes",
                          [this](const sqlite::Row& row) { return ReadChanges(row); });
  }

  const Head& head() const { return head_; }

  absl::StatusOr<std::vector<std::string>> TakeReceipts() {
    const uint64_t first = first_receipt_.value_or(head_.next_receipt);
    if (first > head_.first_receipt || first + receipts_.size() != head_.next_receipt) {
      return MissingReceipt();
    }
    receipts_.erase(receipts_.begin(),
                    receipts_.begin() + static_cast<ptrdiff_t>(head_.first_receipt - first));
    return std::move(receipts_);
  }

  absl::StatusOr<Backlog> TakeBacklog() {
    Backlog backlog;
    for (uint64_t revision = folded_.revision + 1; revision <= head_.revision; ++revision) {
      const auto found = changes_.find(revision);
      if (found == changes_.end()) {
        return absl::DataLossError(absl::StrCat("revision ", revision, " is missing"));
      }
      backlog.push_back(std::make_shared<const Change>(std::move(found->second)));
    }
    return backlog;
  }

 private:
  static absl::Status MissingReceipt() { return absl::DataLossError("a receipt is missing"); }

  absl::Status ReadReceipts(const sqlite::Row& row) {
    stored::ReceiptRow message;
    BANDWAY_RETURN_IF_ERROR(ParseSealed(row.Bytes(1), message));
    if (!first_receipt_) first_receipt_ = message.first();
    uint64_t number = *first_receipt_ + receipts_.size();
    if (message.first() != number || row.Integer(0) != number + message.receipts_size()) {
      return MissingReceipt();
    }
    for (std::string& bytes : *message.mutable_receipts()) {
      if (number++ >= folded_.next_receipt) {
        stored::Receipt receipt;
        if (!receipt.ParseFromString(bytes)) return absl::DataLossError("a receipt is unreadable");
        NoteChange(receipt);
      }
      receipts_.push_back(std::move(bytes));
    }
    NoteHead(Decode(message.head()));
    return absl::OkStatus();
  }

  absl::Status ReadChanges(const sqlite::Row& row) {
    stored::ChangeRow message;
    BANDWAY_RETURN_IF_ERROR(ParseSealed(row.Bytes(0), message));
    for (const stored::Receipt& change : message.changes()) NoteChange(change);
    NoteHead(Decode(message.head()));
    return absl::OkStatus();
  }

  void NoteChange(const stored::Receipt& receipt) {
    Change change = DecodeEdits(receipt);
    if (!change.empty()) changes_.emplace(receipt.revision(), std::move(change));
  }

  void NoteHead(const Head& head) {
    if (std::tie(head.revision, head.next_receipt) > std::tie(head_.revision, head_.next_receipt)) {
      head_ = head;
    }
  }

  const Head folded_;
  Head head_;                              // The latest so far.
  std::optional<uint64_t> first_receipt_;  // The number of receipts_[0].
  std::vector<std::string> receipts_;
  std::map<uint64_t, Change> changes_;  // By revision.
};

}  // namespace

absl::Status CreateLog(sqlite::Database& database) {
  return database.Execute(R"sql(
    CREATE TABLE receipts (next_receipt INTEGER PRIMARY KEY, record BLOB NOT NULL);
    CREATE TABLE changes (revision INTEGER PRIMARY KEY, record BLOB NOT NULL);
  )sql");
}

absl::StatusOr<Backlog> ReplayLog(sqlite::Database& database, StoreContents& contents) {
  LogReader reader(contents.head);
  BANDWAY_RETURN_IF_ERROR(reader.Read(database));
  BANDWAY_ASSIGN_OR_RETURN(contents.receipts, reader.TakeReceipts());
  BANDWAY_ASSIGN_OR_RETURN(Backlog backlog, reader.TakeBacklog());
  contents.head = reader.head();
  ApplyBacklog(backlog, &Change::waveband_paths, contents.snapshot.waveband_paths);
  ApplyBacklog(backlog, &Change::lightpaths, contents.snapshot.lightpaths);
  return backlog;
}

absl::StatusOr<LogWriter> LogWriter::Create(sqlite::Database& database) {
  LogWriter writer;
  BANDWAY_RETURN_IF_ERROR(database.PrepareAll({
      {&writer.insert_receipts_, "INSERT INTO receipts VALUES (?, ?)"},
      {&writer.insert_changes_, "INSERT INTO changes VALUES (?, ?)"},
      {&writer.trim_receipts_, "DELETE FROM receipts WHERE next_receipt <= ?"},
      {&writer.clear_changes_, "DELETE FROM changes"},
  }));
  return writer;
}

absl::Status LogWriter::AppendReceipts(const Commit& commit) {
  Encode(commit.head, *receipt_row_.mutable_head());
  uint64_t number = commit.head.next_receipt - commit.receipts.size();
  for (auto receipt = commit.receipts.begin(); receipt != commit.receipts.end();) {
    receipt_row_.set_first(number);
    receipt_row_.clear_receipts();
    for (size_t bytes = 0; bytes < kReceiptRowBytes && receipt != commit.receipts.end(); ++number) {
      bytes += (*receipt)->size();
      receipt_row_.add_receipts(**receipt++);
    }
    BANDWAY_RETURN_IF_ERROR(Append(insert_receipts_, number, receipt_row_));
  }
  return absl::OkStatus();
}

absl::Status LogWriter::AppendChanges(const Commit& commit) {
  change_row_.clear_changes();
  for (const std::shared_ptr<const Outcome>& outcome : commit.outcomes) {
    if (outcome->receipt_tells_change()) continue;
    stored::Receipt& change = *change_row_.add_changes();
    change.set_revision(outcome->revision);
    AddEdits(outcome->change, change);
  }
  if (change_row_.changes().empty()) return absl::OkStatus();
  Encode(commit.head, *change_row_.mutable_head());
  return Append(insert_changes_, commit.head.revision, change_row_);
}

absl::Status LogWriter::Trim(const Head& head) {
  // Scratch stays as large as the largest that it has held.
  receipt_row_ = {};
  change_row_ = {};
  size_ = 0;
  BANDWAY_RETURN_IF_ERROR(clear_changes_.Run());
  return trim_receipts_.Run({head.first_receipt});
}

absl::Status LogWriter::Append(sqlite::Statement& insert, uint64_t key,
                               const google::protobuf::MessageLite& row) {
  const absl::string_view sealed = Sealed(row, buffer_);
  size_ += sealed.size();
  return insert.Run({key, sealed});
}

}  // namespace bandway
