#include "server/store/sqlite_log.h"

#include <map>
#include <optional>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"

namespace bandway {
namespace {

// A row of receipts ends once it has this much. An UpdateNetwork can write all of them anew.
constexpr size_t kReceiptRowBytes = 256 << 10;

class LogReader {
 public:
  explicit LogReader(const Head& folded) : folded_(folded), head_(folded) {}

  absl::StatusOr<Commit> Read(sqlite::Database& database) && {
    BANDWAY_RETURN_IF_ERROR(
        database.Query("SELECT next_receipt, record FROM receipts ORDER BY next_receipt",
                       [this](const sqlite::Row& row) { return ReadReceipts(row); }));
    BANDWAY_RETURN_IF_ERROR(database.Query(
        "SELECT record FROM changes", [this](const sqlite::Row& row) { return ReadChanges(row); }));
    const uint64_t first = first_receipt_.value_or(head_.next_receipt);
    if (first > head_.first_receipt || first + receipts_.size() != head_.next_receipt) {
      return MissingReceipt();
    }
    Commit commit = {head_, {}, std::move(receipts_)};
    for (uint64_t revision = folded_.revision + 1; revision <= head_.revision; ++revision) {
      const auto found = changes_.find(revision);
      if (found == changes_.end()) {
        return absl::DataLossError(absl::StrCat("revision ", revision, " is missing"));
      }
      commit.events.push_back(std::make_shared<const Event>(
          Event{.revision = revision, .change = std::move(found->second)}));
    }
    return commit;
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
      receipts_.push_back(std::make_shared<const std::string>(std::move(bytes)));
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
  std::vector<EncodedReceipt> receipts_;
  std::map<uint64_t, Change> changes_;  // By revision.
};

}  // namespace

absl::Status CreateLog(sqlite::Database& database) {
  return database.Execute(R"sql(
    CREATE TABLE receipts (next_receipt INTEGER PRIMARY KEY, record BLOB NOT NULL);
    CREATE TABLE changes (revision INTEGER PRIMARY KEY, record BLOB NOT NULL);
  )sql");
}

absl::StatusOr<Commit> ReadLog(sqlite::Database& database, const Head& folded) {
  return LogReader(folded).Read(database);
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
  for (const std::shared_ptr<const Event>& event : commit.events) {
    if (event->is_in_receipt) continue;
    stored::Receipt& change = *change_row_.add_changes();
    change.set_revision(event->revision);
    AddEdits(event->change, change);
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
