// A report as one HTML file that needs nothing else: no script, font or picture from anywhere.
#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace bandway::simulation {

// `text` as HTML or SVG that shows just that text, between tags or in a quoted attribute.
std::string Escape(absl::string_view text);

// Such as `<p class="note">text</p>`. `text` is escaped.
std::string Element(absl::string_view tag, absl::string_view text, absl::string_view style = "");

// `html`, folded away under a `summary`, which is escaped.
std::string Folded(absl::string_view summary, absl::string_view html);

// The whole file. `title` is escaped, and is also the heading. The footer names `command`.
std::string Page(absl::string_view title, absl::string_view html,
                 absl::string_view command = "simulate");

}  // namespace bandway::simulation
