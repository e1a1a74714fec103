#include "client/bandway/load/report.h"

#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "client/bandway/circuit_flags.h"
#include "client/bandway/progress.h"

namespace bandway {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::pair<const char*, double> kPercentiles[] = {
    {"p50", 0.5}, {"p90", 0.9}, {"p99", 0.99}, {"p999", 0.999}};

std::optional<double> Ratio(double part, double whole) {
  return whole > 0 ? std::optional(part / whole) : std::nullopt;
}

std::optional<double> Blocking(const Tally& tally) {
  return Ratio(tally.blocked, tally.placed + tally.blocked);
}

double PerSecond(int64_t count, const Tally& tally) {
  return Ratio(count, tally.seconds).value_or(0);
}

int64_t Operations(const Tally& tally) {
  return tally.requests.answered() + tally.releases.answered();
}

int64_t Sum(const Counts& counts) {
  int64_t sum = 0;
  for (const auto& [name, count] : counts) sum += count;
  return sum;
}

// Such as "no_wavelength". A reason from a newer daemon goes by its number.
std::string NameOf(v1::BlockReason reason) {
  if (!v1::BlockReason_IsValid(reason)) return absl::StrCat("reason_", reason);
  return absl::AsciiStrToLower(absl::StripPrefix(v1::BlockReason_Name(reason), "BLOCK_REASON_"));
}

Counts BlockedByReason(const Tally& tally) {
  Counts counts;
  for (const auto& [reason, count] : tally.blocked_by_reason) counts[NameOf(reason)] = count;
  return counts;
}

std::string Plural(int64_t count, absl::string_view noun) {
  return absl::StrCat(WithCommas(count), " ", noun, count == 1 ? "" : "s");
}

// Such as "1,200 (no_waveband 1,000, no_wavelength 200)".
std::string Itemized(const Counts& counts) {
  if (counts.empty()) return "0";
  const auto item = [](std::string* text, const Counts::value_type& entry) {
    absl::StrAppend(text, entry.first, " ", WithCommas(entry.second));
  };
  return absl::StrCat(WithCommas(Sum(counts)), " (", absl::StrJoin(counts, ", ", item), ")");
}

std::string LatencyText(const LatencyHistogram& latency) {
  const auto ms = [&latency](double fraction) { return 1e3 * latency.Percentile(fraction); };
  return absl::StrFormat("p50 %.3f, p90 %.3f, p99 %.3f, p99.9 %.3f, max %.3f ms", ms(0.5), ms(0.9),
                         ms(0.99), ms(0.999), ms(1));
}

// Such as "symmetric, with node protection". Empty if each request is for one lightpath.
std::string CircuitText(const Traffic& traffic) {
  const std::optional<CircuitKind> kind = traffic.kind();
  if (!kind) return "as the demands ask";
  const CircuitKind& circuit = *kind;
  const char* directions = circuit.symmetric       ? "symmetric"
                           : circuit.bidirectional ? "bidirectional"
                                                   : "one-way";
  if (circuit.protection == Protection::kNone) return circuit.bidirectional ? directions : "";
  return absl::StrCat(directions, ", with ", ProtectionName(circuit.protection), " protection");
}

std::string Heading(const LoadReport& report) {
  const Traffic& traffic = report.traffic;
  std::string text = report.options.ping                    ? "Pings"
                     : traffic.pattern == Pattern::kZipf    ? "Zipf traffic"
                     : traffic.pattern == Pattern::kUniform ? "Uniform traffic"
                                                            : "Demands";
  if (traffic.erlangs) absl::StrAppend(&text, " of ", *traffic.erlangs, " erlangs");
  if (!report.options.ping && (traffic.pattern != Pattern::kDemands || traffic.erlangs)) {
    absl::StrAppend(&text, " (seed ", traffic.seed, ")");
  }
  absl::StrAppend(&text, " to ", report.target, ", ", Plural(report.options.concurrency, "call"),
                  " in flight");
  if (report.options.batch > 1) absl::StrAppend(&text, ", batches of ", report.options.batch);
  if (report.rate) absl::StrAppend(&text, ", paced at ", *report.rate, " a second");
  return absl::StrCat(text, report.interrupted ? "; interrupted" : "", "\n\n");
}

void AddRow(std::string& text, absl::string_view name, absl::string_view value) {
  absl::StrAppendFormat(&text, "  %-17s%s\n", name, value);
}

void AddOutcomeRows(std::string& text, const LoadReport& report) {
  const Tally& tally = report.tally;
  const std::string circuit = CircuitText(report.traffic);
  if (!circuit.empty()) AddRow(text, "Circuits", circuit);
  AddRow(text, "Requests",
         absl::StrFormat("%s in %.2f s", WithCommas(tally.sent()), tally.seconds));
  if (const std::optional<double> blocking = Blocking(tally)) {
    std::string placed = WithCommas(tally.placed);
    if (tally.placed > 0) {
      if (!circuit.empty()) {
        absl::StrAppend(&placed, ", as ", Plural(tally.placed_lightpaths, "lightpath"));
      }
      absl::StrAppendFormat(&placed, ", with %.2f hops and %.2f conversions on average",
                            *Ratio(tally.hops, tally.placed_lightpaths),
                            *Ratio(tally.conversions, tally.placed_lightpaths));
    }
    AddRow(text, "Placed", placed);
    AddRow(text, "Blocked", Itemized(BlockedByReason(tally)));
    AddRow(text, "Blocking", absl::StrFormat("%.2f%%", 100 * *blocking));
  }
  AddRow(text, "Errors", Itemized(tally.requests.failed_by_code));
  if (report.traffic.erlangs) AddRow(text, "Releases", WithCommas(tally.releases.answered()));
  if (tally.releases.failed > 0) {
    AddRow(text, "Release errors", Itemized(tally.releases.failed_by_code));
  }
  if (!tally.retries_by_code.empty()) AddRow(text, "Retries", Itemized(tally.retries_by_code));
}

void AddSpeedRows(std::string& text, const Tally& tally) {
  const auto rate = [&tally](int64_t count) {
    const double value = PerSecond(count, tally);
    return value < 100 ? absl::StrFormat("%.1f", value) : WithCommas(std::llround(value));
  };
  std::string throughput = rate(tally.requests.answered()) + " requests a second";
  if (tally.releases.answered() > 0) {
    absl::StrAppend(&throughput, "; ", rate(Operations(tally)), " operations with the releases");
  }
  AddRow(text, "Throughput", throughput);
  if (tally.requests.answered() > 0) AddRow(text, "Latency", LatencyText(tally.requests.latency));
  if (tally.releases.answered() > 0) {
    AddRow(text, "Release latency", LatencyText(tally.releases.latency));
  }
}

void AddNetworkRows(std::string& text, const v1::GetStatusResponse& daemon) {
  const v1::NetworkSummary& network = daemon.network();
  const v1::Totals& totals = daemon.totals();
  AddRow(text, "Network",
         absl::StrCat(OneLine(network.name()), network.name().empty() ? "" : ": ",
                      Plural(network.nodes(), "node"), ", ", Plural(network.links(), "link"), ", ",
                      Plural(network.wavelengths(), "wavelength"), " in bands of ",
                      network.band_size()));
  AddRow(text, "Lit at the end",
         absl::StrCat(Plural(totals.lightpaths(), "lightpath"), " in ",
                      Plural(totals.waveband_paths(), "waveband path")));
  AddRow(text, "Ports",
         absl::StrCat(WithCommas(totals.oeo_ports()), " OEO, ", WithCommas(totals.ooo_ports()),
                      " optical"));
}

template <typename T>
Json OrNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json LatencyJson(const LatencyHistogram& latency) {
  if (latency.count() == 0) return nullptr;
  Json json = {{"mean_ms", 1e3 * latency.mean()}};
  for (const auto& [name, fraction] : kPercentiles) {
    json[absl::StrCat(name, "_ms")] = 1e3 * latency.Percentile(fraction);
  }
  json["max_ms"] = 1e3 * latency.max();
  return json;
}

}  // namespace

std::string Describe(const v1::Lightpath& lightpath) {
  std::string text =
      absl::StrCat(OneLine(lightpath.id()), " from ", OneLine(lightpath.source()), " to ",
                   OneLine(lightpath.destination()), ": ", Plural(lightpath.hops(), "hop"), ", ");
  if (lightpath.has_length_km()) {
    absl::StrAppend(&text, WithCommas(std::llround(lightpath.length_km())), " km, ");
  }
  absl::StrAppend(&text, Plural(lightpath.conversions(), "conversion"), "\n");
  for (const v1::Segment& segment : lightpath.segments()) {
    if (&segment != &lightpath.segments(0) && !segment.nodes().empty()) {
      absl::StrAppend(&text, "  converted at ", OneLine(segment.nodes(0)), "\n");
    }
    // Grids go down to steps of 6.25 GHz, which takes eight digits.
    absl::StrAppendFormat(&text, "  %s\n    wavelength %d (%.8g THz), in band %d of %s\n",
                          OneLine(absl::StrJoin(segment.nodes(), " → ")), segment.wavelength(),
                          segment.frequency_ghz() / 1000, segment.band(),
                          OneLine(segment.waveband_path_id()));
  }
  return text;
}

std::string ProgressLine(const Tally& tally, bool ping) {
  std::string line = absl::StrFormat("%.0f s: %s", tally.seconds, Plural(tally.sent(), "request"));
  if (!ping) {
    absl::StrAppend(&line, ", ", WithCommas(tally.blocked), " blocked, ",
                    Plural(tally.releases.answered(), "release"));
  }
  return absl::StrCat(line, ", ", Plural(tally.requests.failed + tally.releases.failed, "error"),
                      "\n");
}

std::string ToText(const LoadReport& report) {
  std::string text = Heading(report);
  AddOutcomeRows(text, report);
  AddSpeedRows(text, report.tally);
  if (report.daemon) AddNetworkRows(text, *report.daemon);
  if (report.released_at_end) AddRow(text, "Then released", WithCommas(*report.released_at_end));
  if (report.tally.example) {
    absl::StrAppend(&text, "\nOne of the lightpaths, ", Describe(*report.tally.example));
  }
  return text;
}

std::string ToJson(const LoadReport& report) {
  const Tally& tally = report.tally;
  const bool ping = report.options.ping;
  const std::optional<CircuitKind> kind = report.traffic.kind();
  const Json circuit = KindJson(kind);
  const bool has_mode = kind && !ping && report.options.network->signal();
  const auto total = [&report](int32_t (v1::Totals::*field)() const) {
    return report.daemon ? Json((report.daemon->totals().*field)()) : Json();
  };
  const Json json = {
      {"target", report.target},
      {"network", report.daemon ? Json(report.daemon->network().name()) : Json()},
      {"traffic", ping ? "ping" : PatternName(report.traffic.pattern)},
      {"seed", ping ? Json() : Json(report.traffic.seed)},
      {"erlangs", OrNull(report.traffic.erlangs)},
      {"bidirectional", circuit["bidirectional"]},
      {"symmetric", circuit["symmetric"]},
      {"protection", circuit["protection"]},
      {"mode", has_mode ? Json(report.options.network->signal()->mode(kind->mode).name) : Json()},
      {"rate", OrNull(report.rate)},
      {"concurrency", report.options.concurrency},
      {"batch", report.options.batch},
      {"interrupted", report.interrupted},
      {"seconds", tally.seconds},
      {"requests", tally.sent()},
      {"placed", tally.placed},
      {"placed_lightpaths", tally.placed_lightpaths},
      {"blocked", tally.blocked},
      {"blocked_by_reason", BlockedByReason(tally)},
      {"blocking", OrNull(Blocking(tally))},
      {"errors", tally.requests.failed},
      {"errors_by_code", tally.requests.failed_by_code},
      {"releases", tally.releases.answered()},
      {"release_errors", tally.releases.failed},
      {"release_errors_by_code", tally.releases.failed_by_code},
      {"retries", Sum(tally.retries_by_code)},
      {"retries_by_code", tally.retries_by_code},
      {"mean_hops", OrNull(Ratio(tally.hops, tally.placed_lightpaths))},
      {"mean_conversions", OrNull(Ratio(tally.conversions, tally.placed_lightpaths))},
      {"lightpaths", total(&v1::Totals::lightpaths)},
      {"waveband_paths", total(&v1::Totals::waveband_paths)},
      {"oeo_ports", total(&v1::Totals::oeo_ports)},
      {"ooo_ports", total(&v1::Totals::ooo_ports)},
      {"released_at_end", OrNull(report.released_at_end)},
      {"requests_per_second", PerSecond(tally.requests.answered(), tally)},
      {"operations_per_second", PerSecond(Operations(tally), tally)},
      {"latency", LatencyJson(tally.requests.latency)},
      {"release_latency", LatencyJson(tally.releases.latency)},
  };
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace bandway
