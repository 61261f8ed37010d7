#include <fmt/format.h>

#include "qdlab/experiments/run/message.h"
#include "qdlab/plots/render/markup.h"
#include "qdlab/plots/report/page.h"

namespace qdlab {
namespace {

std::string ItemMarkdown(const Item& item) {
  if (const auto* prose = std::get_if<Prose>(&item))
    return AsParagraphs(*prose, Language::kMarkdown);
  const auto& exhibit = std::get<Exhibit>(item);
  const std::string caption = AsLine(exhibit.NumberedCaption(), Language::kMarkdown) + "\n\n";
  if (const auto* table = std::get_if<Table>(&exhibit.content))
    return caption + AsMarkdown(*table) + "\n";
  return fmt::format("![{0}]({0}.svg)\n\n{1}", exhibit.name, caption);
}

std::string ProvenanceLine(const Source& source) {
  if (!source.header)
    return fmt::format("{}: another solver's results, as given.", source.path.filename().string());
  const Study& study = source.header->study;
  std::string line =
      fmt::format("The suite {}, with seed {} and {} runs", study.name, study.seed, study.runs());
  if (!source.header->executions.empty()) {
    auto facts = source.header->executions.back().facts;
    line += fmt::format(", run by qdlab {} ({}) on {}", facts["version"], facts["compiler"],
                        facts["cpu"]);
  }
  return line + ".";
}

}  // namespace

std::string PageMarkdown(const Page& page) {
  std::string text = "# " + LabelIn(Language::kMarkdown, page.title) + "\n\n";
  for (const std::string& note : page.notes) text += "> " + MarkdownText(note) + "\n\n";
  for (const Section& section : page.sections) {
    if (!section.heading.empty())
      text += "## " + LabelIn(Language::kMarkdown, section.heading) + "\n\n";
    for (const Item* item : section.Printed()) text += ItemMarkdown(*item);
  }
  text += "## Provenance\n\n";
  for (const Source& source : page.sources)
    text += "- " + MarkdownText(WithoutPrivatePaths(ProvenanceLine(source))) + "\n";
  return text;
}

}  // namespace qdlab
