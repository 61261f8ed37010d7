#include "qdlab/plots/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "qdlab/core/error.h"
#include "qdlab/core/numeric/parallel.h"
#include "qdlab/experiments/run/message.h"
#include "qdlab/plots/output/report_folder.h"
#include "qdlab/plots/render/figure_files.h"
#include "qdlab/plots/render/word_pictures.h"
#include "qdlab/plots/report/page.h"
#include "qdlab/support/embedded_file.h"
#include "qdlab/support/encoding.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"

namespace qdlab {

std::span<const EmbeddedFile> LayoutFiles();

namespace {

constexpr std::uint64_t kLargestLayout = std::uint64_t{16} << 20U;

Blocks BlocksFor(const Dataset& dataset, const ReportOptions& options) {
  if (!options.layout.empty()) {
    const std::string name = WithoutFolders(options.layout);
    const std::string text =
        DecodeText(ReadFile(options.layout, kLargestLayout), name, {options.encoding});
    return ReadBlocks(text, name, false, dataset.counts);
  }
  Blocks blocks;
  std::set<std::string> seen;
  for (const Source& source : dataset.sources) {
    if (!source.header) continue;
    const Study& study = source.header->study;
    // Two results of one suite, or of two versions of it, have the same blocks.
    if (!seen.insert(study.name).second) continue;
    blocks.Join(ReadBlocks(study.text, "the suite of " + source.name(), true, dataset.counts));
  }
  return blocks;
}

// The command line's selection holds for every block.
void Restrict(const Selection& selection, Dataset& dataset) {
  const Places places = Select(dataset, selection);
  std::erase_if(dataset.runs, [&](const LoggedRun& run) { return !places.Hold(run); });
  if (dataset.runs.empty()) throw InputError("no run has the study, problem and method selected");
}

Tuning TuneOn(const std::string& tag, const Viewer& viewer, Dataset& dataset) {
  const Comparison training = viewer.Judged({.selection = {.tag = tag}});
  if (training.problems.empty()) {
    throw InputError(
        Printable(fmt::format("no selected run has the study tag '{}' to tune on", tag)));
  }
  return Tune(tag, training, viewer.CostsToShow(training).front(), dataset);
}

void NoteUnusedLabels(const Style& style, Dataset& dataset) {
  std::vector<std::string> known;
  for (const auto* subjects : {&dataset.methods, &dataset.problems}) {
    for (const Subject& subject : *subjects)
      known.insert(known.end(), {subject.group, subject.label()});
  }
  for (const auto& entry : style.labels) {
    if (std::ranges::count(known, entry.first) > 0) continue;
    dataset.Note("A label of [style] is not used: " +
                 UnknownName("method or problem", entry.first, known));
  }
}

// Returns whether gnuplot was there to draw the figures.
bool WriteExhibits(Page& page, int jobs, const std::filesystem::path& folder) {
  const std::vector<Exhibit*> exhibits = page.AllExhibits();
  std::atomic<bool> drawn = true;
  ParallelFor(std::ssize(exhibits), jobs, [&](std::int64_t k) {
    Exhibit& exhibit = *exhibits[k];
    const std::string stem = (folder / exhibit.name).string();
    const Typography typography = page.style.For(exhibit.wide);
    if (auto* figure = std::get_if<Figure>(&exhibit.content)) {
      figure->typography = typography;
      if (!WriteFigure(*figure, stem, page.style.formats)) drawn = false;
      return;
    }
    const Table& table = std::get<Table>(exhibit.content);
    const std::string latex = Join(LatexParts(table, typography), "\n\\medskip\n");
    WriteScratchFile(stem + ".md", AsMarkdown(table) + "\n" +
                                       AsLine(exhibit.caption, Language::kMarkdown) + "\n");
    WriteScratchFile(stem + ".csv", AsCsv(table));
    WriteScratchFile(stem + ".tex", "% " + AsLine(exhibit.caption, Language::kLatex) + "\n" +
                                        WordMacroFor(latex) + latex);
  });
  return drawn;
}

// To hold the references still, users pass the report's own table of them, which then stays.
void KeepReferenceFile(const ReportOptions& options, const std::filesystem::path& staging) {
  const std::filesystem::path name = options.reference_file.filename();
  std::error_code absent;
  if (name.string().ends_with("references.csv") &&
      std::filesystem::equivalent(options.reference_file, options.folder / name, absent)) {
    std::filesystem::remove(staging / name);
  }
}

}  // namespace

std::string_view StandardLayout() { return LayoutFiles().front().text; }

ReportOutcome WriteReport(const std::vector<std::filesystem::path>& inputs,
                          const ReportOptions& options, const Registry& registry) {
  ReferenceRule reference = options.reference;
  if (!options.reference_file.empty())
    reference.pinned = ReadPinnedValues(options.reference_file, options.encoding);
  ImportOptions reading = {options.encoding};
  if (!options.costs.empty()) reading.table_cost = ParseCost(options.costs[0], {});
  Dataset dataset = ReadDataset(inputs, reading);
  const Blocks blocks = BlocksFor(dataset, options);
  SetReferences(reference, dataset);
  const std::string& tune = options.tune.empty() ? blocks.report.tune : options.tune;
  Selection selection = options.selection;
  if (!tune.empty() && !selection.studies.empty()) selection.studies.push_back(tune);
  Restrict(selection, dataset);
  const Criterion usual = DefaultCriterion(dataset);
  Viewer viewer = {
      .dataset = dataset,
      .replayer = {dataset.sources, registry, options.trust},
      .style = blocks.style.value_or(Style()),
      .criterion = {options.test.value_or(usual.test), options.tolerance.value_or(usual.tolerance)},
      .baseline = options.baseline};
  for (const auto& [name, limit] : options.budget)
    viewer.budget[ParseCost(name, dataset.counts)] = limit;
  for (const std::string& name : options.costs) {
    const Cost cost = ParseCost(name, dataset.counts);
    if (std::ranges::count(viewer.costs, cost) == 0) viewer.costs.push_back(cost);
  }
  NoteUnusedLabels(viewer.style, dataset);
  if (!tune.empty()) viewer.tuning = TuneOn(tune, viewer, dataset);
  viewer.ViewStudies();

  Page page = BuildPage(blocks, options.all, viewer);
  page.command = WithoutPrivatePaths(options.command);

  MakeFolder(options.folder);
  const Staging staging(options.folder);
  const std::filesystem::path& folder = staging.path();
  page.drawn = WriteExhibits(page, options.jobs, folder);
  if (!page.drawn) page.notes.emplace_back(kInstallGnuplot);
  if (!page.values.empty()) WriteScratchFile(folder / "values.csv", page.values);
  WriteScratchFile(folder / page.markdown, PageMarkdown(page));
  WriteScratchFile(folder / "report.tex", PageLatex(page));
  WriteScratchFile(folder / "index.html", PageHtml(page));
  DrawWordPictures(folder);
  KeepReferenceFile(options, folder);
  Permission permission = {options.force, inputs};
  permission.inputs.insert(permission.inputs.end(), {options.reference_file, options.layout});
  ReportOutcome outcome = {page.notes, AsParagraphs(page.summary, Language::kPlain)};
  for (const std::string& warning : PublishReport(staging, permission))
    outcome.warnings.push_back(Printable(warning));
  return outcome;
}

}  // namespace qdlab
