#include "server/engine/corrections.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/readers/rereading.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr const char* kNeedsNewStore = "only a new store can take this";

std::string ShellWord(absl::string_view word) {
  const auto is_plain = [](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains("-_.", c);
  };
  if (std::ranges::all_of(word, is_plain)) return std::string(word);
  return absl::StrCat("'", absl::StrReplaceAll(word, {{"'", "'\\''"}}), "'");
}

std::string NetworkCommand(absl::string_view verb, absl::string_view name,
                           absl::string_view rest = "") {
  return absl::StrCat("bandwayctl network ", verb, " ", ShellWord(name), rest);
}

std::string DescribeLength(std::optional<double> km) {
  return km ? absl::StrFormat("%.10g km", *km) : "none";
}

std::string DescribeSrlgs(const std::vector<std::string>& srlgs) {
  const auto quote = [](std::string* list, const std::string& name) { *list += Quote(name); };
  return srlgs.empty() ? "none" : absl::StrJoin(srlgs, ", ", quote);
}

std::string DescribeWavelengths(const std::vector<int>& wavelengths) {
  return wavelengths.empty() ? "none" : absl::StrJoin(wavelengths, ",");
}

void CorrectLink(const LinkSpec& origin, const LinkSpec& read, const LinkSpec& in_force,
                 std::vector<Correction>& corrections) {
  const auto is_due = [&](auto fact) {
    return origin.*fact != read.*fact && origin.*fact == in_force.*fact;
  };
  const auto add = [&](const char* fact, const std::string& now, const std::string& before,
                       std::string remedy) {
    corrections.push_back({absl::StrCat("the ", fact, " of link ", Quote(origin.name), ": ", now,
                                        " instead of ", before),
                           std::move(remedy)});
  };
  if (is_due(&LinkSpec::srlgs)) {
    std::string flags = read.srlgs.empty() ? " --no-srlgs" : "";
    for (const std::string& srlg : read.srlgs) absl::StrAppend(&flags, " --srlg=", ShellWord(srlg));
    add("risk groups", DescribeSrlgs(read.srlgs), DescribeSrlgs(origin.srlgs),
        NetworkCommand("set-link", origin.name, flags));
  }
  if (is_due(&LinkSpec::length_km)) {
    add("length", DescribeLength(read.length_km), DescribeLength(origin.length_km),
        read.length_km ? NetworkCommand("set-link", origin.name,
                                        absl::StrFormat(" --length-km %.10g", *read.length_km))
                       : kNeedsNewStore);
  }
  if (is_due(&LinkSpec::unavailable_wavelengths)) {
    const std::string wavelengths = DescribeWavelengths(read.unavailable_wavelengths);
    add("unavailable wavelengths", wavelengths, DescribeWavelengths(origin.unavailable_wavelengths),
        NetworkCommand("set-unavailable", origin.name, " " + wavelengths));
  }
  if (is_due(&LinkSpec::name)) add("name", Quote(read.name), Quote(origin.name), kNeedsNewStore);
}

void AddLostLink(const LinkSpec& link, const NetworkSpec& in_force,
                 std::vector<Correction>& corrections) {
  if (std::ranges::count(in_force.links, link.name, &LinkSpec::name) > 0) return;
  for (const std::string& end : {link.a, link.b}) {
    if (std::ranges::count(in_force.nodes, end, &NodeSpec::name) > 0) continue;
    corrections.push_back(
        {absl::StrCat("node ", Quote(end), " is missing"), NetworkCommand("add-node", end)});
  }
  corrections.push_back(
      {absl::StrCat("link ", Quote(link.name), " is missing: it was taken for a header"),
       NetworkCommand("add-link", link.name,
                      absl::StrCat(" ", ShellWord(link.a), " ", ShellWord(link.b)))});
  const LinkSpec bare = {link.name, link.a, link.b};
  CorrectLink(bare, link, bare, corrections);
}

void CorrectNodes(const NetworkSpec& origin, const NetworkSpec& read, const NetworkSpec& in_force,
                  std::vector<Correction>& corrections) {
  const auto nodes_read = IndexByName(read.nodes);
  const auto nodes_in_force = IndexByName(in_force.nodes);
  size_t placed = 0;
  for (const NodeSpec& node : origin.nodes) {
    if (!nodes_in_force.contains(node.name)) continue;
    if (const auto found = nodes_read.find(node.name); found == nodes_read.end()) {
      corrections.push_back(
          {absl::StrCat(Quote(node.name), " is a word of the header, and no node"),
           NetworkCommand("remove-node", node.name)});
    } else if (found->second->latitude && !nodes_in_force.at(node.name)->latitude) {
      ++placed;
    }
  }
  if (placed == 0) return;
  corrections.push_back(
      {absl::StrCat("the file has coordinates for ", placed, " more of the nodes"),
       kNeedsNewStore});
}

}  // namespace

std::vector<Correction> ListCorrections(const NetworkSpec& origin, const NetworkSpec& read,
                                        const NetworkSpec& in_force) {
  if (WasSplitWrongly(origin, read)) {
    return {{"its rows were split in the wrong places, so its nodes are others", kNeedsNewStore}};
  }
  const std::vector<LinkOrigin> origins =
      MatchLinks(origin, read).value_or(std::vector<LinkOrigin>());
  const auto links_in_force = IndexByName(in_force.links);
  std::vector<Correction> corrections;
  const auto remove = [&](const LinkSpec& link, const std::string& why) {
    if (!links_in_force.contains(link.name)) return;
    corrections.push_back({absl::StrCat("link ", Quote(link.name), " is ", why),
                           NetworkCommand("remove-link", link.name)});
  };
  for (size_t i = 0; i < origins.size(); ++i) {
    const std::optional<size_t> same = origins[i].same;
    if (!same) {
      AddLostLink(read.links[i], in_force, corrections);
      continue;
    }
    const LinkSpec& link = origin.links[*same];
    if (const auto found = links_in_force.find(link.name); found != links_in_force.end()) {
      CorrectLink(link, read.links[i], *found->second, corrections);
    }
    if (const std::optional<size_t> reverse = origins[i].reverse) {
      remove(origin.links[*reverse], "only the way back of " + Quote(link.name));
    }
  }
  const auto nodes = IndexByName(read.nodes);
  for (const LinkSpec& link : origin.links) {
    if (!nodes.contains(link.a)) remove(link, "the header");
  }
  CorrectNodes(origin, read, in_force, corrections);
  return corrections;
}

}  // namespace bandway
