#include "client/bandway/plan/report.h"

#include <algorithm>
#include <array>
#include <map>
#include <nlohmann/json.hpp>
#include <span>

#include "absl/strings/str_cat.h"
#include "client/bandway/progress.h"
#include "client/bandway/simulate/describe.h"
#include "client/bandway/simulate/table.h"
#include "core/search/search.h"
#include "core/simulation/minhop.h"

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

}  // namespace

Report::Report(const Problem& problem, const Plan& plan, uint64_t seed)
    : problem_(problem),
      plan_(plan),
      network_(*problem.lit.network),
      seed_(seed),
      usage_(plan.snapshot) {
  ListUnplaced();
  RunBaseline();
}

void Report::ListUnplaced() {
  const State state(plan_.snapshot);
  Search search(state);
  Route route;
  std::map<std::pair<NodeId, NodeId>, size_t> positions;
  for (const RequestId request : plan_.unplaced) {
    const NodePair pair = problem_.requests[request];
    const auto [position, is_new] =
        positions.emplace(std::pair(pair.source, pair.destination), unplaced_.size());
    if (is_new) {
      const Query query = {pair.source, pair.destination};
      const SearchResult result = search.Find(state, query, Policy::kBalanced, route);
      BANDWAY_CHECK(result != SearchResult::kFound);
      unplaced_.push_back(
          {pair, 0, search.Explain(state, query, Policy::kBalanced, result).reason});
    }
    ++unplaced_[position->second].count;
  }
}

void Report::RunBaseline() {
  simulation::MinHop minhop(problem_.lit.network);
  for (const Lightpath& lit : problem_.lit.lightpaths) {
    minhop.Place({lit.source(network_), lit.destination(network_)});
  }
  for (const NodePair& pair : problem_.requests) minhop_blocked_ += minhop.Place(pair) ? 0 : 1;
  minhop_oeo_ports_ = minhop.totals().oeo_ports();
}

double Report::ShareOfRequests(int64_t count) const {
  return static_cast<double>(count) / static_cast<double>(requests());
}

std::optional<double> Report::MeanHops() const {
  const auto planned = std::span(plan_.snapshot.lightpaths).last(requests() - blocked());
  if (planned.empty()) return std::nullopt;
  double hops = 0;
  for (const Lightpath& lightpath : planned) hops += lightpath.route.hops();
  return hops / static_cast<double>(planned.size());
}

std::optional<double> Report::NormalizedCost() const {
  if (minhop_oeo_ports_ == 0) return std::nullopt;
  return problem_.PortCost(plan_.totals) / static_cast<double>(minhop_oeo_ports_);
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
       {"minhop's"},
       {"mean hops"},
       {"OEO ports"},
       {"optical ports"},
       {"normalized cost"}},
      {{{Fixed(ShareOfRequests(blocked()), 3), Fixed(ShareOfRequests(minhop_blocked_), 3),
         shown(MeanHops(), 2), WithCommas(plan_.totals.oeo_ports()),
         WithCommas(plan_.totals.ooo_ports), shown(NormalizedCost(), 3)}}}};
  const int64_t lit = std::ssize(problem_.lit.lightpaths);
  const std::string placed = absl::StrCat(
      "Placed ", WithCommas(requests() - blocked()), " of ", Counted(requests(), "lightpath"),
      lit > 0 ? absl::StrCat(", beside ", WithCommas(lit), " lit, whose ports count too.") : ".");
  const std::string cost = absl::StrCat(
      "Cost ", Fixed(plan_.objective, 1), " OEO ports",
      blocked() > 0 ? absl::StrCat(", with ", problem_.unplaced_price, " for each one left out")
                    : "",
      ". Lower bound ", Fixed(plan_.lower_bound, 1), ": no plan saves more than another ",
      Fixed(100 * Gap(), 1), "%.");
  const std::string search =
      absl::StrCat("The search began at ", Fixed(plan_.first_objective, 1), ", and ended after ",
                   Counted(plan_.moves, "move"), " because ",
                   kEndingClauses[static_cast<size_t>(plan_.ending)], ".");
  return absl::StrCat(placed, "\n\n", figures.ToText(), "\n", simulation::Wrap(cost),
                      simulation::Wrap(search));
}

std::string Report::NodeTable() const {
  Table table = {
      {{.title = "node", .left = true}, {"conversions"}, {"OEO ports"}, {"optical ports"}}};
  for (const NodeId node : network_.nodes()) {
    const Usage::OfNode& used = usage_.of(node);
    if (used.conversions == 0 && used.ooo_ports == 0) continue;
    table.rows.push_back({{network_.node(node).name, WithCommas(used.conversions),
                           WithCommas(used.oeo_ports()), WithCommas(used.ooo_ports)}});
  }
  return table.rows.empty() ? "" : absl::StrCat("Ports at each node\n\n", table.ToText(), "\n");
}

std::string Report::UnplacedTable() const {
  Table table = {{{.title = "source", .left = true},
                  {.title = "destination", .left = true},
                  {"count"},
                  {.title = "reason", .left = true}}};
  for (const auto& [pair, count, reason] : unplaced_) {
    table.rows.push_back({{network_.node(pair.source).name, network_.node(pair.destination).name,
                           WithCommas(count), ReasonName(reason)}});
  }
  return table.rows.empty() ? "" : absl::StrCat("Left out\n\n", table.ToText(), "\n");
}

// The summary comes last, where it stays on the screen.
std::string Report::ToText() const { return NodeTable() + UnplacedTable() + Summary(); }

std::string Report::ToJson() const {
  Json json = {
      {"network", network_.spec().name},
      {"already_lit", problem_.lit.lightpaths.size()},
      {"requests", requests()},
      {"placed", requests() - blocked()},
      {"blocked", blocked()},
      {"blocking", ShareOfRequests(blocked())},
      {"mean_hops", OrNull(MeanHops())},
      {"oeo_ports", plan_.totals.oeo_ports()},
      {"ooo_ports", plan_.totals.ooo_ports},
      {"normalized_cost", OrNull(NormalizedCost())},
      {"minhop_blocking", ShareOfRequests(minhop_blocked_)},
      {"minhop_oeo_ports", minhop_oeo_ports_},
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
      {"unplaced", Json::array()},
      {"nodes", Json::array()},
  };
  for (const auto& [pair, count, reason] : unplaced_) {
    json["unplaced"].push_back({{"source", network_.node(pair.source).name},
                                {"destination", network_.node(pair.destination).name},
                                {"count", count},
                                {"reason", ReasonName(reason)}});
  }
  for (const NodeId node : network_.nodes()) {
    const Usage::OfNode& used = usage_.of(node);
    json["nodes"].push_back({{"node", network_.node(node).name},
                             {"conversions", used.conversions},
                             {"oeo_ports", used.oeo_ports()},
                             {"ooo_ports", used.ooo_ports}});
  }
  return json.dump(2) + '\n';
}

}  // namespace bandway::planning
