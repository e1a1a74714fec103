#include "client/bandway/simulate/page.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/version.h"

namespace bandway::simulation {
namespace {

constexpr const char* kHead = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2733; background: #fff; max-width: 1000px;
       margin: 0 auto; padding: 24px 20px 48px; overflow-wrap: anywhere; }
h1 { font-size: 28px; line-height: 1.2; margin: 12px 0 8px; }
h2 { font-size: 21px; margin: 40px 0 10px; padding-bottom: 4px; border-bottom: 1px solid #d9dfe6; }
h3 { font-size: 16px; margin: 28px 0 6px; }
p, dl { max-width: 820px; margin: 8px 0; }
dt { font-weight: 600; margin-top: 6px; }
dd { margin: 0; }
dd, .note, footer { color: #566270; }
footer { margin-top: 40px; font-size: 13px; }
.warning { background: #fff6e0; border-left: 3px solid #d99a00; padding: 8px 12px; }
.cards { display: flex; flex-wrap: wrap; gap: 12px; margin: 16px 0; }
.card { flex: 1 1 120px; background: #f1f6fb; border-radius: 8px; padding: 12px 16px; }
.card span { display: block; color: #566270; font-size: 13px; }
.card b { display: block; font-size: 30px; line-height: 1.25; }
.scroll { overflow-x: auto; margin: 12px 0; }
.scroll svg { display: block; width: 100%; min-width: 720px; height: auto; }
table { border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 9px; text-align: right; white-space: nowrap; }
th { color: #566270; font-weight: 600; border-bottom: 1px solid #aeb8c3; }
th[colspan] { text-align: center; border: none; color: #1c2733; }
td { border-bottom: 1px solid #edf0f4; }
td.left, th.left { text-align: left; }
tr.marked td { background: #e3f0fb; font-weight: 600; }
tr.starts td { border-top: 1px solid #aeb8c3; }
.bar { display: inline-block; height: 10px; border-radius: 2px; background: #0072b2;
       margin-right: 6px; print-color-adjust: exact; }
details { margin: 10px 0; }
summary { cursor: pointer; color: #005d91; }
</style>
)";

}  // namespace

std::string Escape(absl::string_view text) {
  return absl::StrReplaceAll(
      text, {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
}

std::string Element(absl::string_view tag, absl::string_view text, absl::string_view style) {
  return absl::StrCat("<", tag, style.empty() ? "" : absl::StrCat(" class=\"", style, "\""), ">",
                      Escape(text), "</", tag, ">\n");
}

std::string Folded(absl::string_view summary, absl::string_view html) {
  return absl::StrCat("<details>", Element("summary", summary), html, "</details>\n");
}

std::string Page(absl::string_view title, absl::string_view html, absl::string_view command) {
  return absl::StrCat(kHead, Element("title", title), "</head>\n<body>\n", Element("h1", title),
                      html,
                      Element("footer", absl::StrCat("Made by bandway ", command, " ", Version())),
                      "</body>\n</html>\n");
}

}  // namespace bandway::simulation
