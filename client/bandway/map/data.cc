#include "client/bandway/map/data.h"

#include <nlohmann/json.hpp>
#include <optional>
#include <span>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/version.h"

namespace bandway {
namespace {

using Json = nlohmann::json;

std::string Dump(const Json& json) {
  return absl::StrReplaceAll(json.dump(-1, ' ', false, Json::error_handler_t::replace),
                             {{"<", "\\u003c"}});
}

template <typename T>
void SetIf(Json& object, const char* key, const std::optional<T>& value) {
  if (value) object[key] = *value;
}

Json NodesJson(const Network& network, const IndexedVector<NodeId, Point>& points) {
  Json nodes = Json::array();
  for (const NodeId id : network.nodes()) {
    const NodeSpec& spec = network.node(id);
    Json node = {{"name", spec.name}, {"x", points[id].x}, {"y", points[id].y}};
    SetIf(node, "latitude", spec.latitude);
    SetIf(node, "longitude", spec.longitude);
    SetIf(node, "converters", spec.converters);
    nodes.push_back(std::move(node));
  }
  return nodes;
}

Json LinksJson(const Network& network) {
  Json links = Json::array();
  for (const LinkId id : network.links()) {
    const LinkSpec& spec = network.link(id);
    Json link = {{"name", spec.name},
                 {"a", network.tail(ForwardArc(id)).value()},
                 {"b", network.head(ForwardArc(id)).value()},
                 {"unavailable", spec.unavailable_wavelengths},
                 {"srlgs", spec.srlgs}};
    SetIf(link, "km", spec.length_km);
    if (network.signal()) link["gsnr"] = {*spec.gsnr_ab_db, *spec.gsnr_ba_db};
    links.push_back(std::move(link));
  }
  return links;
}

Json SignalJson(const SignalSpec& signal) {
  Json modes = Json::array();
  for (const ModeSpec& mode : signal.modes) {
    modes.push_back(
        {{"name", mode.name}, {"gbps", mode.rate_gbps}, {"required", *mode.required_gsnr_db}});
  }
  return {{"margin", signal.margin_db}, {"modes", std::move(modes)}};
}

const char* ProtectionName(Protection protection) {
  if (SeparatesNodes(protection)) return SeparatesSrlgs(protection) ? "node and SRLG" : "node";
  return SeparatesSrlgs(protection) ? "SRLG" : "link";
}

// Writes lists within lists straight to text. A tree of all the records would take many times the
// memory and the time, during which a live map could not move on.
class ListWriter {
 public:
  void Open() {
    Separate();
    text_.push_back('[');
  }
  void Close() { text_.push_back(']'); }
  // A whole number, or JSON.
  void Add(const absl::AlphaNum& value) {
    Separate();
    absl::StrAppend(&text_, value);
  }
  void AddFlag(bool flag) { Add(flag ? "true" : "false"); }
  // Text of our own, which needs no escapes.
  void AddWord(absl::string_view word) {
    Separate();
    absl::StrAppend(&text_, "\"", word, "\"");
  }
  void AddArcs(std::span<const ArcId> arcs) {
    Open();
    for (const ArcId arc : arcs) Add(arc.value());
    Close();
  }

  const std::string& text() const { return text_; }

 private:
  void Separate() {
    if (!text_.empty() && text_.back() != '[') text_.push_back(',');
  }

  std::string text_;
};

void WriteRecord(const Network& /*network*/, const WavebandPath& path, ListWriter& out) {
  out.Add(path.band);
  out.AddArcs(path.arcs);
}

void WriteRecord(const Network& network, const Lightpath& lightpath, ListWriter& out) {
  const std::optional<Signal>& signal = network.signal();
  out.Add(JsonText(lightpath.label));
  out.Open();
  lightpath.route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    out.Open();
    out.AddWord(segment.path.ToString());
    out.Add(segment.wavelength);
    out.AddArcs(arcs);
    if (signal) {
      const Noise noise = network.NoiseOf(arcs);
      out.Add(Dump(signal->GsnrDb(noise)));
      out.Add(Dump(signal->SpareDb(noise, lightpath.mode)));
    }
    out.Close();
  });
  out.Close();
  out.Open();
  for (const Violation& violation : *lightpath.violations) out.Add(JsonText(violation.message));
  out.Close();
  out.Open();
  lightpath.home->ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
    out.Open();
    out.Add(segment.wavelength);
    out.AddArcs(arcs);
    out.Close();
  });
  out.Close();
  if (signal) out.Add(JsonText(signal->mode(lightpath.mode).name));
}

// Each leg is a list of lightpaths.
void WriteRecord(const Network& /*network*/, const Members& members, ListWriter& out) {
  const Lightpath& first = *members.front();
  out.AddWord(CircuitIdOf(first));
  out.AddWord(NameOf(StateOf(members)));
  out.Add(first.priority);
  out.AddFlag(first.pinned);
  out.AddWord(ProtectionName(first.membership.protection));
  out.AddFlag(first.membership.symmetric);
  for (const bool is_backup : {false, true}) {
    const auto is_on_leg = [&](const Lightpath* it) {
      return it->membership.is_backup == is_backup;
    };
    if (std::ranges::none_of(members, is_on_leg)) continue;
    out.Open();
    for (const Lightpath* member : members) {
      if (is_on_leg(member)) out.AddWord(member->id.ToString());
    }
    out.Close();
  }
}

template <typename Id, typename Record>
std::string RecordList(const Network& network, const std::map<Id, Record>& records,
                       const std::vector<Id>& ids) {
  ListWriter out;
  out.Open();
  for (const Id& id : ids) {
    out.Open();
    out.AddWord(id.ToString());
    if (const auto lit = records.find(id); lit != records.end()) {
      WriteRecord(network, lit->second, out);
    }
    out.Close();
  }
  out.Close();
  return out.text();
}

std::string LinksNotUp(const Mirror& mirror) {
  ListWriter out;
  out.Open();
  for (const auto& [link, state] : mirror.link_states()) {
    out.Open();
    out.Add(link.value());
    out.AddWord(NameOf(state));
    out.AddFlag(mirror.maintenance().contains(link));
    out.Close();
  }
  out.Close();
  return out.text();
}

}  // namespace

std::string JsonText(absl::string_view text) { return Dump(std::string(text)); }

std::string NetworkMember(const Network& network, const IndexedVector<NodeId, Point>& points) {
  Json json = {{"name", network.spec().name},
               {"version", Version()},
               {"wavelengths", network.wavelengths()},
               {"bandSize", network.band_size()},
               {"midBandDrop", network.mid_band_drop()},
               {"firstChannelGhz", network.spec().grid.first_channel_ghz},
               {"spacingGhz", network.spec().grid.spacing_ghz}};
  if (network.signal()) json["signal"] = SignalJson(*network.spec().signal);
  json["nodes"] = NodesJson(network, points);
  json["links"] = LinksJson(network);
  return absl::StrCat(R"("network":)", Dump(json));
}

std::string RecordMembers(const Mirror& mirror, const RecordIds& ids) {
  const Network& network = mirror.network();
  return absl::StrCat(R"("linksNotUp":)", LinksNotUp(mirror), R"(,"paths":)",
                      RecordList(network, mirror.paths(), ids.paths), R"(,"lightpaths":)",
                      RecordList(network, mirror.lightpaths(), ids.lightpaths), R"(,"circuits":)",
                      RecordList(network, mirror.circuits(), ids.circuits));
}

}  // namespace bandway
