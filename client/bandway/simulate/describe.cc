#include "client/bandway/simulate/describe.h"

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/bandway/progress.h"
#include "core/text/unicode.h"
#include "proto/lightpath_mapping.h"

namespace bandway::simulation {
namespace {

constexpr size_t kLineBytes = 100;
// From this blocking up, a network is short of wavelengths whatever its bands.
constexpr double kOverloaded = 0.05;

// Short, so that a table fits a terminal. The page and docs/simulating.md define them.
const std::vector<Table::Column> kFigureColumns = {  // NOLINT(cert-err58-cpp)
    {"blocking"},
    {"mean hops"},
    {"OEO ports"},
    {"optical ports"},
    {"normalized cost"}};

void AddFigures(const Result& result, int decimals, std::vector<std::string>& cells) {
  cells.insert(cells.end(), {Fixed(result.blocking, decimals), Fixed(result.mean_hops, 2),
                             Fixed(result.oeo_ports, 0), Fixed(result.ooo_ports, 0),
                             Fixed(result.normalized_cost, 3)});
}

// A table of a study's results: what tells them apart, and then the cells that `add_cells` adds.
template <typename AddCells>
Table Tabulate(const Study& study, const std::vector<Table::Column>& columns, AddCells add_cells) {
  const bool loads = study.loads.size() > 1;
  Table table = {{{.title = "policy", .left = true}, {"G"}, {"converters"}}};
  if (loads)
    table.columns.insert(table.columns.begin(),
                         {study.loads[0].traffic.erlangs ? "erlangs" : "requests"});
  const bool tidies = study.options.tidies();
  if (tidies) table.columns.push_back({"tidy"});
  table.columns.insert(table.columns.end(), columns.begin(), columns.end());

  for (size_t i = 0; i < study.loads.size(); ++i) {
    const auto add_row = [&](const Result& result) {
      const auto& [policy, network, tidy_moves] = result.variant;
      const bool baseline = policy == Policy::kMinHop;
      Table::Row& row = table.rows.emplace_back(Table::Row{.starts_section = baseline});
      const std::string load = LoadLabel(study.loads[i]);
      if (loads) row.cells.push_back(load.substr(0, load.find(' ')));
      row.cells.insert(row.cells.end(),
                       {PolicyName(policy), baseline ? "-" : absl::StrCat(network->band_size()),
                        baseline ? "-" : ConvertersLabel(*network)});
      if (tidies) row.cells.push_back(baseline ? "-" : absl::StrCat(tidy_moves));
      add_cells(result, row.cells);
    };
    add_row(study.outcomes[i].baseline);
    for (const Result& result : study.outcomes[i].results) {
      if (result.variant.policy != Policy::kMinHop) add_row(result);
    }
  }
  return table;
}

std::string DescribeTraffic(const Study& study) {
  const Load& load = study.loads.back();
  const Traffic& traffic = load.traffic;
  const bool one_load = study.loads.size() == 1;
  std::string text = traffic.pattern == Pattern::kZipf      ? "Zipf traffic"
                     : traffic.pattern == Pattern::kUniform ? "Uniform traffic"
                                                            : "Traffic from the demands file";
  if (one_load) absl::StrAppend(&text, ", ", LoadLabel(load));
  if (!traffic.erlangs) return text + "; nothing is released.";
  const int64_t least_warm_up = study.loads.front().warm_up;
  return absl::StrCat(text, "; ", Counted(traffic.requests, "request"), " a run, the first ",
                      least_warm_up < load.warm_up ? WithCommas(least_warm_up) + " to " : "",
                      WithCommas(load.warm_up), " not counted.");
}

// For circuits of more than one lightpath.
std::string DescribeCircuit(const CircuitKind& circuit) {
  std::string text = absl::StrCat("Each request is for a ",
                                  circuit.symmetric     ? "symmetric two-way"
                                  : circuit.is_duplex() ? "two-way"
                                                        : "one-way",
                                  " circuit of ", circuit.lightpaths(), " lightpaths");
  if (!circuit.is_protected()) return text + ".";
  const bool nodes = SeparatesNodes(circuit.protection);
  const bool srlgs = SeparatesSrlgs(circuit.protection);
  return absl::StrCat(text, ", whose working and backup routes share no link",
                      nodes && srlgs ? ", node"
                      : nodes        ? " or node"
                                     : "",
                      srlgs ? " or risk group." : ".");
}

const Network& NetworkOf(const Result& result) { return *result.variant.network; }

int64_t NodesWithConverters(const Network& network) {
  return std::ranges::count_if(network.spec().nodes,
                               [](const NodeSpec& node) { return node.converters > 0; });
}

std::string AdviceText(const Load& load, const Advice& advice) {
  const Table nodes = NodeTable(advice);
  return absl::StrCat(
      "\nBand size for ", LoadLabel(load), ", with unlimited converters\n\n",
      BandSizeTable(advice).ToText(), "\n", Wrap(BandSizeVerdict(advice)), "\nConverters for ",
      LoadLabel(load), "\n\n", ConverterTrialTable(advice).ToText(), "\n",
      nodes.rows.empty() ? "" : nodes.ToText() + "\n", Wrap(ConverterVerdict(advice)));
}

}  // namespace

std::string Counted(int64_t count, absl::string_view noun) {
  return absl::StrCat(WithCommas(count), " ", noun, count == 1 ? "" : "s");
}

std::string ReasonName(BlockReason reason) {
  return absl::AsciiStrToLower(
      absl::StripPrefix(v1::BlockReason_Name(ToProto(reason)), "BLOCK_REASON_"));
}

std::string LoadLabel(const Load& load) {
  const std::optional<double> erlangs = load.traffic.erlangs;
  if (!erlangs) return Counted(load.traffic.requests, "request");
  const auto whole = static_cast<int64_t>(*erlangs);
  return static_cast<double>(whole) == *erlangs ? Counted(whole, "erlang")
                                                : absl::StrFormat("%.12g erlangs", *erlangs);
}

std::string ConvertersLabel(const Network& network) {
  const std::optional<int> count = UniformConverters(network);
  return !count ? "by node" : count == kUnlimited ? "unlimited" : WithCommas(*count);
}

int BlockingDecimals(const std::vector<Result>& results) {
  int decimals = 3;
  for (const Result& result : results) {
    const double blocking = result.blocking.mean;
    if (blocking > 0)
      decimals = std::max(decimals, blocking < 1e-4   ? 6
                                    : blocking < 1e-3 ? 5
                                    : blocking < 1e-2 ? 4
                                                      : 3);
  }
  return decimals;
}

std::string DescribeLimits(const Network& network, const std::optional<CircuitKind>& kind) {
  const std::optional<Signal>& signal = network.signal();
  const std::optional<double> reach_km = network.spec().reach_km;
  if (!signal && !reach_km) {
    return "No reach and no signal limit are assumed, so a route of any length can be all optical.";
  }
  const std::string reach =
      reach_km ? absl::StrCat("The reach is ", *reach_km, " km") : "No reach is set";
  if (!signal) return reach + ", and no other signal limit is assumed.";
  return absl::StrCat(
      reach, ". Each segment keeps the GSNR that ",
      kind ? absl::StrCat("mode ", Quote(network.name_of(kind->mode))) : "its mode", " needs",
      kind ? absl::StrCat(", ", *signal->mode(kind->mode).required_gsnr_db, " dB") : "",
      ", plus a margin of ", network.spec().signal->margin_db, " dB.");
}

std::string DescribeCosts(const std::optional<double>& against_roadm,
                          const std::optional<double>& against_minhop) {
  std::vector<std::string> shares;
  if (against_roadm) {
    shares.push_back(Fixed(100 * *against_roadm, 0) +
                     "% of those of an ordinary ROADM network (bands of 1)");
  }
  if (against_minhop) {
    shares.push_back(Fixed(100 * *against_minhop, 0) +
                     "% of those of a network that regenerates at every node (minhop, the paper's "
                     "baseline)");
  }
  if (shares.empty()) return "";
  return absl::StrCat("The ports cost ", absl::StrJoin(shares, ", and "), ".");
}

std::string CostVerdict(const Advice& advice, const Settings& settings) {
  const std::optional<Estimate>& normalized = advice.advised().normalized_cost;
  const int decimals = BlockingDecimals({advice.advised(), advice.roadm});
  const std::string costs =
      DescribeCosts(advice.CostAgainstRoadm(settings.port_cost_ratio),
                    normalized ? std::optional(normalized->mean) : std::nullopt);
  return absl::StrCat(costs, costs.empty() ? "" : " ", "With bands of 1, blocking would be ",
                      Fixed(advice.roadm.blocking.mean, decimals), " in place of ",
                      Fixed(advice.advised().blocking.mean, decimals), ".");
}

std::vector<std::string> DescribeSetup(const Study& study) {
  const Network& network = *study.network;
  const Settings& settings = study.options.settings;
  std::vector<std::string> sentences = {
      absl::StrCat(study.network_name, ": ", Counted(network.node_count(), "node"), ", ",
                   Counted(network.link_count(), "link"), ", ",
                   Counted(network.wavelengths(), "wavelength"), " a fibre",
                   network.mid_band_drop() ? ", mid-band drops allowed." : "."),
      DescribeTraffic(study),
      absl::StrCat(Counted(settings.runs, "run"), " from seed ", study.options.seed,
                   settings.runs > 1 ? "; ± is the 95% confidence interval" : "",
                   ". An optical port costs ", settings.port_cost_ratio, " of an OEO port.")};
  const Load& load = study.loads.front();
  const std::optional<CircuitKind> kind = load.traffic.kind();
  sentences.insert(sentences.begin() + 1, DescribeLimits(network, kind));
  if (!kind || kind->lightpaths() > 1) {
    sentences.insert(
        sentences.end() - 1,
        kind ? DescribeCircuit(*kind) : "Each request is for the circuit that its row asks for.");
  }
  if (load.lit) {
    sentences.insert(sentences.end() - 1,
                     absl::StrCat("Each run starts with the snapshot's ",
                                  Counted(std::ssize(load.lit->lightpaths), "lightpath"),
                                  ", which stay, and whose ports count too."));
  }
  if (study.options.tidies()) {
    sentences.insert(sentences.end() - 1,
                     "The network is tidied: \"tidy\" is the hitless moves allowed for each "
                     "request, and \"moves\" those made.");
  }
  return sentences;
}

Table ResultsTable(const Study& study) {
  int decimals = 0;
  for (const auto& [baseline, results] : study.outcomes) {
    decimals = std::max({decimals, BlockingDecimals(results), BlockingDecimals({baseline})});
  }
  const bool tidies = study.options.tidies();
  std::vector<Table::Column> columns = kFigureColumns;
  if (tidies) columns.insert(columns.begin(), {"moves"});
  return Tabulate(study, columns, [&](const Result& result, std::vector<std::string>& cells) {
    if (tidies) cells.push_back(Fixed(result.moves_per_request.mean, 2));
    AddFigures(result, decimals, cells);
  });
}

Table BlockReasonsTable(const Study& study) {
  std::set<BlockReason> reasons;
  for (const Outcome& outcome : study.outcomes) {
    for (const auto& [reason, count] : outcome.baseline.block_reasons) reasons.insert(reason);
    for (const Result& result : outcome.results) {
      for (const auto& [reason, count] : result.block_reasons) reasons.insert(reason);
    }
  }
  std::vector<Table::Column> columns = {{"blocked"}};
  for (const BlockReason reason : reasons) columns.push_back({ReasonName(reason)});
  const int decimals = study.options.settings.runs > 1 ? 1 : 0;
  return Tabulate(study, columns, [&](const Result& result, std::vector<std::string>& cells) {
    cells.push_back(Fixed(result.blocked, decimals));
    for (const BlockReason reason : reasons) {
      const auto found = result.block_reasons.find(reason);
      cells.push_back(Fixed(found == result.block_reasons.end() ? 0 : found->second, decimals));
    }
  });
}

Table BandSizeTable(const Advice& advice) {
  Table table = {kFigureColumns};
  table.columns.insert(table.columns.begin(), {"G"});
  table.columns.push_back({"cost a lightpath"});
  const int decimals = BlockingDecimals(advice.band_sizes.results);
  const auto add_row = [&](const Result& result, std::string name) {
    Table::Row row = {{std::move(name)}, &result == &advice.unlimited()};
    AddFigures(result, decimals, row.cells);
    row.cells.push_back(Fixed(result.cost_per_lightpath, 2));
    table.rows.push_back(std::move(row));
  };
  add_row(advice.band_sizes.baseline, "minhop");
  for (const Result& result : advice.band_sizes.results) {
    add_row(result, absl::StrCat(NetworkOf(result).band_size()));
  }
  return table;
}

Table ConverterTrialTable(const Advice& advice) {
  Table table = {{{"converters"}, {"at nodes"}, {"blocking"}}};
  const int decimals = BlockingDecimals(advice.converter_trials);
  for (const Result& trial : advice.converter_trials) {
    table.rows.push_back(
        {{WithCommas(*TotalConverters(NetworkOf(trial))),
          WithCommas(NodesWithConverters(NetworkOf(trial))), Fixed(trial.blocking, decimals)},
         &trial == &advice.advised()});
  }
  return table;
}

Table NodeTable(const Advice& advice) {
  const Network& network = NetworkOf(advice.advised());
  Table table = {{{.title = "node", .left = true},
                  {"links"},
                  {"peak if unlimited"},
                  {.title = "converters", .left = true}}};
  const std::vector<NodeId> nodes = ByConverters(advice);
  for (const NodeId node : nodes) {
    const int count = *network.node(node).converters;
    if (count == 0) break;
    table.rows.push_back(
        {.cells = {network.node(node).name, absl::StrCat(network.hops_from(node).size()),
                   Fixed(advice.unlimited().mean_peak_converters[node], 1), WithCommas(count)},
         .bar = 1.0 * count / *network.node(nodes.front()).converters});
  }
  return table;
}

Table AdviceTable(const Study& study) {
  Table table = {{{"load"},
                  {"band size"},
                  {"converters"},
                  {"at nodes"},
                  {"blocking"},
                  {"minhop's"},
                  {"normalized cost"}}};
  std::vector<Result> advised;
  advised.reserve(study.advice.size());
  for (const Advice& advice : study.advice) advised.push_back(advice.advised());
  const int decimals = BlockingDecimals(advised);
  for (size_t i = 0; i < advised.size(); ++i) {
    const Network& network = NetworkOf(advised[i]);
    table.rows.push_back(
        {{LoadLabel(study.loads[i]), absl::StrCat(network.band_size()),
          WithCommas(*TotalConverters(network)), WithCommas(NodesWithConverters(network)),
          Fixed(advised[i].blocking, decimals),
          Fixed(study.advice[i].band_sizes.baseline.blocking, decimals),
          Fixed(advised[i].normalized_cost, 3)}});
  }
  return table;
}

std::string BandSizeVerdict(const Advice& advice) {
  const std::vector<Result>& results = advice.band_sizes.results;
  const Result& chosen = advice.unlimited();
  const int decimals = BlockingDecimals(results);
  if (results.size() == 1) {
    return absl::StrCat("Only bands of ", NetworkOf(chosen).band_size(),
                        " were asked about. Leave out --band-size to compare them all.");
  }
  std::string text =
      absl::StrCat("Bands of ", NetworkOf(chosen).band_size(),
                   " cost least, for each lightpath carried, of those that block at most ",
                   Fixed(advice.blocking_target, decimals), ": the lowest of any size, ",
                   Fixed(advice.lowest_blocking, decimals), ", plus the margin.");
  const auto cost = [](const Result& result) {
    return result.cost_per_lightpath.value_or(Estimate()).mean;
  };
  const Result& cheapest = *std::ranges::min_element(results, {}, cost);
  if (cost(cheapest) < cost(chosen)) {
    absl::StrAppend(&text, " Bands of ", NetworkOf(cheapest).band_size(), " would cost ",
                    Fixed(100 * (1 - cost(cheapest) / cost(chosen)), 0), "% less, but block ",
                    Fixed(cheapest.blocking.mean, decimals),
                    "; --blocking-margin sets how much more is acceptable.");
  }
  return text;
}

std::string ConverterVerdict(const Advice& advice) {
  const Network& network = NetworkOf(advice.advised());
  const int decimals = BlockingDecimals({advice.advised(), advice.unlimited()});
  const int64_t total = *TotalConverters(network);
  const int64_t nodes = NodesWithConverters(network);
  const std::string blocking = absl::StrCat(
      "With bands of ", network.band_size(), ", the network then blocks ",
      Fixed(advice.advised().blocking.mean, decimals), ", against ",
      Fixed(advice.unlimited().blocking.mean, decimals), " with unlimited converters.");
  if (total == 0) return "No node needs a converter. " + blocking;
  const NodeSpec& busiest = network.node(ByConverters(advice).front());
  return absl::StrCat("Install ", Counted(total, "converter"), " at ", WithCommas(nodes),
                      " of the ", Counted(network.node_count(), "node"), ", the most (",
                      *busiest.converters, ") at ", busiest.name, ". ", blocking);
}

std::vector<std::string> Caveats(const Study& study) {
  std::vector<std::string> caveats;
  const auto overloaded = std::ranges::find_if(
      study.advice, [](const Advice& advice) { return advice.lowest_blocking >= kOverloaded; });
  if (overloaded != study.advice.end()) {
    caveats.push_back(absl::StrCat(
        "At ", LoadLabel(study.loads[overloaded - study.advice.begin()]),
        " every band size tried blocks ", Fixed(overloaded->lowest_blocking, 3),
        " or more, even with unlimited converters. To carry that load the network needs more "
        "wavelengths or links."));
  }
  const Traffic& traffic = study.loads.front().traffic;
  if (study.options.settings.runs == 1) {
    caveats.emplace_back(traffic.pattern == Pattern::kDemands && !traffic.erlangs
                             ? "This fits the demands in the order of the file. Add --runs 20 for "
                               "advice that also holds in other orders."
                             : "This rests on one run, and fits its chance requests. Add --runs 20 "
                               "for advice to build on.");
  }
  if (traffic.pattern == Pattern::kZipf) {
    caveats.emplace_back(
        "Zipf traffic makes other nodes popular in each run. To size the nodes for your own busy "
        "places, give your traffic with --demands.");
  }
  return caveats;
}

std::string ToText(const Study& study) {
  std::string text;
  for (const std::string& sentence : DescribeSetup(study)) text += Wrap(sentence);
  if (!study.options.advise) {
    absl::StrAppend(&text, "\n", ResultsTable(study).ToText());
    if (study.options.settings.run_options.explain_blocks) {
      absl::StrAppend(&text, "\nBlocked requests in a run, by reason\n\n",
                      BlockReasonsTable(study).ToText());
    }
    return text;
  }
  for (size_t i = 0; i < study.loads.size(); ++i)
    text += AdviceText(study.loads[i], study.advice[i]);
  absl::StrAppend(
      &text, "\nAdvice\n\n", AdviceTable(study).ToText(), "\n",
      study.loads.size() > 1 ? absl::StrCat("At ", LoadLabel(study.loads.back()), ":\n") : "",
      Wrap(CostVerdict(study.advice.back(), study.options.settings)));
  for (const std::string& caveat : Caveats(study)) absl::StrAppend(&text, "\n", Wrap(caveat));
  return text;
}

std::string Wrap(absl::string_view text) {
  std::string lines;
  size_t line_start = 0;
  for (const absl::string_view word : absl::StrSplit(text, ' ')) {
    const bool full = lines.size() - line_start + 1 + word.size() > kLineBytes;
    if (!lines.empty()) lines += full ? '\n' : ' ';
    if (full) line_start = lines.size();
    absl::StrAppend(&lines, word);
  }
  return lines + '\n';
}

}  // namespace bandway::simulation
