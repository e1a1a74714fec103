// Microsoft's compound file ([MS-CFB]): the small file system that holds an .xls workbook.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/string_view.h"

namespace bandway {

// The number of `size` bytes at `offset`. Bytes past the end count as 0.
uint64_t LittleEndian(absl::string_view bytes, size_t offset, size_t size);

class CompoundFile {
 public:
  // Nothing if it is damaged. `bytes` must outlive the file.
  static std::optional<CompoundFile> Open(absl::string_view bytes);

  // Of the streams at the top level, by their names in lower case.
  bool Has(absl::string_view name) const { return streams_.contains(name); }
  // Nothing if it is missing or damaged.
  std::optional<std::string> Read(absl::string_view name) const;

 private:
  struct Stream {
    uint32_t first_sector = 0;
    uint32_t size = 0;
  };

  CompoundFile() = default;

  absl::string_view Sector(uint32_t number) const;
  std::optional<std::string> ReadChain(uint32_t first_sector) const;
  bool ReadAllocationTable();
  bool ReadDirectory();

  absl::string_view bytes_;
  size_t sector_size_ = 0;
  std::string allocation_;  // For each sector, the next of its chain.
  Stream small_streams_;    // The one in which all small streams lie.
  absl::flat_hash_map<std::string, Stream> streams_;
};

}  // namespace bandway
