#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/check/rules.h"
#include "core/check/terms.h"
#include "core/provision/circuit_update.h"
#include "core/provision/homecoming.h"
#include "core/provision/mover.h"
#include "core/provision/network_update.h"
#include "tests/support/lab.h"

namespace bandway::test {

inline constexpr const char* kRing = "A-B B-C C-D D-E E-A";

// Requests and moves by name. Lightpaths are known by their serial numbers. Each call gives the
// lightpaths that it changed, such as "A>B>C@0 down, A>D@1 D>C@0", or else what went wrong.
struct Desk : Lab {
  explicit Desk(NetworkSpec spec) : Lab(std::move(spec)), provisioner(state) {}

  std::string Ask(const char* source, const char* destination, Constraints constraints = {},
                  Protection protection = Protection::kNone, bool bidirectional = false) {
    const Query ends = Between(source, destination);
    Transaction transaction(state);
    blocked = provisioner.Provision(
        {ends.source, ends.destination, 1, "", SharedConstraints(std::move(constraints)),
         protection, bidirectional, policy, symmetric, true, 0, false, mode},
        transaction);
    return blocked ? "blocked" : Commit(transaction);
  }

  std::string Move(uint64_t serial) { return Move(std::vector<LightpathId>{{0, serial}}); }
  std::string Move(const std::vector<LightpathId>& ids) {
    Transaction transaction(state);
    unmoved = MoveLightpaths(ids, provisioner.search(), Policy::kWrwa, transaction);
    return Commit(transaction);
  }

  // `route` is as Describe() writes it.
  std::string MoveTo(uint64_t serial, absl::string_view route) {
    Transaction transaction(state);
    const absl::Status made = MakeMove({{{0, serial}, Parse(route)}}, transaction);
    return made.ok() ? Commit(transaction) : std::string(made.message());
  }

  // `names` are those of links, with spaces between.
  std::string Set(absl::string_view names, LinkReport report, bool restore = false) {
    std::vector<LinkId> links;
    for (const absl::string_view name : absl::StrSplit(names, ' ')) {
      links.push_back(*state.network().FindLink(name));
    }
    Transaction transaction(state);
    transaction.SetLinkStates(links, report);
    if (restore) {
      unmoved =
          Restore(state.LightpathsOn(links), provisioner.search(), policy, transaction).unmoved;
    }
    return Commit(transaction);
  }
  std::string Set(absl::string_view names, LinkState link_state, bool restore = false) {
    return Set(names, LinkReport{link_state}, restore);
  }

  // Each revision with a semicolon after it, and then why any leg stays away.
  std::string SendHome(const std::vector<LightpathId>& ids) {
    Transaction transaction(state);
    const WayHome way = GoHome(ids, provisioner.search(), transaction);
    transaction.Rollback();
    std::string story;
    for (const std::vector<bandway::Move>& part : way.parts) {
      for (const bandway::Move& move : part) {
        EXPECT_EQ(MakeMove(move, transaction), absl::OkStatus());
        absl::StrAppend(&story, Commit(transaction), "; ");
      }
    }
    for (const StaysAway& away : way.stays_away) story += away.why;
    return story;
  }

  std::string Update(uint64_t serial, const CircuitUpdate& update) {
    Transaction transaction(state);
    const auto result =
        UpdateCircuit({0, serial}, update, provisioner.search(), policy, transaction);
    if (!result.ok()) return std::string(result.status().message());
    return *result ? "blocked" : Commit(transaction);
  }

  // Gives the circuits whose violations changed.
  std::vector<CircuitEdit> Update(const NetworkUpdate& update) {
    UpdatedState updated = UpdateNetwork(state.ToSnapshot(), update).value();
    EXPECT_EQ(CheckTerms(updated.snapshot), absl::OkStatus());
    state.Apply(Change::To(std::move(updated.snapshot)), IdSource(state.ids()));
    provisioner = Provisioner(state);
    return updated.circuits;
  }

  const Lightpath& Lit(uint64_t serial) const { return *state.lightpaths().Find({0, serial}); }
  CircuitState CircuitOf(uint64_t serial) const { return StateOf(state.MembersOf(Lit(serial))); }

  Route Parse(absl::string_view text) const {
    const Network& network = state.network();
    Route parsed;
    for (const absl::string_view part : absl::StrSplit(text, ' ')) {
      const std::vector<std::string> words = absl::StrSplit(part, absl::ByAnyChar(">@"));
      for (size_t i = 2; i < words.size(); ++i) {
        const auto hops = network.hops_from(*network.FindNode(words[i - 2]));
        parsed.arcs.push_back(
            std::ranges::find(hops, *network.FindNode(words[i - 1]), &Hop::head)->arc);
      }
      parsed.segments.push_back({{}, std::stoi(words.back()), static_cast<int>(words.size()) - 2});
    }
    return parsed;
  }

  std::string Commit(Transaction& transaction) {
    std::vector<std::string> routes;
    for (const Edit<Lightpath>& edit : transaction.Commit().lightpaths) {
      const LinkState mark = edit.latest().state;
      routes.push_back(absl::StrCat(Describe(edit.latest().route),
                                    mark == LinkState::kUp ? "" : absl::StrCat(" ", NameOf(mark)),
                                    edit.latest().violations.empty() ? "" : " violating",
                                    edit.after ? "" : " released"));
    }
    EXPECT_EQ(CheckRules(state.ToSnapshot()), absl::OkStatus());
    EXPECT_EQ(CheckTerms(state.ToSnapshot()), absl::OkStatus());
    return absl::StrJoin(routes, ", ");
  }

  Provisioner provisioner;
  bool symmetric = false;
  ModeId mode = kDefaultMode;
  std::optional<Blocked> blocked;
  std::vector<Unmoved> unmoved;
};

}  // namespace bandway::test
