#include "tests/server/faulty_disk.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <utility>

#include "core/base/file.h"
#include "core/base/status.h"
#include "server/store/sqlite_store.h"

namespace bandway::test {
namespace {

constexpr const char* kLayerName = "faulty";
constexpr size_t kSectorBytes = 512;
// Every two or three small commits.
constexpr size_t kFoldBytes = 1'000;

ino_t InodeOf(const char* path) {
  struct stat info = {};
  BANDWAY_CHECK(::stat(path, &info) == 0);
  return info.st_ino;
}

}  // namespace

// SQLite's own layer with some functions replaced. Its file objects get an inode at their end.
struct DiskLayer {
  static inline FaultyDisk* disk = nullptr;
  static inline sqlite3_vfs* real = nullptr;
  static inline sqlite3_vfs layer;

  struct Extra {
    const sqlite3_io_methods* real;
    sqlite3_io_methods replaced;
    ino_t inode;
  };

  static Extra& ExtraOf(sqlite3_file* file) {
    return *reinterpret_cast<Extra*>(reinterpret_cast<char*>(file) + real->szOsFile);
  }
  static FaultyDisk::Image& ImageOf(sqlite3_file* file) {
    return disk->images_[ExtraOf(file).inode];
  }

  // The fault that strikes the next call, if any.
  static std::optional<Fault> Next() {
    if (!disk->plan_ || disk->plan_->first != disk->calls_.size()) return std::nullopt;
    return disk->plan_->second;
  }

  template <typename Work>
  static int Try(DiskCall call, int error, Work work) {
    if (disk->dead_) return error;
    const std::optional<Fault> fault = Next();
    disk->calls_.push_back(call);
    if (!fault) return work();
    if (fault == Fault::kLandsButFails) work();
    disk->dead_ = fault == Fault::kKills;
    return error;
  }

  static int Read(sqlite3_file* file, void* bytes, int size, sqlite3_int64 offset) {
    return Try(DiskCall::kRead, SQLITE_IOERR_READ,
               [&] { return ExtraOf(file).real->xRead(file, bytes, size, offset); });
  }

  static int Size(sqlite3_file* file, sqlite3_int64* size) {
    return Try(DiskCall::kSize, SQLITE_IOERR_FSTAT,
               [&] { return ExtraOf(file).real->xFileSize(file, size); });
  }

  static int Write(sqlite3_file* file, const void* bytes, int size, sqlite3_int64 offset) {
    return Try(DiskCall::kWrite, SQLITE_FULL, [&] {
      ImageOf(file).unsynced.push_back(
          {static_cast<size_t>(offset), std::string(static_cast<const char*>(bytes), size)});
      return ExtraOf(file).real->xWrite(file, bytes, size, offset);
    });
  }

  static int Truncate(sqlite3_file* file, sqlite3_int64 size) {
    return Try(DiskCall::kTruncate, SQLITE_IOERR_TRUNCATE, [&] {
      ImageOf(file).unsynced.push_back({static_cast<size_t>(size)});
      return ExtraOf(file).real->xTruncate(file, size);
    });
  }

  static int Sync(sqlite3_file* file, int /*flags*/) {
    FaultyDisk::Image& image = ImageOf(file);
    if (!disk->dead_ && Next() == Fault::kDropsWrites) image.unsynced.clear();
    return Try(DiskCall::kSync, SQLITE_IOERR_FSYNC, [&] {
      for (const FaultyDisk::Write& write : std::exchange(image.unsynced, {})) image.Apply(write);
      return SQLITE_OK;
    });
  }

  static int Open(sqlite3_vfs*, const char* path, sqlite3_file* file, int flags, int* out_flags) {
    file->pMethods = nullptr;
    return Try(DiskCall::kOpen, SQLITE_CANTOPEN, [&] {
      const bool is_new = ::access(path, F_OK) != 0;
      if (const int code = real->xOpen(real, path, file, flags, out_flags)) return code;
      Extra& extra = ExtraOf(file) = {file->pMethods, *file->pMethods, InodeOf(path)};
      extra.replaced.xRead = Read;
      extra.replaced.xFileSize = Size;
      extra.replaced.xWrite = Write;
      extra.replaced.xTruncate = Truncate;
      extra.replaced.xSync = Sync;
      file->pMethods = &extra.replaced;
      if (is_new) ImageOf(file) = {};
      return SQLITE_OK;
    });
  }

  static int Delete(sqlite3_vfs*, const char* path, int /*sync_directory*/) {
    return Try(DiskCall::kDelete, SQLITE_IOERR_DELETE,
               [&] { return real->xDelete(real, path, 0); });
  }

  static int Access(sqlite3_vfs*, const char* path, int flags, int* answer) {
    return Try(DiskCall::kAccess, SQLITE_IOERR_ACCESS,
               [&] { return real->xAccess(real, path, flags, answer); });
  }

  static int OnConnection(sqlite3* connection, char**, const sqlite3_api_routines*) {
    disk->latest_connection_ = connection;
    return SQLITE_OK;
  }
};

bool CanStrike(Fault fault, DiskCall call) {
  if (fault == Fault::kDropsWrites) return call == DiskCall::kSync;
  return fault == Fault::kFails || call >= DiskCall::kWrite;
}

FaultyDisk::FaultyDisk(std::string directory) : directory_(std::move(directory)) {
  BANDWAY_CHECK(std::exchange(DiskLayer::disk, this) == nullptr);
  for (const auto& file : std::filesystem::directory_iterator(directory_)) {
    images_[InodeOf(file.path().c_str())].durable = ReadFile(file.path(), SIZE_MAX / 2).value();
  }
  DiskLayer::real = sqlite3_vfs_find(nullptr);
  sqlite3_vfs& layer = DiskLayer::layer = *DiskLayer::real;
  layer.zName = kLayerName;
  layer.szOsFile += sizeof(DiskLayer::Extra);
  layer.xOpen = DiskLayer::Open;
  layer.xDelete = DiskLayer::Delete;
  layer.xAccess = DiskLayer::Access;
  sqlite3_vfs_register(&layer, 0);
  sqlite3_auto_extension(reinterpret_cast<void (*)()>(DiskLayer::OnConnection));
}

FaultyDisk::~FaultyDisk() {
  sqlite3_reset_auto_extension();
  sqlite3_vfs_unregister(&DiskLayer::layer);
  DiskLayer::disk = nullptr;
}

std::unique_ptr<Store> FaultyDisk::MakeStore() const {
  return MakeSqliteStore(directory_, {.vfs = kLayerName, .fold_bytes = kFoldBytes});
}

void FaultyDisk::CheckpointOften() { sqlite3_wal_autocheckpoint(latest_connection_, 8); }

void FaultyDisk::Image::Apply(const Write& write) {
  if (!write.bytes || durable.size() < write.offset) durable.resize(write.offset);
  if (write.bytes) durable.replace(write.offset, write.bytes->size(), *write.bytes);
}

void FaultyDisk::CutPower(Dice* dice) {
  // In order of name, so that the dice fall the same way on every file system.
  for (const char* name : {"state.db", "state.db-wal", "state.db.new", "state.db.new-wal"}) {
    const std::filesystem::path path = std::filesystem::path(directory_) / name;
    if (!std::filesystem::exists(path)) continue;
    Image& image = images_[InodeOf(path.c_str())];
    const int odds_of_loss = dice != nullptr ? dice->Between(1, 30) : 1;
    const auto is_kept = [&] { return odds_of_loss > 1 && !dice->OneIn(odds_of_loss); };
    for (const Write& write : std::exchange(image.unsynced, {})) {
      if (!write.bytes && is_kept()) image.Apply(write);
      for (size_t at = 0; write.bytes && at < write.bytes->size(); at += kSectorBytes) {
        if (is_kept()) image.Apply({write.offset + at, write.bytes->substr(at, kSectorBytes)});
      }
    }
    std::ofstream(path, std::ios::in | std::ios::binary) << image.durable;
    std::filesystem::resize_file(path, image.durable.size());
  }
}

}  // namespace bandway::test
