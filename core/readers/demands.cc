#include "core/readers/demands.h"

#include <utility>

#include "absl/strings/str_split.h"
#include "core/base/file.h"
#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/readers/syntax/decode.h"
#include "core/readers/syntax/words.h"

namespace bandway {

int64_t LoadedDemands::lightpaths() const {
  int64_t total = 0;
  for (const Demand& demand : demands) total += demand.count;
  return total;
}

absl::StatusOr<LoadedDemands> ParseDemands(std::string bytes, const std::string& file,
                                           const Network& network, const DemandOptions& options) {
  Report report(file);
  if (options.wavelength_capacity || options.total_lightpaths) {
    return report.Error(0, "the file holds counts, not volumes");
  }
  BANDWAY_ASSIGN_OR_RETURN(const std::string text, DecodeText(std::move(bytes), report));
  LoadedDemands loaded = {.format = "list"};
  int line = 0;
  for (const absl::string_view row : absl::StrSplit(text, '\n')) {
    ++line;
    if (row.empty() || row == "source,destination" || row == "source,destination,count") continue;
    const std::vector<absl::string_view> cells = absl::StrSplit(row, ',');
    const int count = cells.size() == 3 ? ParseInteger(cells[2]).value_or(0) : cells.size() == 2;
    if (count < 1 || cells[0] == cells[1]) {
      return report.Error(line, "expected two different nodes and a count");
    }
    const absl::StatusOr<NodeId> source = network.FindNode(cells[0]);
    if (!source.ok()) return report.Error(line, source.status().message());
    const absl::StatusOr<NodeId> destination = network.FindNode(cells[1]);
    if (!destination.ok()) return report.Error(line, destination.status().message());
    loaded.demands.push_back({*source, *destination, count});
  }
  loaded.records = loaded.demands.size();
  loaded.warnings = report.warnings();
  return loaded;
}

absl::StatusOr<LoadedDemands> LoadDemands(const std::string& path, const Network& network,
                                          const DemandOptions& options) {
  BANDWAY_ASSIGN_OR_RETURN(std::string bytes, ReadFile(path, kMaxFileBytes));
  return ParseDemands(std::move(bytes), path, network, options);
}

}  // namespace bandway
