#include "tests/support/networks.h"

#include <algorithm>
#include <iostream>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"

namespace bandway::test {
namespace {

template <typename Spec>
auto FindNamed(std::vector<Spec>& specs, absl::string_view name) {
  return std::ranges::find_if(specs, [&](const Spec& spec) { return spec.name == name; });
}

}  // namespace

NetworkSpec SpecOf(absl::string_view links, int wavelengths, int band_size) {
  NetworkSpec spec = {.name = "test", .wavelengths = wavelengths, .band_size = band_size};
  std::map<std::string, int> seen;
  for (const absl::string_view word : absl::StrSplit(links, ' ', absl::SkipEmpty())) {
    const auto [name, km] = std::pair<std::string, std::string>(absl::StrSplit(word, ':'));
    const auto [a, b] = std::pair<std::string, std::string>(absl::StrSplit(name, '-'));
    for (const std::string& end : {a, b}) {
      if (FindNamed(spec.nodes, end) == spec.nodes.end()) spec.nodes.push_back({end});
    }
    const int number = ++seen[name];
    spec.links.push_back({number == 1 ? name : absl::StrCat(name, "/", number), a, b});
    if (!km.empty()) spec.links.back().length_km = std::stod(km);
  }
  return spec;
}

NodeSpec& NodeNamed(NetworkSpec& spec, absl::string_view name) {
  const auto found = FindNamed(spec.nodes, name);
  BANDWAY_CHECK(found != spec.nodes.end());
  return *found;
}

LinkSpec& LinkNamed(NetworkSpec& spec, absl::string_view name) {
  const auto found = FindNamed(spec.links, name);
  BANDWAY_CHECK(found != spec.links.end());
  return *found;
}

std::shared_ptr<const Network> Build(NetworkSpec spec) {
  auto network = Network::Create(std::move(spec));
  if (!network.ok()) std::cerr << network.status() << '\n';
  BANDWAY_CHECK(network.ok());
  return *std::move(network);
}

}  // namespace bandway::test
