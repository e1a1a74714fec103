#include "client/bandway/map/page.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "client/bandway/map/data.h"

namespace bandway {
namespace {

// kMarkup, kStyle and kScript, from page/ by way of map.cmake.
#include "map_page.inc"

constexpr char kSavedPolicy[] =
    R"(<meta http-equiv="Content-Security-Policy" content="default-src 'none'; )"
    R"(style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">)";

// One pass fills all three holes, so a name that looks like a hole stays a name.
std::string FillMarkup(absl::string_view head, absl::string_view data, absl::string_view script) {
  return absl::StrReplaceAll(kMarkup,
                             {{"{{head}}", head}, {"{{data}}", data}, {"{{script}}", script}});
}

}  // namespace

std::string MapPage(Snapshot snapshot, std::optional<uint64_t> revision) {
  const Mirror mirror(std::move(snapshot), revision.value_or(0));
  const std::string data =
      absl::StrCat("{", revision ? absl::StrCat(R"("revision":)", *revision, ",") : "",
                   NetworkMember(mirror.network(), LayOut(mirror.network())), ",",
                   RecordMembers(mirror, mirror.All()), "}");
  return FillMarkup(absl::StrCat(kSavedPolicy, "<style>", MapStyle(), "</style>"), data,
                    absl::StrCat("<script>", MapScript(), "</script>"));
}

std::string ServedMapPage(absl::string_view data) {
  return FillMarkup(R"(<link rel="stylesheet" href="map.css">)", data,
                    R"(<script src="map.js"></script>)");
}

std::string MapStyle() { return kStyle; }

std::string MapScript() { return absl::StrCat("\"use strict\";\n", kScript); }

}  // namespace bandway
