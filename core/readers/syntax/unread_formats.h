// The formats that are known but not read, so that a refusal can name them.
#pragma once

#include <optional>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

inline constexpr char kSaveAsWorkbook[] = "save it as .xlsx or CSV";
inline constexpr char kUnpackFirst[] = "unpack it first";

struct UnreadFormat {
  // "this is NAME, which is not read; REMEDY".
  absl::Status Refuse(const Report& report) const;

  const char* name;
  const char* remedy = "export its links or demands as a CSV list, with one to a row";
};

// By a file's first bytes, before they are decoded.
std::optional<UnreadFormat> FindUnreadBinary(absl::string_view bytes);

// By decoded text. The signs are strict, since many of these would pass for a list of links.
std::optional<UnreadFormat> FindUnreadText(absl::string_view text);

// By the root of a parsed file.
std::optional<UnreadFormat> FindUnreadJson(Value root);
std::optional<UnreadFormat> FindUnreadXml(Value root);

}  // namespace bandway
