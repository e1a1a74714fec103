#include "client/bandway/audit/command.h"

#include <CLI/CLI.hpp>
#include <filesystem>
#include <memory>

#include "absl/strings/str_cat.h"
#include "client/bandway/audit/options.h"
#include "client/bandway/audit/page.h"
#include "client/bandway/audit/section.h"
#include "client/bandway/audit/words.h"
#include "client/bandway/interrupts.h"
#include "client/bandway/outputs.h"
#include "core/base/status.h"
#include "core/text/unicode.h"
#include "proto/snapshot_mapping.h"
#include "proto/terms_mapping.h"

namespace bandway {
namespace audit {
namespace {

constexpr char kFooter[] = R"(Examples:
  bandway audit --report audit.html
      The daemon on this machine: tables, and a page with maps.
  bandway audit --snapshot backup.json --policy balanced --json
  bandway audit --only cuts --kinds link,srlg --pairs
      Which two fibre cuts would hurt the most?
  bandway audit --snapshot plan.json --growth 50 --csv upgrades
      With half as much traffic again, what would be worth building?

It reads the state once, and changes nothing. Ctrl-C prints the parts that are finished.)";

struct Input {
  Origin origin;
  Snapshot snapshot;
  Policy policy = Policy::kWrwa;
};

absl::StatusOr<Input> InputOf(const v1::SnapshotResponse& message, const std::string& name) {
  absl::StatusOr<Snapshot> snapshot = FromProto(message);
  if (!snapshot.ok()) return WithContext(snapshot.status(), name);
  return Input{{name, message.epoch(), message.revision()}, *std::move(snapshot)};
}

absl::StatusOr<Input> ReadState(const Options& options) {
  if (options.snapshot_file) {
    BANDWAY_ASSIGN_OR_RETURN(const auto message, ReadSnapshotFile(*options.snapshot_file));
    return InputOf(message, *options.snapshot_file);
  }
  BANDWAY_ASSIGN_OR_RETURN(Daemons daemons, Daemons::Open(options.connection));
  BANDWAY_ASSIGN_OR_RETURN(const auto message, daemons.Snapshot({}, options.timeout_seconds));
  BANDWAY_ASSIGN_OR_RETURN(const auto status, daemons.GetStatus(options.timeout_seconds));
  BANDWAY_ASSIGN_OR_RETURN(Input input, InputOf(message, daemons.current().target()));
  if (!v1::Policy_IsValid(status.policy())) {
    return absl::FailedPreconditionError(
        "the daemon's policy is of a later release; upgrade Bandway");
  }
  input.policy = FromProto(status.policy(), Policy::kWrwa);
  input.origin.policy_from = Origin::PolicyFrom::kDaemon;
  return input;
}

absl::StatusOr<Input> ReadInput(const Options& options) {
  BANDWAY_ASSIGN_OR_RETURN(Input input, ReadState(options));
  const Network& network = *input.snapshot.network;
  if (options.has_spare_db && !network.signal()) {
    return absl::FailedPreconditionError("--spare-db: the network has no signal data");
  }
  if (!options.policy) return input;
  BANDWAY_RETURN_IF_ERROR(WithContext(CheckPolicy(network, *options.policy), "--policy"));
  if (!options.snapshot_file && options.policy != input.policy) {
    Warn(absl::StrCat("the daemon restores by the policy ", WordFor(input.policy),
                      ", so this is not what it would do"));
  }
  input.policy = *options.policy;
  input.origin.policy_from = Origin::PolicyFrom::kFlag;
  return input;
}

std::vector<std::pair<const Sheet*, std::string>> CsvFiles(const Options& options) {
  std::vector<std::pair<const Sheet*, std::string>> files;
  for (const Sheet& sheet : Sheets()) {
    if (options.csv_folder.empty() || !sheet.IsAskedFor(options.settings)) continue;
    files.emplace_back(
        &sheet, std::filesystem::path(options.csv_folder) / absl::StrCat(sheet.name, ".csv"));
  }
  return files;
}

absl::Status PrepareFiles(const Options& options) {
  std::error_code error;
  if (!options.csv_folder.empty()) std::filesystem::create_directories(options.csv_folder, error);
  if (error) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot make the folder ", Quote(options.csv_folder), ": ", error.message()));
  }
  std::vector<std::string> files = {options.report_file};
  for (const auto& [sheet, file] : CsvFiles(options)) files.push_back(file);
  return CheckOutputs({options.snapshot_file.value_or("")}, files);
}

absl::Status Run(const Options& options) {
  BANDWAY_RETURN_IF_ERROR(PrepareFiles(options));
  BANDWAY_ASSIGN_OR_RETURN(Input input, ReadInput(options));
  const Subject subject(std::move(input.snapshot), input.policy);
  CatchInterrupts();
  const Report report = Audit(subject, input.origin, options.settings);

  // Standard output comes first, so that a file that cannot be written loses no result.
  if (options.csv == nullptr) {
    Print(options.json ? ToJson(report) : ToText(report));
  } else if (options.csv->IsIn(report)) {
    PrintData(ToCsv(report, *options.csv));
  }
  if (report.interrupted) {
    return absl::CancelledError(
        "interrupted; what is not finished is left out, and no file is written");
  }
  absl::Status status;
  for (const auto& [sheet, file] : CsvFiles(options))
    status.Update(Save(file, ToCsv(report, *sheet)));
  if (!options.report_file.empty()) status.Update(Save(options.report_file, ToHtml(report)));
  return status;
}

}  // namespace
}  // namespace audit

Command AddAuditCommand(CLI::App& app) {
  CLI::App* command = app.add_subcommand(
      "audit", "Rank the cuts of a daemon or a snapshot; find weak circuits and room to grow");
  command->footer(audit::kFooter);
  const auto options = std::make_shared<audit::Options>();
  audit::AddFlags(*command, *options);
  return {command, [options] { return audit::Run(*options); }};
}

}  // namespace bandway
