#include "core/readers/workbooks/xls.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/readers/syntax/tree.h"
#include "core/readers/syntax/unread_formats.h"
#include "core/readers/workbooks/compound_file.h"

namespace bandway {
namespace {

constexpr UnreadFormat kExcel95 = {"a workbook of Excel 95 or earlier", kSaveAsWorkbook};
constexpr UnreadFormat kEncrypted = {"an encrypted workbook", "save it without a password"};

enum class RecordType : uint16_t {
  kFormula = 0x06,
  kEnd = 0x0A,
  kPassword = 0x2F,
  kContinuation = 0x3C,
  kSheet = 0x85,
  kShortNumbers = 0xBD,
  kRichText = 0xD6,
  kMergedCells = 0xE5,
  kSharedTexts = 0xFC,
  kSharedText = 0xFD,
  kNumber = 0x203,
  kText = 0x204,
  kBooleanOrError = 0x205,
  kFormulaText = 0x207,
  kShortNumber = 0x27E,
  kBegin = 0x809,
};

// A place in a stream of records, each a type, a size and that many bytes. Reading goes on into a
// record's continuations. Past those it gives zeros, and the place has failed for good.
class Records {
 public:
  explicit Records(absl::string_view stream) : rest_(stream) {}

  bool failed() const { return failed_; }
  size_t bytes_left() const { return rest_.size(); }
  size_t left_in_record() const { return body_.size(); }

  RecordType Next() {
    const RecordType type = NextType();
    const size_t size = LittleEndian(rest_, 2, 2);
    failed_ = failed_ || rest_.size() < kHeadSize + size;
    body_ = absl::ClippedSubstr(rest_, kHeadSize, size);
    rest_ = absl::ClippedSubstr(rest_, kHeadSize + size);
    return type;
  }

  uint64_t Number(size_t size) {
    if (body_.empty()) Continue();
    failed_ = failed_ || body_.size() < size;
    const uint64_t number = LittleEndian(body_, 0, size);
    body_ = absl::ClippedSubstr(body_, size);
    return number;
  }

  void Skip(size_t size) {
    while (size > body_.size() && !failed_) {
      size -= body_.size();
      Continue();
    }
    body_ = absl::ClippedSubstr(body_, size);
  }

  // A text whose count of characters takes `count_size` bytes.
  std::string Text(size_t count_size) {
    constexpr uint64_t kWide = 1;
    constexpr uint64_t kPhonetic = 4;
    constexpr uint64_t kRich = 8;
    const size_t count = Number(count_size);
    // Some writers leave out the flags of an empty text at the end of a record.
    uint64_t flags = count == 0 && body_.empty() ? 0 : Number(1);
    size_t trailer = (flags & kRich) != 0 ? 4 * Number(2) : 0;
    trailer += (flags & kPhonetic) != 0 ? Number(4) : 0;
    std::u16string units;
    while (units.size() < count && !failed_) {
      if (body_.empty()) {
        flags = Number(1);  // Each continuation says afresh how wide its characters are.
      } else {
        units += static_cast<char16_t>(Number((flags & kWide) != 0 ? 2 : 1));
      }
    }
    Skip(trailer);
    return FromUtf16(units);
  }

  bool RecordIsRead() const { return body_.empty() && NextType() != RecordType::kContinuation; }

 private:
  static constexpr size_t kHeadSize = 4;

  RecordType NextType() const { return static_cast<RecordType>(LittleEndian(rest_, 0, 2)); }
  void Continue() { failed_ = Next() != RecordType::kContinuation || failed_; }

  absl::string_view rest_;
  absl::string_view body_;
  bool failed_ = false;
};

// An "RK number": an integer, or the top of a double, in 30 bits, and perhaps in hundredths.
double ShortNumber(uint32_t bits) {
  const double number = (bits & 2) != 0 ? static_cast<int32_t>(bits) >> 2
                                        : std::bit_cast<double>(uint64_t{bits & ~3U} << 32);
  return (bits & 1) != 0 ? number / 100 : number;
}

const char* ErrorText(uint8_t code) {
  constexpr std::pair<uint8_t, const char*> kErrors[] = {{0x00, "#NULL!"},  {0x07, "#DIV/0!"},
                                                         {0x0F, "#VALUE!"}, {0x17, "#REF!"},
                                                         {0x1D, "#NAME?"},  {0x24, "#NUM!"}};
  for (const auto& [known, text] : kErrors) {
    if (code == known) return text;
  }
  return "#N/A";
}

class XlsReader {
 public:
  XlsReader(absl::string_view stream, const Report& report)
      : stream_(stream), report_(report), builder_(report) {}

  absl::StatusOr<Workbook> Read() && {
    BANDWAY_RETURN_IF_ERROR(ReadGlobals());
    size_t bytes_read = 0;
    for (const auto& [name, offset, shown] : sheets_) {
      BANDWAY_RETURN_IF_ERROR(builder_.StartSheet(name));
      if (!shown) continue;
      Records in(absl::ClippedSubstr(stream_, offset));
      BANDWAY_RETURN_IF_ERROR(ReadSheet(in));
      bytes_read += stream_.size() - offset - in.bytes_left();
      if (bytes_read > stream_.size()) return builder_.Damaged("the cells are another sheet's");
    }
    return Workbook{"xls", std::move(builder_).sheets()};
  }

 private:
  struct SheetEntry {
    std::string name;
    size_t offset;
    bool shown;  // And a worksheet, not a chart or a macro.
  };

  absl::Status ReadGlobals() {
    constexpr uint64_t kBiff8 = 0x600;
    Records in(stream_);
    if (in.Next() != RecordType::kBegin) return DamagedWorkbook("its start is missing", report_);
    if (in.Number(2) != kBiff8) return kExcel95.Refuse(report_);
    for (RecordType type; (type = in.Next()) != RecordType::kEnd && !in.failed();) {
      if (type == RecordType::kPassword) return kEncrypted.Refuse(report_);
      if (type == RecordType::kSharedTexts) BANDWAY_RETURN_IF_ERROR(ReadSharedTexts(in));
      // One too many is enough for the builder to refuse.
      if (type != RecordType::kSheet || sheets_.size() > kMaxSheets) continue;
      const size_t offset = in.Number(4);
      const bool shown = (in.Number(2) & 0xFF03) == 0;
      sheets_.push_back({in.Text(1), offset, shown});
    }
    return in.failed() ? DamagedWorkbook("a record breaks off", report_) : absl::OkStatus();
  }

  absl::Status ReadSharedTexts(Records& in) {
    in.Skip(4);  // How often they are used.
    for (size_t left = in.Number(4); left > 0 && !in.failed() && !in.RecordIsRead(); --left) {
      if (shared_.size() == kMaxValues) return TooManyValues(0, report_);
      shared_.push_back(in.Text(2));
    }
    return absl::OkStatus();
  }

  absl::Status ReadSheet(Records& in) {
    if (in.Next() != RecordType::kBegin) return builder_.Damaged("the cells are missing");
    // A chart in the sheet has a beginning, an end and cells of its own.
    for (int depth = 1; depth > 0 && !in.failed();) {
      const RecordType type = in.Next();
      depth += (type == RecordType::kBegin ? 1 : 0) - (type == RecordType::kEnd ? 1 : 0);
      if (depth == 1) BANDWAY_RETURN_IF_ERROR(ReadRecord(type, in));
    }
    return in.failed() ? builder_.Damaged("a record breaks off") : builder_.EndSheet();
  }

  absl::Status ReadRecord(RecordType type, Records& in) {
    switch (type) {
      case RecordType::kNumber:
        ReadPlace(in);
        return builder_.AddNumber(row_, column_, std::bit_cast<double>(in.Number(8)));
      case RecordType::kShortNumber:
      case RecordType::kShortNumbers:
        return ReadShortNumbers(in);
      case RecordType::kSharedText: {
        ReadPlace(in);
        const size_t index = in.Number(4);
        return index < shared_.size() ? Add(shared_[index]) : builder_.Damaged("a text is missing");
      }
      case RecordType::kText:
      case RecordType::kRichText:
        ReadPlace(in);
        return Add(in.Text(2));
      case RecordType::kBooleanOrError: {
        ReadPlace(in);
        const uint8_t value = in.Number(1);
        return AddBooleanOrError(value, in.Number(1) != 0);
      }
      case RecordType::kFormula:
        ReadPlace(in);
        return AddResult(in.Number(8));
      case RecordType::kFormulaText:
        return Add(in.Text(2));
      case RecordType::kMergedCells:
        ReadMergedCells(in);
        return absl::OkStatus();
      default:
        return absl::OkStatus();
    }
  }

  void ReadPlace(Records& in) {
    row_ = static_cast<int>(in.Number(2)) + 1;
    column_ = static_cast<int>(in.Number(2));
    in.Skip(2);  // The style.
  }

  absl::Status ReadShortNumbers(Records& in) {
    constexpr size_t kStyleAndNumberSize = 6;
    for (ReadPlace(in);; in.Skip(2), ++column_) {
      BANDWAY_RETURN_IF_ERROR(builder_.AddNumber(row_, column_, ShortNumber(in.Number(4))));
      if (in.left_in_record() < kStyleAndNumberSize) return absl::OkStatus();
    }
  }

  void ReadMergedCells(Records& in) {
    for (size_t left = in.Number(2); left > 0 && !in.failed(); --left) {
      const int first_row = static_cast<int>(in.Number(2)) + 1;
      const int last_row = static_cast<int>(in.Number(2)) + 1;
      builder_.Merge(first_row, last_row, static_cast<int>(in.Number(2)));
      in.Skip(2);  // The last column.
    }
  }

  // A formula's result is a double, or else a NaN with a type and a value in its low bytes.
  absl::Status AddResult(uint64_t bits) {
    constexpr uint8_t kBoolean = 1;
    constexpr uint8_t kError = 2;
    if (bits >> 48 != 0xFFFF) return builder_.AddNumber(row_, column_, std::bit_cast<double>(bits));
    const uint8_t type = bits;
    if (type != kBoolean && type != kError) return absl::OkStatus();  // A text has its own record.
    return AddBooleanOrError(bits >> 16, type == kError);
  }

  absl::Status AddBooleanOrError(uint8_t value, bool is_error) {
    if (is_error) return builder_.Add(row_, column_, Cell::Kind::kError, ErrorText(value));
    return Add(value != 0 ? "TRUE" : "FALSE");
  }

  absl::Status Add(absl::string_view text) {
    return builder_.Add(row_, column_, Cell::Kind::kText, text);
  }

  absl::string_view stream_;
  const Report& report_;
  WorkbookBuilder builder_;
  std::vector<SheetEntry> sheets_;
  std::vector<std::string> shared_;
  int row_ = 0;  // Of the latest cell.
  int column_ = 0;
};

}  // namespace

absl::StatusOr<Workbook> ParseXls(absl::string_view bytes, const Report& report) {
  const std::optional<CompoundFile> file = CompoundFile::Open(bytes);
  if (!file) return DamagedWorkbook("its directory cannot be read", report);
  if (file->Has("workbook")) {
    const std::optional<std::string> stream = file->Read("workbook");
    if (!stream) return DamagedWorkbook("a part of it is missing", report);
    return XlsReader(*stream, report).Read();
  }
  if (file->Has("book")) return kExcel95.Refuse(report);
  if (file->Has("encryptedpackage")) return kEncrypted.Refuse(report);
  return UnreadFormat{"an Office document without a workbook, such as Word's or Visio's"}.Refuse(
      report);
}

}  // namespace bandway
