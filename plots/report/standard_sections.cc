#include "qdlab/plots/report/standard_sections.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <functional>
#include <span>

#include "qdlab/core/numeric/parallel.h"
#include "qdlab/plots/blocks/block_exhibits.h"
#include "qdlab/plots/exhibits/findings.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

constexpr int kPanelsAcross = 3;
constexpr int kMostConvergencePanels = 120;
constexpr std::size_t kMostPathFigures = 6;

std::vector<Item> ItemsOf(std::initializer_list<Exhibits> lists) {
  std::vector<Item> items;
  for (const Exhibits& exhibits : lists) {
    for (const Exhibit& exhibit : exhibits) {
      const auto* table = std::get_if<Table>(&exhibit.content);
      if (table == nullptr || !table->rows.empty()) items.emplace_back(exhibit);
    }
  }
  return items;
}

Exhibits SuccessFigures(const View& view, const Viewer& viewer) {
  constexpr double kRowHeight = 20;
  const double height = kRowHeight * std::max(2.0, static_cast<double>(view.methods.size()));
  const Sweep sweep = ToleranceSweep(view, view.AllProblems(), viewer.Tolerances(1));
  return {
      {"success", Sentence(kSuccessCaption),
       Figure{.panels = {SuccessPanel(view, view.AllProblems())}, .panel_height = height}},
      {"success-by-tolerance",
       Sentence("Success against the tolerance of the test. " + DescribeBars({Measure::kSuccess})),
       Figure{.panels = {SweepPanel(view, sweep, Measure::kSuccess, Cost::kEvals)}}}};
}

// The first is the leading figure.
Exhibits ProfileFigures(const View& view, Cost cost) {
  Exhibits exhibits;
  const auto add = [&](ProfileKind kind, std::string_view name) {
    std::vector<std::string> sentences = {ProfileCaption(kind, view, cost), ProfileGaps(view, cost),
                                          DescribeUnlikeOracles(view)};
    std::erase(sentences, "");
    exhibits.push_back(
        {fmt::format("{}-{}", name, CurrencyOf(cost).key), Sentence(Join(sentences, " ")),
         Figure{
             .panels = {ProfilePanel(kind, view, view.AllProblems(), view.AllMethods(), cost)}}});
  };
  if (view.Counting(cost, view.AllMethods()).size() > 1)
    add(ProfileKind::kPerformance, "performance-profile");
  add(ProfileKind::kRuntime, "ecdf");
  if (std::ranges::count(view.problems, 0, &Subject::variables) == 0)
    add(ProfileKind::kData, "data-profile");
  return exhibits;
}

Exhibits PathFigures(const View& view, const Replayer& replayer) {
  Exhibits exhibits;
  for (const int problem : view.AllProblems()) {
    if (exhibits.size() == kMostPathFigures) break;
    if (std::optional<Figure> figure = StoredPaths(view, problem, replayer)) {
      const std::string label = view.problems[problem].label();
      exhibits.push_back({"paths-" + label,
                          Sentence(fmt::format("The first replicate of each method on {}.", label)),
                          std::move(*figure)});
    }
  }
  return exhibits;
}

Exhibits ConvergenceFigures(const View& view, Cost cost) {
  const int shown = std::min(static_cast<int>(view.problems.size()), kMostConvergencePanels);
  std::vector<Panel> panels;
  panels.reserve(shown);
  for (int problem = 0; problem < shown; ++problem)
    panels.push_back(ConvergencePanel(view, problem, cost));
  const std::string more = shown < std::ssize(view.problems)
                               ? fmt::format(" The first {} problems are shown.", shown)
                               : "";
  return Paginate(fmt::format("convergence-{}", CurrencyOf(cost).key), ConvergenceCaption() + more,
                  kPanelsAcross, panels);
}

Exhibit StandardProblemsTable(const View& view, Cost cost) {
  std::vector<MeasureColumn> columns = {{&view, Measure::kFinalValue},
                                        {&view, Measure::kSpent, cost}};
  if (cost != Cost::kSeconds && !view.Counting(Cost::kSeconds, view.AllMethods()).empty()) {
    columns.push_back({&view, Measure::kSpent, Cost::kSeconds});
  }
  return {"problems", Sentence(ProblemsCaption(columns, false)),
          ProblemsTable({Fact::kVariables, Fact::kReference}, columns, false)};
}

// Besides the report's own: a loose one and a tight one.
Vector OtherTolerances(const View& view, const Viewer& viewer) {
  constexpr int kLooseToTight = 5;
  Vector tolerances = viewer.Tolerances(kLooseToTight);
  std::erase(tolerances, view.criterion.tolerance);
  return tolerances;
}

constexpr std::size_t kLeadingFold = 1;

Fold CostFold(const View& view, Cost cost, bool leading) {
  const Currency& currency = CurrencyOf(cost);
  const Exhibits scatter = leading
                               ? Paginate(fmt::format("scatter-{}", currency.key), kScatterCaption,
                                          kPanelsAcross, ScatterPanels(view, cost))
                               : Exhibits();
  return {fmt::format("Cost in {}", currency.noun),
          ItemsOf({ProfileFigures(view, cost), scatter, {RatiosTable(view, cost, false)}})};
}

Fold CostByProblemFold(const View& view, Cost cost) {
  const Exhibits ratios =
      view.problems.size() > 1 ? Exhibits{RatiosTable(view, cost, true)} : Exhibits();
  return {fmt::format("Cost in {}, by problem", CurrencyOf(cost).noun),
          ItemsOf({{CostsTable(view, cost)}, ratios})};
}

Exhibits PairwiseFigures(const View& view, Cost cost) {
  return Paginate(fmt::format("pairwise-{}", CurrencyOf(cost).key),
                  "Performance profiles of two methods at a time, since one of three or more does "
                  "not rank the runners-up.",
                  kPanelsAcross, PairwisePanels(view, cost));
}

// Work that may run beside any other, since each writes to a place of its own.
using Tasks = std::vector<std::function<void()>>;

// Lays out the section of one study, and adds the tasks that fill it in. They hold on to the
// arguments.
void PlanStudySection(const View& view, const Viewer& viewer, Section& section, Tasks& tasks) {
  const std::vector<Cost> costs = viewer.CostsToShow(view);
  const Cost lead = costs[0];
  section.heading = view.study.empty() ? "Figures and tables" : view.study;
  tasks.emplace_back([&, lead] {
    section.items = {ListOf(Findings(view, lead, OtherTolerances(view, viewer))),
                     Sentence(DescribeCriterion(view))};
  });
  const auto add = [&](auto make_fold) {
    tasks.emplace_back([&section, place = section.folds.size(), make_fold] {
      section.folds[place] = make_fold();
    });
    section.folds.emplace_back();
  };
  add([&] {
    return Fold{"Success", ItemsOf({SuccessFigures(view, viewer), {MethodsTable(view)}}), true};
  });
  add([&, lead] { return CostFold(view, lead, /*leading=*/true); });
  add([&, lead] {
    return Fold{"The table of problems", ItemsOf({{StandardProblemsTable(view, lead)}}), true};
  });
  add([&, lead] { return Fold{"Swept parameters", ItemsOf({SweepFigures(view, lead)})}; });
  add([&, lead] { return Fold{"Convergence", ItemsOf({ConvergenceFigures(view, lead)})}; });
  add([&] { return Fold{"Paths", ItemsOf({PathFigures(view, viewer.replayer)})}; });
  add([&, lead] { return Fold{"Pairwise profiles", ItemsOf({PairwiseFigures(view, lead)})}; });
  add([&, lead] { return CostByProblemFold(view, lead); });
  for (const Cost cost : std::span(costs).subspan(1)) {
    add([&, cost] { return CostFold(view, cost, /*leading=*/false); });
    add([&, cost] { return CostByProblemFold(view, cost); });
  }
  add([&] { return Fold{"Reference values", ItemsOf({{ReferencesTable(view)}})}; });
  add([&] { return Fold{"Failed runs", ItemsOf({{FailuresTable(view)}})}; });
  if (const std::vector<std::string> caveats = Caveats(view); !caveats.empty()) {
    section.folds.push_back({"Notes on the runs", {ListOf(caveats)}, true});
  }
}

Exhibit SummaryOfMethods(const View& view, const Viewer& viewer) {
  const Cost cost = viewer.CostsToShow(view).front();
  Vector tolerances = OtherTolerances(view, viewer);
  tolerances.push_back(view.criterion.tolerance);
  std::ranges::sort(tolerances, std::greater());
  std::deque<View> views;
  std::vector<MeasureColumn> columns;
  for (const double tolerance : tolerances) {
    columns.push_back({&views.emplace_back(view.AtTolerance(tolerance)), Measure::kSuccess, cost,
                       Typeset(tolerance), DescribeVariant(tolerance, {})});
  }
  const std::size_t rates = columns.size();
  columns.push_back({&view, Measure::kMedian, cost, "to the target"});
  columns.push_back({&view, Measure::kSpent, cost, "to the end"});
  Table table = MeasuresTable(columns, true, true);
  for (std::size_t k = 0; k < columns.size(); ++k) {
    table.columns[k + 1].group =
        k < rates ? "solved, at a tolerance of" : fmt::format("median {}", CurrencyOf(cost).noun);
  }
  return {"summary",
          Sentence(fmt::format("Each method over {}. The target is at a tolerance of {}. {}",
                               Plural(std::ssize(view.problems), "problem"),
                               Typeset(view.criterion.tolerance), MeasuresCaption(columns, true))),
          table};
}

Exhibit SummaryOfStudies(const std::vector<View>& views) {
  Table table = {{KeyColumn("study"),
                  {"problems", {"problems"}},
                  {"methods", {"methods"}},
                  {"solved most often by", {"leaders"}, false},
                  {"its share solved", {"best_rate"}},
                  {"the lowest share", {"worst_rate"}}}};
  for (const View& view : views) {
    Vector rates;
    for (const int method : view.AllMethods())
      rates.push_back(SuccessOf(view, view.AllProblems(), method).rate.value);
    const auto [worst, best] = std::ranges::minmax(rates);
    std::vector<std::string> leaders;
    for (const int method : view.AllMethods()) {
      if (rates[method] == best) leaders.push_back(view.methods[method].label());
    }
    table.rows.push_back(
        {TextEntry(view.study),
         CountsEntry({std::ssize(view.problems)}),
         CountsEntry({std::ssize(view.methods)}),
         TextEntry(worst == best && rates.size() > 1 ? "all alike" : Join(leaders, "; ")),
         {Percent(best), CsvNumber(best)},
         {Percent(worst), CsvNumber(worst)}});
  }
  return {"summary",
          Sentence(fmt::format("The parts of the study, at a tolerance of {}.",
                               Typeset(views[0].criterion.tolerance))),
          table};
}

}  // namespace

std::vector<Section> StandardSections(const std::vector<View>& views, const Viewer& viewer,
                                      int jobs, FileNames& names) {
  std::vector<Section> sections(views.size() + 1);
  Exhibit summary;
  Tasks tasks = {[&] {
    summary = views.size() == 1 ? SummaryOfMethods(views[0], viewer) : SummaryOfStudies(views);
  }};
  for (std::size_t k = 0; k < views.size(); ++k)
    PlanStudySection(views[k], viewer, sections[k + 1], tasks);
  ParallelFor(std::ssize(tasks), jobs, [&](std::int64_t k) { tasks[k](); });
  for (std::size_t k = 0; k < views.size(); ++k) {
    for (Fold& fold : sections[k + 1].folds) {
      for (Item& item : fold.items) {
        auto* exhibit = std::get_if<Exhibit>(&item);
        if (exhibit != nullptr) exhibit->name = names.Claim(views[k].study + "-" + exhibit->name);
      }
    }
  }

  summary.name = names.Claim(summary.name);
  const auto largest =
      std::ranges::max_element(views, {}, [](const View& view) { return view.problems.size(); });
  Section& leading = sections[largest - views.begin() + 1];
  std::vector<Item>& profiles = leading.folds[kLeadingFold].items;
  Exhibit figure = std::get<Exhibit>(std::move(profiles.front()));
  profiles.erase(profiles.begin());
  if (views.size() > 1)
    figure.caption.insert(figure.caption.begin(), Sentence(leading.heading + ".").at(0));
  sections[0].items = {std::move(summary), std::move(figure)};
  if (views.size() == 1) {
    sections[0].items.push_back(std::move(leading.items.front()));
    leading.items.erase(leading.items.begin());
  }
  return sections;
}

}  // namespace qdlab
