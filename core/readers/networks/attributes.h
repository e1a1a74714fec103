// The meaning of the named values that GML, GraphML, node-link JSON and NetworkX's edge lists
// attach to nodes and edges.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/readers/columns.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

struct Attribute {
  absl::string_view name;
  Value value;
};

// The members of a GML or JSON object.
std::vector<Attribute> AttributesOf(Value object);

// Adds nodes and links to a draft, and remembers the attributes for which Bandway has no use.
class AttributeReader {
 public:
  AttributeReader(Draft& draft, const ColumnNames& columns, Report& report);

  // Takes the unit of the lengths from the attributes of the whole graph, before any link.
  absl::Status ReadGraph(std::span<const Attribute> attributes);

  // An id or an end that is already set stands, and an attribute for it is passed over.
  absl::Status AddNode(DraftNode node, std::span<const Attribute> attributes);
  absl::Status AddLink(DraftLink link, std::span<const Attribute> attributes);

  void NoteUnused(absl::string_view name);
  // Reports the unused attributes. An error if one of the `columns` was never met.
  absl::Status Finish() const;

 private:
  // An attribute that has a use.
  struct Known : Attribute {
    Field field;
  };
  using Guess = std::optional<Field> (*)(const Attribute&, absl::string_view key);

  // Those that the user has named for one of `fields`, and those of the rest that `guess` knows.
  absl::StatusOr<std::vector<Known>> Identify(std::span<const Attribute> attributes,
                                              std::span<const Field> fields, Guess guess);
  absl::Status Read(const Known& attribute, DraftNode& node);
  absl::Status Read(const Known& attribute, DraftLink& link);
  absl::Status ReadLength(std::span<const Known> attributes, LinkSpec& link);
  absl::Status ReadPosition(std::span<const Attribute> attributes, DraftNode& node);
  absl::Status ReadNumber(const Attribute& attribute, absl::string_view text,
                          std::optional<double>& number) const;
  absl::Status ReadId(const Attribute& attribute, std::string& id) const;
  bool IsNamed(Field field) const;
  void NoteUnknown(absl::string_view name, absl::string_view key, bool of_link);

  Draft& draft_;
  Report& report_;
  ColumnNames unmet_;
  std::optional<double> given_unit_;  // Both are kilometres in the unit.
  std::optional<double> graph_unit_;
  ColumnNames columns_;
  absl::flat_hash_set<std::string> unknown_of_nodes_;
  absl::flat_hash_set<std::string> unknown_of_links_;
  std::set<std::string> unused_;         // These three have only the first few.
  std::set<std::string> unused_srlgs_;   // Those of links that look like risk groups.
  std::set<std::string> unused_tables_;  // The same, of nodes and of the whole graph.
  bool has_weights_ = false;
  bool needs_unit_ = false;  // Some length has no unit in its text or its name.
};

}  // namespace bandway
