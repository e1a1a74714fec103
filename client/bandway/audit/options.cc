#include "client/bandway/audit/options.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <limits>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/bandway/audit/words.h"
#include "core/base/threads.h"
#include "core/flags/values.h"

namespace bandway::audit {
namespace {

// The headings of the help. A part's flags are refused without it.
constexpr std::array kPartGroups = {"Cuts", "Circuits", "Growth"};
const char* GroupOf(Part part) { return kPartGroups[static_cast<size_t>(part)]; }

// Throws, as CLI11 does, unless `word` is among `words`.
size_t PositionOf(const char* flag, std::string word, std::span<const char* const> words) {
  const std::string problem = OneOf({words.begin(), words.end()})(word);
  if (!problem.empty()) throw CLI::ValidationError(flag, problem);
  return std::ranges::find(words, word) - words.begin();
}

// A flag that takes some of `words`, with commas between them.
template <typename Enum>
CLI::Option* AddList(CLI::App& command, const char* flag, std::span<const char* const> words,
                     std::set<Enum>& chosen, const char* help) {
  const auto choose = [flag, words, &chosen](const std::string& list) {
    chosen.clear();
    for (const absl::string_view word : absl::StrSplit(list, ',')) {
      chosen.insert(static_cast<Enum>(PositionOf(flag, std::string(word), words)));
    }
  };
  return command.add_option_function<std::string>(flag, choose, help)
      ->type_name(absl::StrJoin(words, ","));
}

template <typename Value, typename Number>
CLI::Option* AddNumber(CLI::App& command, const char* flag, const char* type, Value& value,
                       Number low, Number high, const char* help) {
  return command.add_option(flag, value, help)->transform(Between(low, high))->type_name(type);
}

void AddSubjectFlags(CLI::App& command, Options& options) {
  CLI::Option* snapshot = command
                              .add_option("--snapshot", options.snapshot_file,
                                          "A backup or a plan, in place of a daemon")
                              ->check(NotEmpty())
                              ->type_name("FILE");
  const auto set_policy = [&options](const std::string& word) {
    options.policy = static_cast<Policy>(PositionOf("--policy", word, kPolicyWords));
  };
  command
      .add_option_function<std::string>(
          "--policy", set_policy,
          "How routes are chosen (default: the daemon's, or wrwa for a snapshot)")
      ->type_name(absl::StrJoin(kPolicyWords, "|"));
  Settings& settings = options.settings;
  AddList(command, "--only", kPartWords, settings.parts, "The parts to do (default: all)");
  settings.threads = DefaultThreads();
  AddNumber(command, "--threads", "T", settings.threads, 1, kMaxThreads,
            "The results are the same for any (default: one for each processor)");
  for (CLI::Option* option : AddConnectionFlags(command, options.connection)) {
    option->excludes(snapshot);
  }
  AddNumber(command, "--timeout", "SECONDS", options.timeout_seconds, 1e-3, 86'400.0,
            "Retry for this long while no daemon serves")
      ->capture_default_str()
      ->group("Connection")
      ->excludes(snapshot);
}

void AddPartFlags(CLI::App& command, Settings& settings) {
  command.option_defaults()->group(GroupOf(Part::kCuts));
  AddList(command, "--kinds", kCutKindWords, settings.kinds,
          "What to cut, where srlg is a risk group (default: all)");
  CLI::Option* pairs = command.add_flag("--pairs", settings.pairs, "Also cut two at once");
  AddNumber(command, "--max-pairs", "N", settings.max_pairs, 1, 1'000'000,
            "If there are more, try the likeliest")
      ->capture_default_str()
      ->needs(pairs);

  command.option_defaults()->group(GroupOf(Part::kCircuits));
  AddNumber(command, "--detour", "TIMES", settings.thresholds.detour, 1.0, 1000.0,
            "List legs that are so many times as long as they need be")
      ->capture_default_str();
  AddNumber(command, "--spare-db", "DB", settings.thresholds.spare_db, 0.0, 100.0,
            "List legs with less GSNR to spare, on a network with signal data")
      ->capture_default_str();

  command.option_defaults()->group(GroupOf(Part::kGrowth));
  AddNumber(command, "--growth", "PERCENT", settings.growth.percent, 0.01, 10'000.0,
            "How much traffic to add (default: until a tenth of it is blocked)");
  AddNumber(command, "--runs", "N", settings.growth.runs, 1, 1'000,
            "In how many random orders to add it")
      ->capture_default_str();
  AddNumber(command, "--seed", "S", settings.growth.seed, uint64_t{0},
            std::numeric_limits<uint64_t>::max(), "Chooses those orders")
      ->capture_default_str();
  AddNumber(command, "--upgrades", "N", settings.upgrades, 0, kMaxLinks,
            "Try doubling so many links, and adding converters at as many nodes")
      ->capture_default_str();
}

void AddOutputFlags(CLI::App& command, Options& options) {
  command.option_defaults()->group("Output");
  AddNumber(command, "--top", "N", options.settings.top, 1, 1'000'000,
            "The rows to show of each table; JSON and CSV have all")
      ->capture_default_str();
  CLI::Option* json = command.add_flag("--json", options.json, "Print JSON instead of tables");
  std::vector<const char*> names;
  for (const Sheet& sheet : Sheets()) names.push_back(sheet.name);
  const auto set_sheet = [&options, names](const std::string& name) {
    options.csv = &Sheets()[PositionOf("--csv", name, names)];
  };
  command
      .add_option_function<std::string>("--csv", set_sheet,
                                        "Print one table as CSV: " + absl::StrJoin(names, ", "))
      ->type_name("TABLE")
      ->excludes(json);
  command.add_option("--csv-dir", options.csv_folder, "Also write each table there, as TABLE.csv")
      ->check(NotEmpty())
      ->type_name("FOLDER");
  command
      .add_option("--report", options.report_file, "Also write one self-contained page, with maps")
      ->check(OutputFile())
      ->type_name("FILE.html");
}

void Refuse(const std::string& why) { throw CLI::ValidationError(why); }

// Returns the flag that chose the parts.
std::string ChooseParts(const CLI::App& command, Options& options) {
  Settings& settings = options.settings;
  const Sheet* sheet = options.csv;
  if (sheet == nullptr) return "--only";
  std::string csv = absl::StrCat("--csv ", sheet->name);
  if (sheet->needs_pairs && !settings.pairs) Refuse(csv + " needs --pairs");
  if (!sheet->IsAskedFor(settings)) {
    Refuse(absl::StrCat(csv, " needs ", WordFor(sheet->part), " in --only"));
  }
  if (!options.csv_folder.empty() || !options.report_file.empty()) return "--only";
  if (command.count("--only") > 0 && settings.parts.size() > 1) {
    Refuse(absl::StrCat(csv, " shows only the part ", WordFor(sheet->part), "; leave out --only"));
  }
  if (settings.pairs && !sheet->needs_pairs) Refuse(csv + " shows no pairs; leave out --pairs");
  settings.parts = {sheet->part};
  return csv;
}

void CheckCombination(const CLI::App& command, Options& options) {
  const std::string chooser = ChooseParts(command, options);
  for (const CLI::Option* option : command.parse_order()) {
    for (const Part part : {Part::kCuts, Part::kCircuits, Part::kGrowth}) {
      if (option->get_group() != GroupOf(part) || options.settings.parts.contains(part)) continue;
      Refuse(absl::StrCat(option->get_name(), " is for the part ", WordFor(part), ", which ",
                          chooser, " leaves out"));
    }
  }
  const bool shows_tables =
      !(options.json || options.csv != nullptr) || !options.report_file.empty();
  if (command.count("--top") > 0 && !shows_tables) {
    Refuse("--top shortens the tables and the page; JSON and CSV have every row");
  }
  options.has_spare_db = command.count("--spare-db") > 0;
  if (!options.snapshot_file) CheckConnectionFlags(options.connection);
}

}  // namespace

void AddFlags(CLI::App& command, Options& options) {
  AddSubjectFlags(command, options);
  AddPartFlags(command, options.settings);
  AddOutputFlags(command, options);
  command.callback([&command, &options] { CheckCombination(command, options); });
}

}  // namespace bandway::audit
