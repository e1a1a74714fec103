#include "client/bandway/load/command.h"

#include <CLI/CLI.hpp>
#include <memory>

#include "absl/strings/str_cat.h"
#include "client/bandway/load/run.h"
#include "core/flags/values.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr int kMaxConcurrency = 10'000;
constexpr int kMaxBatch = 1'024;  // The API's limit.

constexpr char kFooter[] = R"(Examples:
  bandway load --traffic zipf --requests 1000
      Fill the network. The lightpaths stay lit.
  bandway load --traffic zipf --requests 100000 --erlangs 500 --concurrency 64 --json
      Requests and releases, as fast as the daemon answers.
  bandway load --traffic zipf --erlangs 500 --rate 20 --forever --release-at-end
      A steady load until Ctrl-C, which leaves nothing behind.
  bandway load --traffic zipf --erlangs 100 --symmetric --protection node
      Circuits of four lightpaths each, which come and go together.
  bandway load --demands demands.csv --label week-12
  bandway load --ping --requests 1
      A health check.

The exit code is 0 if every request and release was answered (blocked is an answer), 1 if any
failed or the daemon cannot be reached, and 2 for a bad command line.)";

void AddTrafficFlags(CLI::App& app, LoadFlags& flags) {
  const auto set_pattern = [&flags](const std::string& name) {
    flags.traffic.pattern = name == "zipf" ? Pattern::kZipf : Pattern::kUniform;
  };
  CLI::Option* traffic =
      app.add_option_function<std::string>("--traffic", set_pattern,
                                           "Random requests between the daemon's nodes")
          ->check(OneOf({"zipf", "uniform"}))
          ->type_name("zipf|uniform");
  flags.demands.AddFlags(app)->excludes(traffic);
  app.add_flag("--ping", flags.driver.ping, "Health checks alone: the floor of the transport");
  app.add_option("--erlangs", flags.traffic.erlangs,
                 "Offer this load, and release after exponential holding times")
      ->transform(Between(kMinErlangs, kMaxErlangs))
      ->type_name("E");
  app.add_option("--seed", flags.traffic.seed, "Chooses the traffic (default: 1)")
      ->transform(Between<uint64_t>(0, UINT64_MAX))
      ->type_name("S");
  app.add_option("--label", flags.label, "The label of the lightpaths")->type_name("TEXT");
  const auto set_policy = [&flags](const std::string& name) {
    flags.driver.policy = name == "wrwa"       ? Policy::kWrwa
                          : name == "balanced" ? Policy::kBalanced
                                               : Policy::kShortest;
  };
  app.add_option_function<std::string>("--policy", set_policy,
                                       "How to choose routes (default: the daemon's)")
      ->check(OneOf({"wrwa", "balanced", "shortest"}))
      ->type_name("wrwa|balanced|shortest");
  AddCircuitFlags(app, flags.circuit);
}

void AddLengthFlags(CLI::App& app, LoadFlags& flags) {
  CLI::Option* requests =
      app.add_option("--requests", flags.requests,
                     absl::StrCat("Stop after this many (default: ", kDefaultLoadRequests,
                                  ", or all of --demands)"))
          ->transform(Between<int64_t>(1, kMaxRequests))
          ->type_name("N");
  CLI::Option* seconds = app.add_option("--seconds", flags.seconds, "Stop after this long")
                             ->transform(Between(1e-3, 1e9))
                             ->type_name("T")
                             ->excludes(requests);
  app.add_flag("--forever", flags.forever, "Stop only on Ctrl-C or SIGTERM")
      ->excludes(requests, seconds);
  app.add_flag("--release-at-end", flags.release_at_end,
               "On stopping, release what this run still holds");
}

void AddSendingFlags(CLI::App& app, LoadFlags& flags) {
  app.add_option("--rate", flags.rate, "Requests a second, instead of as many as are answered")
      ->transform(Between(1e-3, 1e9))
      ->type_name("R");
  app.add_option("--concurrency", flags.driver.concurrency,
                 "Calls in flight (default: 1, which keeps the simulator's order)")
      ->transform(Between(1, kMaxConcurrency))
      ->type_name("C");
  app.add_option("--batch", flags.driver.batch,
                 "Send up to this many operations in a call (default: 1)")
      ->transform(Between(1, kMaxBatch))
      ->type_name("B");
  app.add_option("--timeout", flags.driver.timeout_seconds,
                 "Retry for this long while the daemon answers nothing (default: 10)")
      ->transform(Between(1e-3, 86'400.0))
      ->type_name("SECONDS");
}

// Throws, as CLI11 does, for flags that make no sense together.
void CheckCombination(const CLI::App& app, const LoadFlags& flags) {
  const auto refuse = [&app](std::initializer_list<const char*> names, absl::string_view why) {
    for (const char* name : names) {
      if (app.count(name) > 0) throw CLI::ValidationError(absl::StrCat(name, " ", why));
    }
  };
  if (flags.driver.ping) {
    refuse({"--traffic", "--demands", "--erlangs", "--seed", "--label", "--policy",
            "--bidirectional", "--symmetric", "--protection", "--mode", "--release-at-end"},
           "does not go with --ping, which asks for no lightpaths");
    if (flags.driver.batch > 1) refuse({"--batch"}, "does not go with --ping: pings go singly");
  } else if (!flags.demands.given() && app.count("--traffic") == 0) {
    throw CLI::ValidationError("say what to send: --traffic zipf|uniform, --demands or --ping");
  } else if (flags.demands.given() && !flags.traffic.erlangs) {
    refuse({"--requests", "--seconds", "--forever", "--seed"},
           "needs --erlangs here: without it, each of --demands is sent once, in order");
  }
}

}  // namespace

Command AddLoadCommand(CLI::App& app) {
  CLI::App* command =
      app.add_subcommand("load", "Send traffic to a daemon; report blocking, ports and speed");
  command->footer(kFooter);
  const auto flags = std::make_shared<LoadFlags>();
  AddTrafficFlags(*command, *flags);
  AddLengthFlags(*command, *flags);
  AddSendingFlags(*command, *flags);
  command->add_flag("--json", flags->json, "Print the report as JSON");
  AddConnectionFlags(*command, flags->connection);
  command->callback([command, flags] {
    CheckCombination(*command, *flags);
    CheckConnectionFlags(flags->connection);
  });
  return {command, [flags] { return RunLoad(*flags); }};
}

}  // namespace bandway
