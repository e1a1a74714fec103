#include "client/bandway/plan/report.h"

#include <algorithm>
#include <array>
#include <map>
#include <nlohmann/json.hpp>
#include <span>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "client/bandway/circuit_flags.h"
#include "client/bandway/csv.h"
#include "client/bandway/plan/bill.h"
#include "client/bandway/progress.h"
#include "client/bandway/simulate/describe.h"
#include "client/bandway/simulate/table.h"
#include "core/planning/placing.h"
#include "core/provision/provisioner.h"

namespace bandway::planning {
namespace {

using Json = nlohmann::ordered_json;
using simulation::Counted;
using simulation::Fixed;
using simulation::ReasonName;
using simulation::Table;

// Both in the order of the enum.
constexpr std::array kEndingKeys = {"moves", "seconds", "interrupted", "optimal"};
constexpr std::array kEndingClauses = {"the moves were spent", "the time was up",
                                       "it was interrupted", "it reached the lower bound"};

Json OrNull(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

// `columns` are keys of `rows`, each with its title. A column of nothing is left out.
std::string TitledTable(absl::string_view title, const Json& rows,
                        const std::vector<std::pair<const char*, const char*>>& columns) {
  if (rows.empty()) return "";
  Table table = {.rows = std::vector<Table::Row>(rows.size())};
  for (const auto& [key, heading] : columns) {
    const auto is_blank = [key = key](const Json& row) {
      return row[key].is_null() || (row[key].is_string() && row[key].get<std::string>().empty());
    };
    if (std::all_of(rows.begin(), rows.end(), is_blank)) continue;
    table.columns.push_back({.title = heading, .left = !rows[0][key].is_number()});
    for (size_t i = 0; i < rows.size(); ++i) {
      const Json& cell = rows[i][key];
      table.rows[i].cells.push_back(cell.is_number_float()
                                        ? Fixed(100 * cell.get<double>(), 0) + "%"
                                    : cell.is_number() ? WithCommas(cell.get<int64_t>())
                                    : cell.is_string() ? cell.get<std::string>()
                                                       : "");
    }
  }
  return absl::StrCat(title, "\n\n", table.ToText(), "\n");
}

}  // namespace

Report::Report(const Problem& problem, const Plan& plan, const Settings& settings)
    : problem_(problem), plan_(plan), network_(*problem.lit.network), seed_(settings.seed) {
  const auto tenth = [&] {
    return Allowance(settings.seconds ? std::optional(*settings.seconds / 10) : std::nullopt,
                     settings.interrupted);
  };
  ListUnplaced(tenth());
  if (!plan.is_complete) return;
  using simulation::Placer;
  Snapshot empty = {.network = problem.lit.network, .link_states = problem.lit.link_states};
  minhop_ = RunBaseline(*Placer::Create(simulation::Policy::kMinHop, empty), tenth());
  empty.network = simulation::AsRoadmNetwork(network_);
  roadm_ = RunBaseline(*Placer::Create(simulation::Policy::kWrwa, empty), tenth());
}

void Report::ListUnplaced(const Allowance& allowance) {
  const State state(plan_.snapshot);
  Search search(state);
  ProtectedPair found;
  const auto reason_for = [&](const CircuitRequest& request) -> std::string {
    const CircuitKind& kind = request.terms->kind;
    Query query = QueryFor(request.pair, kind);
    Budget budget;
    query.budget = budget.ForNextLightpath();
    const Policy policy = Policy::kBalanced;
    const SearchResult result =
        allowance.IsSpent() ? SearchResult::kFound
                            : FindPair(search, state, query, policy, kind.protection, found);
    if (result != SearchResult::kFound) {
      return ReasonName(
          ExplainNoPair(search, state, query, policy, kind.protection, result).reason);
    }
    return plan_.is_complete ? ReasonName(BlockReason::kSearchLimit) : "out_of_time";
  };
  std::map<std::tuple<NodeId, NodeId, CircuitTerms>, size_t> positions;
  for (const RequestId id : plan_.unplaced) {
    const CircuitRequest& request = problem_.requests[id];
    const auto [position, is_new] =
        positions.emplace(std::tuple(request.pair.source, request.pair.destination, *request.terms),
                          unplaced_.size());
    if (is_new) unplaced_.push_back({request, 0, reason_for(request)});
    ++unplaced_[position->second].count;
  }
}

std::optional<Report::Baseline> Report::RunBaseline(simulation::Placer& placer,
                                                    const Allowance& allowance) const {
  for (const Members& members : CircuitsOf(problem_.lit)) {
    if (allowance.IsSpent()) return std::nullopt;
    const CircuitRequest lit = RequestOf(network_, members);
    placer.Place(lit.pair, *lit.terms);
  }
  Baseline baseline;
  for (const RequestId id : InOrderOfPriority(problem_)) {
    if (allowance.IsSpent()) return std::nullopt;
    const auto& [pair, terms] = problem_.requests[id];
    baseline.blocked += placer.Place(pair, *terms) ? 0 : 1;
  }
  baseline.totals = placer.totals();
  return baseline;
}

int64_t Report::new_lightpaths() const {
  return std::ssize(plan_.snapshot.lightpaths) - std::ssize(problem_.lit.lightpaths);
}

double Report::ShareOfRequests(int64_t count) const {
  return static_cast<double>(count) / static_cast<double>(requests());
}

std::optional<double> Report::MeanHops() const {
  const auto planned = std::span(plan_.snapshot.lightpaths).last(new_lightpaths());
  if (planned.empty()) return std::nullopt;
  double hops = 0;
  for (const Lightpath& lightpath : planned) hops += lightpath.route.hops();
  return hops / static_cast<double>(planned.size());
}

std::optional<double> Report::BlockingOf(const std::optional<Baseline>& baseline) const {
  return baseline ? std::optional(ShareOfRequests(baseline->blocked)) : std::nullopt;
}

std::optional<double> Report::CostAgainst(const std::optional<Baseline>& baseline) const {
  if (!baseline || problem_.PortCost(baseline->totals) == 0) return std::nullopt;
  return problem_.PortCost(plan_.totals) / problem_.PortCost(baseline->totals);
}

double Report::Gap() const {
  return plan_.objective > 0 ? std::max(0.0, 1 - plan_.lower_bound / plan_.objective) : 0;
}

std::string Report::Summary() const {
  const auto shown = [](const std::optional<double>& value, int decimals) {
    return value ? Fixed(*value, decimals) : "-";
  };
  const Table figures = {
      {{"blocking"},
       {"ROADM's"},
       {"minhop's"},
       {"mean hops"},
       {"OEO ports"},
       {"optical ports"},
       {"normalized cost"}},
      {{{Fixed(ShareOfRequests(blocked()), 3), shown(BlockingOf(roadm_), 3),
         shown(BlockingOf(minhop_), 3), shown(MeanHops(), 2), WithCommas(plan_.totals.oeo_ports()),
         WithCommas(plan_.totals.ooo_ports), shown(CostAgainst(minhop_), 3)}}}};
  const bool is_plain = std::ranges::all_of(
      problem_.requests, [](auto& request) { return request.terms->kind.lightpaths() == 1; });
  const int64_t lit = std::ssize(problem_.lit.lightpaths);
  const std::string placed = absl::StrCat(
      "Placed ", WithCommas(requests() - blocked()), " of ",
      Counted(requests(), is_plain ? "lightpath" : "circuit"),
      is_plain ? "" : absl::StrCat(", as ", Counted(new_lightpaths(), "lightpath")),
      lit > 0 ? absl::StrCat(", beside ", WithCommas(lit), " lit, whose ports count too.") : ".");
  const std::string cost = absl::StrCat(
      "Cost ", Fixed(plan_.objective, 1), " OEO ports",
      blocked() > 0
          ? absl::StrCat(", with ", problem_.unplaced_price,
                         is_plain ? " for each one left out" : " for each lightpath left out")
          : "",
      ". Lower bound ", Fixed(plan_.lower_bound, 1), ": no plan saves more than another ",
      Fixed(100 * Gap(), 1), "%.");
  const std::string search =
      absl::StrCat("The search began at ", Fixed(plan_.first_objective, 1), ", and ended after ",
                   Counted(plan_.moves, "move"), " because ",
                   kEndingClauses[static_cast<size_t>(plan_.ending)], ".");
  std::string text = absl::StrCat(placed, "\n\n", figures.ToText(), "\n");
  for (const std::string& sentence :
       {simulation::DescribeCosts(CostAgainst(roadm_), CostAgainst(minhop_)),
        simulation::DescribeLimits(network_, CommonKind(problem_.requests)), cost, search}) {
    if (!sentence.empty()) text += simulation::Wrap(sentence);
  }
  if (plan_.is_complete) return text;
  return text + "The time ran out before every demand was tried; give more --seconds.\n";
}

Json Report::UnplacedRows() const {
  Json rows = Json::array();
  for (const auto& [request, count, reason] : unplaced_) {
    const CircuitTerms& terms = *request.terms;
    Json row = {{"source", network_.node(request.pair.source).name},
                {"destination", network_.node(request.pair.destination).name},
                {"count", count},
                {"reason", reason},
                {"label", terms.label}};
    row.update(KindJson(terms.kind));
    row.update(
        {{"priority", terms.priority}, {"mode", std::string(network_.name_of(terms.kind.mode))}});
    rows.push_back(std::move(row));
  }
  return rows;
}

// The summary comes last, where it stays on the screen.
std::string Report::ToText() const {
  Json unplaced = UnplacedRows();
  if (std::ranges::all_of(problem_.requests, [](auto& it) { return it.terms->priority == 0; })) {
    for (Json& row : unplaced) row["priority"] = nullptr;
  }
  return TitledTable("Ports at each node", SiteRows(plan_.snapshot),
                     {{"node", "node"},
                      {"add_ports", "add ports"},
                      {"drop_ports", "drop ports"},
                      {"conversions", "regenerators"},
                      {"oeo_ports", "OEO ports"},
                      {"ooo_ports", "optical ports"}}) +
         TitledTable("Wavelengths and bands in use on each link", LinkRows(plan_.snapshot),
                     {{"link", "link"},
                      {"lit_ab", "lit a to b"},
                      {"lit_ba", "b to a"},
                      {"bands_ab", "bands a to b"},
                      {"bands_ba", "b to a"},
                      {"fill", "fill"}}) +
         TitledTable("Left out", unplaced,
                     {{"source", "source"},
                      {"destination", "destination"},
                      {"count", "count"},
                      {"reason", "reason"},
                      {"priority", "priority"},
                      {"protection", "protection"},
                      {"mode", "mode"},
                      {"label", "label"}}) +
         Summary();
}

std::string Report::ToCsv(Sheet sheet) const {
  switch (sheet) {
    case Sheet::kSites:
      return Csv(SiteRows(plan_.snapshot));
    case Sheet::kLinks:
      return Csv(LinkRows(plan_.snapshot), {"link", "a", "b"});
    case Sheet::kRoutes:
      return Csv(RouteRows(plan_.snapshot, problem_.lit.lightpaths.size()), {"circuit", "label"});
    case Sheet::kUnplaced:
      break;
  }
  Json rows = UnplacedRows();
  for (Json& row : rows) {
    if (row["protection"].is_null())
      row["protection"] = "none";  // An empty cell follows the flags.
  }
  return Csv(rows, {"source", "destination", "count", "reason"});
}

std::string Report::ToJson() const {
  const Json json = {
      {"network", network_.spec().name},
      {"already_lit", problem_.lit.lightpaths.size()},
      {"requests", requests()},
      {"placed", requests() - blocked()},
      {"blocked", blocked()},
      {"placed_lightpaths", new_lightpaths()},
      {"blocking", ShareOfRequests(blocked())},
      {"mean_hops", OrNull(MeanHops())},
      {"oeo_ports", plan_.totals.oeo_ports()},
      {"ooo_ports", plan_.totals.ooo_ports},
      {"normalized_cost", OrNull(CostAgainst(minhop_))},
      {"cost_against_roadm", OrNull(CostAgainst(roadm_))},
      {"roadm_blocking", OrNull(BlockingOf(roadm_))},
      {"minhop_blocking", OrNull(BlockingOf(minhop_))},
      {"minhop_oeo_ports", minhop_ ? Json(minhop_->totals.oeo_ports()) : Json()},
      {"reach_km", OrNull(network_.spec().reach_km)},
      {"margin_db", network_.signal() ? Json(network_.spec().signal->margin_db) : Json()},
      {"port_cost_ratio", problem_.port_cost_ratio},
      {"unplaced_price", problem_.unplaced_price},
      {"port_cost", problem_.PortCost(plan_.totals)},
      {"cost", plan_.objective},
      {"lower_bound", plan_.lower_bound},
      {"gap", Gap()},
      {"first_cost", plan_.first_objective},
      {"seed", seed_},
      {"moves", plan_.moves},
      {"ending", kEndingKeys[static_cast<size_t>(plan_.ending)]},
      {"complete", plan_.is_complete},
      {"unplaced", UnplacedRows()},
      {"nodes", SiteRows(plan_.snapshot)},
      {"links", LinkRows(plan_.snapshot)},
  };
  return json.dump(2) + '\n';
}

}  // namespace bandway::planning
