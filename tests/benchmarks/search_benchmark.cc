// Times the searches beside their baselines, from empty to saturated and for G from 1 to 16. It
// fails if an answer differs from Dijkstra's, or if the whole set of networks misses a required
// figure. docs/performance.md has the method.
//
//   search_benchmark [NETWORK [BAND_SIZE [WAVELENGTHS]]]
//
// Without arguments it takes europe85, america139, a grid, and two networks from $BANDWAY_CORPUS.
#include <cmath>
#include <filesystem>
#include <iostream>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "core/readers/load_network.h"
#include "tests/benchmarks/contest.h"

namespace bandway::test {
namespace {

constexpr int kGridSide = 40;

struct Subject {
  std::string name;
  std::string source;  // Empty for the grid.
  std::vector<int> band_sizes = {1, 2, 4, 8, 16};
  std::optional<int> wavelengths;
};

struct Row {
  std::string network;
  std::string band_size;
  std::string stage;
  ContestResult result;
};

// The time of one search over that of another.
struct Ratio {
  const char* name;
  double Times::* over;
  double Times::* under;
  std::optional<double> least;
};

constexpr std::array kRatios = {
    Ratio{"Dijkstra/wrwa", &Times::dijkstra, &Times::wrwa, 30},
    Ratio{"equations/wrwa", &Times::equations, &Times::wrwa, 500},
    Ratio{"wrwa/floor", &Times::wrwa, &Times::floor},
    Ratio{"Dijkstra/balanced", &Times::dijkstra, &Times::balanced, 5},
    Ratio{"Dijkstra/shortest", &Times::dijkstra_shortest, &Times::shortest, 5},
    Ratio{"Dijkstra/limits", &Times::dijkstra, &Times::limits, 3},
};

std::vector<Subject> StandardSubjects() {
  std::vector<Subject> subjects = {
      {"europe85", "europe85"},
      {.name = "america139", .source = "america139", .wavelengths = 160},
      {"grid"}};
  if (!Corpus()) {
    std::cout << "BANDWAY_CORPUS is not set, so Kdl and the world network are left out.\n";
    return subjects;
  }
  const std::filesystem::path folder = *Corpus();
  subjects.push_back({"Kdl", folder / "zoo/Kdl.gml"});
  subjects.push_back({"world", folder / "node-link/topohub_backbone_world.json"});
  return subjects;
}

std::optional<std::vector<Subject>> ChooseSubjects(std::span<char*> arguments) {
  if (arguments.empty()) return StandardSubjects();
  Subject subject = {std::filesystem::path(arguments[0]).stem(), arguments[0]};
  if (arguments.size() > 1) {
    subject.band_sizes.resize(1);
    if (!absl::SimpleAtoi(arguments[1], subject.band_sizes.data())) return std::nullopt;
  }
  if (arguments.size() > 2 && !absl::SimpleAtoi(arguments[2], &subject.wavelengths.emplace())) {
    return std::nullopt;
  }
  return arguments.size() > 3 ? std::nullopt : std::optional(std::vector{subject});
}

absl::StatusOr<std::shared_ptr<const Network>> Load(const Subject& subject, int band_size) {
  if (subject.source.empty()) return Network::Create(GridSpec(kGridSide, band_size));
  BANDWAY_ASSIGN_OR_RETURN(
      const LoadedNetwork loaded,
      LoadNetwork(subject.source, {.wavelengths = subject.wavelengths, .band_size = band_size}));
  if (loaded.network->node_count() < 2 || loaded.network->reach() ||
      Spectrum(*loaded.network).has_unavailable_wavelengths()) {
    return absl::InvalidArgumentError(
        "the baselines need two nodes or more, no reach and no unavailable wavelengths");
  }
  return loaded.network;
}

// For each round, the geometric mean of `figure` over those of `rows` that have it.
template <typename Figure>
std::vector<double> Means(std::span<const Row> rows, Figure figure) {
  std::vector<double> means(ContestResult::kRounds);
  for (size_t round = 0; round < means.size(); ++round) {
    int count = 0;
    for (const Row& row : rows) {
      const double value = figure(row.result.rounds[round]);
      if (std::isnan(value)) continue;
      means[round] += std::log(value);
      ++count;
    }
    means[round] = count == 0 ? 0 : std::exp(means[round] / count);
  }
  return means;
}

std::vector<double> Means(std::span<const Row> rows, const Ratio& ratio) {
  return Means(rows, [&](const Times& times) { return times.*ratio.over / times.*ratio.under; });
}

int Total(std::span<const Row> rows, int ContestResult::* count) {
  int total = 0;
  for (const Row& row : rows) total += row.result.*count;
  return total;
}

void PrintHeading(const char* first) {
  std::cout << absl::StrFormat("\n%-28s %7s %-24s", first, "blocked", "wrwa, us");
  for (const Ratio& ratio : kRatios) std::cout << absl::StrFormat(" %-25s", ratio.name);
  std::cout << '\n';
}

void PrintLine(const std::string& name, std::span<const Row> rows) {
  double blocked = 0;
  for (const Row& row : rows) blocked += 100.0 * row.result.blocked / row.result.compared;
  std::cout << absl::StrFormat(
      "%-28s %6.0f%% %-24s", name, blocked / static_cast<double>(rows.size()),
      WithSpread(Means(rows, [](const Times& times) { return times.wrwa; })));
  for (const Ratio& ratio : kRatios) {
    std::cout << absl::StrFormat(" %-25s", WithSpread(Means(rows, ratio)));
  }
  std::cout << '\n' << std::flush;
}

// One line for each value that `key` takes.
void PrintGroups(const std::vector<Row>& rows, std::string Row::* key) {
  for (auto row = rows.begin(); row != rows.end(); ++row) {
    if (std::ranges::find(rows, *row.*key, key) != row) continue;
    std::vector<Row> group = rows;
    std::erase_if(group, [&](const Row& other) { return other.*key != *row.*key; });
    PrintLine(*row.*key, group);
  }
}

// Returns whether all is as required. Only the whole set of networks is held to figures.
bool PrintSummary(const std::vector<Row>& rows, bool is_whole_set) {
  PrintHeading("Geometric means");
  for (const auto key : {&Row::network, &Row::band_size, &Row::stage}) PrintGroups(rows, key);
  std::cout << absl::StrFormat("\nOver all %d states\n", rows.size());
  bool is_met = Total(rows, &ContestResult::differing) == 0;
  for (const Ratio& ratio : kRatios) {
    is_met &= Report(ratio.name, Means(rows, ratio), {is_whole_set ? ratio.least : std::nullopt});
  }
  std::cout << absl::StrFormat("%d of %d answers differ from Dijkstra's. %d searches gave up.\n",
                               Total(rows, &ContestResult::differing),
                               Total(rows, &ContestResult::compared),
                               Total(rows, &ContestResult::gave_up));
  return is_met;
}

absl::Status Measure(const Subject& subject, std::vector<Row>& rows) {
  for (const int band_size : subject.band_sizes) {
    BANDWAY_ASSIGN_OR_RETURN(const auto network, Load(subject, band_size));
    const Filling filling(network);
    Search search = WarmSearch(network);
    for (size_t stage = 0; stage < Filling::kStages.size(); ++stage) {
      const State state = filling.At(stage);
      const Row& row =
          rows.emplace_back(Row{subject.name, absl::StrCat("G = ", band_size),
                                Filling::kStages[stage], Contest(state, search).Run()});
      PrintLine(absl::StrCat(row.network, ", ", row.band_size, ", ", row.stage), {&row, 1});
    }
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace bandway::test

int main(int argc, char** argv) {
  using namespace bandway::test;  // NOLINT(google-build-using-namespace)
  const auto subjects = ChooseSubjects({argv + 1, argv + argc});
  if (!subjects) {
    std::cerr << "usage: search_benchmark [NETWORK [BAND_SIZE [WAVELENGTHS]]]\n"
                 "example: search_benchmark america139 8 160\n";
    return 2;
  }
  std::cout << "Processor time for one search, and ratios of times: the median of "
            << ContestResult::kRounds << " rounds (lowest to highest)\n";
  PrintHeading("State");
  std::vector<Row> rows;
  for (const Subject& subject : *subjects) {
    if (const absl::Status status = Measure(subject, rows); !status.ok()) {
      std::cerr << "search_benchmark: " << status.message() << '\n';
      return 1;
    }
  }
  return PrintSummary(rows, argc == 1 && Corpus()) ? 0 : 1;
}
