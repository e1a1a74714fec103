#include "core/readers/workbooks/compound_file.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"

namespace bandway {
namespace {

constexpr size_t kHeaderSize = 512;
constexpr size_t kEntrySize = 128;
constexpr size_t kSmallSectorSize = 64;
constexpr size_t kSmallestLargeStream = 4096;
constexpr uint32_t kEndOfChain = 0xFFFF'FFFE;  // A greater number is a free sector, or no entry.

// Offsets in the header.
constexpr size_t kSectorShiftAt = 30;
constexpr size_t kTableSectorCountAt = 44;
constexpr size_t kDirectoryAt = 48;
constexpr size_t kSmallTableAt = 60;
constexpr size_t kMoreTableSectorsAt = 68;
constexpr size_t kTableSectorsAt = 76;

// Offsets in an entry of the directory.
constexpr size_t kNameSizeAt = 64;
constexpr size_t kLeftAt = 68;
constexpr size_t kRightAt = 72;
constexpr size_t kChildAt = 76;
constexpr size_t kFirstSectorAt = 116;
constexpr size_t kStreamSizeAt = 120;

uint32_t Word(absl::string_view bytes, size_t offset) { return LittleEndian(bytes, offset, 4); }

// The sectors of `space` that `table` chains together. Nothing if the chain leaves it, or loops.
std::optional<std::string> FollowChain(absl::string_view space, size_t sector_size,
                                       absl::string_view table, size_t sector) {
  std::string content;
  for (; sector < kEndOfChain; sector = Word(table, 4 * sector)) {
    if (4 * sector >= table.size() || sector * sector_size >= space.size() ||
        content.size() >= space.size()) {
      return std::nullopt;
    }
    absl::StrAppend(&content, space.substr(sector * sector_size, sector_size));
  }
  return content;
}

// Only ASCII names are ever looked for.
std::string EntryName(absl::string_view entry) {
  const size_t size = std::min<size_t>(LittleEndian(entry, kNameSizeAt, 2), kNameSizeAt);
  std::string name;
  for (size_t i = 0; i + 2 < size; i += 2) {
    name += entry[i + 1] == '\0' ? absl::ascii_tolower(entry[i]) : '?';
  }
  return name;
}

}  // namespace

uint64_t LittleEndian(absl::string_view bytes, size_t offset, size_t size) {
  uint64_t number = 0;
  for (size_t i = 0; i < size && offset + i < bytes.size(); ++i) {
    number |= uint64_t{static_cast<uint8_t>(bytes[offset + i])} << (8 * i);
  }
  return number;
}

std::optional<CompoundFile> CompoundFile::Open(absl::string_view bytes) {
  const uint64_t shift = LittleEndian(bytes, kSectorShiftAt, 2);
  if (shift != 9 && shift != 12) return std::nullopt;
  CompoundFile file;
  file.bytes_ = bytes;
  file.sector_size_ = size_t{1} << shift;
  if (bytes.size() < file.sector_size_ || !file.ReadAllocationTable() || !file.ReadDirectory()) {
    return std::nullopt;
  }
  return file;
}

// The header takes the room of one sector.
absl::string_view CompoundFile::Sector(uint32_t number) const {
  return absl::ClippedSubstr(bytes_, (size_t{number} + 1) * sector_size_, sector_size_);
}

std::optional<std::string> CompoundFile::ReadChain(uint32_t first_sector) const {
  return FollowChain(bytes_.substr(sector_size_), sector_size_, allocation_, first_sector);
}

// The header lists the table's first sectors. Further lists each end with the sector of the next.
bool CompoundFile::ReadAllocationTable() {
  const size_t count = Word(bytes_, kTableSectorCountAt);
  if (count > bytes_.size() / sector_size_) return false;
  absl::string_view list = bytes_.substr(kTableSectorsAt, kHeaderSize - kTableSectorsAt);
  uint32_t next_list = Word(bytes_, kMoreTableSectorsAt);
  for (size_t i = 0; i < count; ++i, list.remove_prefix(4)) {
    if (list.empty()) {
      list = Sector(next_list);
      if (list.size() < sector_size_) return false;
      next_list = Word(list, sector_size_ - 4);
      list.remove_suffix(4);
    }
    const absl::string_view sector = Sector(Word(list, 0));
    if (sector.empty()) return false;
    absl::StrAppend(&allocation_, sector);
  }
  return true;
}

// The entries of each level form a binary tree. Deeper levels are embedded documents.
bool CompoundFile::ReadDirectory() {
  const std::string directory = ReadChain(Word(bytes_, kDirectoryAt)).value_or("");
  std::vector<bool> seen(directory.size() / kEntrySize);
  if (seen.empty()) return false;
  small_streams_ = {Word(directory, kFirstSectorAt), Word(directory, kStreamSizeAt)};
  for (std::vector<uint32_t> waiting = {Word(directory, kChildAt)}; !waiting.empty();) {
    const size_t index = waiting.back();
    waiting.pop_back();
    if (index >= seen.size() || seen[index]) continue;
    seen[index] = true;
    const absl::string_view entry(&directory[index * kEntrySize], kEntrySize);
    streams_[EntryName(entry)] = {Word(entry, kFirstSectorAt), Word(entry, kStreamSizeAt)};
    waiting.insert(waiting.end(), {Word(entry, kLeftAt), Word(entry, kRightAt)});
  }
  return true;
}

std::optional<std::string> CompoundFile::Read(absl::string_view name) const {
  const auto found = streams_.find(name);
  if (found == streams_.end()) return std::nullopt;
  const auto [first_sector, size] = found->second;
  std::optional<std::string> content =
      size >= kSmallestLargeStream
          ? ReadChain(first_sector)
          : FollowChain(ReadChain(small_streams_.first_sector).value_or(""), kSmallSectorSize,
                        ReadChain(Word(bytes_, kSmallTableAt)).value_or(""), first_sector);
  if (!content || content->size() < size) return std::nullopt;
  content->resize(size);
  return content;
}

}  // namespace bandway
