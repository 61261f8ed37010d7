#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "qdlab/plots/render/gnuplot_script.h"
#include "qdlab/plots/render/markup.h"
#include "qdlab/plots/render/table.h"
#include "qdlab/plots/render/word_pictures.h"
#include "qdlab/plots/report/page.h"

namespace qdlab {
namespace {

constexpr double kTextHeight = 9 * kPointsPerInch;
constexpr double kLeastMargin = 0.6 * kPointsPerInch;
constexpr double kLetterWidth = 8.5 * kPointsPerInch;
// LaTeX can hold only so many floats back, so they are flushed after this many.
constexpr int kMostWaitingFloats = 16;

constexpr const char* kPreamble = R"(% Compile in this folder with: pdflatex report
% To use an exhibit elsewhere, copy its environment; it needs booktabs, or graphicx and color.
\documentclass[{options}]{{article}}
\usepackage[paperwidth={paper:.1f}bp,paperheight=11in,textwidth={width:.2f}bp,textheight={height}bp,centering]{{geometry}}
\usepackage{{booktabs,graphicx,color}}
{font}{columns}% Subscripts and exponents are no smaller than {smallest} points either.
{math_sizes}\renewcommand{{\topfraction}}{{0.95}}
\renewcommand{{\dbltopfraction}}{{0.95}}
\renewcommand{{\textfraction}}{{0.05}}
\setlength{{\belowcaptionskip}}{{4pt}}
\renewcommand{{\labelitemi}}{{$\bullet$}}% The usual one may come from a bitmap font.
\sloppy
\begin{{document}}
)";

// LaTeX always has these packages, but may lack their fonts, and cannot ask for a font without
// failing. So it looks for a file that is installed with the font, and else keeps its own.
std::string FontPackage(const std::string& font) {
  const auto if_installed = [](std::string_view family, std::string_view commands) {
    return fmt::format("\\IfFileExists{{ot1{}.fd}}{{{}}}{{}}\n", family, commands);
  };
  if (font.starts_with("Times")) return if_installed("utm", "\\usepackage{mathptmx}");
  if (font.starts_with("Palatino")) return if_installed("upl", "\\usepackage{mathpazo}");
  if (font != "Helvetica" && font != "Arial") return {};
  return if_installed("uhv", "\\usepackage{helvet}") +
         "\\renewcommand{\\familydefault}{\\sfdefault}\n";
}

std::string Preamble(const Style& style) {
  const Typography& type = style.typography;
  const bool two = style.two_columns;
  const double width = type.width > 0 ? style.For(true).width : kPageWidth;
  std::set<double> sizes = {type.size, 10};
  for (double size = kSmallestText; size < type.size; ++size) sizes.insert(size);
  std::string math_sizes;
  for (const double size : sizes) {
    const double script = std::max(std::min(size, kSmallestText), std::round(0.7 * size));
    math_sizes +=
        fmt::format("\\DeclareMathSizes{{{0:g}}}{{{0:g}}}{{{1:g}}}{{{1:g}}}\n", size, script);
  }
  return fmt::format(
      kPreamble, fmt::arg("options", two ? "10pt,twocolumn" : "10pt"),
      fmt::arg("paper", std::max(kLetterWidth, width + 2 * kLeastMargin)),
      fmt::arg("width", width + 0.01), fmt::arg("height", kTextHeight),
      fmt::arg("font", FontPackage(type.font)),
      fmt::arg("columns",
               two ? fmt::format("\\setlength{{\\columnsep}}{{{:.2f}bp}}\n", width - 2 * type.width)
                   : ""),
      fmt::arg("smallest", kSmallestText), fmt::arg("math_sizes", math_sizes));
}

// What stands in each float of an exhibit. A table may need several.
std::vector<std::string> FloatsOf(const Exhibit& exhibit, const Page& page) {
  // The empty short caption keeps fragile math out of the list of figures.
  const std::string caption = "\\caption[]{" + AsLine(exhibit.caption, Language::kLatex) + "}";
  if (const auto* table = std::get_if<Table>(&exhibit.content)) {
    std::vector<std::string> parts = LatexParts(*table, page.style.For(exhibit.wide));
    std::string above = fmt::format("{}\\label{{tab:{}}}\n", caption, exhibit.name);
    for (std::string& part : parts) {
      part.insert(0, above);
      above = "\\addtocounter{table}{-1}\\caption[]{Continued.}\n";
    }
    return parts;
  }
  std::string body = fmt::format("\\input{{{}{}}}", exhibit.name, kLatexSuffix);
  if (!page.Has("tex")) {
    body = page.Has("pdf") ? fmt::format("\\includegraphics{{{}.pdf}}", exhibit.name)
                           : fmt::format(
                                 "\\IfFileExists{{{}{}.tex}}{{{}}}{{Draw this figure with gnuplot, "
                                 "in the format tex.}}",
                                 exhibit.name, kLatexSuffix, body);
  }
  return {fmt::format("{}\n{}\\label{{fig:{}}}\n", body, caption, exhibit.name)};
}

std::string ItemLatex(const Item& item, const Page& page, int& floats) {
  if (const auto* prose = std::get_if<Prose>(&item)) return AsParagraphs(*prose, Language::kLatex);
  const auto& exhibit = std::get<Exhibit>(item);
  const bool both = exhibit.wide && page.style.two_columns;
  std::string text;
  for (const std::string& body : FloatsOf(exhibit, page)) {
    text += fmt::format("\\begin{{{0}{1}}}[{2}]\n\\centering\n{3}\\end{{{0}{1}}}\n\n",
                        std::holds_alternative<Table>(exhibit.content) ? "table" : "figure",
                        both ? "*" : "", both ? "tp" : "htbp", body);
    if (++floats % kMostWaitingFloats == 0) text += "\\clearpage\n\n";
  }
  return text;
}

}  // namespace

std::string PageLatex(const Page& page) {
  std::string text = "\\section*{" + LatexText(page.title) + "}\n\n";
  int floats = 0;
  for (const Section& section : page.sections) {
    const std::vector<const Item*> items = section.Printed();
    if (!section.heading.empty() && !items.empty())
      text += "\\subsection*{" + LatexText(section.heading) + "}\n\n";
    for (const Item* item : items) text += ItemLatex(*item, page, floats);
  }
  std::string macro = WordMacroFor(text);
  if (!macro.empty() && !page.drawn) {
    macro =
        "% Words of other scripts are drawn by gnuplot, which was not found.\n"
        "\\newcommand\\qdlabword[3]{\\framebox[#1em]{?}}\n";
  }
  return Preamble(page.style) + macro + text + "\\end{document}\n";
}

}  // namespace qdlab
