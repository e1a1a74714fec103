// A study in sentences and tables, which the terminal and the page share. All is plain text.
#pragma once

#include <string>
#include <vector>

#include "client/bandway/simulate/study.h"
#include "client/bandway/simulate/table.h"

namespace bandway::simulation {

// Such as "1 run" or "1,024 requests".
std::string Counted(int64_t count, absl::string_view noun);
// Such as "no_waveband".
std::string ReasonName(BlockReason reason);
// Such as "1,024 requests" or "600 erlangs".
std::string LoadLabel(const Load& load);
// Such as "8", "unlimited" or "by node".
std::string ConvertersLabel(const Network& network);
// Enough decimals to show two digits of the lowest of these figures of blocking, but three or more.
int BlockingDecimals(const std::vector<Result>& results);

// The network, the traffic, the circuits unless they are plain, and the runs, a sentence each.
// The reach and the signal limits, in a sentence or two. `kind` is that of all requests, if any.
std::string DescribeLimits(const Network& network, const std::optional<CircuitKind>& kind);
// A cost of ports as a share of each baseline's, with what they are. Empty if neither is known.
std::string DescribeCosts(const std::optional<double>& against_roadm,
                          const std::optional<double>& against_minhop);
std::string CostVerdict(const Advice& advice, const Settings& settings);
std::vector<std::string> DescribeSetup(const Study& study);
// Every result, and each load's baseline.
Table ResultsTable(const Study& study);
Table BlockReasonsTable(const Study& study);

Table BandSizeTable(const Advice& advice);
Table ConverterTrialTable(const Advice& advice);
// The nodes that need converters.
Table NodeTable(const Advice& advice);
// One row for each load.
Table AdviceTable(const Study& study);
std::string BandSizeVerdict(const Advice& advice);
std::string ConverterVerdict(const Advice& advice);
// What a planner should know before building on the advice.
std::vector<std::string> Caveats(const Study& study);

// What the terminal shows.
std::string ToText(const Study& study);
// `text` in lines of at most 100 bytes, where its words allow.
std::string Wrap(absl::string_view text);

}  // namespace bandway::simulation
