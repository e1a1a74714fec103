#include "core/readers/syntax/tree.h"

#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/text/unicode.h"

namespace bandway {

void Value::Iterator::operator++() { index = Value(tree, index).end().index; }

Value::Kind Value::kind() const { return tree_->entries_[index_].kind; }

int Value::line() const { return tree_->entries_[index_].line; }

absl::string_view Value::key() const {
  const Tree::Entry& entry = tree_->entries_[index_];
  return {tree_->characters_.data() + entry.start, entry.key_size};
}

absl::string_view Value::text() const {
  const Tree::Entry& entry = tree_->entries_[index_];
  return {tree_->characters_.data() + entry.start + entry.key_size, entry.text_size};
}

Value::Iterator Value::end() const { return {tree_, tree_->entries_[index_].end}; }

size_t Value::size() const {
  size_t count = 0;
  for ([[maybe_unused]] const Value child : *this) ++count;
  return count;
}

std::optional<Value> Value::Find(absl::string_view key) const {
  for (const Value child : *this) {
    if (child.key() == key && !child.is_null()) return child;
  }
  return std::nullopt;
}

absl::string_view Value::TextOf(absl::string_view key) const {
  const std::optional<Value> child = Find(key);
  return child ? child->text() : "";
}

std::string Value::Describe() const {
  if (is_list()) return "a list";
  if (is_object()) return "an object";
  if (is_null()) return "null";
  return Quote(text());
}

absl::Status Tree::Add(Value::Kind kind, absl::string_view key, absl::string_view text, int line,
                       const Report& report) {
  if (entries_.size() == kMaxValues) return TooManyValues(line, report);
  entries_.push_back({.kind = kind,
                      .line = line,
                      .start = static_cast<uint32_t>(characters_.size()),
                      .key_size = static_cast<uint32_t>(key.size()),
                      .text_size = static_cast<uint32_t>(text.size()),
                      .end = static_cast<uint32_t>(entries_.size() + 1)});
  characters_.append(key.data(), key.size()).append(text.data(), text.size());
  return absl::OkStatus();
}

absl::Status Tree::Open(Value::Kind kind, absl::string_view key, absl::string_view text, int line,
                        const Report& report) {
  if (depth() == kMaxNesting) {
    return report.Error(line, "values are nested deeper than the limit of ", kMaxNesting);
  }
  BANDWAY_RETURN_IF_ERROR(Add(kind, key, text, line, report));
  open_.push_back(entries_.size() - 1);
  return absl::OkStatus();
}

void Tree::Close() {
  entries_[open_.back()].end = entries_.size();
  open_.pop_back();
}

absl::Status TooManyValues(int line, const Report& report) {
  return report.Error(line, "the file holds more values than the limit of ", kMaxValues);
}

}  // namespace bandway
