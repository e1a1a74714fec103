#include "core/flags/values.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_join.h"

namespace bandway {
namespace {

CLI::Validator AddressFromPort(int lowest) {
  const auto check = [lowest](const std::string& text) -> std::string {
    const std::optional<Address> address = ParseAddress(text);
    if (address && address->port >= lowest) return "";
    return Quote(text) + " is not HOST:PORT, such as 127.0.0.1:50051 or [::1]:50051";
  };
  return {check, ""};
}

CLI::Validator Converters() {
  const auto check = [](std::string& text) -> std::string {
    if (text == "unlimited") {
      text = absl::StrCat(NetworkOverrides::kUnlimited);
      return "";
    }
    const std::string problem = Between(0, kMaxConverters)(text);
    return problem.empty() ? "" : problem + ", or \"unlimited\"";
  };
  return {check, ""};
}

// A file of settings parts a value at its commas or spaces, so the pieces are joined again.
CLI::Option* AddNamesFlag(CLI::App& app, const char* flag, std::span<const Field> fields,
                          ColumnNames& columns, const char* help) {
  const auto parse = [flag, fields, &columns](const std::vector<std::string>& pieces) {
    absl::StatusOr<ColumnNames> parsed = ParseColumnNames(absl::StrJoin(pieces, ","), fields);
    if (!parsed.ok()) throw CLI::ValidationError(flag, std::string(parsed.status().message()));
    columns = *std::move(parsed);
  };
  std::vector<absl::string_view> names;
  for (const Field field : fields) names.push_back(FieldName(field));
  return app
      .add_option_function<std::vector<std::string>>(
          flag, parse, absl::StrCat(help, " The fields: ", absl::StrJoin(names, ", ")))
      ->allow_extra_args(false)
      ->type_name("FIELD=NAME,...");
}

}  // namespace

CLI::Validator NotEmpty() {
  return {[](const std::string& text) { return text.empty() ? "it must not be empty" : ""; }, ""};
}

CLI::Validator OutputFile() {
  const auto check = [](const std::string& text) -> std::string {
    return text == "-" ? "name a file; standard output has the results" : NotEmpty()(text);
  };
  return {check, ""};
}

CLI::Validator OneOf(std::vector<std::string> names) {
  const auto check = [names = std::move(names)](const std::string& text) -> std::string {
    if (std::ranges::find(names, text) != names.end()) return "";
    return absl::StrCat(Quote(text), " is not one of ", absl::StrJoin(names, ", "));
  };
  return {check, ""};
}

std::optional<Address> ParseAddress(absl::string_view text) {
  const size_t colon = text.rfind(':');
  if (colon == absl::string_view::npos || HasControlCharacter(text)) return std::nullopt;
  Address address = {std::string(text.substr(0, colon))};
  std::string& host = address.host;
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  if (bracketed) host = host.substr(1, host.size() - 2);
  if (host.empty() || host.find_first_of(bracketed ? "/?# ," : "/?# ,:") != std::string::npos ||
      !absl::SimpleAtoi(text.substr(colon + 1), &address.port) || address.port < 0 ||
      address.port > 65'535) {
    return std::nullopt;
  }
  return address;
}

CLI::Validator AddressToListenOn() { return AddressFromPort(0); }
CLI::Validator AddressToCall() { return AddressFromPort(1); }

std::vector<CLI::Option*> AddOverrideFlags(CLI::App& app, NetworkOverrides& overrides) {
  return {
      app.add_option("--wavelengths", overrides.wavelengths,
                     "Wavelengths on each fibre (default: the network's, else 64)")
          ->transform(Between(1, kMaxWavelengths))
          ->type_name("K"),
      app.add_option("--band-size", overrides.band_size,
                     "Wavelengths in each band (default: the network's, else 4)")
          ->transform(Between(1, kMaxWavelengths))
          ->type_name("G"),
      app.add_option("--converters", overrides.converters,
                     "Converters at every node (default: the network's, else unlimited)")
          ->transform(Converters())
          ->type_name("N|unlimited"),
      // add_flag() would take the optional for a counter, and set it even if no flag is given.
      app.add_flag_function(
          "--mid-band-drop,!--no-mid-band-drop",
          [&overrides](int64_t count) { overrides.mid_band_drop = count > 0; },
          "Whether a lightpath may leave a band that passes through its destination (default: the "
          "network's, else no)"),
      app.add_option("--reach-km", overrides.reach_km,
                     "The longest way between conversions (default: the network's, else no limit)")
          ->transform(Between(0.001, kMaxLengthKm))
          ->type_name("KM"),
      app.add_option("--first-channel-ghz", overrides.first_channel_ghz,
                     "The centre of wavelength 0 (default: the network's, else 191700)")
          ->transform(Between(150'000.0, 250'000.0))
          ->type_name("GHZ"),
      app.add_option("--spacing-ghz", overrides.spacing_ghz,
                     "From one wavelength's centre to the next (default: the network's, else 50)")
          ->transform(Between(12.5, 10'000.0))
          ->type_name("GHZ"),
  };
}

CLI::Option* AddColumnsFlag(CLI::App& app, ColumnNames& columns) {
  return AddNamesFlag(
      app, "--columns", kNetworkFields, columns,
      "What the network file calls its columns or attributes, as in length=weight.");
}

CLI::Option* AddDemandColumnsFlag(CLI::App& app, ColumnNames& columns) {
  return AddNamesFlag(app, "--demand-columns", kDemandFields, columns,
                      "What the list of demands calls its columns, as in volume=Load.");
}

}  // namespace bandway
