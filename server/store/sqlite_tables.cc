#include "server/store/sqlite_tables.h"

#include <algorithm>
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
)sql";

// The keys of the table `singletons`.
constexpr uint64_t kHead = 1;
constexpr uint64_t kOrigin = 2;
constexpr uint64_t kNetwork = 3;
constexpr uint64_t kInUse = 4;

// Each record that `events` edit, as it ends up: null if it is removed.
template <typename Record>
absl::flat_hash_map<decltype(Record::id), const Record*> NetEffect(
    const Events& events, std::vector<Edit<Record>> Change::* edits) {
  absl::flat_hash_map<decltype(Record::id), const Record*> effect;
  effect.reserve(events.size());
  for (const std::shared_ptr<const Event>& event : events) {
    for (const Edit<Record>& edit : event->change.*edits) {
      effect[edit.latest().id] = edit.after ? &*edit.after : nullptr;
    }
  }
  return effect;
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
  BANDWAY_RETURN_IF_ERROR(ParseSealed(sealed, message));
  return message;
}

template <typename Message, typename Record>
absl::Status ReadRecords(sqlite::Database& database, const char* table, uint64_t expected,
                         std::vector<Record>& records) {
  Message message;
  BANDWAY_RETURN_IF_ERROR(database.Query(
      absl::StrCat("SELECT epoch, serial, record FROM ", table), [&](const sqlite::Row& row) {
        BANDWAY_RETURN_IF_ERROR(ParseSealed(row.Bytes(2), message));
        const auto& id = records.emplace_back(Decode(message)).id;
        if (id.epoch == row.Integer(0) && id.serial == row.Integer(1)) return absl::OkStatus();
        return absl::DataLossError(absl::StrCat(id.ToString(), " is filed under another id"));
      }));
  return CheckCount(table, records.size(), expected);
}

absl::Status ReadLinkStates(sqlite::Database& database, uint64_t expected, Snapshot& snapshot) {
  stored::LinkState message;
  BANDWAY_RETURN_IF_ERROR(
      database.Query("SELECT link, record FROM link_states", [&](const sqlite::Row& row) {
        BANDWAY_RETURN_IF_ERROR(ParseSealed(row.Bytes(1), message));
        Decode(message).ApplyTo(snapshot.link_states, snapshot.maintenance);
        if (message.link() == row.Integer(0)) return absl::OkStatus();
        return absl::DataLossError("a link's state is filed under another link");
      }));
  return CheckCount("link states", snapshot.link_states.size(), expected);
}

}  // namespace

absl::Status CreateTables(sqlite::Database& database, const StoreContents& contents) {
  BANDWAY_RETURN_IF_ERROR(database.Execute(kSchema));
  BANDWAY_ASSIGN_OR_RETURN(TableWriter writer, TableWriter::Create(database));
  BANDWAY_RETURN_IF_ERROR(writer.PutNetwork(kOrigin, contents.origin));
  BANDWAY_RETURN_IF_ERROR(writer.PutNetwork(kNetwork, contents.snapshot.network->spec()));
  for (const LinkEdit& edit : LinkEditsOf(contents.snapshot)) {
    BANDWAY_RETURN_IF_ERROR(writer.SetLinkState(edit));
  }
  for (const WavebandPath& path : contents.snapshot.waveband_paths) {
    BANDWAY_RETURN_IF_ERROR(writer.Put(path, writer.paths_));
  }
  for (const Lightpath& lightpath : contents.snapshot.lightpaths) {
    BANDWAY_RETURN_IF_ERROR(writer.Put(lightpath, writer.lightpaths_));
  }
  return writer.PutHead(contents.head);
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
  BANDWAY_RETURN_IF_ERROR(ReadLinkStates(database, head.link_states(), contents.snapshot));
  return contents;
}

absl::Status SetInUse(sqlite::Database& database, bool is_in_use) {
  // The row's record is empty, and so is only a checksum.
  return database.Execute(
      is_in_use ? absl::StrCat("REPLACE INTO singletons VALUES (", kInUse, ", zeroblob(4))")
                : absl::StrCat("DELETE FROM singletons WHERE key = ", kInUse));
}

absl::StatusOr<bool> IsInUse(sqlite::Database& database) {
  BANDWAY_ASSIGN_OR_RETURN(
      const std::string rows,
      database.QueryText(absl::StrCat("SELECT count(*) FROM singletons WHERE key = ", kInUse)));
  return rows != "0";
}

absl::StatusOr<TableWriter> TableWriter::Create(sqlite::Database& database) {
  TableWriter writer;
  BANDWAY_RETURN_IF_ERROR(database.PrepareAll({
      {&writer.put_singleton_, "REPLACE INTO singletons VALUES (?, ?)"},
      {&writer.link_states_.put, "REPLACE INTO link_states VALUES (?, ?)"},
      {&writer.link_states_.erase, "DELETE FROM link_states WHERE link = ?"},
      {&writer.clear_link_states_, "DELETE FROM link_states"},
      {&writer.paths_.put, "REPLACE INTO waveband_paths VALUES (?, ?, ?)"},
      {&writer.paths_.erase, "DELETE FROM waveband_paths WHERE epoch = ? AND serial = ?"},
      {&writer.lightpaths_.put, "REPLACE INTO lightpaths VALUES (?, ?, ?)"},
      {&writer.lightpaths_.erase, "DELETE FROM lightpaths WHERE epoch = ? AND serial = ?"},
  }));
  return writer;
}

absl::Status TableWriter::Fold(const Head& before, const Events& backlog, const Head& after) {
  for (const std::shared_ptr<const Event>& event : backlog) {
    const Change& change = event->change;
    if (change.network) {
      // The records need no clearing: the same ones follow, with their links numbered anew.
      BANDWAY_RETURN_IF_ERROR(PutNetwork(kNetwork, change.network->spec()));
      BANDWAY_RETURN_IF_ERROR(clear_link_states_.Run());
    }
    for (const LinkEdit& edit : change.links) {
      BANDWAY_RETURN_IF_ERROR(SetLinkState(edit));
    }
  }
  const IdSource& issued = before.ids;
  BANDWAY_RETURN_IF_ERROR(Apply(NetEffect(backlog, &Change::waveband_paths),
                                {issued.epoch, issued.waveband_paths}, paths_));
  BANDWAY_RETURN_IF_ERROR(Apply(NetEffect(backlog, &Change::lightpaths),
                                {issued.epoch, issued.lightpaths}, lightpaths_));
  return PutHead(after);
}

template <typename Record, typename Message>
absl::Status TableWriter::Put(const Record& record, Table<Message>& table) {
  Encode(record, table.message);
  return table.put.Run({record.id.epoch, record.id.serial, Sealed(table.message, buffer_)});
}

template <typename Id, typename Record, typename Message>
absl::Status TableWriter::Apply(const absl::flat_hash_map<Id, const Record*>& effect,
                                Id last_stored, Table<Message>& table) {
  std::vector<std::pair<Id, const Record*>> rows;
  for (const auto& [id, record] : effect) {
    const bool is_new = id.epoch == last_stored.epoch && id > last_stored;
    if (record != nullptr || !is_new) rows.emplace_back(id, record);
  }
  // In the table's order, so that each page is visited once and new ones are filled.
  std::ranges::sort(rows);
  for (const auto& [id, record] : rows) {
    BANDWAY_RETURN_IF_ERROR(record != nullptr ? Put(*record, table)
                                              : table.erase.Run({id.epoch, id.serial}));
  }
  return absl::OkStatus();
}

absl::Status TableWriter::SetLinkState(const LinkEdit& edit) {
  const uint64_t key = edit.link.value();
  if (edit.after == LinkState::kUp) return link_states_.erase.Run({key});
  Encode(edit, link_states_.message);
  return link_states_.put.Run({key, Sealed(link_states_.message, buffer_)});
}

absl::Status TableWriter::PutNetwork(uint64_t key, const NetworkSpec& spec) {
  v1::Network message;
  ToProto(spec, message);
  return put_singleton_.Run({key, Sealed(message, buffer_)});
}

absl::Status TableWriter::PutHead(const Head& head) {
  stored::Head message;
  Encode(head, message);
  return put_singleton_.Run({kHead, Sealed(message, buffer_)});
}

}  // namespace bandway
