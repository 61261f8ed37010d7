#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>

#include "qdlab/experiments/run/message.h"
#include "qdlab/experiments/store/provenance.h"
#include "qdlab/plots/render/gnuplot_script.h"
#include "qdlab/plots/render/layout.h"
#include "qdlab/plots/render/markup.h"
#include "qdlab/plots/report/page.h"

namespace qdlab {
namespace {

constexpr std::string_view kStyleSheet = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 62rem;
       margin: 0 auto; padding: 0 1rem 3rem; overflow-wrap: break-word; }
h1 { font-size: 1.7rem; line-height: 1.2; margin: 1.2rem 0 .6rem; }
h2 { font-size: 1.3rem; line-height: 1.25; border-bottom: 1px solid #ccc; margin-top: 2.2rem; }
p, li { max-width: 48rem; }
ul, ol { padding-left: 1.4rem; }
a { color: #005a9c; }
nav ul { columns: 22rem; }
.note { background: #fff4d6; padding: .4rem .8rem; margin: .4rem 0; max-width: none; }
figure { display: inline-block; vertical-align: top; margin: .5rem 1.5rem .8rem 0; max-width: 100%; }
figure.table { display: block; margin-right: 0; }
img { width: 100%; display: block; }
.scroll { overflow-x: auto; }
figcaption { font-size: .85rem; color: #444; max-width: 48rem; margin-top: .3rem; }
.files { font-size: .75rem; }
table { border-collapse: collapse; font-size: .85rem; font-variant-numeric: tabular-nums; }
th, td { padding: .15rem .6rem; text-align: right; white-space: nowrap; }
th { white-space: normal; vertical-align: bottom; }
.key { text-align: left; }
.text { text-align: left; white-space: normal; min-width: 9rem; }
.group { text-align: center; background: linear-gradient(#999, #999) bottom / 92% 1px no-repeat; }
thead { border-top: 2px solid; border-bottom: 1px solid; }
tbody { border-bottom: 2px solid; }
tbody tr { background: #fff; }
tbody tr:nth-child(even) { background: #f4f4f4; }
td.key:first-child { position: sticky; left: 0; background: inherit; }
summary { cursor: pointer; font-weight: 600; margin: .6rem 0 .3rem; }
dt { font-weight: 600; float: left; clear: left; width: 6rem; }
dd { margin-left: 6rem; overflow-wrap: anywhere; }
pre { background: #f4f4f4; padding: .8rem; white-space: pre-wrap; overflow-wrap: anywhere; }
@media (max-width: 40rem) { figure { margin-right: 0; } td.key { white-space: normal; } }
)";

constexpr std::size_t kMostRowsShown = 200;
// Pixels for each unit of a figure's layout: as it is shown, and the least before it scrolls.
constexpr double kUsualZoom = 1.75;
constexpr double kLeastZoom = 0.95;

std::string Link(const std::string& file, std::string_view text) {
  return fmt::format(" <a href=\"{}\">{}</a>", file, text);
}

std::string FigureHtml(const Exhibit& exhibit, const Figure& figure, const Page& page) {
  const std::string& name = exhibit.name;
  const double width = LayOut(figure).width;
  std::string image;
  std::string links;
  if (page.drawn) {
    image = fmt::format(
        R"(<div class="scroll"><img src="{}.svg" alt="{}" loading="lazy" style="min-width: {:.0f}px"></div>)",
        name, HtmlText(AsLine(exhibit.caption, Language::kPlain)), kLeastZoom * width);
  }
  for (const std::string format : {"svg", "pdf", "png"}) {
    if (page.Has(format))
      links += Link(fmt::format("{}.{}", name, format), boost::to_upper_copy(format));
  }
  if (page.Has("tex")) links += Link(fmt::format("{}{}.tex", name, kLatexSuffix), "LaTeX");
  links += Link(name + ".gp", "script") + Link(name + ".data.csv", "data");
  return fmt::format(
      "<figure style=\"width: {:.0f}px\">{}<figcaption>{}<span "
      "class=\"files\">{}</span></figcaption></figure>\n",
      kUsualZoom * width, image, AsLine(exhibit.NumberedCaption(), Language::kHtml), links);
}

std::string TableHtml(const Exhibit& exhibit, const Table& table) {
  const std::string& name = exhibit.name;
  return fmt::format(
      "<figure class=\"table\"><div class=\"scroll\">{}</div>\n"
      "<figcaption>{}{}<span class=\"files\">{}</span></figcaption></figure>\n",
      AsHtml(table, kMostRowsShown), AsLine(exhibit.NumberedCaption(), Language::kHtml),
      table.rows.size() > kMostRowsShown
          ? fmt::format(" The files have all {} rows.", table.rows.size())
          : "",
      Link(name + ".md", "Markdown") + Link(name + ".csv", "CSV") + Link(name + ".tex", "LaTeX"));
}

std::string ItemsHtml(const std::vector<Item>& items, const Page& page) {
  std::string html;
  for (const Item& item : items) {
    if (const auto* prose = std::get_if<Prose>(&item)) {
      html += AsParagraphs(*prose, Language::kHtml);
      continue;
    }
    const auto& exhibit = std::get<Exhibit>(item);
    const auto* figure = std::get_if<Figure>(&exhibit.content);
    html += figure != nullptr ? FigureHtml(exhibit, *figure, page)
                              : TableHtml(exhibit, std::get<Table>(exhibit.content));
  }
  return html;
}

std::string Folded(std::string_view heading, const std::string& html, const std::string& id = {}) {
  if (html.empty()) return {};
  return fmt::format("<details{}><summary>{}</summary>\n{}</details>\n",
                     id.empty() ? "" : " id=\"" + id + "\"", LabelIn(Language::kHtml, heading),
                     html);
}

std::string SectionHtml(const Page& page, std::size_t number) {
  const Section& section = page.sections.at(number);
  std::string html = ItemsHtml(section.items, page);
  for (std::size_t k = 0; k < section.folds.size(); ++k) {
    const Section& fold = section.folds[k];
    html += Folded(fold.heading, ItemsHtml(fold.items, page), fmt::format("s{}-{}", number, k));
  }
  return html;
}

// The sections; or if there is only one, its folds.
std::string ContentsHtml(const Page& page) {
  std::string html;
  const auto add = [&](const std::string& id, const std::string& heading) {
    html += fmt::format("<li><a href=\"#{}\">{}</a></li>\n", id, LabelIn(Language::kHtml, heading));
  };
  for (std::size_t k = 1; k < page.sections.size(); ++k) {
    const Section& section = page.sections[k];
    add(fmt::format("s{}", k), section.heading);
    for (std::size_t j = 0; page.sections.size() == 2 && j < section.folds.size(); ++j) {
      if (!section.folds[j].items.empty())
        add(fmt::format("s{}-{}", k, j), section.folds[j].heading);
    }
  }
  add("provenance", "Provenance");
  return "<nav><h2>Contents</h2>\n<ul>\n" + html + "</ul></nav>\n";
}

std::string ProvenanceHtml(const Source& source) {
  if (!source.header) return "<p>Another solver's results, as given.</p>\n";
  const Study& study = source.header->study;
  std::string html = fmt::format("<p>The suite {}, with seed {} and {} runs.</p>\n",
                                 HtmlText(study.name), study.seed, study.runs());
  for (const Execution& execution : source.header->executions) {
    html += "<dl>";
    for (const std::string_view fact : kProvenanceFacts) {
      const auto found = execution.facts.find(std::string(fact));
      if (found == execution.facts.end()) continue;
      html += fmt::format("<dt>{}</dt><dd>{}&nbsp;</dd>", fact,
                          HtmlText(WithoutPrivatePaths(found->second)));
    }
    html += "</dl>\n";
  }
  return html;
}

}  // namespace

std::string PageHtml(const Page& page) {
  std::string html = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>{0}</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n",
      LabelIn(Language::kHtml, page.title), kStyleSheet);
  constexpr std::size_t kMostNotesShown = 3;
  std::string notes;
  for (const std::string& note : page.notes)
    notes += fmt::format("<p class=\"note\">{}</p>\n", HtmlText(note));
  html += page.notes.size() <= kMostNotesShown
              ? notes
              : "<div class=\"note\">" +
                    Folded(fmt::format("{} warnings", page.notes.size()), notes) + "</div>\n";
  html += SectionHtml(page, 0) + ContentsHtml(page);
  for (std::size_t k = 1; k < page.sections.size(); ++k) {
    html += fmt::format("<h2 id=\"s{}\">{}</h2>\n{}", k,
                        LabelIn(Language::kHtml, page.sections[k].heading), SectionHtml(page, k));
  }
  html += "<h2 id=\"provenance\">Provenance</h2>\n";
  for (const Source& source : page.sources) html += Folded(source.name(), ProvenanceHtml(source));
  return html + fmt::format(
                    "<p>This report is also in{} and{}. It is reproduced by:</p>\n"
                    "<pre>{}</pre>\n</body>\n</html>\n",
                    Link(page.markdown, "Markdown"), Link("report.tex", "LaTeX"),
                    HtmlText(page.command));
}

}  // namespace qdlab
