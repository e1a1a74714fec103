#include "core/readers/syntax/xml.h"

#include <algorithm>
#include <pugixml.hpp>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/readers/limits.h"
#include "core/readers/syntax/entities.h"
#include "core/readers/syntax/scanner.h"
#include "core/readers/syntax/words.h"

namespace bandway {
namespace {

absl::string_view LocalName(absl::string_view name) { return name.substr(name.rfind(':') + 1); }

std::string TextInside(pugi::xml_node element) {
  std::string text;
  for (const pugi::xml_node child : element) {
    if (child.type() == pugi::node_pcdata) text += DecodeEntities(child.value());
    if (child.type() == pugi::node_cdata) text += child.value();
  }
  return text;
}

class XmlTreeBuilder {
 public:
  XmlTreeBuilder(absl::string_view text, const Report& report) : text_(text), report_(report) {}

  absl::StatusOr<Tree> Build() && {
    // pugixml has no limits of its own. Each element or attribute has one of these characters.
    const auto marks = std::ranges::count_if(text_, [](char c) { return c == '<' || c == '='; });
    if (std::cmp_greater(marks, kMaxValues)) return TooManyValues(0, report_);
    if (absl::StartsWithIgnoreCase(Trim(text_), "<!DOCTYPE html") ||
        absl::StartsWithIgnoreCase(Trim(text_), "<html")) {
      return report_.Error(0, "this is a web page; download the raw file instead");
    }

    pugi::xml_document document;
    const pugi::xml_parse_result parsed = document.load_buffer(
        text_.data(), text_.size(), pugi::parse_cdata | pugi::parse_doctype, pugi::encoding_utf8);
    if (!parsed) {
      const bool at_end = std::cmp_greater_equal(parsed.offset + 1, text_.size());
      return report_.Error(LineAt(parsed.offset),
                           "this is not valid XML: ", absl::AsciiStrToLower(parsed.description()),
                           at_end ? "; is the file cut short?" : "");
    }
    for (const pugi::xml_node node : document) {
      const int line = LineAt(node.offset_debug());
      if (node.type() == pugi::node_doctype && absl::StrContains(node.value(), "<!ENTITY")) {
        return report_.Error(line, "entities that a file declares are never expanded; write ",
                             "their text in place and remove the DOCTYPE");
      }
      if (node.type() != pugi::node_element) continue;
      if (node != document.document_element()) {
        return report_.Error(line, "a second XML document starts here; give each its own file");
      }
      BANDWAY_RETURN_IF_ERROR(AddElement(node));
    }
    return std::move(tree_);
  }

 private:
  // Offsets must be asked for in rising order.
  int LineAt(ptrdiff_t offset) {
    counted_.Take(std::max<ptrdiff_t>(0, offset - (counted_.rest().data() - text_.data())));
    return counted_.line();
  }

  // The tree's limit on nesting bounds the recursion.
  absl::Status AddElement(pugi::xml_node element) {
    const int line = LineAt(element.offset_debug());
    BANDWAY_RETURN_IF_ERROR(tree_.Open(Value::Kind::kObject, LocalName(element.name()),
                                       Trim(TextInside(element)), line, report_));
    for (const pugi::xml_attribute attribute : element.attributes()) {
      BANDWAY_RETURN_IF_ERROR(tree_.Add(Value::Kind::kString,
                                        absl::StrCat("@", LocalName(attribute.name())),
                                        DecodeEntities(attribute.value()), line, report_));
    }
    for (const pugi::xml_node child : element) {
      if (child.type() == pugi::node_element) BANDWAY_RETURN_IF_ERROR(AddElement(child));
    }
    tree_.Close();
    return absl::OkStatus();
  }

  absl::string_view text_;
  const Report& report_;
  Scanner counted_{text_};
  Tree tree_;
};

}  // namespace

absl::StatusOr<Tree> ParseXml(absl::string_view text, const Report& report) {
  return XmlTreeBuilder(text, report).Build();
}

}  // namespace bandway
