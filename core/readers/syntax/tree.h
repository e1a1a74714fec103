// What JSON, GML, XML and SNDlib files are parsed into: nested values that know their lines.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"

namespace bandway {

class Tree;

// A view of one value in a Tree. Iterating over it gives its children, in the order of the file.
class Value {
 public:
  enum class Kind : uint8_t { kNull, kBool, kNumber, kString, kList, kObject };

  struct Iterator {
    Value operator*() const { return {tree, index}; }
    void operator++();
    bool operator==(const Iterator&) const = default;
    const Tree* tree;
    uint32_t index;
  };

  Kind kind() const;
  bool is_null() const { return kind() == Kind::kNull; }
  bool is_list() const { return kind() == Kind::kList; }
  bool is_object() const { return kind() == Kind::kObject; }
  int line() const;
  absl::string_view key() const;   // Empty in a list. Keys may repeat.
  absl::string_view text() const;  // A scalar as written, less its quotes and escapes.

  Iterator begin() const { return {tree_, index_ + 1}; }
  Iterator end() const;
  size_t size() const;  // Takes linear time.

  // The first child that has this key and is not null.
  std::optional<Value> Find(absl::string_view key) const;
  // Its text, or nothing.
  absl::string_view TextOf(absl::string_view key) const;

  // For messages: the quoted text, or "a list".
  std::string Describe() const;

 private:
  friend class Tree;
  Value(const Tree* tree, uint32_t index) : tree_(tree), index_(index) {}

  const Tree* tree_;
  uint32_t index_;
};

// The values lie flat, each before its children, at 24 bytes apiece.
class Tree {
 public:
  // A tree is built in the order of the file. These enforce the limits on nesting and on values.
  absl::Status Add(Value::Kind kind, absl::string_view key, absl::string_view text, int line,
                   const Report& report);
  // Like Add, but the values up to the matching Close() become its children.
  absl::Status Open(Value::Kind kind, absl::string_view key, absl::string_view text, int line,
                    const Report& report);
  void Close();

  size_t depth() const { return open_.size(); }
  Value innermost() const { return {this, open_.back()}; }

  // The first value. Values are valid while the tree is neither changed nor moved.
  Value root() const { return {this, 0}; }

 private:
  friend class Value;

  struct Entry {
    Value::Kind kind;
    int line;
    uint32_t start;  // In characters_, where the text follows the key.
    uint32_t key_size;
    uint32_t text_size;
    uint32_t end;  // One past its last descendant.
  };

  std::deque<Entry> entries_;
  std::string characters_;
  std::vector<uint32_t> open_;
};

// The error for a file with more than kMaxValues.
absl::Status TooManyValues(int line, const Report& report);

}  // namespace bandway
