#include "client/bandway/simulate/data.h"

#include <nlohmann/json.hpp>

#include "client/bandway/csv.h"
#include "client/bandway/simulate/describe.h"

namespace bandway::simulation {
namespace {

using Json = nlohmann::ordered_json;

template <typename T>
Json OrNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

void AddEstimate(const std::string& key, const std::optional<Estimate>& estimate, Json& row) {
  row[key] = estimate ? Json(estimate->mean) : Json();
  row[key + "_ci95"] = estimate ? OrNull(estimate->ci95) : Json();
}

Json ResultRow(const Options& options, const Load& load, const Result& result,
               const Result& baseline) {
  const Network& network = *result.variant.network;
  const bool bands = result.variant.policy != Policy::kMinHop;
  const std::optional<int> converters = UniformConverters(network);
  Json row = {
      {"network", network.spec().name},
      {"policy", PolicyName(result.variant.policy)},
      {"wavelengths", network.wavelengths()},
      {"band_size", bands ? Json(network.band_size()) : Json()},
      {"converters", bands && converters != kUnlimited ? OrNull(converters) : Json()},
      {"total_converters", bands ? OrNull(TotalConverters(network)) : Json()},
      {"mid_band_drop", network.mid_band_drop()},
      {"port_cost_ratio", options.settings.port_cost_ratio},
      {"traffic", PatternName(load.traffic.pattern)},
      {"requests", load.traffic.requests},
      {"erlangs", OrNull(load.traffic.erlangs)},
      {"warm_up", load.warm_up},
      {"runs", options.settings.runs},
      {"seed", options.seed},
      {"placed", result.placed},
      {"blocked", result.blocked},
  };
  AddEstimate("blocking", result.blocking, row);
  AddEstimate("mean_hops", result.mean_hops, row);
  AddEstimate("oeo_ports", result.oeo_ports, row);
  AddEstimate("ooo_ports", result.ooo_ports, row);
  AddEstimate("normalized_cost", result.normalized_cost, row);
  AddEstimate("cost_per_lightpath", result.cost_per_lightpath, row);
  AddEstimate("minhop_blocking", baseline.blocking, row);
  AddEstimate("minhop_mean_hops", baseline.mean_hops, row);
  AddEstimate("minhop_oeo_ports", baseline.oeo_ports, row);
  return row;
}

// These come last in a row, so that the other columns of a CSV file stay where programs expect
// them.
void AddCircuit(const CircuitKind& circuit, Json& row) {
  row["bidirectional"] = circuit.is_duplex();
  row["symmetric"] = circuit.symmetric;
  row["protection"] =
      circuit.is_protected() ? Json(std::string(ProtectionName(circuit.protection))) : Json();
}

// After those, and only for a study that tidies.
void AddTidying(const Result& result, Json& row) {
  row["tidy_moves"] = result.variant.tidy_moves;
  AddEstimate("moves_per_request", result.moves_per_request, row);
}

// With every reason, so that all rows have the same keys.
Json BlockedByReason(const Result& result) {
  Json counts;
  for (int i = 0; i <= static_cast<int>(BlockReason::kNoise); ++i) {
    counts[ReasonName(static_cast<BlockReason>(i))] = 0.0;
  }
  for (const auto& [reason, count] : result.block_reasons) counts[ReasonName(reason)] = count;
  return counts;
}

Json ResultRows(const Study& study) {
  Json rows = Json::array();
  for (size_t i = 0; i < study.loads.size(); ++i) {
    for (const Result& result : study.outcomes[i].results) {
      rows.push_back(ResultRow(study.options, study.loads[i], result, study.outcomes[i].baseline));
      if (study.options.settings.run_options.explain_blocks) {
        rows.back()["blocked_by_reason"] = BlockedByReason(result);
      }
      AddCircuit(study.loads[i].circuit, rows.back());
      if (study.options.tidies()) AddTidying(result, rows.back());
    }
  }
  return rows;
}

// The converters that each node has in `network`, and the peaks that it reached in `result`.
Json NodeRows(const Network& network, const Result& result) {
  const bool limited = result.variant.policy != Policy::kMinHop;
  Json rows = Json::array();
  for (const NodeId node : network.nodes()) {
    rows.push_back({{"node", network.node(node).name},
                    {"converters", limited ? OrNull(network.node(node).converters) : Json()},
                    {"mean_peak_converters", result.mean_peak_converters[node]},
                    {"highest_peak_converters", result.highest_peak_converters[node]}});
  }
  return rows;
}

Json AdviceJson(const Options& options, const Load& load, const Advice& advice) {
  Json json = ResultRow(options, load, advice.advised(), advice.band_sizes.baseline);
  AddCircuit(load.circuit, json);
  json["blocking_target"] = advice.blocking_target;
  json["nodes"] = NodeRows(*advice.advised().variant.network, advice.unlimited());
  for (const Result& trial : advice.converter_trials) {
    Json row = {{"total_converters", *TotalConverters(*trial.variant.network)}};
    AddEstimate("blocking", trial.blocking, row);
    json["converter_trials"].push_back(std::move(row));
  }
  return json;
}

Json PaperRows(const PaperComparison& comparison) {
  Json rows = Json::array();
  for (const Reproduction* reproduction : {&comparison.with_drops, &comparison.without_drops}) {
    const Result* baseline = &reproduction->rows.front().ours;
    for (const auto& [published, ours] : reproduction->rows) {
      if (published.is_minhop()) baseline = &ours;
      const Load load = {{.pattern = published.pattern, .requests = published.requests}};
      Json row = {{"table", published.table}};
      row.update(ResultRow(comparison.options, load, ours, *baseline));
      row.update({{"published_blocking", published.blocking},
                  {"published_mean_hops", published.mean_hops},
                  {"published_oeo_ports", published.oeo_ports},
                  {"published_ooo_ports", published.ooo_ports},
                  {"published_normalized_cost", published.normalized_cost}});
      AddCircuit(load.circuit, row);
      rows.push_back(std::move(row));
    }
  }
  return rows;
}

Json DeviationJson(const Deviation& deviation) {
  return {{"rows", deviation.rows},
          {"blocking", deviation.blocking},
          {"signed_blocking", deviation.blocking_bias},
          {"normalized_cost", deviation.normalized_cost},
          {"relative_mean_hops", deviation.mean_hops},
          {"relative_oeo_ports", deviation.oeo_ports},
          {"relative_ooo_ports", deviation.ooo_ports}};
}

}  // namespace

std::string ToJson(const Study& study) {
  const Json rows = ResultRows(study);
  Json json;
  if (study.options.advise) {
    for (size_t i = 0; i < study.loads.size(); ++i) {
      json["advice"].push_back(AdviceJson(study.options, study.loads[i], study.advice[i]));
    }
  } else if (!study.is_sweep()) {
    const Result& result = study.outcomes.front().results.front();
    json = rows.front();
    json["nodes"] = NodeRows(*result.variant.network, result);
  }
  json["results"] = rows;
  return json.dump(2) + '\n';
}

std::string ToCsv(const Study& study) {
  if (!study.options.advise) return Csv(ResultRows(study));
  Json rows = Json::array();
  for (size_t i = 0; i < study.loads.size(); ++i) {
    const Json advice = AdviceJson(study.options, study.loads[i], study.advice[i]);
    for (const Json& node : advice["nodes"]) {
      Json row;
      for (const char* key : {"network", "requests", "erlangs", "band_size"})
        row[key] = advice[key];
      row.update(node);
      AddCircuit(study.loads[i].circuit, row);
      rows.push_back(std::move(row));
    }
  }
  return Csv(rows);
}

std::string ToJson(const PaperComparison& comparison) {
  const Json json = {
      {"deviation",
       {{"with_mid_band_drop", DeviationJson(comparison.with_drops.deviation)},
        {"without_mid_band_drop", DeviationJson(comparison.without_drops.deviation)}}},
      {"results", PaperRows(comparison)}};
  return json.dump(2) + '\n';
}

std::string ToCsv(const PaperComparison& comparison) { return Csv(PaperRows(comparison)); }

}  // namespace bandway::simulation
