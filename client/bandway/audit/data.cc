#include "client/bandway/audit/data.h"

#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/bandway/audit/words.h"
#include "client/bandway/circuit_flags.h"
#include "client/bandway/csv.h"
#include "client/bandway/simulate/describe.h"

namespace bandway::audit {

using Json = nlohmann::ordered_json;

// A list of objects with the same keys.
class Rows {
 public:
  using Cells = std::vector<Json>;

  // Each of `columns` has some names, with spaces between.
  template <typename... Names>
  explicit Rows(const Names&... columns) {
    for (const absl::string_view names : {absl::string_view(columns)...}) {
      for (const absl::string_view name : absl::StrSplit(names, ' ')) columns_.emplace_back(name);
    }
  }

  // One row, with a cell for each column. An argument is a value, or Cells.
  template <typename... Values>
  void Add(Values&&... values) {
    list_.push_back(Json::object());
    list_.back().get_ref<Json::object_t&>().reserve(columns_.size());
    (Append(std::forward<Values>(values)), ...);
    BANDWAY_CHECK(list_.back().size() == columns_.size());
  }

  std::string ToCsv() const { return Csv(list_, columns_); }
  Json ToJson() && { return std::move(list_); }

 private:
  void Append(Cells cells) {
    for (Json& cell : cells) Append(std::move(cell));
  }
  void Append(Json cell) { list_.back()[columns_.at(list_.back().size())] = std::move(cell); }

  std::vector<std::string> columns_;
  Json list_ = Json::array();
};

namespace {

Json Rounded(std::optional<double> value) {
  return value ? Json(std::round(*value * 1000) / 1000) : Json();
}

constexpr char kCircuitColumns[] = "circuit label priority source destination";
Rows::Cells CircuitCells(const Subject& subject, CircuitIndex circuit) {
  const Lightpath& first = subject.first(circuit);
  const auto [source, destination] = EndsOfCircuit(subject.network(), first);
  return {CircuitIdOf(first), first.label, first.priority, subject.network().node(source).name,
          subject.network().node(destination).name};
}

const std::string& CountColumns() {
  static const std::string kColumns =
      absl::StrCat("hit ", absl::StrJoin(kFateWords, " "), " unprotected");
  return kColumns;
}
Rows::Cells CountCells(const Counts& counts) {
  Rows::Cells cells = {counts.hit};
  cells.insert(cells.end(), counts.by_fate.begin(), counts.by_fate.end());
  cells.emplace_back(counts.unprotected);
  return cells;
}

constexpr char kWorstColumns[] = "top_priority dark_at_top_priority main_reason";
Rows::Cells WorstCells(const Subject& subject, std::span<const Hit> hits) {
  const auto priorities = DarkByPriority(subject, hits);
  if (priorities.empty()) return Rows::Cells(3);
  return {priorities[0].first, priorities[0].second, DarkByReason(hits)[0].first};
}

constexpr char kHitColumns[] = "fate after reason message";
Rows::Cells HitCells(const Hit& hit) {
  return {WordFor(hit.fate), NameOf(hit.after),
          hit.obstacle ? Json(WordFor(*hit.obstacle)) : Json(),
          hit.obstacle ? Json(hit.obstacle->message) : Json()};
}

Rows::Cells CutCells(const Cut& cut) { return {WordFor(cut.kind), cut.name}; }

constexpr char kPairColumns[] = "rank first_kind first_name second_kind second_name";

Rows CutRows(const Report& report) {
  Rows rows("rank kind name", CountColumns(), kWorstColumns);
  size_t rank = 0;
  for (const CutResult& result : *report.cuts) {
    rows.Add(++rank, CutCells(result.cut), CountCells(result.counts),
             WorstCells(report.subject, result.hits));
  }
  return rows;
}

Rows HitRows(const Report& report) {
  Rows rows("rank kind name", kCircuitColumns, kHitColumns);
  size_t rank = 0;
  for (const CutResult& result : *report.cuts) {
    ++rank;
    for (const Hit& hit : result.hits) {
      rows.Add(rank, CutCells(result.cut), CircuitCells(report.subject, hit.circuit),
               HitCells(hit));
    }
  }
  return rows;
}

Rows ExposedRows(const Report& report) {
  Rows rows(kCircuitColumns, "protection cuts worst_kind worst_name");
  for (const auto& [circuit, cuts] : report.exposures) {
    rows.Add(CircuitCells(report.subject, circuit),
             std::string(ProtectionName(report.subject.first(circuit).membership.protection)),
             cuts.size(), CutCells((*report.cuts)[cuts.front()].cut));
  }
  return rows;
}

Rows PairRows(const Report& report) {
  Rows rows(kPairColumns, "only_together", CountColumns(), kWorstColumns);
  size_t rank = 0;
  for (const PairResult& pair : report.pairs->harmful) {
    rows.Add(++rank, CutCells((*report.cuts)[pair.first].cut),
             CutCells((*report.cuts)[pair.second].cut), pair.only_together.size(),
             CountCells(pair.counts), WorstCells(report.subject, pair.only_together));
  }
  return rows;
}

Rows PairHitRows(const Report& report) {
  Rows rows(kPairColumns, kCircuitColumns, kHitColumns);
  size_t rank = 0;
  for (const PairResult& pair : report.pairs->harmful) {
    ++rank;
    for (const Hit& hit : pair.only_together) {
      rows.Add(rank, CutCells((*report.cuts)[pair.first].cut),
               CutCells((*report.cuts)[pair.second].cut), CircuitCells(report.subject, hit.circuit),
               HitCells(hit));
    }
  }
  return rows;
}

Rows FaultRows(const Report& report) {
  Rows rows(kCircuitColumns, "fault message");
  for (const Fault& fault : report.findings->faults) {
    rows.Add(CircuitCells(report.subject, fault.circuit), WordFor(fault), fault.message);
  }
  return rows;
}

Rows SharedRiskRows(const Report& report) {
  Rows rows(kCircuitColumns, "protection kind name allowed");
  for (const SharedRisk& risk : report.findings->shared_risks) {
    rows.Add(CircuitCells(report.subject, risk.circuit),
             std::string(ProtectionName(report.subject.first(risk.circuit).membership.protection)),
             WordFor(risk.kind), risk.name, risk.is_allowed);
  }
  return rows;
}

Rows AwayRows(const Report& report) {
  Rows rows(kCircuitColumns, "leg unit extent home_extent can_go_home message");
  for (const AwayLeg& away : report.findings->away) {
    rows.Add(CircuitCells(report.subject, away.leg.circuit), WordFor(away.leg),
             UnitOf(report.subject.network()), away.extent, away.home_extent, !away.why_it_stays,
             away.why_it_stays ? Json(*away.why_it_stays) : Json());
  }
  return rows;
}

Rows DetourRows(const Report& report) {
  Rows rows(kCircuitColumns, "leg unit extent shortest ratio");
  for (const Detour& detour : report.findings->detours) {
    rows.Add(CircuitCells(report.subject, detour.leg.circuit), WordFor(detour.leg),
             UnitOf(report.subject.network()), detour.extent, detour.shortest,
             Rounded(detour.extent / detour.shortest));
  }
  return rows;
}

Rows SignalRows(const Report& report) {
  const Network& network = report.subject.network();
  Rows rows(kCircuitColumns, "leg from to mode gsnr_db spare_db fastest_mode");
  for (const WeakSignal& weak : report.findings->weak_signals) {
    const Signal& signal = *network.signal();
    const std::optional<ModeId> fastest = signal.FastestMode(weak.noise);
    rows.Add(CircuitCells(report.subject, weak.leg.circuit), WordFor(weak.leg),
             network.node(weak.from).name, network.node(weak.to).name,
             signal.mode(report.subject.first(weak.leg.circuit).mode).name,
             signal.GsnrDb(weak.noise), weak.spare_db,
             fastest ? Json(signal.mode(*fastest).name) : Json());
  }
  return rows;
}

Rows BlockingRows(const Report& report) {
  Rows rows("growth_percent blocking ci95");
  for (const auto& [percent, blocked] : report.outlook->growth.curve) {
    rows.Add(Rounded(percent), Rounded(blocked.mean), Rounded(blocked.ci95));
  }
  return rows;
}

Rows BottleneckRows(const Report& report) {
  Rows rows("kind name blocks_at_percent full_at_percent blocked fill_now fill_then");
  for (const Bottleneck& it : report.outlook->growth.bottlenecks) {
    rows.Add(WordFor(it.resource), NameOf(report.subject.network(), it.resource),
             Rounded(it.blocks_at), Rounded(it.full_at), Rounded(it.blocked), Rounded(it.fill_now),
             Rounded(it.fill_then));
  }
  return rows;
}

Rows UpgradeRows(const Report& report) {
  Rows rows("kind name more_converters gain ci95");
  for (const Upgrade& it : report.outlook->upgrades) {
    rows.Add(WordFor(it.resource), NameOf(report.subject.network(), it.resource),
             it.more_converters ? Json(*it.more_converters) : Json(), Rounded(it.gain.mean),
             Rounded(it.gain.ci95));
  }
  return rows;
}

Rows LeftOutRows(const Report& report) {
  Rows rows(kCircuitColumns);
  for (const CircuitIndex circuit : report.outlook->demand.left_out) {
    rows.Add(CircuitCells(report.subject, circuit));
  }
  return rows;
}

constexpr std::array<Sheet, 14> kSheets = {{
    {"cuts", Part::kCuts, CutRows},
    {"hits", Part::kCuts, HitRows},
    {"exposed", Part::kCuts, ExposedRows},
    {"pairs", Part::kCuts, PairRows, /*needs_pairs=*/true},
    {"pair_hits", Part::kCuts, PairHitRows, /*needs_pairs=*/true},
    {"faults", Part::kCircuits, FaultRows},
    {"shared_risks", Part::kCircuits, SharedRiskRows},
    {"away", Part::kCircuits, AwayRows},
    {"detours", Part::kCircuits, DetourRows},
    {"weak_signals", Part::kCircuits, SignalRows},
    {"blocking", Part::kGrowth, BlockingRows},
    {"bottlenecks", Part::kGrowth, BottleneckRows},
    {"upgrades", Part::kGrowth, UpgradeRows},
    {"left_out", Part::kGrowth, LeftOutRows},
}};

Json GrowthSummary(const Report& report) {
  const Growth& growth = report.outlook->growth;
  Json reasons = Json::object();
  for (const auto& [reason, count] : growth.blocked_by_reason) {
    reasons[simulation::ReasonName(reason)] = Rounded(count);
  }
  return {{"percent", Rounded(growth.percent)},
          {"requests", growth.requests},
          {"runs", report.settings.growth.runs},
          {"seed", report.settings.growth.seed},
          {"headroom_percent", Rounded(growth.headroom)},
          {"least_headroom_percent", Rounded(growth.least_headroom)},
          {"blocked_by_run", growth.blocked_by_run},
          {"blocked_by_reason", reasons}};
}

std::string Compact(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

bool Sheet::IsIn(const Report& report) const {
  if (needs_pairs) return report.pairs.has_value();
  if (part == Part::kCuts) return report.cuts.has_value();
  return part == Part::kCircuits ? report.findings.has_value() : report.outlook.has_value();
}

std::span<const Sheet> Sheets() { return kSheets; }

std::string ToCsv(const Report& report, const Sheet& sheet) {
  return sheet.rows_of(report).ToCsv();
}

// Each row has a line of its own.
std::string ToJson(const Report& report) {
  constexpr std::array kPolicySources = {"daemon", "flag", "default"};
  Json head = {{"network", report.subject.network().spec().name},
               {"epoch", report.origin.epoch},
               {"revision", report.origin.revision},
               {"circuits", report.subject.circuit_count()},
               {"policy", WordFor(report.subject.policy())},
               {"policy_from", kPolicySources[static_cast<size_t>(report.origin.policy_from)]},
               {"interrupted", report.interrupted}};
  if (report.pairs) {
    head["pairs_possible"] = report.pairs->possible;
    head["pairs_tried"] = report.pairs->tried;
  }
  if (report.outlook) head["growth"] = GrowthSummary(report);

  std::string text;
  const auto begin = [&](absl::string_view key) {
    absl::StrAppend(&text, text.empty() ? "{" : ",", "\n  \"", key, "\": ");
  };
  for (const auto& [key, value] : head.items()) {
    begin(key);
    text += Compact(value);
  }
  for (const Sheet& sheet : kSheets) {
    if (!sheet.IsIn(report)) continue;
    begin(sheet.name);
    const char* before = "[";
    const Json rows = sheet.rows_of(report).ToJson();
    for (const Json& row : rows) {
      absl::StrAppend(&text, std::exchange(before, ","), "\n    ", Compact(row));
    }
    text += rows.empty() ? "[]" : "\n  ]";
  }
  text += "\n}\n";
  return text;
}

}  // namespace bandway::audit
