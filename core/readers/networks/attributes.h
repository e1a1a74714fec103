// The meaning of the named values that GML, GraphML and node-link JSON attach to nodes and edges.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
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
  AttributeReader(Draft& draft, Report& report) : draft_(draft), report_(report) {}

  // An id or an end that is already set stands, and an attribute for it is passed over.
  absl::Status AddNode(DraftNode node, std::span<const Attribute> attributes);
  absl::Status AddLink(DraftLink link, std::span<const Attribute> attributes);

  void NoteUnused(absl::string_view name);
  // Lists the unused attributes as an assumption.
  void ReportUnused() const;

 private:
  absl::Status Read(const Attribute& attribute, absl::string_view key, DraftNode& node);
  absl::Status Read(const Attribute& attribute, absl::string_view key, LinkSpec& link);
  absl::Status ReadPosition(const Attribute& attribute, DraftNode& node);
  absl::Status ReadNumber(const Attribute& attribute, double scale, std::optional<double>& number);
  absl::Status ReadId(const Attribute& attribute, std::string& id);

  Draft& draft_;
  Report& report_;
  std::set<std::string> unused_;
  bool has_weights_ = false;
};

// If CanonicalKey `key` names a link's length, the kilometres in its unit: 1 unless it says metres
// or miles. Where it states no unit, that is noted in `report`, if one is given.
std::optional<double> KilometresPerUnit(absl::string_view key, Report* report = nullptr);

bool NamesSrlgs(absl::string_view key);
bool NamesUnavailableWavelengths(absl::string_view key);

// Add to `link` the items of a list in one text: "duct-7; bridge-2", or "3 17".
void AddSrlgs(absl::string_view text, LinkSpec& link);
absl::Status AddUnavailableWavelengths(absl::string_view text, int line, LinkSpec& link,
                                       const Report& report);

}  // namespace bandway
