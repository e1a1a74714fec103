#include "client/bandway/simulate/options.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <type_traits>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/threads.h"
#include "core/flags/values.h"
#include "core/text/unicode.h"

namespace bandway::simulation {
namespace {

constexpr int kMaxRuns = 100'000;
constexpr double kMaxTidyMoves = 100;
constexpr int kRunsForPaperTables = 10;

// A reader of one number from `lowest` to `highest`, or else of the word that `also` names.
template <typename T>
auto Number(T lowest, T highest, const char* also = "") {
  return [=](absl::string_view text) -> absl::StatusOr<T> {
    constexpr bool kWhole = std::is_integral_v<T>;
    T value = 0;
    bool valid = false;
    if constexpr (kWhole) {
      valid = absl::SimpleAtoi(text, &value);
    } else {
      valid = absl::SimpleAtod(text, &value);
    }
    if (text.size() > 1 && text[0] == '0' && absl::ascii_isdigit(text[1])) {
      return absl::InvalidArgumentError(absl::StrCat(
          Quote(text), " starts with a zero; a comma parts values, so write 1000 and not 1,000"));
    }
    if (valid && value >= lowest && value <= highest) return value;
    return absl::InvalidArgumentError(absl::StrCat(Quote(text), " is not a ",
                                                   kWhole ? "whole " : "", "number from ", lowest,
                                                   " to ", highest, also));
  };
}

absl::StatusOr<Pattern> ParsePattern(absl::string_view name) {
  for (const Pattern pattern : {Pattern::kUniform, Pattern::kZipf}) {
    if (name == PatternName(pattern)) return pattern;
  }
  return absl::InvalidArgumentError(absl::StrCat(Quote(name), " is not one of zipf, uniform"));
}

absl::StatusOr<int> ParseConverters(absl::string_view text) {
  if (text == "unlimited") return kUnlimited;
  return Number(0, kMaxConverters, ", or \"unlimited\"")(text);
}

absl::StatusOr<std::string> ParseFileName(absl::string_view text) {
  const std::string problem = OutputFile()(std::string(text));
  if (!problem.empty()) return absl::InvalidArgumentError(problem);
  return std::string(text);
}

// A reader of values parted by commas, each of which `parse` reads.
template <typename Parse, typename T = std::invoke_result_t<Parse, absl::string_view>::value_type>
auto ListOf(Parse parse) {
  return [parse](absl::string_view text) -> absl::StatusOr<std::vector<T>> {
    std::vector<T> values;
    for (const absl::string_view item : absl::StrSplit(text, ',')) {
      BANDWAY_ASSIGN_OR_RETURN(const T value, parse(absl::StripAsciiWhitespace(item)));
      values.push_back(value);
    }
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
  };
}

// Declares the flags of one heading of the help.
struct FlagGroup {
  template <typename Target, typename Parse>
  void Value(const char* flag, const char* type, Target& target, Parse parse, const char* help) {
    const auto store = [&target, parse](const std::string& text) {
      auto value = parse(text);
      if (!value.ok()) return std::string(value.status().message());
      target = *std::move(value);
      return std::string();
    };
    command.add_option(flag)->description(help)->check(store)->type_name(type)->group(heading);
  }
  void Switch(const char* flag, bool& target, const char* help) {
    command.add_flag(flag, target, help)->group(heading);
  }
  // Moves here the flags that were declared under no heading.
  void Adopt() {
    const std::string none = command.get_help_ptr()->get_group();
    for (CLI::Option* option : command.get_options()) {
      if (option != command.get_help_ptr() && option->get_group() == none) option->group(heading);
    }
  }

  CLI::App& command;
  const char* heading;
};

void AddNetworkFlags(FlagGroup flags, Options& options) {
  options.network.AddFlags(flags.command);
  flags.Adopt();
  flags.command
      .add_option("--snapshot", options.start_file,
                  "Start each run from this snapshot, whose circuits stay")
      ->type_name("FILE")
      ->check(NotEmpty())
      ->excludes("--network")
      ->group(flags.heading);
  // These two take lists here.
  flags.command.remove_option(flags.command.get_option("--band-size"));
  flags.command.remove_option(flags.command.get_option("--converters"));
  const auto parse_band_sizes = [&options](absl::string_view text) {
    options.every_band_size = text == "all";
    return options.every_band_size ? std::vector<int>()
                                   : ListOf(Number(1, kMaxWavelengths, ", or \"all\""))(text);
  };
  flags.Value(
      "--band-size", "G,...", options.band_sizes, parse_band_sizes,
      "Wavelengths in each band, or \"all\" that divide K (default: the network's, else 4)");
  flags.Value(
      "--converters", "N,...", options.converters, ListOf(ParseConverters),
      "Converters at every node, or \"unlimited\" (default: the network's, else unlimited)");
  flags.Value("--policy", "NAME,...", options.policies, ListOf(ParsePolicy),
              "wrwa, balanced, shortest, or the baseline minhop, which has no bands or converter "
              "limits (default: wrwa)");
  flags.Value("--tidy-moves", "M,...", options.tidy_moves, ListOf(Number(0.0, kMaxTidyMoves)),
              "Tidy as traffic comes and goes, with at most so many hitless moves for each "
              "request on average, such as 0.5 (default: none)");
}

void AddTrafficFlags(FlagGroup flags, Options& options) {
  flags.Value("--traffic", "zipf|uniform", options.pattern, ParsePattern,
              "How sources and destinations are drawn");
  options.demands.AddFlags(flags.command);
  AddCircuitFlags(flags.command, options.circuit);
  flags.Adopt();
  flags.Value("--requests", "N,...", options.requests, ListOf(Number<int64_t>(1, kMaxRequests)),
              "Requests in each run, those of the warm-up included");
  flags.Value("--erlangs", "E,...", options.erlangs, ListOf(Number(kMinErlangs, kMaxErlangs)),
              "Let circuits come and go, so many on average if none were blocked");
  flags.Value(
      "--warm-up", "N", options.warm_up, Number<int64_t>(0, kMaxRequests),
      "First requests not counted (default: 10 times --erlangs, at most half of --requests)");
}

void AddRunFlags(FlagGroup flags, Options& options) {
  Settings& settings = options.settings;
  settings.threads = DefaultThreads();
  flags.Value("--runs", "R", settings.runs, Number(1, kMaxRuns),
              "Independent runs to average, with 95% confidence intervals (default: 1, or 10 for "
              "--paper-tables)");
  flags.Value("--seed", "S", options.seed, Number<uint64_t>(0, ~uint64_t{0}),
              "Fixes every result, on any machine and with any --threads (default: 1)");
  flags.Value("--threads", "T", settings.threads, Number(1, kMaxThreads),
              "Runs to make at once (default: one for each processor)");
  flags.Value("--port-cost-ratio", "C", settings.port_cost_ratio, Number(0.0, 1000.0),
              "The cost of an optical port, where an OEO port costs 1 (default: 0.2)");
}

void AddQuestionFlags(FlagGroup flags, Options& options) {
  flags.Switch("--advise", options.advise,
               "Find the band size that suits the load, and the converters that each node needs");
  flags.Value(
      "--blocking-margin", "B", options.blocking_margin, Number(0.0, 1.0),
      "Blocking that the advice may add to the lowest there is, to save ports (default: 0.01)");
  flags.Switch("--block-reasons", options.settings.run_options.explain_blocks,
               "Count the blocked requests by reason, which takes longer");
  flags.Switch("--paper-tables", options.paper_tables,
               "Reproduce Tables I to IV of the WRWA paper, beside the published values");
}

void AddOutputFlags(FlagGroup flags, Options& options) {
  flags.Switch("--json", options.json, "Print JSON instead of tables");
  flags.Switch("--csv", options.csv, "Print CSV instead of tables");
  flags.Value(
      "--report", "FILE.html", options.report_file, ParseFileName,
      "Also write one self-contained page, with charts, and the advice or what tidying buys");
  flags.Value("-o,--output", "FILE.json", options.snapshot_file, ParseFileName,
              "Also write the state in which the first run ends, as a snapshot");
  flags.Value("--advised-network", "FILE.json", options.advised_network_file, ParseFileName,
              "Also write the network with the advised band size and converters");
}

void RefuseIf(bool condition, const std::string& message) {
  if (condition) throw CLI::ValidationError(message);
}

void CheckPaperTables(const CLI::App& command) {
  constexpr std::array kAllowed = {"--paper-tables", "--runs", "--seed",  "--threads",
                                   "--json",         "--csv",  "--report"};
  for (const CLI::Option* option : command.parse_order()) {
    RefuseIf(std::ranges::find(kAllowed, option->get_name()) == kAllowed.end(),
             "--paper-tables repeats the paper's own setup; leave out " + option->get_name());
  }
}

void CheckTraffic(const CLI::App& command, const Options& options) {
  const bool demands = options.demands.given();
  const bool churn = !options.erlangs.empty();
  RefuseIf(command.count("--network") + command.count("--snapshot") == 0,
           "name a --network, such as europe85, or a --snapshot, or ask for --paper-tables");
  RefuseIf(demands == (command.count("--traffic") > 0),
           demands ? "give either --traffic or --demands, not both"
                   : "give --traffic zipf, --traffic uniform or --demands FILE");
  RefuseIf(options.requests.empty() && (churn || !demands),
           absl::StrCat(demands ? "--erlangs" : "--traffic", " needs --requests N"));
  RefuseIf(demands && !churn && !options.requests.empty(),
           "--demands makes each of its requests once; leave out --requests, or add --erlangs to "
           "draw from them at random");
  RefuseIf(churn && options.requests.size() > 1,
           "with --erlangs, --requests is only the length of a run; give one, and sweep --erlangs");
  RefuseIf(options.warm_up && !churn, "--warm-up needs --erlangs: a fill counts every request");
  RefuseIf(options.warm_up && *options.warm_up >= options.requests.front(),
           "--warm-up leaves nothing to count; --requests includes it, so must be larger");
}

void CheckQuestions(const CLI::App& command, const Options& options) {
  const bool loads = options.requests.size() > 1 || options.erlangs.size() > 1;
  const bool networks =
      options.every_band_size || options.band_sizes.size() > 1 || options.converters.size() > 1;
  const bool only_minhop = options.policies == std::vector{Policy::kMinHop};
  const bool one_banded_policy = options.policies.size() == 1 && !only_minhop;
  RefuseIf(only_minhop && networks,
           "minhop has no bands or converter limits to sweep; leave out --policy, and it is shown "
           "beside wrwa");
  RefuseIf(!options.start_file.empty() && (options.advise || command.count("--band-size") > 0),
           "what is lit in a --snapshot fixes its band size; leave out --band-size and --advise");
  RefuseIf(options.advise && !one_banded_policy, "--advise needs one policy, and not minhop");
  RefuseIf(options.advise && !options.converters.empty(),
           "--advise works out the converters; leave out --converters");
  RefuseIf(options.advise && options.settings.run_options.explain_blocks,
           "--block-reasons is for one setup or a sweep; write the advice with --advised-network, "
           "and simulate that");
  RefuseIf(command.count("--blocking-margin") > 0 && (only_minhop || !options.wants_advice()),
           "--blocking-margin needs --advise or --report, and a policy that uses bands");
  RefuseIf(!options.advised_network_file.empty() && (!options.advise || loads),
           "--advised-network needs --advise and a single load");
  RefuseIf(!options.snapshot_file.empty() &&
               (loads || networks || options.advise || options.tidy_moves.size() > 1),
           "--output writes one state, so it cannot go with a sweep or --advise");
  RefuseIf(!options.snapshot_file.empty() && !one_banded_policy,
           "--output needs one policy, and not minhop, which sets up no waveband paths");
}

void CheckTidying(const CLI::App& command, const Options& options) {
  if (!options.tidies()) return;
  RefuseIf(options.policies == std::vector{Policy::kMinHop},
           "--tidy-moves needs a policy that uses bands: minhop has nothing to tidy");
  RefuseIf(options.advise || command.count("--blocking-margin") > 0,
           "there is no advice for a network that is tidied; leave out --advise and "
           "--blocking-margin, and sweep --band-size or --converters with --tidy-moves");
}

}  // namespace

void AddFlags(CLI::App& command, Options& options) {
  AddNetworkFlags({command, "Network and policy"}, options);
  AddTrafficFlags({command, "Traffic"}, options);
  AddRunFlags({command, "Runs"}, options);
  AddQuestionFlags({command, "Questions"}, options);
  AddOutputFlags({command, "Output"}, options);
  command.callback([&command, &options] {
    RefuseIf(options.json && options.csv, "give either --json or --csv, not both");
    options.settings.keep_final_state = !options.snapshot_file.empty();
    if (options.paper_tables) {
      CheckPaperTables(command);
      if (command.count("--runs") == 0) options.settings.runs = kRunsForPaperTables;
      return;
    }
    CheckTraffic(command, options);
    CheckTidying(command, options);
    CheckQuestions(command, options);
  });
}

}  // namespace bandway::simulation
