#include "server/store/sqlite_tables.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "proto/network_mapping.h"

namespace bandway {
namespace {

constexpr const char* kSchema = R"sql(
  CREATE TABLE singletons (key INTEGER PRIMARY KEY, record BLOB NOT NULL);
  CREATE TABLE waveband_paths (epoch INTEGER, serial INTEGER, record BLOB NOT NULL,
                               PRIMARY KEY (epoch, serial)) WITHOUT ROWID;
  CREATE TABLE lightpaths (epoch INTEGER, serial INTEGER, record BLOB NOT NULL,
                           PRIMARY KEY (epoch, serial)) WITHOUT ROWID;
  CREATE TABLE link_states (link INTEGER PRIMARY KEY, record BLOB NOT NULL);
  CREATE TABLE receipts (number INTEGER PRIMARY KEY, record BLOB NOT NULL);
)sql";

// The keys of the table `singletons`.
constexpr uint64_t kHead = 1;
constexpr uint64_t kOrigin = 2;
constexpr uint64_t kNetwork = 3;

absl::Status Parse(absl::string_view sealed, google::protobuf::MessageLite& message) {
  const std::optional<absl::string_view> bytes = Unseal(sealed);
  if (bytes && message.ParseFromArray(bytes->data(), static_cast<int>(bytes->size()))) {
    return absl::OkStatus();
  }
  return absl::DataLossError(absl::StrCat("a ", message.GetTypeName(), " fails its checksum"));
}

absl::Status CheckCount(absl::string_view what, uint64_t found, uint64_t expected) {
  if (found == expected) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat("it holds ", found, " ", what, " instead of ", expected));
}

template <typename Message>
absl::StatusOr<Message> ReadSingleton(sqlite::Database& database, uint64_t key) {
  BANDWAY_ASSIGN_OR_RETURN(
      const std::string sealed,
      database.QueryText(absl::StrCat("SELECT record FROM singletons WHERE key = ", key)));
  Message message;
  BANDWAY_RETURN_IF_ERROR(Parse(sealed, message));
  return message;
}

template <typename Message, typename Record>
absl::Status ReadRecords(sqlite::Database& database, const char* table, uint64_t expected,
                         std::vector<Record>& records) {
  Message message;
  BANDWAY_RETURN_IF_ERROR(database.Query(
      absl::StrCat("SELECT epoch, serial, record FROM ", table), [&](const sqlite::Row& row) {
        BANDWAY_RETURN_IF_ERROR(Parse(row.Bytes(2), message));
        const auto& id = records.emplace_back(Decode(message)).id;
        if (id.epoch == row.Integer(0) && id.serial == row.Integer(1)) return absl::OkStatus();
        return absl::DataLossError(absl::StrCat(id.ToString(), " is filed under another id"));
      }));
  return CheckCount(table, records.size(), expected);
}

absl::Status ReadLinkStates(sqlite::Database& database, uint64_t expected, LinkStates& states) {
  stored::LinkState message;
  BANDWAY_RETURN_IF_ERROR(
      database.Query("SELECT link, record FROM link_states", [&](const sqlite::Row& row) {
        BANDWAY_RETURN_IF_ERROR(Parse(row.Bytes(1), message));
        states.insert(Decode(message));
        if (message.link() == row.Integer(0)) return absl::OkStatus();
        return absl::DataLossError("a link's state is filed under another link");
      }));
  return CheckCount("link states", states.size(), expected);
}

absl::Status ReadReceipts(sqlite::Database& database, const Head& head,
                          std::vector<std::string>& receipts) {
  BANDWAY_RETURN_IF_ERROR(database.Query(
      "SELECT number, record FROM receipts ORDER BY number", [&](const sqlite::Row& row) {
        const std::optional<absl::string_view> bytes = Unseal(row.Bytes(1));
        if (!bytes || row.Integer(0) != head.first_receipt + receipts.size()) {
          return absl::DataLossError("a receipt is missing or fails its checksum");
        }
        receipts.emplace_back(*bytes);
        return absl::OkStatus();
      }));
  return CheckCount("receipts", receipts.size(), head.next_receipt - head.first_receipt);
}

}  // namespace

absl::Status CreateTables(sqlite::Database& database, const StoreContents& contents) {
  BANDWAY_RETURN_IF_ERROR(database.Execute(absl::StrCat("BEGIN;", kSchema)));
  BANDWAY_ASSIGN_OR_RETURN(TableWriter writer, TableWriter::Create(database));
  BANDWAY_RETURN_IF_ERROR(writer.PutNetwork(kOrigin, contents.origin));
  BANDWAY_RETURN_IF_ERROR(writer.PutNetwork(kNetwork, contents.snapshot.network->spec()));
  for (const auto& [link, state] : contents.snapshot.link_states) {
    BANDWAY_RETURN_IF_ERROR(writer.SetLinkState(link, state));
  }
  for (const WavebandPath& path : contents.snapshot.waveband_paths) {
    BANDWAY_RETURN_IF_ERROR(writer.Put(path, writer.paths_));
  }
  for (const Lightpath& lightpath : contents.snapshot.lightpaths) {
    BANDWAY_RETURN_IF_ERROR(writer.Put(lightpath, writer.lightpaths_));
  }
  Commit rest = {contents.head};
  for (const std::string& receipt : contents.receipts) rest.receipts.push_back(&receipt);
  BANDWAY_RETURN_IF_ERROR(writer.PutReceiptsAndHead(rest));
  return writer.commit_.Run();
}

absl::StatusOr<StoreContents> ReadTables(sqlite::Database& database) {
  BANDWAY_ASSIGN_OR_RETURN(const auto head, ReadSingleton<stored::Head>(database, kHead));
  BANDWAY_ASSIGN_OR_RETURN(const auto origin, ReadSingleton<v1::Network>(database, kOrigin));
  BANDWAY_ASSIGN_OR_RETURN(const auto present, ReadSingleton<v1::Network>(database, kNetwork));
  auto network = Network::Create(FromProto(present));
  if (!network.ok()) return absl::DataLossError(network.status().message());

  StoreContents contents = {Decode(head), FromProto(origin), {*std::move(network)}};
  BANDWAY_RETURN_IF_ERROR(ReadRecords<stored::WavebandPath>(
      database, "waveband_paths", head.waveband_paths(), contents.snapshot.waveband_paths));
  BANDWAY_RETURN_IF_ERROR(ReadRecords<stored::Lightpath>(database, "lightpaths", head.lightpaths(),
                                                         contents.snapshot.lightpaths));
  BANDWAY_RETURN_IF_ERROR(
      ReadLinkStates(database, head.link_states(), contents.snapshot.link_states));
  BANDWAY_RETURN_IF_ERROR(ReadReceipts(database, contents.head, contents.receipts));
  return contents;
}

absl::StatusOr<TableWriter> TableWriter::Create(sqlite::Database& database) {
  TableWriter writer;
  const std::initializer_list<std::pair<sqlite::Statement*, const char*>> statements = {
      {&writer.begin_, "BEGIN IMMEDIATE"},
      {&writer.commit_, "COMMIT"},
      {&writer.put_singleton_, "REPLACE INTO singletons VALUES (?, ?)"},
      {&writer.put_receipt_, "INSERT INTO receipts VALUES (?, ?)"},
      {&writer.trim_receipts_, "DELETE FROM receipts WHERE number < ?"},
      {&writer.link_states_.put, "REPLACE INTO link_states VALUES (?, ?)"},
      {&writer.link_states_.erase, "DELETE FROM link_states WHERE link = ?"},
      {&writer.clear_link_states_, "DELETE FROM link_states"},
      {&writer.paths_.put, "REPLACE INTO waveband_paths VALUES (?, ?, ?)"},
      {&writer.paths_.erase, "DELETE FROM waveband_paths WHERE epoch = ? AND serial = ?"},
      {&writer.lightpaths_.put, "REPLACE INTO lightpaths VALUES (?, ?, ?)"},
      {&writer.lightpaths_.erase, "DELETE FROM lightpaths WHERE epoch = ? AND serial = ?"},
  };
  for (const auto& [statement, sql] : statements) {
    BANDWAY_ASSIGN_OR_RETURN(*statement, database.Prepare(sql));
  }
  return writer;
}

absl::Status TableWriter::Write(const Commit& commit) {
  BANDWAY_RETURN_IF_ERROR(begin_.Run());
  for (const Change* change : commit.changes) {
    if (change->network) {
      // The records need no clearing: the same ones follow, with their links numbered anew.
      BANDWAY_RETURN_IF_ERROR(PutNetwork(kNetwork, change->network->spec()));
      BANDWAY_RETURN_IF_ERROR(clear_link_states_.Run());
    }
    for (const LinkEdit& edit : change->links) {
      BANDWAY_RETURN_IF_ERROR(SetLinkState(edit.link, edit.after));
    }
    BANDWAY_RETURN_IF_ERROR(Apply(change->waveband_paths, paths_));
    BANDWAY_RETURN_IF_ERROR(Apply(change->lightpaths, lightpaths_));
  }
  BANDWAY_RETURN_IF_ERROR(PutReceiptsAndHead(commit));
  return commit_.Run();
}

template <typename Record, typename Message>
absl::Status TableWriter::Put(const Record& record, Table<Message>& table) {
  Encode(record, table.message);
  return table.put.Run({record.id.epoch, record.id.serial, Sealed(table.message)});
}

template <typename Record, typename Message>
absl::Status TableWriter::Apply(const std::vector<Edit<Record>>& edits, Table<Message>& table) {
  for (const Edit<Record>& edit : edits) {
    BANDWAY_RETURN_IF_ERROR(edit.after
                                ? Put(*edit.after, table)
                                : table.erase.Run({edit.before->id.epoch, edit.before->id.serial}));
  }
  return absl::OkStatus();
}

absl::Status TableWriter::SetLinkState(LinkId link, LinkState state) {
  const uint64_t key = link.value();
  if (state == LinkState::kUp) return link_states_.erase.Run({key});
  Encode(link, state, link_states_.message);
  return link_states_.put.Run({key, Sealed(link_states_.message)});
}

absl::Status TableWriter::PutNetwork(uint64_t key, const NetworkSpec& spec) {
  v1::Network message;
  ToProto(spec, message);
  return PutSingleton(key, message);
}

absl::Status TableWriter::PutSingleton(uint64_t key, const google::protobuf::MessageLite& message) {
  return put_singleton_.Run({key, Sealed(message)});
}

absl::Status TableWriter::PutReceiptsAndHead(const Commit& commit) {
  uint64_t number = commit.head.next_receipt - commit.receipts.size();
  for (const std::string* receipt : commit.receipts) {
    Seal(buffer_ = *receipt);
    BANDWAY_RETURN_IF_ERROR(put_receipt_.Run({number++, absl::string_view(buffer_)}));
  }
  BANDWAY_RETURN_IF_ERROR(trim_receipts_.Run({commit.head.first_receipt}));
  stored::Head head;
  Encode(commit.head, head);
  return PutSingleton(kHead, head);
}

absl::string_view TableWriter::Sealed(const google::protobuf::MessageLite& message) {
  message.SerializeToString(&buffer_);
  Seal(buffer_);
  return buffer_;
}

}  // namespace bandway
