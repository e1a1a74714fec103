// Turns whatever a file calls things into names that are legal, unique and stable.
#pragma once

#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"

namespace bandway {

// UTF-8 `text` composed and trimmed, with one space for each run of white space and control
// characters, and cut to the limit on names.
std::string CleanName(absl::string_view text);

// A name for each node. A label that is its own stays. One that repeats gets the id added, as in
// "London_12", so the order of the file does not matter. A node without a label is called by its
// id, or "node_12" where that is a number among labels.
std::vector<std::string> NameNodes(const std::vector<DraftNode>& nodes, Report& report);

// Names each link that has no name after its ends: "Lisbon-Porto", then "Lisbon-Porto_2".
void NameLinks(std::vector<DraftLink>& links, Report& report);

}  // namespace bandway
