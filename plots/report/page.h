#pragma once

#include <string>
#include <variant>
#include <vector>

#include "qdlab/plots/blocks/viewer.h"

namespace qdlab {

using Item = std::variant<Prose, Exhibit>;

struct Section {
  std::string heading;
  std::vector<Item> items = {};
  std::vector<Section> folds = {};  // Detail that the page folds away.
  bool printed = false;             // Of a fold: the forms that cannot fold hold it too.

  // Its items, and those of the printed folds.
  [[nodiscard]] std::vector<const Item*> Printed() const;
};

// A report, whose exhibits have their files beside it.
struct Page {
  std::string title;
  std::vector<std::string> notes;      // Warnings, which stand above all else.
  std::vector<Section> sections = {};  // The first is the opening, and has no heading.
  std::vector<Source> sources;
  std::string command = {};
  Style style;
  std::string markdown;  // The name of the Markdown form's file.
  std::string values;    // As CSV; empty if there are none.
  Prose summary;         // That of [report], with its values.
  bool drawn = true;     // The images exist.

  [[nodiscard]] std::vector<Exhibit*> AllExhibits();
  [[nodiscard]] bool Has(std::string_view format) const;
};

// The author's blocks, and then the standard ones if `all` is set or the former name no exhibit.
// Throws InputError, with the place of the block that caused it.
[[nodiscard]] Page BuildPage(const Blocks& blocks, bool all, const Viewer& viewer);

// A page with no script and nothing to fetch.
[[nodiscard]] std::string PageHtml(const Page& page);
[[nodiscard]] std::string PageMarkdown(const Page& page);
// A whole document for pdflatex, with the style's width and columns.
[[nodiscard]] std::string PageLatex(const Page& page);

}  // namespace qdlab
