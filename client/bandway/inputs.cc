#include "client/bandway/inputs.h"

#include <CLI/CLI.hpp>
#include <vector>

#include "client/bandway/outputs.h"
#include "core/flags/values.h"
#include "core/readers/limits.h"

namespace bandway {
namespace {

template <typename Loaded>
absl::StatusOr<Loaded> PrintWarnings(absl::StatusOr<Loaded> loaded) {
  if (!loaded.ok()) return loaded;
  for (const std::string& warning : loaded->warnings) Warn(warning);
  return loaded;
}

}  // namespace

CLI::Option* NetworkInput::AddFlags(CLI::App& app, const std::string& names) {
  CLI::Option* network =
      app.add_option(names, file_or_name, "A network file, or the built-in europe85 or america139")
          ->type_name("NETWORK")
          ->check(NotEmpty());
  for (CLI::Option* flag : AddOverrideFlags(app, overrides)) flag->needs(network);
  AddColumnsFlag(app, columns)->needs(network);
  return network;
}

absl::StatusOr<LoadedNetwork> NetworkInput::Load() const {
  return PrintWarnings(LoadNetwork(file_or_name, overrides, columns));
}

CLI::Option* DemandsInput::AddFlags(CLI::App& app) {
  CLI::Option* demands =
      app.add_option("--demands", path,
                     "Demands: a list (source,destination,count), a matrix or an SNDlib file")
          ->type_name("FILE")
          ->check(NotEmpty());
  CLI::Option* capacity =
      app.add_option("--wavelength-capacity", options.wavelength_capacity,
                     "The demands are volumes, and one wavelength carries this much")
          ->transform(Between(1e-12, 1e18))
          ->type_name("VOLUME")
          ->needs(demands);
  app.add_option("--total-lightpaths", options.total_lightpaths,
                 "Scale the demands to this many lightpaths, or circuits, in all")
      ->transform(Between(1, kMaxDemandedLightpaths))
      ->type_name("N")
      ->needs(demands)
      ->excludes(capacity);
  app.add_flag("--pool", options.pool,
               "Add up the volumes of like demands between one pair before rounding them up")
      ->needs(capacity);
  AddDemandColumnsFlag(app, columns)->needs(demands);
  return demands;
}

absl::StatusOr<LoadedDemands> DemandsInput::Load(const Network& network) const {
  return PrintWarnings(LoadDemands(path, network, options, columns));
}

}  // namespace bandway
