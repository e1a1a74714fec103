#include "tests/fuzz/targets.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"
#include "core/readers/demands.h"
#include "core/readers/limits.h"
#include "core/readers/load_network.h"
#include "core/readers/networks/native.h"
#include "core/readers/networks/rfc8345_writer.h"
#include "core/readers/syntax/decode.h"
#include "core/readers/syntax/detect.h"
#include "core/readers/workbooks/sheets.h"
#include "core/text/unicode.h"
#include "tests/support/workbook_writers.h"

namespace bandway::test {
namespace {

void CheckOneLine(absl::string_view message) {
  BANDWAY_CHECK(IsUtf8(message) && !HasControlCharacter(message));
}

Verdict Refused(const absl::Status& status) {
  BANDWAY_CHECK(absl::IsInvalidArgument(status) && absl::StartsWith(status.message(), "f:"));
  CheckOneLine(status.message());
  return Verdict::kRefused;
}

template <typename Loaded>
Verdict Read(const Loaded& loaded) {
  std::ranges::for_each(loaded.warnings, CheckOneLine);
  std::ranges::for_each(loaded.assumptions, CheckOneLine);
  return Verdict::kRead;
}

Verdict FuzzEncodings(const std::string& bytes) {
  Report report("f");
  const absl::StatusOr<std::string> text = DecodeText(bytes, report);
  if (!text.ok()) return Refused(text.status());
  BANDWAY_CHECK(IsUtf8(*text) && !absl::StrContains(*text, '\r') &&
                !absl::StrContains(*text, '\0'));
  return Verdict::kRead;
}

// Whatever is read must survive being written in the native format, and its shape in the IETF's.
Verdict FuzzAnyNetwork(const std::string& bytes) {
  const absl::StatusOr<LoadedNetwork> loaded = ParseNetwork(bytes, "f");
  if (!loaded.ok()) return Refused(loaded.status());
  const NetworkSpec& spec = loaded->network->spec();
  const absl::StatusOr<LoadedNetwork> again = ParseNetwork(WriteNative(spec), "f");
  BANDWAY_CHECK(again.ok() && again->network->spec() == spec);
  if (!spec.links.empty()) {
    const auto ietf = ParseNetwork(WriteRfc8345(spec, IetfModel::kTrafficEngineering).text, "f");
    BANDWAY_CHECK(ietf.ok() && ietf->network->node_count() == spec.nodes.size() &&
                  ietf->network->link_count() == spec.links.size());
  }
  return Read(*loaded);
}

template <Syntax kSyntax>
Verdict FuzzNetwork(const std::string& bytes) {
  if (MayBeWorkbook(bytes) || DetectSyntax(bytes) != kSyntax) return Verdict::kNotMine;
  return FuzzAnyNetwork(bytes);
}

Verdict FuzzDemandsOn(const Network& network, const std::string& bytes,
                      const DemandOptions& options) {
  const absl::StatusOr<LoadedDemands> loaded = ParseDemands(bytes, "f", network, options);
  if (!loaded.ok()) return Refused(loaded.status());
  for (const auto& [source, destination, count] : loaded->demands) {
    BANDWAY_CHECK(count > 0 && source != destination);
    BANDWAY_CHECK(std::max(source.value(), destination.value()) < network.node_count());
  }
  const int64_t total = loaded->lightpaths();
  BANDWAY_CHECK(total > 0 && total <= kMaxDemandedLightpaths);
  BANDWAY_CHECK(total == options.total_lightpaths.value_or(total));
  return Read(*loaded);
}

// On the samples' network, and on one whose names look like amounts.
Verdict FuzzDemands(const std::string& bytes) {
  static const auto kNamed = ParseNetwork("Évora Faro 1\nLisboa Setúbal 1", "f")->network;
  static const auto kNumbered = ParseNetwork("0 1 5\n1 3 5", "f")->network;
  const Syntax syntax = DetectSyntax(bytes);
  if (syntax == Syntax::kJson || syntax == Syntax::kGml) return Verdict::kNotMine;
  FuzzDemandsOn(*kNumbered, bytes, {});
  return FuzzDemandsOn(*kNamed, bytes,
                       bytes.size() % 2 == 0 ? DemandOptions{.total_lightpaths = 100}
                                             : DemandOptions{.wavelength_capacity = 10});
}

Verdict FuzzWorkbook(const std::string& bytes) {
  if (!MayBeWorkbook(bytes)) return Verdict::kNotMine;
  FuzzDemands(bytes);
  return FuzzAnyNetwork(bytes);
}

// A zip archive's checksums keep damage from the XML inside. So here each line is a member's name,
// a space and its content, and the archive is made afresh.
Verdict FuzzXlsxParts(const std::string& bytes) {
  if (!bytes.starts_with("xl/")) return Verdict::kNotMine;
  ZipMembers members;
  for (const absl::string_view line : absl::StrSplit(bytes, '\n')) {
    const std::pair<std::string, std::string> member =
        absl::StrSplit(line, absl::MaxSplits(' ', 1));
    if (member.first.starts_with("xl/") && std::ranges::all_of(member.first, absl::ascii_isgraph)) {
      members.insert(member);
    }
  }
  return members.empty() ? Verdict::kNotMine : FuzzWorkbook(Zip(members));
}

}  // namespace

std::span<const FuzzTarget> FuzzTargets() {
  static constexpr FuzzTarget kTargets[] = {{"encodings", FuzzEncodings},
                                            {"gml", FuzzNetwork<Syntax::kGml>},
                                            {"sndlib", FuzzNetwork<Syntax::kSndlibNative>},
                                            {"table", FuzzNetwork<Syntax::kTable>},
                                            {"json", FuzzNetwork<Syntax::kJson>},
                                            {"xml", FuzzNetwork<Syntax::kXml>},
                                            {"workbook", FuzzWorkbook},
                                            {"xlsx-parts", FuzzXlsxParts},
                                            {"demands", FuzzDemands}};
  return kTargets;
}

}  // namespace bandway::test

// libFuzzer's entry, for the target that BANDWAY_FUZZ_TARGET names.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using bandway::test::FuzzTarget;
  static const FuzzTarget kTarget = [] {
    const char* name = std::getenv("BANDWAY_FUZZ_TARGET");
    const auto targets = bandway::test::FuzzTargets();
    const auto named = std::ranges::find(targets, std::string(name ? name : ""), &FuzzTarget::name);
    BANDWAY_CHECK(named != targets.end());
    return *named;
  }();
  return kTarget.run({data, data + size}) == bandway::test::Verdict::kNotMine ? -1 : 0;
}
