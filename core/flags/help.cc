#include "core/flags/help.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace bandway {
namespace {

constexpr size_t kTextColumn = 32;
constexpr size_t kLineWidth = 100;

std::string Entry(const std::string& name, const std::string& text) {
  std::string entry;
  std::string line = "  " + name;
  const auto end_line = [&] { absl::StrAppend(&entry, std::exchange(line, ""), "\n"); };
  if (line.size() + 2 > kTextColumn) end_line();
  for (const absl::string_view word : absl::StrSplit(text, ' ')) {
    if (line.size() + 1 + word.size() > kLineWidth) end_line();
    line.resize(std::max(line.size() + 1, kTextColumn), ' ');
    absl::StrAppend(&line, word);
  }
  end_line();
  return entry;
}

class HelpFormatter : public CLI::Formatter {
 public:
  std::string make_help(const CLI::App* app, std::string name,
                        CLI::AppFormatMode mode) const override {
    std::string text = make_description(app) + make_usage(app, name) + make_positionals(app);
    for (const std::string& group : app->get_groups()) {
      const auto listed = [&group](const CLI::Option* option) {
        return option->get_group() == group && !option->get_positional();
      };
      text += make_group(group, false, app->get_options(listed));
    }
    return text + make_subcommands(app, mode) + "\n" + make_footer(app);
  }

  std::string make_option(const CLI::Option* option, bool is_positional) const override {
    std::vector<std::string> names;
    if (is_positional) names.push_back(option->get_name(true));
    for (const std::string& name : option->get_snames()) names.push_back("-" + name);
    for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
    std::string name = absl::StrJoin(names, ", ");
    std::string text = option->get_description();
    if (option->get_expected_min() > 0) {
      absl::StrAppend(&name, " ", option->get_type_name());
      const std::string preset = option->get_default_str();
      if (!preset.empty()) absl::StrAppend(&text, " (default: ", preset, ")");
    }
    return Entry(name, text);
  }

  std::string make_subcommand(const CLI::App* command) const override {
    return Entry(command->get_name(), command->get_description());
  }
};

}  // namespace

std::shared_ptr<CLI::Formatter> MakeHelpFormatter() { return std::make_shared<HelpFormatter>(); }

}  // namespace bandway
