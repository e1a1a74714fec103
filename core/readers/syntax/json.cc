#include "core/readers/syntax/json.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <iterator>
#include <nlohmann/json.hpp>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

using Json = nlohmann::json;
using Kind = Value::Kind;

// nlohmann tells positions only on errors, so the iterator that feeds it marks how far it has read.
struct MarkingIterator {
  // NOLINTBEGIN(readability-identifier-naming)
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;
  // NOLINTEND(readability-identifier-naming)

  char operator*() const { return *position; }
  MarkingIterator& operator++() {
    *last_read = position++;
    return *this;
  }
  bool operator==(const MarkingIterator& other) const { return position == other.position; }

  const char* position;
  const char** last_read;
};

class TreeBuilder : public Json::json_sax_t {
 public:
  TreeBuilder(absl::string_view text, const Report& report)
      : text_(text), report_(report), last_read_(text.data()), counted_(text.data()) {}

  absl::StatusOr<Tree> Build() && {
    if (!Json::sax_parse(MarkingIterator{text_.begin(), &last_read_},
                         MarkingIterator{text_.end(), &last_read_}, this)) {
      return status_;
    }
    return std::move(tree_);
  }

  bool null() override { return Add(Kind::kNull, ""); }
  bool boolean(bool value) override { return Add(Kind::kBool, value ? "true" : "false"); }
  bool number_integer(int64_t value) override { return Add(Kind::kNumber, absl::StrCat(value)); }
  bool number_unsigned(uint64_t value) override { return Add(Kind::kNumber, absl::StrCat(value)); }
  bool number_float(double, const std::string& text) override { return Add(Kind::kNumber, text); }
  bool string(std::string& text) override { return Add(Kind::kString, text); }
  bool binary(Json::binary_t&) override { return false; }  // Not in text.
  bool start_object(size_t) override { return Open(Kind::kObject); }
  bool start_array(size_t) override { return Open(Kind::kList); }
  bool end_object() override { return Close(); }
  bool end_array() override { return Close(); }
  bool key(std::string& key) override {
    key_ = key;
    return true;
  }

  bool parse_error(size_t, const std::string& token, const Json::exception& error) override {
    // The text reads "[id] parse error at <place>: <context> - <cause>; last read: '<token>'".
    absl::string_view cause = error.what();
    cause = cause.substr(0, cause.find("; last read"));
    const size_t dash = cause.find(" - ");
    cause = dash == absl::string_view::npos ? "a number is too large" : cause.substr(dash + 3);
    constexpr size_t kShown = 30;
    const std::string near = token.substr(token.size() - std::min(token.size(), kShown));
    status_ =
        report_.Error(Line(), "this is not valid JSON: ", cause,
                      absl::StrContains(cause, "invalid") ? " near " + Quote(near) : "",
                      absl::StrContains(cause, "end of input;") ? "; is the file cut short?" : "");
    return false;
  }

 private:
  int Line() {
    line_ += static_cast<int>(std::count(counted_, last_read_, '\n'));
    counted_ = last_read_;
    return line_;
  }
  bool Add(Kind kind, absl::string_view text) {
    status_ = tree_.Add(kind, std::exchange(key_, {}), text, Line(), report_);
    return status_.ok();
  }
  bool Open(Kind kind) {
    status_ = tree_.Open(kind, std::exchange(key_, {}), "", Line(), report_);
    return status_.ok();
  }
  bool Close() {
    tree_.Close();
    return true;
  }

  absl::string_view text_;
  const Report& report_;
  const char* last_read_;
  const char* counted_;  // line_ is the line of this character.
  int line_ = 1;
  std::string key_;
  Tree tree_;
  absl::Status status_;
};

constexpr absl::string_view kPythonNumbers[] = {"NaN", "Infinity", "-Infinity"};

std::string QuotePythonNumbers(absl::string_view text) {
  std::string quoted;
  bool in_string = false;
  while (!text.empty()) {
    const auto is_next = [&](absl::string_view word) { return absl::StartsWith(text, word); };
    const auto* number = std::ranges::find_if(kPythonNumbers, is_next);
    if (!in_string && number != std::end(kPythonNumbers)) {
      absl::StrAppend(&quoted, "\"", *number, "\"");
      text.remove_prefix(number->size());
      continue;
    }
    const absl::string_view piece = text.substr(0, text.front() == '\\' ? 2 : 1);
    if (piece == "\"") in_string = !in_string;
    quoted.append(piece.data(), piece.size());
    text.remove_prefix(piece.size());
  }
  return quoted;
}

}  // namespace

absl::StatusOr<Tree> ParseJson(absl::string_view text, const Report& report) {
  const auto occurs = [&](absl::string_view word) { return absl::StrContains(text, word); };
  if (std::ranges::any_of(kPythonNumbers, occurs)) {
    return TreeBuilder(QuotePythonNumbers(text), report).Build();
  }
  return TreeBuilder(text, report).Build();
}

std::string JsonString(absl::string_view text) { return Json(std::string(text)).dump(); }

std::string JsonNumber(double number) {
  std::array<char, 32> digits;
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr};
}

}  // namespace bandway
