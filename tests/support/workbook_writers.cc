#include "tests/support/workbook_writers.h"

#include <zip.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/readers/syntax/json.h"

namespace bandway::test {
namespace {

struct SharedTexts {
  size_t IndexOf(const std::string& text) {
    const auto [entry, added] = indices.emplace(text, texts.size());
    if (added) texts.push_back(text);
    return entry->second;
  }

  std::vector<std::string> texts;
  absl::flat_hash_map<std::string, size_t> indices;
};

std::string XmlText(const std::string& text) {
  return absl::StrReplaceAll(text, {{"&", "&amp;"}, {"<", "&lt;"}, {"\"", "&quot;"}});
}

std::string CellAddress(size_t row, size_t column) {
  std::string letters;
  for (++column; column > 0; column = (column - 1) / 26)
    letters.insert(0, 1, 'A' + (column - 1) % 26);
  return absl::StrCat(letters, row + 1);
}

// What follows the cell's address.
std::string XlsxCell(const CellToWrite& cell, SharedTexts& shared) {
  if (const auto* text = std::get_if<std::string>(&cell)) {
    return absl::StrCat(R"( t="s"><v>)", shared.IndexOf(*text));
  }
  if (const auto* number = std::get_if<double>(&cell)) return "><v>" + JsonNumber(*number);
  const auto* formula = std::get_if<Formula>(&cell);
  if (formula == nullptr) return R"( t="e"><v>#REF!)";
  if (const auto* text = std::get_if<std::string>(&formula->result)) {
    return R"( t="str"><f>Z9</f><v>)" + XmlText(*text);
  }
  return "><f>Z9</f><v>" + JsonNumber(std::get<double>(formula->result));
}

bool IsNoCell(const CellToWrite& cell) { return cell.index() == 0 && std::get<0>(cell).empty(); }

std::string XlsxSheet(const SheetToWrite& sheet, SharedTexts& shared) {
  std::string xml = "<worksheet><sheetData>";
  for (size_t row = 0; row < sheet.rows.size(); ++row) {
    absl::StrAppend(&xml, "<row r=\"", row + 1, "\">");
    for (size_t column = 0; column < sheet.rows[row].size(); ++column) {
      if (IsNoCell(sheet.rows[row][column])) continue;
      absl::StrAppend(&xml, "<c r=\"", CellAddress(row, column), "\"",
                      XlsxCell(sheet.rows[row][column], shared), "</v></c>");
    }
    xml += "</row>";
  }
  xml += "</sheetData><mergeCells>";
  for (const auto& [first_row, last_row, column] : sheet.merged) {
    absl::StrAppend(&xml, "<mergeCell ref=\"", CellAddress(first_row, column), ":",
                    CellAddress(last_row, column), "\"/>");
  }
  return xml + "</mergeCells></worksheet>";
}

std::u16string ToUtf16(const std::string& text) {
  std::u16string units;
  for (size_t i = 0; i < text.size();) {
    const int size = std::max(1, std::countl_one(static_cast<uint8_t>(text[i])));
    uint32_t point = text[i++] & (size == 1 ? 0x7F : 0x7F >> size);
    for (int left = size - 1; left > 0; --left) point = point << 6 | (text[i++] & 0x3F);
    if (point > 0xFFFF) units += static_cast<char16_t>(0xD800 + ((point - 0x10000) >> 10));
    units += static_cast<char16_t>(point > 0xFFFF ? 0xDC00 + (point & 0x3FF) : point);
  }
  return units;
}

// The flags and the characters: a byte for each where that is enough.
std::string XlsCharacters(std::u16string_view units) {
  const bool wide = std::ranges::any_of(units, [](char16_t unit) { return unit > 0xFF; });
  std::string bytes = LowBytes(wide ? 1 : 0, 1);
  for (const char16_t unit : units) bytes += LowBytes(unit, wide ? 2 : 1);
  return bytes;
}

std::string XlsText(const std::string& text, size_t count_size) {
  const std::u16string units = ToUtf16(text);
  return LowBytes(units.size(), count_size) + XlsCharacters(units);
}

// Excel breaks the table where a record is full. This breaks it inside and after every few texts.
std::string XlsSharedTexts(const std::vector<std::string>& texts) {
  std::vector<std::string> bodies = {LowBytes(texts.size(), 4) + LowBytes(texts.size(), 4)};
  for (size_t i = 0; i < texts.size(); ++i) {
    const std::u16string units = ToUtf16(texts[i]);
    const size_t cut = i % 5 == 2 ? units.size() / 2 : units.size();
    bodies.back() += LowBytes(units.size(), 2) + XlsCharacters(units.substr(0, cut));
    if (cut < units.size()) bodies.push_back(XlsCharacters(units.substr(cut)));
    if (i % 5 == 4 && i + 1 < texts.size()) bodies.emplace_back();
  }
  std::string records;
  for (const std::string& body : bodies) records += XlsRecord(records.empty() ? 0xFC : 0x3C, body);
  return records;
}

std::string XlsCell(const std::string& place, const CellToWrite& cell, SharedTexts& shared) {
  const auto bits = [](double number) { return LowBytes(std::bit_cast<uint64_t>(number), 8); };
  if (const auto* text = std::get_if<std::string>(&cell)) {
    return XlsRecord(0xFD, place + LowBytes(shared.IndexOf(*text), 4));
  }
  if (const auto* number = std::get_if<double>(&cell)) {
    const double hundredths = std::round(*number * 100);
    return std::abs(hundredths) < 1e8 && hundredths / 100 == *number
               ? XlsRecord(0x27E, place + LowBytes(static_cast<int64_t>(hundredths) * 4 + 3, 4))
               : XlsRecord(0x203, place + bits(*number));
  }
  const auto* formula = std::get_if<Formula>(&cell);
  if (formula == nullptr) return XlsRecord(0x205, place + "\x17\1");
  const std::string no_tokens(8, '\0');
  if (const auto* text = std::get_if<std::string>(&formula->result)) {
    return XlsRecord(0x06, place + LowBytes(uint64_t{0xFFFF} << 48, 8) + no_tokens) +
           XlsRecord(0x207, XlsText(*text, 2));
  }
  return XlsRecord(0x06, place + bits(std::get<double>(formula->result)) + no_tokens);
}

std::string XlsBegin(uint16_t kind) {
  return XlsRecord(0x809, LowBytes(0x600, 2) + LowBytes(kind, 2) + std::string(12, '\0'));
}

std::string XlsSheet(const SheetToWrite& sheet, SharedTexts& shared) {
  std::string records = XlsBegin(0x10);
  for (size_t row = 0; row < sheet.rows.size(); ++row) {
    for (size_t column = 0; column < sheet.rows[row].size(); ++column) {
      if (IsNoCell(sheet.rows[row][column])) continue;
      records += XlsCell(LowBytes(row, 2) + LowBytes(column, 4), sheet.rows[row][column], shared);
    }
  }
  for (const auto& [first_row, last_row, column] : sheet.merged) {
    records += XlsRecord(0xE5, LowBytes(1, 2) + LowBytes(first_row, 2) + LowBytes(last_row, 2) +
                                   LowBytes(column, 2) + LowBytes(column, 2));
  }
  return records + XlsRecord(0x0A, "");
}

constexpr size_t kSectorSize = 512;
constexpr uint32_t kEndOfChain = 0xFFFF'FFFE;

// Sectors of `size`, and the table that chains them.
struct Sectors {
  // Gives the first of the new chain.
  size_t Append(const std::string& content) {
    const size_t first = bytes.size() / size;
    const size_t count = (content.size() + size - 1) / size;
    bytes += content;
    bytes.resize((first + count) * size);
    for (size_t i = 1; i <= count; ++i) table += LowBytes(i < count ? first + i : kEndOfChain, 4);
    return count == 0 ? kEndOfChain : first;
  }

  size_t size;
  std::string bytes;
  std::string table;
};

std::string DirectoryEntry(const std::string& name, uint32_t child, size_t first, size_t size) {
  std::string entry;
  for (const char c : name) entry += LowBytes(c, 2);
  entry.resize(64);
  entry += LowBytes(2 * name.size() + 2, 2) + (child == 1 ? "\5\1" : "\2\1") + LowBytes(-1, 8) +
           LowBytes(child, 4);
  entry.resize(116);
  return entry + LowBytes(first, 4) + LowBytes(size, 8);
}

}  // namespace

std::string LowBytes(uint64_t number, size_t size) {
  std::string bytes;
  for (; size > 0; --size, number >>= 8) bytes += static_cast<char>(number);
  return bytes;
}

ZipMembers XlsxMembers(const std::vector<SheetToWrite>& sheets) {
  ZipMembers members;
  SharedTexts shared;
  std::string list;
  std::string relationships = R"(<Relationship Id="s" Type="x/sharedStrings" Target="texts.xml"/>)";
  for (size_t i = 1; i <= sheets.size(); ++i) {
    const SheetToWrite& sheet = sheets[i - 1];
    members[absl::StrCat("xl/sheet", i, ".xml")] = XlsxSheet(sheet, shared);
    absl::StrAppend(&list, "<sheet name=\"", XmlText(sheet.name), "\" r:id=\"r", i, "\"",
                    sheet.hidden ? " state=\"hidden\"/>" : "/>");
    absl::StrAppend(&relationships, "<Relationship Id=\"r", i, "\" Target=\"sheet", i, ".xml\"/>");
  }
  std::string& texts = members["xl/texts.xml"] = "<sst>";
  for (const std::string& text : shared.texts) {
    absl::StrAppend(&texts, "<si><t>", XmlText(text), "</t></si>");
  }
  texts += "</sst>";
  members["xl/workbook.xml"] = "<workbook><sheets>" + list + "</sheets></workbook>";
  members["xl/_rels/workbook.xml.rels"] = "<Relationships>" + relationships + "</Relationships>";
  return members;
}

std::string Zip(const ZipMembers& members) {
  zip_source_t* file = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_t* archive = zip_open_from_source(file, ZIP_TRUNCATE, nullptr);
  zip_source_keep(file);
  for (const auto& [name, content] : members) {
    const zip_int64_t index = zip_file_add(
        archive, name.c_str(), zip_source_buffer(archive, content.data(), content.size(), 0), 0);
    BANDWAY_CHECK(index >= 0 && zip_set_file_compression(archive, index, ZIP_CM_DEFLATE, 1) == 0);
  }
  zip_stat_t status;
  BANDWAY_CHECK(zip_close(archive) == 0 && zip_source_stat(file, &status) == 0);
  std::string bytes(status.size, '\0');
  BANDWAY_CHECK(zip_source_open(file) == 0 &&
                zip_source_read(file, bytes.data(), bytes.size()) > 0);
  zip_source_close(file);
  zip_source_free(file);
  return bytes;
}

std::string WriteXlsx(const std::vector<SheetToWrite>& sheets) { return Zip(XlsxMembers(sheets)); }

std::string XlsRecord(uint16_t type, const std::string& body) {
  BANDWAY_CHECK(body.size() <= 0xFFFF);
  return LowBytes(type, 2) + LowBytes(body.size(), 2) + body;
}

std::string XlsStream(const std::vector<SheetToWrite>& sheets) {
  SharedTexts shared;
  std::string cells;
  std::vector<size_t> starts;
  for (const SheetToWrite& sheet : sheets) {
    starts.push_back(cells.size());
    cells += XlsSheet(sheet, shared);
  }
  const auto globals = [&](size_t own_size) {
    std::string records = XlsBegin(0x05);
    for (size_t i = 0; i < sheets.size(); ++i) {
      records +=
          XlsRecord(0x85, LowBytes(own_size + starts[i], 4) +
                              LowBytes(sheets[i].hidden ? 1 : 0, 2) + XlsText(sheets[i].name, 1));
    }
    return records + XlsSharedTexts(shared.texts) + XlsRecord(0x0A, "");
  };
  return globals(globals(0).size()) + cells;
}

std::string CompoundFileOf(const std::string& stream_name, const std::string& stream) {
  constexpr size_t kPerSector = kSectorSize / 4;
  constexpr size_t kListedInHeader = 109;
  Sectors file = {kSectorSize};
  Sectors small = {64};
  const size_t first = (stream.size() < 4096 ? small : file).Append(stream);
  const size_t small_table = file.Append(small.table);
  const size_t directory =
      file.Append(DirectoryEntry("Root Entry", 1, file.Append(small.bytes), small.bytes.size()) +
                  DirectoryEntry(stream_name, -1, first, stream.size()));

  // The table's own sectors come last, and then the lists of those that the header has no room for.
  const size_t table_at = file.bytes.size() / kSectorSize;
  const size_t table_sectors = table_at / (kPerSector - 2) + 1;
  file.table.resize(table_sectors * kSectorSize, '\xFF');
  std::string list;
  for (size_t i = 0; i < table_sectors; ++i) list += LowBytes(table_at + i, 4);
  std::string more;
  for (size_t at = 4 * kListedInHeader; at < list.size(); at += kSectorSize - 4) {
    std::string sector = list.substr(at, kSectorSize - 4);
    const bool last = at + sector.size() == list.size();
    sector.resize(kSectorSize - 4, '\xFF');
    const size_t next = table_at + table_sectors + more.size() / kSectorSize + 1;
    more += sector + LowBytes(last ? kEndOfChain : next, 4);
  }
  list.resize(4 * kListedInHeader, '\xFF');
  return absl::StrCat("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", std::string(16, '\0'),
                      LowBytes(0x0009'FFFE'0003'003E, 8), LowBytes(6, 12),
                      LowBytes(table_sectors, 4), LowBytes(directory, 8), LowBytes(4096, 4),
                      LowBytes(small_table, 4), LowBytes(small.table.empty() ? 0 : 1, 4),
                      LowBytes(more.empty() ? kEndOfChain : table_at + table_sectors, 4),
                      LowBytes(more.size() / kSectorSize, 4), list, file.bytes, file.table, more);
}

std::string WriteXls(const std::vector<SheetToWrite>& sheets) {
  return CompoundFileOf("Workbook", XlsStream(sheets));
}

}  // namespace bandway::test
