#include "server/store/sqlite_store.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "server/store/data_directory.h"
#include "server/store/high_water_mark.h"
#include "server/store/replica.h"
#include "server/store/sqlite.h"
#include "server/store/sqlite_log.h"
#include "server/store/sqlite_tables.h"

namespace bandway {
namespace {

using sqlite::Database;

constexpr const char* kDatabase = "state.db";
constexpr const char* kLog = "state.db-wal";
constexpr const char* kMark = "high-water-mark";
constexpr const char* kDraft = "state.db.new";
constexpr const char* kCopyLog = "PRAGMA wal_checkpoint(TRUNCATE)";
constexpr int kApplicationId = 0x42574159;  // "BWAY"

bool EditsOnlyRecords(const std::shared_ptr<const Event>& event) {
  return !event->change.network && event->change.links.empty();
}

class SqliteStore final : public Store {
 public:
  SqliteStore(std::string directory, SqliteOptions options)
      : directory_(std::move(directory)),
        mark_(directory_.File(kMark)),
        options_(std::move(options)) {}

  // After an error here the store stays in use, as after a crash.
  ~SqliteStore() override {
    if (is_sound_ && Confirm().ok() && database_->Execute(kCopyLog).ok()) {
      SetInUse(*database_, false).IgnoreError();
    }
  }

  const char* kind() const override { return "sqlite"; }

  absl::StatusOr<std::optional<StoreContents>> Load() override {
    const absl::Status locked = directory_.Lock();
    if (absl::IsNotFound(locked)) return std::nullopt;
    BANDWAY_RETURN_IF_ERROR(locked);
    if (IsBlank()) return std::nullopt;
    absl::StatusOr<StoreContents> contents = Read();
    if (!contents.ok()) return Describe(contents.status(), "read");
    head_ = contents->head;
    return *std::move(contents);
  }

  absl::Status Create(const StoreContents& contents) override {
    BANDWAY_RETURN_IF_ERROR(directory_.CreateAndLock());
    if (!IsBlank()) {
      return absl::FailedPreconditionError(
          absl::StrCat("another bandwayd has just created a store in ", directory_.path()));
    }
    // Made under another name, so that a crash cannot leave half a store.
    BANDWAY_RETURN_IF_ERROR(Describe(WriteDraft(contents), "create"));
    if (std::rename(directory_.File(kDraft).c_str(), directory_.File(kDatabase).c_str()) != 0) {
      return FileError("create", directory_.File(kDatabase));
    }
    head_ = folded_ = contents.head;
    return Resume();
  }

  absl::Status Resume() override { return Describe(OpenForWriting(), "write to"); }

  absl::Status Write(const Commit& commit) override {
    is_sound_ = false;
    BANDWAY_RETURN_IF_ERROR(CheckNotOverwritten());
    BANDWAY_RETURN_IF_ERROR(Describe(Transact(commit), "write to"));
    BANDWAY_RETURN_IF_ERROR(Confirm());
    BANDWAY_RETURN_IF_ERROR(mark_.MoveTo(commit.head));
    is_sound_ = true;
    return absl::OkStatus();
  }

  absl::Status Confirm() override {
    BANDWAY_RETURN_IF_ERROR(CheckNotOverwritten());
    return DescribeLoss(directory_.CheckPins());
  }

 private:
  bool IsBlank() const {
    return !directory_.Has(kDatabase) && !directory_.Has(kLog) && !directory_.Has(kMark);
  }

  absl::Status Describe(const absl::Status& status, absl::string_view action) const {
    if (!absl::IsDataLoss(status)) {
      return WithContext(status,
                         absl::StrCat("cannot ", action, " the store in ", directory_.path()));
    }
    return absl::DataLossError(absl::StrCat("the store in ", directory_.path(),
                                            " is damaged: ", status.message(),
                                            "; start from a backup with --restore and an empty "
                                            "--data-dir"));
  }

  static absl::Status DescribeLoss(const absl::Status& status) {
    if (!absl::IsDataLoss(status)) return status;
    return absl::DataLossError(absl::StrCat(
        status.message(), " under the running daemon; before you stop it, copy the files that it ",
        "holds open from /proc/", ::getpid(), "/fd, or else start from a backup with --restore"));
  }

  // As by cp, which keeps the files and replaces what they hold.
  absl::Status CheckNotOverwritten() {
    if (mark_.IsAsLeft()) return absl::OkStatus();
    database_->LeaveFilesAlone();
    return absl::DataLossError(absl::StrCat(
        mark_.path(), " was overwritten under the running daemon; start from a backup with ",
        "--restore and an empty --data-dir"));
  }

  absl::StatusOr<StoreContents> Read() {
    if (!directory_.Has(kDatabase)) {
      return absl::DataLossError(absl::StrCat(kDatabase, " is missing"));
    }
    // SQLite would take an empty file for a new database, and delete its log.
    std::error_code ignored;
    if (std::filesystem::file_size(directory_.File(kDatabase), ignored) <= 1) {
      return absl::DataLossError(absl::StrCat(kDatabase, " is empty"));
    }
    BANDWAY_ASSIGN_OR_RETURN(
        Database database,
        Database::Open(directory_.File(kDatabase), Database::Mode::kInspect, options_.vfs));
    BANDWAY_ASSIGN_OR_RETURN(format_, ReadFormat(database));
    BANDWAY_RETURN_IF_ERROR(database.CheckIntegrity());
    const bool is_alone = !directory_.Has(kLog) && !directory_.Has(kMark);
    if (is_alone) BANDWAY_RETURN_IF_ERROR(CheckWholeAlone(database));
    BANDWAY_ASSIGN_OR_RETURN(StoreContents tables, ReadTables(database));
    folded_ = tables.head;
    BANDWAY_ASSIGN_OR_RETURN(Commit log, ReadLog(database, folded_));
    BANDWAY_RETURN_IF_ERROR(CheckMark(log.head));
    Replica replica(std::move(tables));
    BANDWAY_RETURN_IF_ERROR(replica.Apply(log));
    backlog_ = std::move(log.events);
    StoreContents contents = std::move(replica).ToContents();
    contents.format = format_;
    contents.may_lack_commits = is_alone && format_ == 1;
    return contents;
  }

  static absl::StatusOr<int> ReadFormat(Database& database) {
    BANDWAY_ASSIGN_OR_RETURN(const std::string id, database.QueryText("PRAGMA application_id"));
    BANDWAY_ASSIGN_OR_RETURN(const std::string text, database.QueryText("PRAGMA user_version"));
    int version = 0;
    if (id != absl::StrCat(kApplicationId) || !absl::SimpleAtoi(text, &version) || version < 1) {
      return absl::DataLossError(absl::StrCat(kDatabase, " is not a Bandway database"));
    }
    if (version <= kStoreFormatVersion) return version;
    return absl::FailedPreconditionError(absl::StrCat("its format is ", version,
                                                      ", newer than the ", kStoreFormatVersion,
                                                      " that this release reads; upgrade Bandway"));
  }

  static absl::Status CheckWholeAlone(Database& database) {
    BANDWAY_ASSIGN_OR_RETURN(const bool is_in_use, IsInUse(database));
    if (!is_in_use) return absl::OkStatus();
    return absl::DataLossError(absl::StrCat(
        kDatabase, " was in use, and has come without ", kLog, " and ", kMark,
        ", so its latest commits may be missing; copy the whole directory again if you can"));
  }

  // SQLite takes a damaged or missing log for a short one, and would silently go back.
  absl::Status CheckMark(const Head& head) const {
    BANDWAY_ASSIGN_OR_RETURN(const std::optional<Head> mark, mark_.Read());
    if (!mark) return absl::OkStatus();
    if (mark->ids.epoch != head.ids.epoch) {
      return absl::DataLossError(absl::StrCat(kDatabase, " was replaced by that of another store"));
    }
    if (Reaches(head, *mark)) return absl::OkStatus();
    return absl::DataLossError(absl::StrCat("its latest commits are missing: it had reached ",
                                            "revision ", mark->revision, " and ends at ",
                                            head.revision));
  }

  absl::Status WriteDraft(const StoreContents& contents) const {
    const std::string path = directory_.File(kDraft);
    for (const char* suffix : {"", "-wal", "-journal"}) std::remove((path + suffix).c_str());
    BANDWAY_ASSIGN_OR_RETURN(Database database,
                             Database::Open(path, Database::Mode::kCreate, options_.vfs));
    BANDWAY_RETURN_IF_ERROR(database.Execute(
        absl::StrCat("PRAGMA journal_mode = OFF; PRAGMA application_id = ", kApplicationId,
                     "; PRAGMA user_version = ", kStoreFormatVersion)));
    BANDWAY_RETURN_IF_ERROR(Fill(database, contents));
    return UseLog(database);
  }

  static absl::Status Fill(Database& database, const StoreContents& contents) {
    BANDWAY_RETURN_IF_ERROR(database.Execute("BEGIN"));
    BANDWAY_RETURN_IF_ERROR(CreateTables(database, contents));
    BANDWAY_RETURN_IF_ERROR(CreateLog(database));
    BANDWAY_ASSIGN_OR_RETURN(LogWriter log, LogWriter::Create(database));
    BANDWAY_RETURN_IF_ERROR(log.AppendReceipts({contents.head, {}, contents.receipts}));
    return database.Execute("COMMIT");
  }

  static absl::Status UseLog(Database& database) {
    BANDWAY_ASSIGN_OR_RETURN(const std::string mode,
                             database.QueryText("PRAGMA journal_mode = WAL"));
    return mode == "wal" ? absl::OkStatus() : absl::UnavailableError("no write-ahead log");
  }

  absl::Status OpenForWriting() {
    BANDWAY_ASSIGN_OR_RETURN(database_, Database::Open(directory_.File(kDatabase),
                                                       Database::Mode::kWrite, options_.vfs));
    BANDWAY_RETURN_IF_ERROR(UseLog(*database_));
    // What was loaded may include a commit whose sync failed. Copying the log into the database
    // writes and syncs it anew, before anyone is shown it.
    BANDWAY_RETURN_IF_ERROR(database_->Execute("PRAGMA journal_size_limit = 8388608"));
    BANDWAY_RETURN_IF_ERROR(database_->Execute(kCopyLog));
    BANDWAY_RETURN_IF_ERROR(directory_.Sync());
    BANDWAY_RETURN_IF_ERROR(mark_.MoveTo(head_));
    // Debian's SQLite would write every page that it frees once more, with zeros.
    BANDWAY_RETURN_IF_ERROR(database_->Execute("PRAGMA secure_delete = FAST"));
    BANDWAY_RETURN_IF_ERROR(
        database_->PrepareAll({{&begin_, "BEGIN IMMEDIATE"}, {&commit_, "COMMIT"}}));
    BANDWAY_ASSIGN_OR_RETURN(tables_, TableWriter::Create(*database_));
    BANDWAY_ASSIGN_OR_RETURN(log_, LogWriter::Create(*database_));
    BANDWAY_RETURN_IF_ERROR(begin_.Run());
    BANDWAY_RETURN_IF_ERROR(Migrate());
    BANDWAY_RETURN_IF_ERROR(Fold(head_));
    BANDWAY_RETURN_IF_ERROR(SetInUse(*database_, true));
    BANDWAY_RETURN_IF_ERROR(commit_.Run());
    // So that the database says that it is in use, also to whoever has only that file.
    BANDWAY_RETURN_IF_ERROR(database_->Execute(kCopyLog));
    for (const char* name : {kDatabase, kLog, kMark}) BANDWAY_RETURN_IF_ERROR(directory_.Pin(name));
    is_sound_ = true;
    return absl::OkStatus();
  }

  // Must be within a transaction, so that a crash leaves one format or the other. No record needs
  // rewriting; the number keeps out the releases that would overlook what is written from now on.
  absl::Status Migrate() {
    if (format_ == kStoreFormatVersion) return absl::OkStatus();
    return database_->Execute(absl::StrCat("PRAGMA user_version = ", kStoreFormatVersion));
  }

  absl::Status Transact(const Commit& commit) {
    backlog_.insert(backlog_.end(), commit.events.begin(), commit.events.end());
    BANDWAY_RETURN_IF_ERROR(begin_.Run());
    BANDWAY_RETURN_IF_ERROR(log_->AppendReceipts(commit));
    const bool may_wait = std::ranges::all_of(commit.events, EditsOnlyRecords);
    if (may_wait) BANDWAY_RETURN_IF_ERROR(log_->AppendChanges(commit));
    if (!may_wait || log_->size() >= options_.fold_bytes)
      BANDWAY_RETURN_IF_ERROR(Fold(commit.head));
    return commit_.Run();
  }

  absl::Status Fold(const Head& head) {
    BANDWAY_RETURN_IF_ERROR(tables_->Fold(folded_, backlog_, head));
    folded_ = head;
    backlog_.clear();
    return log_->Trim(head);
  }

  DataDirectory directory_;
  HighWaterMark mark_;
  const SqliteOptions options_;
  int format_ = kStoreFormatVersion;  // As loaded or created.
  Head head_;                         // As loaded or created.
  Head folded_;                       // Of the tables of records.
  Events backlog_;                    // Durable, and not yet folded.
  bool is_sound_ = false;             // It is open for writing, and no write has failed.
  std::optional<Database> database_;
  sqlite::Statement begin_;
  sqlite::Statement commit_;
  std::optional<TableWriter> tables_;
  std::optional<LogWriter> log_;
};

}  // namespace

std::unique_ptr<Store> MakeSqliteStore(std::string directory, SqliteOptions options) {
  return std::make_unique<SqliteStore>(std::move(directory), std::move(options));
}

}  // namespace bandway
