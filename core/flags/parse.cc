#include "core/flags/parse.h"

#include <CLI/CLI.hpp>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/version.h"
#include "core/flags/help.h"
#include "core/text/near_names.h"
#include "core/text/printable.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

NearNames FlagNames(const CLI::App& app, const char* dashes) {
  std::vector<std::string> names;
  for (const CLI::Option* option : app.get_options()) {
    for (const std::string& name : option->get_lnames()) names.push_back(dashes + name);
  }
  return NearNames(names);
}

std::string ExplainStrayWord(const CLI::App& command, const std::string& word) {
  std::vector<std::string> subcommands;
  for (const CLI::App* one : command.get_subcommands({})) subcommands.push_back(one->get_name());
  if (word.starts_with('-')) {
    const std::string flag = word.substr(0, word.find('='));
    if (command.get_parent() != nullptr && command.get_option_no_throw(flag) != nullptr) {
      return absl::StrCat(flag, " goes after \"", command.get_name(), "\"");
    }
    return absl::StrCat("there is no flag ", Quote(flag), FlagNames(command, "--").Suggest(flag));
  }
  if (subcommands.empty()) return Quote(word) + " belongs to no flag";
  return absl::StrCat("there is no subcommand ", Quote(word), NearNames(subcommands).Suggest(word));
}

std::string Explain(const CLI::App& app, const CLI::App& command, const CLI::ParseError& error) {
  // A misspelt word comes first, since whatever else is missing may follow from it.
  for (const std::string& word : app.remaining(/*recurse=*/true)) {
    if (word != "--") return ExplainStrayWord(command, word);
  }
  if (absl::string_view key = error.what();
      absl::ConsumePrefix(&key, CLI::ConfigError::Extras("").what())) {
    return absl::StrCat(app.get_config_ptr()->as<std::string>(), ": there is no setting ",
                        Quote(key), FlagNames(app, "").Suggest(key));
  }
  return error.what();
}

}  // namespace

std::optional<int> ParseCommandLine(CLI::App& app, int argc, char** argv) {
  app.set_version_flag("--version", absl::StrCat(app.get_name(), " ", Version()),
                       "Print the version and exit")
      ->group(app.get_help_ptr()->get_group());
  app.formatter(MakeHelpFormatter());
  for (CLI::App* command : app.get_subcommands({})) command->formatter(app.get_formatter());
  if (argc == 1 && app.get_require_subcommand_min() > 0) {
    std::cerr << app.help();
    return kBadCommandLine;
  }
  try {
    app.parse(argc, argv);
    return std::nullopt;
  } catch (const CLI::Success& help_or_version) {
    return app.exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    const CLI::App& command = app.get_subcommands().empty() ? app : *app.get_subcommands().front();
    const std::string name = app.get_name() + (&command == &app ? "" : " " + command.get_name());
    const std::string problem = Explain(app, command, error);
    const std::string help = problem.ends_with('?') ? "" : "; see '" + name + " --help'";
    std::cerr << name << ": " << Printable(problem) << help << '\n';
    return kBadCommandLine;
  }
}

}  // namespace bandway
