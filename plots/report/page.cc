#include "qdlab/plots/report/page.h"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <iterator>
#include <map>
#include <set>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/plots/blocks/file_names.h"
#include "qdlab/plots/blocks/values.h"
#include "qdlab/plots/exhibits/findings.h"
#include "qdlab/plots/report.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Calls `work`, and gives an InputError the place of the block that caused it.
void AtPlace(const std::string& place, const auto& work) {
  try {
    work();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", Printable(place), error.what()));
  }
}

// Adds what blocks show to a page that has its opening.
class PageBuilder {
 public:
  PageBuilder(const Viewer& viewer, const Values& values, Page& page)
      : viewer_(viewer), values_(values), page_(page), names_(page.markdown) {}

  void Add(const Block& block) {
    if (!block.heading.empty()) current_ = AddSection(block.heading);
    AtPlace(block.place, [&] {
      for (Block& copy : CopiesOf(block)) {
        std::vector<Item> items = ItemsOf(copy);
        if (items.empty()) continue;
        if (copy.lead && !copy.is_text() && !copy.is_table()) {
          copy.lead = !std::exchange(has_leading_figure_, true);
        }
        // Out of its section, an exhibit must say which study it shows.
        const std::optional<std::string>& tag = copy.query.selection.tag;
        if (copy.lead && tag && viewer_.studies.size() > 1) {
          copy.lead = !copy.is_text();
          if (copy.lead)
            items.insert(items.begin(), Sentence("Of " + *tag + ", the largest part:"));
        }
        std::ranges::move(items, std::back_inserter(PlaceFor(copy)));
      }
    });
  }

  // Begins a section to which the blocks that lead move, in place of the page's opening.
  void BeginOverview() {
    opening_ = current_ = AddSection("Overview");
    has_leading_figure_ = false;
  }

 private:
  std::size_t AddSection(const std::string& heading) {
    page_.sections.push_back({heading});
    return page_.sections.size() - 1;
  }

  // One for each study, cost and setting that the block asks for. Only that of the largest study
  // and the first cost may lead.
  [[nodiscard]] std::vector<Block> CopiesOf(const Block& block) const {
    using enum Block::Each;
    if (block.each.empty()) return {block};
    const auto largest = std::ranges::max_element(
        viewer_.studies, {}, [](const auto& study) { return study.second->problems.size(); });
    std::vector<Block> copies;
    for (const auto& study : viewer_.studies) {
      Block part = block;
      if (block.each.contains(kStudy)) {
        part.query.selection.tag = study.first;
      } else if (study.first != largest->first) {
        continue;
      }
      const std::shared_ptr<const View> view = viewer_.Show(part.query);
      if (view->problems.empty()) continue;
      std::vector<Cost> costs = viewer_.CostsToShow(*view, block.query.costs);
      if (!block.each.contains(kCost)) costs.resize(1);
      for (const Cost& cost : costs) {
        for (const std::string& x :
             block.each.contains(kSetting) ? ShownSettings(*view) : std::vector{block.x}) {
          Block& copy = copies.emplace_back(part);
          if (block.each.contains(kCost)) copy.query.costs = {cost};
          copy.x = x;
          copy.lead &= study.first == largest->first && cost == costs[0];
          boost::replace_all(copy.name, "{cost}", cost.key());
          boost::replace_all(copy.name, "{setting}", x);
          boost::replace_all(copy.fold, "{cost}", cost.noun());
        }
      }
    }
    return copies;
  }

  std::vector<Item> ItemsOf(const Block& block) {
    Exhibits exhibits = BlockExhibits(block, viewer_);
    if (exhibits.empty() && !block.is_text()) {
      if (block.optional) return {};
      page_.notes.push_back(Printable(
          fmt::format("{}: '{}' is left out, since it selects no run.", block.place, block.name)));
    }
    std::vector<Item> items;
    Prose text = block.text;
    std::ranges::move(BlockProse(block, viewer_), std::back_inserter(text));
    if (!text.empty()) items.emplace_back(std::move(text));
    for (Exhibit& exhibit : exhibits) {
      if (block.kind == Block::Kind::kWritten) values_.FillIn(std::get<Table>(exhibit.content));
      if (block.optional) {
        exhibit.name = names_.Claim(block.query.selection.tag.value_or("") + "-" + exhibit.name);
      } else if (!names_.Reserve(exhibit.name)) {
        throw InputError(
            fmt::format("the name '{}' is taken; a figure too tall for a page goes on as NAME-2",
                        exhibit.name));
      }
      items.emplace_back(std::move(exhibit));
    }
    return items;
  }

  std::vector<Item>& PlaceFor(const Block& block) {
    if (block.lead) return page_.sections[opening_].items;
    std::size_t index = current_;
    if (const std::optional<std::string>& tag = block.query.selection.tag) {
      if (!of_study_.contains(*tag))
        of_study_[*tag] = AddSection(tag->empty() ? "Figures and tables" : *tag);
      index = of_study_[*tag];
    }
    Section& section = page_.sections[index];
    if (block.fold.empty()) return section.items;
    const auto found = std::ranges::find(section.folds, block.fold, &Section::heading);
    Section& fold =
        found != section.folds.end() ? *found : section.folds.emplace_back(Section{block.fold});
    fold.printed |= block.printed;
    return fold.items;
  }

  const Viewer& viewer_;
  const Values& values_;
  Page& page_;
  FileNames names_;
  // Indices of sections: that for blocks that lead, that of the last heading, and those of studies.
  std::size_t opening_ = 0;
  std::size_t current_ = 0;
  std::map<std::string, std::size_t> of_study_;
  bool has_leading_figure_ = false;
};

std::string TitleOfSources(const std::vector<Source>& sources) {
  std::vector<std::string> titles;
  for (const Source& source : sources) {
    const std::string title =
        source.header ? source.header->study.name : source.path.stem().string();
    if (std::ranges::count(titles, title) == 0) titles.push_back(title);
  }
  return Join(titles, ", ");
}

Prose DescriptionOf(const std::vector<Source>& sources) {
  for (const Source& source : sources) {
    if (source.header && !source.header->study.description.empty())
      return Sentence(source.header->study.description);
  }
  return {};
}

// What no choice of blocks may hide: warnings about the runs, and how they were judged.
void AddNotes(const std::vector<Block>& blocks, const Viewer& viewer, Page& page) {
  const bool profiles = std::ranges::any_of(blocks, &Block::is_profile);
  std::vector<std::string> sentences;
  for (const auto& [tag, view] : viewer.studies) {
    const std::string study = tag.empty() ? "" : tag + ": ";
    std::vector<std::string> alarms = Alarms(*view);
    if (profiles) alarms.push_back(MissingStarts(*view, viewer.CostsToShow(*view).front()));
    std::erase(alarms, "");
    for (const std::string& alarm : alarms) page.notes.push_back(PlainText(study + alarm));
    std::vector<std::string> notes = Caveats(*view);
    notes.insert(notes.begin(),
                 {DescribeCriterion(*view), "A block may set another test or tolerance."});
    sentences.push_back(study + Join(notes, " "));
  }
  if (std::ranges::count(blocks, Block::Kind::kNotes, &Block::kind) == 0) {
    page.sections.back().folds.push_back({"Notes on the runs", {ListOf(sentences)}});
  }
}

// Of the page, its folds included.
std::vector<Item*> AllItems(Page& page) {
  std::vector<Item*> items;
  for (Section& section : page.sections) {
    for (Item& item : section.items) items.push_back(&item);
    for (Section& fold : section.folds) {
      for (Item& item : fold.items) items.push_back(&item);
    }
  }
  return items;
}

// The printed exhibits get the numbers that LaTeX gives them.
void NumberExhibits(const Blocks& blocks, Page& page, Values& values) {
  // A selection of runs may leave out an exhibit that the prose cites.
  for (const Block& block : blocks.blocks) {
    if (!block.is_text())
      values.AddCitation((block.is_table() ? "table." : "figure.") + block.name,
                         "an exhibit not shown");
  }
  std::set<const Item*> printed;
  for (const Section& section : page.sections) {
    for (const Item* item : section.Printed()) printed.insert(item);
  }
  int figures = 0;
  int tables = 0;
  for (Item* item : AllItems(page)) {
    auto* exhibit = std::get_if<Exhibit>(item);
    if (exhibit == nullptr || !printed.contains(item)) continue;
    const bool table = std::holds_alternative<Table>(exhibit->content);
    exhibit->number =
        table ? fmt::format("Table {}", ++tables) : fmt::format("Figure {}", ++figures);
    values.AddCitation((table ? "table." : "figure.") + exhibit->name, exhibit->number);
  }
}

// Only in what an author wrote, since computed sentences hold labels, which are text.
void FillInProse(const Values& values, Page& page) {
  const auto fill_in = [&](Prose& prose) {
    for (Paragraph& paragraph : prose) {
      if (!paragraph.place.empty()) AtPlace(paragraph.place, [&] { values.FillIn(paragraph); });
    }
  };
  fill_in(page.summary);
  for (Item* item : AllItems(page)) {
    auto* exhibit = std::get_if<Exhibit>(item);
    fill_in(exhibit != nullptr ? exhibit->caption : std::get<Prose>(*item));
  }
}

}  // namespace

Page BuildPage(const Blocks& blocks, bool all, const Viewer& viewer) {
  const Opening& report = blocks.report;
  const std::vector<Source>& sources = viewer.dataset.sources;
  Values values;
  for (const ValueRequest& request : blocks.values)
    AtPlace(request.place, [&] { values.Add(request, viewer); });
  Page page = {.title = report.title.empty() ? TitleOfSources(sources) : report.title,
               .notes = viewer.dataset.notes,
               .sources = sources,
               .style = viewer.style,
               .markdown = report.markdown,
               .values = values.empty() ? "" : values.csv(),
               .summary = report.summary};
  page.sections = {{"", {page.summary.empty() ? DescriptionOf(sources) : page.summary}}};

  PageBuilder builder(viewer, values, page);
  std::vector<Block> added = blocks.blocks;
  for (const Block& block : added) builder.Add(block);
  if (all || !blocks.HasExhibits()) {
    if (blocks.HasExhibits()) builder.BeginOverview();
    for (Block& block : ReadBlocks(StandardLayout(), "the standard report").blocks) {
      block.optional = true;  // So that its name gives way to the author's.
      builder.Add(added.emplace_back(std::move(block)));
    }
  }
  AddNotes(added, viewer, page);
  AssignStyles(page.AllExhibits());
  NumberExhibits(blocks, page, values);
  FillInProse(values, page);
  return page;
}

std::vector<const Item*> Section::Printed() const {
  std::vector<const Item*> shown;
  for (const Item& item : items) shown.push_back(&item);
  for (const Section& fold : folds) {
    if (!fold.printed) continue;
    for (const Item& item : fold.items) shown.push_back(&item);
  }
  return shown;
}

std::vector<Exhibit*> Page::AllExhibits() {
  std::vector<Exhibit*> exhibits;
  for (Item* item : AllItems(*this)) {
    if (auto* exhibit = std::get_if<Exhibit>(item)) exhibits.push_back(exhibit);
  }
  return exhibits;
}

bool Page::Has(std::string_view format) const {
  return drawn && std::ranges::find(style.formats, format) != style.formats.end();
}

}  // namespace qdlab
