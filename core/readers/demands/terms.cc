#include "core/readers/demands/terms.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/readers/syntax/words.h"
#include "core/state/label.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

constexpr std::pair<Field, absl::string_view> kTermNames[] = {
    {Field::kLabel, "label"},           {Field::kBidirectional, "bidirectional"},
    {Field::kBidirectional, "duplex"},  {Field::kBidirectional, "twoway"},
    {Field::kSymmetric, "symmetric"},   {Field::kSymmetric, "symmetrical"},
    {Field::kProtection, "protection"}, {Field::kProtection, "protected"},
    {Field::kPriority, "priority"},     {Field::kMode, "mode"}};

std::optional<Protection> ParseProtection(absl::string_view cell) {
  constexpr std::pair<absl::string_view, Protection> kKinds[] = {
      {"unprotected", Protection::kNone},
      {"link", Protection::kLink},
      {"node", Protection::kNode},
      {"srlg", Protection::kSrlg},
      {"nodeandsrlg", Protection::kNodeAndSrlg},
      {"nodesrlg", Protection::kNodeAndSrlg}};
  const std::string key = CanonicalKey(cell);
  if (key == "none" || ParseYesOrNo(cell) == false) return Protection::kNone;
  for (const auto& [word, kind] : kKinds) {
    if (key == word || key == absl::StrCat(word, "disjoint")) return kind;
  }
  return std::nullopt;
}

template <typename T>
absl::Status SetTerm(std::optional<T>& term, std::optional<T> value, absl::string_view cell,
                     absl::string_view expected) {
  term = value;
  if (value || MeansMissing(cell)) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(Quote(cell), " is not ", expected));
}

absl::Status ReadTerm(Field field, const std::string& cell, const Network& network,
                      StatedTerms& terms) {
  switch (field) {
    case Field::kLabel:
      terms.label = std::string(Unguarded(cell));
      return CheckLabel(*terms.label);
    case Field::kBidirectional:
      return SetTerm(terms.bidirectional, ParseYesOrNo(cell), cell, "yes or no");
    case Field::kSymmetric:
      return SetTerm(terms.symmetric, ParseYesOrNo(cell), cell, "yes or no");
    case Field::kProtection:
      return SetTerm(terms.protection, ParseProtection(cell), cell,
                     "link, node, srlg, node-and-srlg or none, which say what the two legs must "
                     "not share");
    case Field::kPriority:
      return SetTerm(terms.priority, ParseInteger(cell), cell,
                     "a whole number, where the higher comes first");
    default: {
      const absl::StatusOr<ModeId> mode = network.FindMode(Unguarded(cell));
      if (mode.ok()) terms.mode = *mode;
      return MeansMissing(cell) ? absl::OkStatus() : mode.status();
    }
  }
}

}  // namespace

CircuitTerms StatedTerms::Over(CircuitTerms defaults) const {
  CircuitKind& kind = defaults.kind;
  kind.bidirectional = bidirectional.value_or(kind.is_duplex());
  kind.symmetric = symmetric.value_or(kind.symmetric && kind.bidirectional);
  kind.bidirectional = kind.is_duplex();
  kind.protection = protection.value_or(kind.protection);
  kind.mode = mode.value_or(kind.mode);
  defaults.priority = priority.value_or(defaults.priority);
  if (label) defaults.label = *label;
  return defaults;
}

absl::Status TermColumns::Take(Header& header, const Network& network, const Report& report) {
  const auto names_transceiver = [](absl::string_view key) { return key == "trxtype"; };
  const bool is_gnpys = std::ranges::any_of(header.row().cells, names_transceiver, CanonicalKey);
  for (const Field field : kDemandFields) {
    if (field < Field::kLabel) continue;
    const auto names_it = [&](absl::string_view key) {
      if (field == Field::kMode && is_gnpys && !network.signal()) return false;
      return std::ranges::count(kTermNames, std::pair(field, key)) > 0;
    };
    BANDWAY_ASSIGN_OR_RETURN(const std::vector<size_t> found, header.Take(field, names_it, report));
    if (found.empty()) continue;
    columns_.emplace_back(field, found.front());
    if (field == Field::kMode && is_gnpys && header.Named(field).empty()) {
      for (const size_t column : header.TakeAll(names_transceiver)) transceiver_ = column;
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<StatedTerms> TermColumns::Read(const Row& row, const Network& network,
                                              const Report& report) const {
  StatedTerms terms;
  for (const auto& [field, column] : columns_) {
    std::string cell(row[column]);
    if (cell.empty()) continue;
    if (field == Field::kMode && transceiver_) cell = absl::StrCat(row[*transceiver_], " ", cell);
    const absl::Status status = ReadTerm(field, cell, network, terms);
    if (!status.ok()) return report.Error(row.line, FieldName(field), ": ", status.message());
  }
  if (terms.symmetric == true && terms.bidirectional == false) {
    return report.Error(row.line, "a symmetric circuit is bidirectional, and this row says not");
  }
  return terms;
}

}  // namespace bandway
