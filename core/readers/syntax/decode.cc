#include "core/readers/syntax/decode.h"

#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <string_view>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"
#include "core/readers/syntax/unread_formats.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

using std::string_view_literals::operator""sv;

struct Signature {
  std::string_view start;
  const char* encoding;
};

constexpr char kUtf8Mark[] = "\xEF\xBB\xBF";
constexpr Signature kWideMarks[] = {{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                    {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                    {"\xFF\xFE", "UTF-16LE"},
                                    {"\xFE\xFF", "UTF-16BE"}};
constexpr size_t kSampleBytes = 1 << 16;

bool IsHigh(char byte) { return !absl::ascii_isascii(byte); }

int LineAtEnd(absl::string_view text) {
  return 1 + static_cast<int>(std::count(text.begin(), text.end(), '\n'));
}

absl::StatusOr<std::string> Convert(std::string& bytes, const std::string& encoding,
                                    const Report& report) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(opened) == -1) {
    return report.Error(1, "the encoding ", Quote(encoding), " is unknown; save the file as UTF-8");
  }
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, &iconv_close);
  std::string text;
  std::array<char, 1 << 14> buffer;
  char* in = bytes.data();
  for (size_t in_left = bytes.size(); in_left > 0;) {
    char* out = buffer.data();
    size_t out_left = buffer.size();
    const bool stopped = iconv(converter.get(), &in, &in_left, &out, &out_left) == SIZE_MAX;
    // iconv lets through code points beyond Unicode.
    const bool broken =
        (stopped && errno != E2BIG) || !IsUtf8({buffer.data(), buffer.size() - out_left});
    text.append(buffer.data(), out);
    if (broken) {
      return report.Error(LineAtEnd(text), "this is not ", encoding,
                          " text; save the file as UTF-8");
    }
  }
  return text;
}

// The UTF-16 or UTF-32 that `bytes` are in, or null. Without a mark, UTF-16 shows by the zero in
// each ASCII character.
const char* WideEncoding(std::string_view bytes) {
  for (const auto& [start, encoding] : kWideMarks) {
    if (bytes.starts_with(start)) return encoding;
  }
  const size_t size = std::min(bytes.size(), kSampleBytes);
  std::array<size_t, 2> zeros = {};
  for (size_t i = 0; i < size; ++i) zeros[i % 2] += bytes[i] == '\0';
  if (zeros[1] > size / 8 && zeros[0] <= zeros[1] / 8) return "UTF-16LE";
  if (zeros[0] > size / 8 && zeros[1] <= zeros[0] / 8) return "UTF-16BE";
  return nullptr;
}

// The encoding in an XML declaration, unless it is one that 8-bit text other than UTF-8 cannot be.
std::string DeclaredEncoding(absl::string_view bytes) {
  if (!absl::StartsWith(bytes, "<?xml")) return "";
  const absl::string_view declaration = bytes.substr(0, std::min<size_t>(bytes.find('>'), 200));
  const size_t key = declaration.find("encoding");
  if (key == absl::string_view::npos) return "";
  const std::vector<std::string> parts =
      absl::StrSplit(declaration.substr(key), absl::ByAnyChar("\"'"));
  // iconv passes over other characters, and takes "//IGNORE" as leave to drop text.
  const auto in_name = [](char c) { return absl::ascii_isalnum(c) || c == '-' || c == '_'; };
  if (parts.size() < 3 || !std::ranges::all_of(parts[1], in_name)) return "";
  const std::string encoding = absl::AsciiStrToUpper(parts[1]);
  if (absl::StartsWith(encoding, "UTF") || absl::StrContains(encoding, "ASCII")) return "";
  // As in browsers: files labelled Latin-1 hold the dashes and quotes of its superset.
  return encoding == "ISO-8859-1" ? "WINDOWS-1252" : encoding;
}

// Calls `visit(word, line)` for each word that is not all ASCII, until it returns false.
template <typename Visit>
void ForEachAccentedWord(absl::string_view text, Visit visit) {
  const auto in_word = [](char c) { return IsHigh(c) || absl::ascii_isalpha(c); };
  int line = 1;
  for (size_t start = 0; start < text.size(); ++start) {
    size_t end = start;
    while (end < text.size() && in_word(text[end])) ++end;
    const absl::string_view word = text.substr(start, end - start);
    if (std::any_of(word.begin(), word.end(), IsHigh) && !visit(word, line)) return;
    start = end;
    line += end < text.size() && text[end] == '\n';
  }
}

// Whether `word` makes sense in Windows-1252: no long run of accents, and no signs among letters.
bool LooksWestern(absl::string_view word) {
  constexpr absl::string_view kLettersAndPunctuationBelowC0 =
      "\x80\x84\x85\x8A\x8C\x8E\x91\x92\x93\x94\x96\x97\x99\x9A\x9C\x9E\xA0\xAA\xAB\xAE\xB0\xB4\xB7"
      "\xBA\xBB";
  int run = 0;
  for (const char byte : word) {
    run = IsHigh(byte) ? run + 1 : 0;
    const bool sign = IsHigh(byte) && static_cast<unsigned char>(byte) < 0xC0 &&
                      !absl::StrContains(kLettersAndPunctuationBelowC0, byte);
    if (run > 3 || (sign && word.size() > 2)) return false;
  }
  return true;
}

// uchardet misjudges the few accents of a list of names, so it is asked only where the commonest
// code page gives nonsense.
absl::StatusOr<std::string> GuessCodePage(absl::string_view bytes, const Report& report) {
  std::string sample;
  bool western = true;
  int utf8_lead = 0;  // Words that are UTF-8, less those that are not.
  int first_other_line = 0;
  ForEachAccentedWord(bytes, [&](absl::string_view word, int line) {
    if (sample.size() < kSampleBytes) absl::StrAppend(&sample, word.substr(0, 256), " ");
    western = western && LooksWestern(word);
    const bool utf8 = IsUtf8(word);
    utf8_lead += utf8 ? 1 : -1;
    if (!utf8 && first_other_line == 0) first_other_line = line;
    return true;
  });
  if (utf8_lead >= 0 || absl::StartsWith(bytes, kUtf8Mark)) {
    return report.Error(first_other_line,
                        "this line is not UTF-8, though the rest of the file is; retype its "
                        "accented letters");
  }
  if (western) return "WINDOWS-1252";
  const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(),
                                                                       &uchardet_delete);
  uchardet_handle_data(detector.get(), sample.data(), sample.size());
  uchardet_data_end(detector.get());
  const std::string guess = uchardet_get_charset(detector.get());
  return guess.empty() || guess == "UTF-8" || guess == "ISO-8859-1" ? "WINDOWS-1252" : guess;
}

absl::Status RefuseNul(absl::string_view text, const Report& report) {
  const size_t nul = text.find('\0');
  if (nul == absl::string_view::npos) return absl::OkStatus();
  return report.Error(LineAtEnd(text.substr(0, nul)), "a zero byte: this is not a text file");
}

absl::StatusOr<std::string> ToUtf8(std::string bytes, Report& report) {
  if (const char* encoding = WideEncoding(bytes)) return Convert(bytes, encoding, report);
  BANDWAY_RETURN_IF_ERROR(RefuseNul(bytes, report));
  // Even against a declaration: editors change the encoding and leave the declaration alone.
  if (IsUtf8(bytes)) return bytes;
  if (const std::string declared = DeclaredEncoding(bytes); !declared.empty()) {
    return Convert(bytes, declared, report);
  }
  BANDWAY_ASSIGN_OR_RETURN(const std::string guess, GuessCodePage(bytes, report));
  BANDWAY_ASSIGN_OR_RETURN(std::string text, Convert(bytes, guess, report));
  ForEachAccentedWord(text, [&](absl::string_view word, int line) {
    report.Warn("encodings", line, "the file is not UTF-8 and was read as ", guess,
                ", which gives ", Quote(word), "; if that is wrong, save it as UTF-8");
    return false;
  });
  return text;
}

}  // namespace

absl::StatusOr<std::string> DecodeText(std::string bytes, Report& report) {
  if (const auto unread = FindUnreadBinary(bytes)) return unread->Refuse(report);
  BANDWAY_ASSIGN_OR_RETURN(std::string text, ToUtf8(std::move(bytes), report));
  BANDWAY_RETURN_IF_ERROR(RefuseNul(text, report));
  // Joining files leaves marks in the middle too, and DOS ends a file with Ctrl-Z.
  if (text.find(kUtf8Mark) != std::string::npos) {
    text = absl::StrReplaceAll(text, {{kUtf8Mark, ""}});
  }
  if (text.ends_with('\x1A')) text.pop_back();
  if (absl::StrContains(text, '\r')) {
    text = absl::StrReplaceAll(text, {{"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}});
  }
  if (absl::StripAsciiWhitespace(text).empty()) return report.Error(0, "the file is empty");
  if (text.starts_with("version https://git-lfs")) {
    return report.Error(0, "this is a Git LFS pointer; fetch the file with 'git lfs pull'");
  }
  return text;
}

}  // namespace bandway
