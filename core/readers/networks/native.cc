#include "core/readers/networks/native.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"
#include "core/readers/syntax/json.h"
#include "core/readers/syntax/words.h"
#include "core/text/near_names.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// Each message's fields, listed once for reading and writing alike.
template <typename Visit>
void ForEachField(Grid& grid, Visit visit) {
  visit("first_channel_ghz", grid.first_channel_ghz);
  visit("spacing_ghz", grid.spacing_ghz);
}

template <typename Visit>
void ForEachField(NodeSpec& node, Visit visit) {
  visit("name", node.name);
  visit("latitude", node.latitude);
  visit("longitude", node.longitude);
  visit("converters", node.converters);
}

template <typename Visit>
void ForEachField(LinkSpec& link, Visit visit) {
  visit("name", link.name);
  visit("a", link.a);
  visit("b", link.b);
  visit("length_km", link.length_km);
  visit("unavailable_wavelengths", link.unavailable_wavelengths);
  visit("srlgs", link.srlgs);
  visit("gsnr_ab_db", link.gsnr_ab_db);
  visit("gsnr_ba_db", link.gsnr_ba_db);
}

template <typename Visit>
void ForEachField(ModeSpec& mode, Visit visit) {
  visit("name", mode.name);
  visit("rate_gbps", mode.rate_gbps);
  visit("required_gsnr_db", mode.required_gsnr_db);
}

template <typename Visit>
void ForEachField(SignalSpec& signal, Visit visit) {
  visit("symbol_rate_gbaud", signal.symbol_rate_gbaud);
  visit("ends_gsnr_db", signal.ends_gsnr_db);
  visit("margin_db", signal.margin_db);
  visit("modes", signal.modes);
}

template <typename Visit>
void ForEachField(NetworkSpec& spec, Visit visit) {
  visit("name", spec.name);
  visit("wavelengths", spec.wavelengths);
  visit("band_size", spec.band_size);
  visit("mid_band_drop", spec.mid_band_drop);
  visit("reach_km", spec.reach_km);
  visit("grid", spec.grid);
  visit("signal", spec.signal);
  visit("nodes", spec.nodes);
  visit("links", spec.links);
}

// Whether `key` is the snake_case `field` or its camelCase form.
bool Spells(absl::string_view key, absl::string_view field) {
  if (key == field) return true;
  size_t matched = 0;
  for (size_t i = 0; i < field.size(); ++i, ++matched) {
    const char wanted = field[i] == '_' ? absl::ascii_toupper(field[++i]) : field[i];
    if (matched == key.size() || key[matched] != wanted) return false;
  }
  return matched == key.size();
}

class NativeReader {
 public:
  explicit NativeReader(const Report& report) : report_(report) {}

  // `name` is the key that holds `value`, or holds the list that it is in.
  template <typename Message>
  absl::Status Read(Value value, absl::string_view name, Message& message) {
    if (!value.is_object()) return Expected("an object", value, name);
    std::vector<absl::string_view> seen;
    for (const Value member : value) {
      std::optional<absl::Status> status;
      ForEachField(message, [&](absl::string_view field, auto& target) {
        if (!Spells(member.key(), field)) return;
        if (IsOneOf(field, seen)) {
          status = report_.Error(member.line(), "the key ", Quote(field), " is given twice");
          return;
        }
        seen.push_back(field);
        status = member.is_null() ? absl::OkStatus() : Read(member, field, target);
      });
      if (!status) return UnknownKey(member, name, message);
      BANDWAY_RETURN_IF_ERROR(*status);
    }
    return absl::OkStatus();
  }

 private:
  absl::Status Read(Value value, absl::string_view name, std::string& text) {
    if (value.kind() != Value::Kind::kString) return Expected("text in quotes", value, name);
    text = std::string(value.text());
    return absl::OkStatus();
  }

  absl::Status Read(Value value, absl::string_view name, bool& flag) {
    flag = value.text() == "true";
    if (flag || value.text() == "false") return absl::OkStatus();
    return Expected("true or false", value, name);
  }

  absl::Status Read(Value value, absl::string_view name, int& number) {
    const std::optional<int> parsed = ParseInteger(value.text());
    if (!parsed) return Expected("a whole number of at most 32 bits", value, name);
    number = *parsed;
    return absl::OkStatus();
  }

  absl::Status Read(Value value, absl::string_view name, double& number) {
    const std::optional<double> parsed = ParseNumber(value.text());
    if (!parsed) return Expected("a number", value, name);
    number = *parsed;
    return absl::OkStatus();
  }

  template <typename T>
  absl::Status Read(Value value, absl::string_view name, std::optional<T>& target) {
    return Read(value, name, target.emplace());
  }

  template <typename T>
  absl::Status Read(Value value, absl::string_view name, std::vector<T>& list) {
    if (!value.is_list()) return Expected("a list", value, name);
    if (const size_t size = value.size(); size > kMaxLinks) {
      return report_.Error(value.line(), Quote(name), " has ", size, " entries; a network has at ",
                           "most ", kMaxNodes, " nodes and ", kMaxLinks, " links");
    }
    for (const Value element : value) {
      BANDWAY_RETURN_IF_ERROR(Read(element, name, list.emplace_back()));
    }
    return absl::OkStatus();
  }

  absl::Status Expected(absl::string_view what, Value value, absl::string_view name) {
    return report_.Error(value.line(), name, ": expected ", what, ", but found ",
                         value.kind() == Value::Kind::kNumber ? "the number " : "",
                         value.Describe());
  }

  template <typename Message>
  absl::Status UnknownKey(Value member, absl::string_view name, Message& message) {
    std::vector<std::string> fields;
    ForEachField(message, [&](const char* field, auto&) { fields.emplace_back(field); });
    std::string hint = NearNames(fields).Suggest(member.key());
    if (hint.empty()) hint = "; the keys are " + absl::StrJoin(fields, ", ");
    return report_.Error(member.line(), "unknown key ", Quote(member.key()), " in ", name, hint);
  }

  const Report& report_;
};

// Each gives a value's JSON, or nothing for one that is left out.
std::string ToJson(const std::string& text) { return text.empty() ? "" : JsonString(text); }
std::string ToJson(bool flag) { return flag ? "true" : "false"; }
std::string ToJson(int number) { return absl::StrCat(number); }
std::string ToJson(double number) { return JsonNumber(number); }

template <typename Message>
std::string Members(Message message, absl::string_view separator);

template <typename Message>
std::string ToJson(const Message& message) {
  return absl::StrCat("{", Members(message, ", "), "}");
}

template <typename T>
std::string ToJson(const std::optional<T>& value) {
  return value ? ToJson(*value) : "";
}

template <typename T>
std::string ToJson(const std::vector<T>& list) {
  if (list.empty()) return "";
  const auto append = [](std::string* json, const T& element) { *json += ToJson(element); };
  if (!std::is_aggregate_v<T>) return absl::StrCat("[", absl::StrJoin(list, ", ", append), "]");
  return absl::StrCat("[\n    ", absl::StrJoin(list, ",\n    ", append), "\n  ]");
}

template <typename Message>
std::string Members(Message message, absl::string_view separator) {
  std::string members;
  ForEachField(message, [&](absl::string_view field, const auto& value) {
    const std::string json = ToJson(value);
    if (json.empty()) return;
    absl::StrAppend(&members, members.empty() ? "" : separator, "\"", field, "\": ", json);
  });
  return members;
}

// The member of `object` for `field`, or else `object` itself.
Value Descend(Value object, absl::string_view field) {
  for (const Value member : object) {
    if (Spells(member.key(), field)) return member;
  }
  return object;
}

}  // namespace

absl::StatusOr<NetworkSpec> ReadNative(Value root, const Report& report) {
  NetworkSpec spec;
  BANDWAY_RETURN_IF_ERROR(NativeReader(report).Read(root, "the network", spec));
  return spec;
}

int LineOfProblem(Value root, const SpecProblem& problem) {
  Value value = root;
  if (problem.part != SpecProblem::Part::kNetwork) {
    const bool node = problem.part == SpecProblem::Part::kNode;
    Value::Iterator element = Descend(root, node ? "nodes" : "links").begin();
    for (size_t i = 0; i < problem.index; ++i) ++element;
    value = *element;
  }
  for (const absl::string_view field : absl::StrSplit(problem.field, '.')) {
    value = Descend(value, field);
  }
  return value.line();
}

std::string WriteNative(const NetworkSpec& spec) {
  return absl::StrCat("{\n  ", Members(spec, ",\n  "), "\n}\n");
}

}  // namespace bandway
