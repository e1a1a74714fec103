#include "core/readers/workbooks/xlsx.h"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <optional>
#include <pugixml.hpp>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"
#include "core/readers/syntax/tree.h"
#include "core/readers/syntax/unread_formats.h"
#include "core/readers/syntax/words.h"
#include "core/readers/workbooks/zip_archive.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr char kWorkbookPart[] = "xl/workbook.xml";

absl::Status RefuseOtherArchive(const ZipArchive& archive, const Report& report) {
  constexpr std::pair<const char*, UnreadFormat> kByMember[] = {
      {"xl/workbook.bin", {"a binary Excel workbook (.xlsb)", kSaveAsWorkbook}},
      {"content.xml", {"an OpenDocument file, such as ODS", kSaveAsWorkbook}},
      {"Index/Document.iwa", {"an Apple Numbers or Pages document", kSaveAsWorkbook}},
      {"word/document.xml", {"a Word document"}},
      {"ppt/presentation.xml", {"a PowerPoint presentation"}},
      {"visio/document.xml", {"a Visio drawing"}},
      {"doc.kml", {"KMZ, or zipped KML"}}};
  for (const auto& [member, format] : kByMember) {
    if (archive.Has(member)) return format.Refuse(report);
  }
  return UnreadFormat{"a zip archive", kUnpackFirst}.Refuse(report);
}

// Writers choose their own prefixes for namespaces.
template <typename Named>
bool IsNamed(Named named, absl::string_view local_name) {
  const absl::string_view name = named.name();
  return name.substr(name.rfind(':') + 1) == local_name;
}

pugi::xml_node Child(pugi::xml_node parent, absl::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return IsNamed(child, name); });
}

absl::string_view AttributeText(pugi::xml_node element, absl::string_view name) {
  return element.find_attribute([&](pugi::xml_attribute each) { return IsNamed(each, name); })
      .value();
}

// "_x000D_" stands for a character that XML cannot hold.
std::string Unescape(absl::string_view text) {
  constexpr size_t kEscapeSize = 7;
  std::string plain;
  for (size_t at; (at = text.find("_x")) != text.npos && at + kEscapeSize <= text.size();) {
    uint16_t unit = 0;
    const char* last = &text[at + kEscapeSize - 1];
    const bool escape = *last == '_' && std::from_chars(&text[at + 2], last, unit, 16).ptr == last;
    absl::StrAppend(&plain, text.substr(0, at), escape ? FromUtf16(std::u16string(1, unit)) : "_x");
    text.remove_prefix(at + (escape ? kEscapeSize : 2));
  }
  return absl::StrCat(plain, text);
}

// The text of a string, which may come in runs of different fonts.
std::string JoinRuns(pugi::xml_node string) {
  std::string text;
  for (const pugi::xml_node child : string) {
    if (IsNamed(child, "t")) text += child.text().get();
    if (IsNamed(child, "r")) text += Child(child, "t").text().get();
  }
  return Unescape(text);
}

struct Place {
  int row = 0;
  int column = -1;
};

// From "C7".
std::optional<Place> ParseAddress(absl::string_view address) {
  constexpr size_t kMostLetters = 3;
  Place place;
  size_t letters = 0;
  for (; letters < std::min(address.size(), kMostLetters) && absl::ascii_isupper(address[letters]);
       ++letters) {
    place.column = (place.column + 1) * 26 + (address[letters] - 'A');
  }
  const std::optional<int> row = ParseInteger(address.substr(letters));
  if (letters == 0 || !row) return std::nullopt;
  place.row = *row;
  return place;
}

class XlsxReader {
 public:
  XlsxReader(ZipArchive archive, const Report& report)
      : archive_(std::move(archive)), report_(report), builder_(report) {}

  absl::StatusOr<Workbook> Read() && {
    BANDWAY_RETURN_IF_ERROR(ReadRelationships());
    pugi::xml_document document;
    BANDWAY_ASSIGN_OR_RETURN(const pugi::xml_node workbook, Load(kWorkbookPart, document));
    computes_on_load_ = Child(workbook, "calcPr").attribute("fullCalcOnLoad").as_bool();
    for (const pugi::xml_node sheet : Child(workbook, "sheets")) {
      if (!IsNamed(sheet, "sheet")) continue;
      BANDWAY_RETURN_IF_ERROR(builder_.StartSheet(Unescape(AttributeText(sheet, "name"))));
      if (absl::EndsWithIgnoreCase(AttributeText(sheet, "state"), "hidden")) continue;
      const auto part = parts_.find(AttributeText(sheet, "id"));
      if (part == parts_.end()) return builder_.Damaged("the cells are missing");
      BANDWAY_RETURN_IF_ERROR(ReadSheet(part->second));
    }
    return Workbook{"xlsx", std::move(builder_).sheets()};
  }

 private:
  // Not ParseXml, whose trimming would join the words of two runs.
  absl::StatusOr<pugi::xml_node> Load(const std::string& part, pugi::xml_document& document) {
    BANDWAY_ASSIGN_OR_RETURN(const std::string text, archive_.Unpack(part, report_));
    marks_ += std::ranges::count_if(text, [](char c) { return c == '<' || c == '='; });
    if (marks_ > kMaxValues) return TooManyValues(0, report_);
    if (!document.load_buffer(text.data(), text.size(),
                              pugi::parse_default | pugi::parse_ws_pcdata_single)) {
      return DamagedWorkbook(absl::StrCat(Quote(part), " is not valid XML"), report_);
    }
    return document.document_element();
  }

  absl::Status ReadRelationships() {
    pugi::xml_document document;
    BANDWAY_ASSIGN_OR_RETURN(const pugi::xml_node relationships,
                             Load("xl/_rels/workbook.xml.rels", document));
    std::optional<std::string> strings;
    for (const pugi::xml_node relationship : relationships) {
      const std::filesystem::path target(std::string(AttributeText(relationship, "Target")));
      const std::string part = ("/xl" / target).lexically_normal().relative_path();
      parts_[AttributeText(relationship, "Id")] = part;
      if (absl::EndsWith(AttributeText(relationship, "Type"), "/sharedStrings")) strings = part;
    }
    if (!strings || !archive_.Has(*strings)) return absl::OkStatus();
    BANDWAY_ASSIGN_OR_RETURN(const pugi::xml_node table, Load(*strings, document));
    for (const pugi::xml_node string : table) {
      if (IsNamed(string, "si")) shared_.push_back(JoinRuns(string));
    }
    return absl::OkStatus();
  }

  absl::Status ReadSheet(const std::string& part) {
    pugi::xml_document document;
    BANDWAY_ASSIGN_OR_RETURN(const pugi::xml_node sheet, Load(part, document));
    int64_t number = 0;
    for (const pugi::xml_node row : Child(sheet, "sheetData")) {
      if (!IsNamed(row, "row")) continue;
      const std::optional<int> stated = ParseInteger(AttributeText(row, "r"));
      number = stated ? *stated : number + 1;
      BANDWAY_RETURN_IF_ERROR(ReadRow(row, number));
    }
    for (const pugi::xml_node merged : Child(sheet, "mergeCells")) {
      const std::pair<absl::string_view, absl::string_view> corners =
          absl::StrSplit(AttributeText(merged, "ref"), ':');
      const std::optional<Place> first = ParseAddress(corners.first);
      const std::optional<Place> last = ParseAddress(corners.second);
      if (first && last) builder_.Merge(first->row, last->row, first->column);
    }
    return builder_.EndSheet();
  }

  // A cell without an address follows the one before it.
  absl::Status ReadRow(pugi::xml_node row, int64_t number) {
    int column = -1;
    for (const pugi::xml_node cell : row) {
      if (!IsNamed(cell, "c")) continue;
      const absl::string_view address = AttributeText(cell, "r");
      const std::optional<Place> place = ParseAddress(address);
      if (!place && !address.empty()) {
        return builder_.Damaged(absl::StrCat(Quote(address), " is not the address of a cell"));
      }
      column = place ? place->column : column + 1;
      BANDWAY_RETURN_IF_ERROR(ReadCell(cell, place ? place->row : number, column));
    }
    return absl::OkStatus();
  }

  absl::Status ReadCell(pugi::xml_node cell, int64_t row, int column) {
    const auto add = [&](absl::string_view text, Cell::Kind kind = Cell::Kind::kText) {
      return builder_.Add(row, column, kind, text);
    };
    const absl::string_view type = AttributeText(cell, "t");
    const absl::string_view value = Child(cell, "v").text().get();
    if (type == "inlineStr") return add(JoinRuns(Child(cell, "is")));
    if (type == "str") return add(Unescape(value));
    // Libraries that cannot compute write no result, or else a 0 for Excel to replace.
    if (Child(cell, "f") && (value.empty() || (value == "0" && computes_on_load_))) {
      return add("=", Cell::Kind::kUncomputed);
    }
    if (value.empty() || type == "d") return add(value);
    if (type == "e") return add(value, Cell::Kind::kError);
    if (type == "b") return add(value == "0" || value == "false" ? "FALSE" : "TRUE");
    if (type == "s") {
      const auto index = static_cast<size_t>(ParseInteger(value).value_or(-1));
      return index < shared_.size() ? add(shared_[index]) : builder_.Damaged("a text is missing");
    }
    const std::optional<double> number = ParseNumber(value);
    return number ? builder_.AddNumber(row, column, *number)
                  : builder_.Damaged(absl::StrCat(Quote(value), " is not a number"));
  }

  ZipArchive archive_;
  const Report& report_;
  WorkbookBuilder builder_;
  absl::flat_hash_map<std::string, std::string> parts_;  // By the id of their relationship.
  std::vector<std::string> shared_;
  size_t marks_ = 0;  // No fewer than the elements and attributes that were parsed.
  bool computes_on_load_ = false;
};

}  // namespace

absl::StatusOr<Workbook> ParseXlsx(absl::string_view bytes, const Report& report) {
  BANDWAY_ASSIGN_OR_RETURN(ZipArchive archive, ZipArchive::Open(bytes, report));
  if (!archive.Has(kWorkbookPart)) return RefuseOtherArchive(archive, report);
  return XlsxReader(std::move(archive), report).Read();
}

}  // namespace bandway
