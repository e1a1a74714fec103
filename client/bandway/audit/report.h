// What an audit was asked, and all that it found.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/audit/findings.h"
#include "core/audit/pairs.h"
#include "core/audit/upgrades.h"

namespace bandway::audit {

enum class Part { kCuts, kCircuits, kGrowth };

struct Settings {
  std::set<Part> parts = {Part::kCuts, Part::kCircuits, Part::kGrowth};
  std::set<CutKind> kinds = {CutKind::kLink, CutKind::kSrlg, CutKind::kNode};
  bool pairs = false;
  int max_pairs = 20'000;
  Thresholds thresholds;
  GrowthOptions growth;
  int upgrades = 6;
  int threads = 1;
  int top = 10;  // The rows of a table that people are shown.
};

// Where the subject came from.
struct Origin {
  enum class PolicyFrom { kDaemon, kFlag, kDefault };

  std::string name;  // Of a file or a daemon.
  uint64_t epoch = 0;
  uint64_t revision = 0;
  PolicyFrom policy_from = PolicyFrom::kDefault;
};

struct Outlook {
  Demand demand;
  Growth growth;
  std::vector<Upgrade> upgrades;
};

// What was not asked for, or not finished, is absent.
struct Report {
  const Subject& subject;
  const Origin& origin;
  const Settings& settings;
  std::optional<std::vector<CutResult>> cuts;
  std::vector<Exposure> exposures;
  std::optional<Pairs> pairs;
  std::optional<Findings> findings;
  std::optional<Outlook> outlook;
  bool interrupted = false;
};

// Shows its progress on standard error, and ends soon once the program is Interrupted().
Report Audit(const Subject& subject, const Origin& origin, const Settings& settings);

}  // namespace bandway::audit
