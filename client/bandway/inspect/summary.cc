#include "client/bandway/inspect/summary.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/bandway/progress.h"
#include "core/readers/report.h"

namespace bandway {
namespace {

using Json = nlohmann::ordered_json;

// The count, the sum and the extremes of some numbers.
struct Spread {
  void Add(int64_t number) {
    least = count == 0 ? number : std::min(least, number);
    most = count == 0 ? number : std::max(most, number);
    sum += number;
    ++count;
  }

  size_t count = 0;
  int64_t sum = 0;
  int64_t least = 0;
  int64_t most = 0;
};

struct Figures {
  size_t nodes_with_coordinates = 0;
  size_t parallel_links = 0;  // Those after the first between their two nodes.
  size_t links_with_unavailable_wavelengths = 0;
  size_t srlgs = 0;
  Spread degrees;
  Spread converters;  // Where they are limited.
  Spread metres;      // Where they are known.
};

Figures Measure(const Network& network) {
  Figures figures;
  for (const NodeId id : network.nodes()) {
    const NodeSpec& node = network.node(id);
    figures.nodes_with_coordinates += node.latitude.has_value();
    figures.degrees.Add(std::ssize(network.hops_from(id)));
    if (node.converters) figures.converters.Add(*node.converters);
  }
  absl::flat_hash_set<std::pair<absl::string_view, absl::string_view>> ends;
  absl::flat_hash_set<absl::string_view> srlgs;
  for (const LinkSpec& link : network.spec().links) {
    figures.parallel_links +=
        !ends.emplace(std::min(link.a, link.b), std::max(link.a, link.b)).second;
    figures.links_with_unavailable_wavelengths += !link.unavailable_wavelengths.empty();
    srlgs.insert(link.srlgs.begin(), link.srlgs.end());
    if (link.length_km) figures.metres.Add(ToMetres(*link.length_km));
  }
  figures.srlgs = srlgs.size();
  return figures;
}

std::vector<std::string> Joined(std::vector<std::string> first,
                                const std::vector<std::string>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<std::string> Assumptions(const LoadedNetwork& loaded,
                                     const std::optional<LoadedDemands>& demands) {
  return demands ? Joined(loaded.assumptions, demands->assumptions) : loaded.assumptions;
}

// "2 to 5", or "2" where that is all.
std::string Range(const std::string& least, const std::string& most) {
  return least == most ? least : absl::StrCat(least, " to ", most);
}

std::string Range(const Spread& spread) {
  return Range(WithCommas(spread.least), WithCommas(spread.most));
}

// Such as "all", "none" or "12".
std::string Share(size_t part, size_t whole) {
  if (part == 0) return "none";
  return part == whole ? "all" : WithCommas(part);
}

std::string Kilometres(Metres length) {
  constexpr Metres kShort = 10'000;
  return length < kShort ? absl::StrCat(ToKm(length)) : WithCommas(std::llround(ToKm(length)));
}

std::string LengthsText(const Spread& metres, size_t links) {
  if (metres.count == 0) return "unknown";
  return absl::StrCat(
      Range(Kilometres(metres.least), Kilometres(metres.most)), " km, ", Kilometres(metres.sum),
      " km in all",
      metres.count == links ? "" : "; unknown for " + Counted(links - metres.count, "link"));
}

std::string ConvertersText(const Spread& converters, size_t nodes) {
  if (converters.count == 0) return "unlimited";
  if (converters.count == nodes) return Range(converters) + " at each node";
  return absl::StrCat(Range(converters), " at ", Counted(converters.count, "node"),
                      ", and unlimited elsewhere");
}

std::string SpectrumText(const Network& network) {
  return absl::StrFormat("%s in bands of %d, %.8g to %.8g THz",
                         Counted(network.wavelengths(), "wavelength"), network.band_size(),
                         network.frequency_ghz(0) / 1000,
                         network.frequency_ghz(network.wavelengths() - 1) / 1000);
}

std::string SignalText(const NetworkSpec& spec) {
  std::vector<double> gsnrs;
  for (const LinkSpec& link : spec.links) {
    gsnrs.insert(gsnrs.end(), {*link.gsnr_ab_db, *link.gsnr_ba_db});
  }
  std::string text = absl::StrCat(spec.signal->symbol_rate_gbaud, " GBd, with a margin of ",
                                  spec.signal->margin_db, " dB");
  if (gsnrs.empty()) return text;
  const auto [worst, best] = std::ranges::minmax(gsnrs);
  return absl::StrCat(text, "; links have a GSNR of ",
                      Range(absl::StrFormat("%.1f", worst), absl::StrFormat("%.1f", best)), " dB");
}

}  // namespace

std::string SummaryText(const LoadedNetwork& loaded, const std::optional<LoadedDemands>& demands) {
  const Network& network = *loaded.network;
  const NetworkSpec& spec = network.spec();
  const Figures figures = Measure(network);
  const size_t nodes = network.node_count();
  const size_t links = network.link_count();

  std::string text =
      absl::StrCat(spec.name.empty() ? "A network" : spec.name, " (", loaded.format, ")\n\n");
  const auto row = [&text](absl::string_view name, const auto&... parts) {
    absl::StrAppendFormat(&text, "  %-15s%s\n", name, absl::StrCat(parts...));
  };
  row("Nodes", WithCommas(nodes), ", ", Share(figures.nodes_with_coordinates, nodes),
      " with coordinates");
  row("Links", WithCommas(links), ", ", Share(figures.parallel_links, links),
      " parallel to an earlier one");
  row("Components", WithCommas(network.component_count()));
  row("Degree", Range(figures.degrees), absl::StrFormat(", %.2f on average", 2.0 * links / nodes));
  row("Lengths", LengthsText(figures.metres, links));
  row("Spectrum", SpectrumText(network));
  if (const size_t count = figures.links_with_unavailable_wavelengths; count > 0) {
    row("Unavailable", "some wavelengths on ", Counted(count, "link"));
  }
  row("Converters", ConvertersText(figures.converters, nodes));
  if (spec.mid_band_drop) row("Mid-band drop", "allowed");
  if (spec.reach_km) row("Reach", Kilometres(ToMetres(*spec.reach_km)), " km");
  if (spec.signal) {
    row("Signal", SignalText(spec));
    for (const ModeSpec& mode : spec.signal->modes) {
      const bool is_default = &mode == &spec.signal->modes.front();
      row(is_default ? "Modes" : "", mode.name, ": ", mode.rate_gbps, " Gb/s, needs ",
          *mode.required_gsnr_db, " dB", is_default ? " (the default)" : "");
    }
  }
  if (figures.srlgs > 0) row("Risk groups", WithCommas(figures.srlgs));
  if (demands) {
    row("Demands", WithCommas(demands->records), " (", demands->format, "), which come to ",
        demands->circuits() < demands->lightpaths()
            ? Counted(demands->circuits(), "circuit") + " of "
            : "",
        Counted(demands->lightpaths(), "lightpath"));
  } else if (loaded.demand_records > 0) {
    row("Demands", WithCommas(loaded.demand_records),
        "; to use them, give this file after --demands too");
  }

  const std::vector<std::string> assumptions = Assumptions(loaded, demands);
  if (!assumptions.empty()) text += "\nAssumed:\n";
  for (const std::string& assumption : assumptions)
    absl::StrAppend(&text, "  - ", assumption, "\n");
  return text;
}

std::string SummaryJson(const LoadedNetwork& loaded, const std::optional<LoadedDemands>& demands) {
  const Network& network = *loaded.network;
  const NetworkSpec& spec = network.spec();
  const Figures figures = Measure(network);
  const auto km = [&](Metres length) {
    return figures.metres.count > 0 ? Json(ToKm(length)) : Json();
  };
  Json modes = Json::array();
  for (const ModeSpec& mode : spec.signal.value_or(SignalSpec()).modes) modes.push_back(mode.name);
  const Json json = {
      {"name", spec.name},
      {"format", loaded.format},
      {"nodes", network.node_count()},
      {"links", network.link_count()},
      {"components", network.component_count()},
      {"parallel_links", figures.parallel_links},
      {"min_degree", figures.degrees.least},
      {"max_degree", figures.degrees.most},
      {"nodes_with_coordinates", figures.nodes_with_coordinates},
      {"nodes_with_limited_converters", figures.converters.count},
      {"links_with_length", figures.metres.count},
      {"links_with_unavailable_wavelengths", figures.links_with_unavailable_wavelengths},
      {"min_length_km", km(figures.metres.least)},
      {"max_length_km", km(figures.metres.most)},
      {"total_length_km", km(figures.metres.sum)},
      {"srlgs", figures.srlgs},
      {"wavelengths", spec.wavelengths},
      {"band_size", spec.band_size},
      {"mid_band_drop", spec.mid_band_drop},
      {"reach_km", spec.reach_km ? Json(*spec.reach_km) : Json()},
      {"modes", modes},
      {"demands", demands ? demands->records : loaded.demand_records},
      {"demands_format", demands ? Json(demands->format) : Json()},
      {"demanded_circuits", demands ? Json(demands->circuits()) : Json()},
      {"demanded_lightpaths", demands ? Json(demands->lightpaths()) : Json()},
      {"warnings", demands ? Joined(loaded.warnings, demands->warnings) : loaded.warnings},
      {"assumptions", Assumptions(loaded, demands)},
  };
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace bandway
