// Small networks as text, and what is expected of reading them.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/readers/load_network.h"

namespace bandway::test {

// Such as "A|B; A-B=12.5": the nodes, then the links with their lengths. Or else the error.
inline std::string Outline(const absl::StatusOr<LoadedNetwork>& loaded) {
  if (!loaded.ok()) return std::string(loaded.status().message());
  std::vector<std::string> nodes;
  std::vector<std::string> links;
  for (const NodeSpec& node : loaded->network->spec().nodes) nodes.push_back(node.name);
  for (const LinkSpec& link : loaded->network->spec().links) {
    links.push_back(link.length_km ? absl::StrCat(link.name, "=", *link.length_km) : link.name);
  }
  return absl::StrCat(absl::StrJoin(nodes, "|"), "; ", absl::StrJoin(links, "|"));
}

struct Reading {
  std::string text;
  const char* outline;
  const char* warning = nullptr;  // Part of one. Without it there must be none.
};

// As ParseNetwork, with `columns` as --columns takes them.
inline absl::StatusOr<LoadedNetwork> ParseWith(const std::string& text, absl::string_view columns) {
  return ParseNetwork(
      text, "f", {},
      columns.empty() ? ColumnNames() : ParseColumnNames(columns, kNetworkFields).value());
}

inline void ExpectReadings(const std::vector<Reading>& readings, absl::string_view columns = "") {
  for (const auto& [text, outline, warning] : readings) {
    SCOPED_TRACE(text.substr(0, 500));
    const absl::StatusOr<LoadedNetwork> loaded = ParseWith(text, columns);
    EXPECT_EQ(Outline(loaded), outline);
    if (!loaded.ok()) continue;
    const std::string warnings = absl::StrJoin(loaded->warnings, "\n");
    if (warning == nullptr) {
      EXPECT_EQ(warnings, "");
    } else {
      EXPECT_THAT(warnings, ::testing::HasSubstr(warning));
    }
  }
}

// Each is a file and the start of its error.
inline void ExpectErrors(const std::vector<std::pair<std::string, const char*>>& errors,
                         absl::string_view columns = "") {
  for (const auto& [text, error] : errors) {
    EXPECT_THAT(Outline(ParseWith(text, columns)), ::testing::StartsWith(error))
        << text.substr(0, 500);
  }
}

inline NetworkSpec Spec(const std::string& text) {
  return ParseNetwork(text, "f").value().network->spec();
}

inline std::string Repeat(absl::string_view text, size_t times) {
  std::string repeated;
  for (size_t i = 0; i < times; ++i) absl::StrAppend(&repeated, text);
  return repeated;
}

// GML for nodes A and B, with ids 1 and 2, and then `more` on line 2.
inline std::string Gml(absl::string_view more) {
  return absl::StrCat("graph [ node [ id 1 label \"A\" ] node [ id 2 label \"B\" ]\n", more, " ]");
}

// GML for a link between two nodes that have these attributes.
inline std::string GmlPair(absl::string_view first, absl::string_view second) {
  return absl::StrCat("graph [ node [ id 1 ", first, " ] node [ id 2 ", second,
                      " ] edge [ source 1 target 2 ] ]");
}

// A GNPy file with ROADMs A and B, and these elements, connected along each of `chains`.
inline std::string Gnpy(absl::string_view elements, const std::vector<std::string>& chains) {
  std::vector<std::string> connections;
  for (const absl::string_view chain : chains) {
    for (size_t i = 1; i < chain.size(); ++i) {
      connections.push_back(absl::StrCat(R"({"from_node": ")", chain.substr(i - 1, 1),
                                         R"(", "to_node": ")", chain.substr(i, 1), "\"}"));
    }
  }
  return absl::StrCat(
      R"({"elements": [{"uid": "A", "type": "Roadm"}, {"uid": "B", "type": "Roadm"},)", "\n",
      elements, R"(], "connections": [)", absl::StrJoin(connections, ","), "]}");
}

// GraphML for a link between A and B, with these attributes.
inline std::string GraphMl(const std::vector<std::pair<const char*, const char*>>& attributes) {
  std::string text = "<graphml><graph><node id='A'/><node id='B'/><edge source='A' target='B'>";
  for (const auto& [key, value] : attributes) {
    absl::StrAppend(&text, "<data key='", key, "'>", value, "</data>");
  }
  return text + "</edge></graph></graphml>";
}

// Node-link JSON for the same, with these members.
inline std::string NodeLink(absl::string_view members) {
  return absl::StrCat(
      R"({"nodes": [{"id": "A"}, {"id": "B"}], "links": [{"source": "A", "target": "B", )", members,
      "}]}");
}

}  // namespace bandway::test
