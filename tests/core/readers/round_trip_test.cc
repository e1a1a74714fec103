// Seeded networks, written in every format and saved in every way, must read back as they were.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <iconv.h>

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/readers/load_network.h"
#include "core/readers/networks/native.h"
#include "tests/support/awkward_networks.h"
#include "tests/support/network_writers.h"

namespace bandway::test {
namespace {

std::string Name(Dice& dice, int number, bool any) {
  constexpr const char* kLetters[] = {"a", "Z", "é", "ü", "ß", "-", "."};
  constexpr const char* kSigns[] = {", ",    ";", "[",  "]", "(",  "#", "&",
                                    "&amp;", "<", "\"", "'", "\\", "|", "{"};
  std::string name = "N";
  for (int left = dice.Below(4); left > 0; --left) {
    name += any && dice.OneIn(2) ? kSigns[dice.Below(std::size(kSigns))]
                                 : kLetters[dice.Below(std::size(kLetters))];
    name += 'x';
  }
  return absl::StrCat(name, number);
}

// Connected, often with parallel links where `writer` can hold them. Each link runs from an earlier
// node to a later one.
NetworkSpec RandomNetwork(Dice& dice, const NetworkWriter& writer) {
  NetworkSpec spec;
  std::set<std::pair<int, int>> linked;
  const auto link = [&](int a, int b) {
    if (!linked.emplace(a, b).second && writer.is_matrix) return;
    spec.links.push_back({absl::StrCat("L", spec.links.size()), spec.nodes[a].name,
                          spec.nodes[b].name, dice.Below(4'000'000) / 1000.0});
  };
  const int nodes = dice.Between(2, 8);
  for (int i = 0; i < nodes; ++i) {
    spec.nodes.push_back({Name(dice, i, writer.allows_any_name), dice.Between(2, 80) + 0.125,
                          dice.Between(-17'999, 17'999) / 100.0});
    if (i > 0) link(dice.Below(i), i);
  }
  for (int left = dice.Below(6); left > 0; --left) {
    const int b = dice.Between(1, nodes - 1);
    link(dice.Below(b), b);
  }
  return spec;
}

std::string Encode(std::string text, const char* encoding) {
  std::string bytes(4 * text.size(), '\0');
  char* in = text.data();
  char* out = bytes.data();
  size_t in_left = text.size();
  size_t out_left = bytes.size();
  iconv_t converter = iconv_open(encoding, "UTF-8");
  EXPECT_EQ(iconv(converter, &in, &in_left, &out, &out_left), 0);
  iconv_close(converter);
  bytes.resize(bytes.size() - out_left);
  return bytes;
}

std::string Save(std::string text, Dice& dice) {
  if (dice.OneIn(2) && text.ends_with('\n')) text.pop_back();
  if (dice.OneIn(2)) text = absl::StrReplaceAll(text, {{"\n", dice.OneIn(3) ? "\r" : "\r\n"}});
  if (dice.OneIn(4)) return Encode(text, "WINDOWS-1252");
  if (dice.OneIn(2)) text = absl::StrReplaceAll(text, {{"é", "e\u0301"}, {"ü", "u\u0308"}});
  if (dice.OneIn(2)) text = "\uFEFF" + text;
  constexpr const char* kEncodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
  return Encode(text, kEncodings[dice.Below(std::size(kEncodings))]);
}

// What `writer` keeps of `spec`, in an order that does not depend on the format.
std::vector<std::string> Facts(const NetworkSpec& spec, const NetworkWriter& writer) {
  std::vector<std::string> facts;
  for (const NodeSpec& node : spec.nodes) {
    facts.push_back(node.name);
    if (!writer.has_coordinates) continue;
    absl::StrAppend(&facts.back(), " at ", node.latitude.value_or(999), " ",
                    node.longitude.value_or(999));
  }
  for (const LinkSpec& link : spec.links) {
    facts.push_back(absl::StrCat(std::min(link.a, link.b), " to ", std::max(link.a, link.b)));
    if (writer.has_lengths)
      absl::StrAppend(&facts.back(), " is ", ToMetres(link.length_km.value_or(0)));
  }
  std::ranges::sort(facts);
  return facts;
}

TEST(RoundTrip, ThroughEveryFormatAndEncoding) {
  for (const NetworkWriter& writer : NetworkWriters()) {
    for (uint64_t seed = 1; seed <= 60; ++seed) {
      Dice dice(seed);
      const NetworkSpec spec = RandomNetwork(dice, writer);
      const std::string text = writer.write(spec);
      SCOPED_TRACE(absl::StrCat("seed ", seed, ":\n", writer.is_text ? text : writer.format));
      const absl::StatusOr<LoadedNetwork> loaded =
          ParseNetwork(writer.is_text ? Save(text, dice) : text, "f");
      ASSERT_TRUE(loaded.ok()) << loaded.status();
      ASSERT_EQ(loaded->format, writer.format);
      ASSERT_EQ(Facts(loaded->network->spec(), writer), Facts(spec, writer));
    }
  }
}

TEST(RoundTrip, OfTheNativeFormatKeepsEveryField) {
  for (uint64_t seed = 1; seed <= 200; ++seed) {
    Dice dice(seed);
    NetworkSpec spec = AwkwardNetwork(dice);
    spec.name = Name(dice, 0, true);
    spec.grid = {193'100 + 6.25 * dice.Below(99), 12.5 * dice.Between(1, 8)};
    spec.nodes[0].latitude = dice.Below(900) / 11.0;
    spec.nodes[0].longitude = -dice.Below(900) / 7.0;
    for (LinkSpec& link : spec.links) link.srlgs = {Name(dice, 1, true), Name(dice, 2, true)};
    Normalize(spec);
    const absl::StatusOr<LoadedNetwork> loaded = ParseNetwork(WriteNative(spec), "f");
    ASSERT_TRUE(loaded.ok()) << "seed " << seed << ": " << loaded.status();
    ASSERT_EQ(loaded->network->spec(), spec) << "seed " << seed;
  }
}

}  // namespace
}  // namespace bandway::test
