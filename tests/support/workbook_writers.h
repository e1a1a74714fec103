// Writes workbooks, with no more in them than a reader needs.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace bandway::test {

// The result that is saved with a formula.
struct Formula {
  std::variant<std::string, double> result;
};

struct ErrorCell {};  // #REF!

using CellToWrite = std::variant<std::string, double, Formula, ErrorCell>;  // "" is no cell.

struct SheetToWrite {
  // Rows and columns count from 0.
  struct Merged {
    int first_row;
    int last_row;
    int column;
  };

  std::string name;
  std::vector<std::vector<CellToWrite>> rows;
  std::vector<Merged> merged;
  bool hidden = false;
};

// Both share their texts, as Excel does.
std::string WriteXlsx(const std::vector<SheetToWrite>& sheets);
std::string WriteXls(const std::vector<SheetToWrite>& sheets);

// The layers of those, for files that no spreadsheet would write.
using ZipMembers = std::map<std::string, std::string>;
ZipMembers XlsxMembers(const std::vector<SheetToWrite>& sheets);
std::string Zip(const ZipMembers& members);

std::string XlsRecord(uint16_t type, const std::string& body);
std::string XlsStream(const std::vector<SheetToWrite>& sheets);
std::string CompoundFileOf(const std::string& stream_name, const std::string& stream);

// The lowest `size` bytes of `number`, from the lowest up.
std::string LowBytes(uint64_t number, size_t size);

}  // namespace bandway::test
