// Shared-risk groups. Two links that lose a common group pass for diverse, so a doubt is settled
// in favour of sharing, or else is reported.
#pragma once

#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/readers/networks/draft.h"
#include "core/readers/report.h"

namespace bandway {

// Whether CanonicalKey `key` is such as "srlgs", "srlg2" or "sharedrisklinkgroupids".
bool NamesSrlgs(absl::string_view key);

// Whether a column or attribute of this `name`, such as "Conduit", may well hold risk groups.
bool LooksLikeSrlgs(absl::string_view name);

// Warns that such a one is not used. `noun` is "column" or "attribute".
void WarnOfUnusedSrlgs(absl::string_view noun, absl::string_view name, int line, Report& report);

// Adds the items of ForEachItem to a link. Words that each have a digit are several: "101 102".
class SrlgAdder {
 public:
  explicit SrlgAdder(DraftLink& link) : link_(link) {}
  absl::Status operator()(absl::string_view item, bool is_quoted) const;

 private:
  DraftLink& link_;
};

// Settles each link's `doubtful_srlgs`: it also joins those of their parts that are groups
// elsewhere. Warns of that, and of names that are nearly the same.
void ReconcileSrlgs(std::vector<DraftLink>& links, Report& report);

}  // namespace bandway
