// Figures of how runs fare against their cost: success rates, profiles, scatter and convergence.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "qdlab/core/elementary.h"
#include "qdlab/plots/exhibits/exhibits.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Steps that rise by less than this are joined to the next, which keeps large studies' files small.
constexpr double kFinestStep = 5e-4;

// A log axis over these costs, with a last tick past them all for the runs that failed.
Axis AxisWithFailures(std::string label, double least, double most) {
  const int first = static_cast<int>(std::floor(Log10(least)));
  const int last = std::max(first + 1, static_cast<int>(std::ceil(Log10(most))));
  const int step = (last - first + 2) / 3;
  const double margin = 0.38 * (last - first);
  Axis axis = {std::move(label), Axis::Scale::kLog10, Pow(10, first - margin / 4),
               Pow(10, last + 1.4 * margin)};
  for (int k = first; k <= last; k += step) {
    axis.ticks.push_back(
        {Pow(10, k), k <= 3 ? Typeset(Pow(10, k)) : fmt::format("$10^{{{}}}$", k)});
  }
  axis.ticks.push_back({Pow(10, last + margin), "failed"});
  return axis;
}

Panel ScatterPanel(const View& view, int method, int baseline, const Cost& cost) {
  std::set<std::pair<double, double>> points;
  Extent solved;
  for (const Matchup& pair : Matchups(view, view.AllProblems(), {baseline, method})) {
    Vector costs;
    for (const Trial* run : pair.runs) {
      // Points closer than a marker's width are drawn once.
      costs.push_back(run->solved ? Exp(std::round(100 * Log(PositiveCost(*run, cost))) / 100)
                                  : kInfinity);
      if (run->solved) solved.Include(costs.back());
    }
    points.emplace(costs[0], costs[1]);
  }
  const auto [least, most] = solved.low <= solved.high ? solved : Extent{1, 1};
  Panel panel = {.title = TitleOf(Measure::kMedian, cost),
                 .x = AxisWithFailures(view.methods[baseline].label(), least, most),
                 .y = AxisWithFailures(view.methods[method].label(), least, most),
                 .if_empty = "no common start"};
  const double failed = panel.x.ticks.back().at;
  const Vector ends = {panel.x.low, panel.x.high};
  Series marks = {.mark = Mark::kPoints, .method = view.methods[method].label()};
  for (const auto& [x, y] : points) {
    marks.x.push_back(std::min(x, failed));
    marks.y.push_back(std::min(y, failed));
  }
  panel.series = {{.mark = Mark::kGuide, .x = ends, .y = ends}, marks};
  return panel;
}

}  // namespace

Panel SuccessPanel(const View& view, const Indices& problems) {
  const auto count = static_cast<double>(view.methods.size());
  Panel panel = {.x = ShareAxis("share solved"), .y = {.low = 0.4, .high = count + 0.6}};
  for (const int method : view.AllMethods()) {
    const Estimate rate = ShareOf({view, problems, method});
    panel.rows.insert(panel.rows.begin(), view.methods[method].label());
    panel.series.push_back({.mark = Mark::kIntervals,
                            .x = {rate.value},
                            .y = {count - method},
                            .low = {rate.low},
                            .high = {rate.high},
                            .method = view.methods[method].label()});
  }
  return panel;
}

Panel ProfilePanel(ProfileKind kind, const View& view, const Indices& problems,
                   const Indices& methods, const Cost& cost) {
  const bool ratios = kind == ProfileKind::kPerformance;
  const std::string noun(cost.noun());
  Panel panel = {.x = {noun, Axis::Scale::kLog10},
                 .y = ShareAxis(ratios ? "$\\rho(\\tau)$" : "share solved"),
                 .if_empty = "no common start"};
  if (ratios) panel.x = {"$\\tau$ (" + noun + " over the least)", Axis::Scale::kLog2};
  if (kind == ProfileKind::kData) panel.x.label += " over $n + 1$";
  const std::vector<Profile> profiles =
      Profiles(kind, view, Matchups(view, problems, methods), cost);
  Extent steps;
  for (const Profile& profile : profiles) {
    for (const double at : profile.at) steps.Include(at);
  }
  panel.x.low = ratios || steps.low > steps.high ? 1 : steps.low / 1.5;
  panel.x.high = 2 * std::max(steps.high, panel.x.low);
  for (std::size_t k = 0; k < profiles.size(); ++k) {
    const Profile& profile = profiles[k];
    Series series = SeriesOf(view.methods[methods[k]].label(), Mark::kSteps);
    if (profile.at.empty() || profile.at[0] > panel.x.low) {
      series.x.push_back(panel.x.low);
      series.y.push_back(0);
    }
    for (std::size_t j = 0; j < profile.at.size(); ++j) {
      if (j > 0 && j + 1 < profile.at.size() && profile.share[j] < series.y.back() + kFinestStep)
        continue;
      series.x.push_back(profile.at[j]);
      series.y.push_back(profile.share[j]);
    }
    series.x.push_back(panel.x.high);
    series.y.push_back(series.y.back());
    panel.series.push_back(std::move(series));
  }
  return panel;
}

std::string ProfileCaption(ProfileKind kind, const View& view, const Cost& cost) {
  const std::vector<Matchup> matchups = Matchups(view, view.AllProblems(), view.Counting(cost));
  const std::string_view noun = cost.noun();
  const std::string meaning =
      kind == ProfileKind::kPerformance
          ? fmt::format(
                "Performance profile: $\\rho(\\tau)$ is the share solved within $\\tau$ "
                "times the {} of the cheapest method",
                noun)
      : kind == ProfileKind::kData
          ? fmt::format("Data profile: the share solved within a multiple of $n + 1$ {}", noun)
          : fmt::format("The share solved within a number of {}, with no simulated restarts", noun);
  return fmt::format("{}, over {} on {}. A failed run counts as unsolved at every cost.", meaning,
                     Plural(CountStarts(matchups), "start"),
                     Plural(CountProblems(matchups), "problem"));
}

std::string MissingStarts(const View& view, const Cost& cost) {
  const Indices methods = view.Counting(cost);
  const std::int64_t all = view.StartsOfAny(methods);
  const std::int64_t common = CountStarts(Matchups(view, view.AllProblems(), methods));
  if (common == all) return {};
  return fmt::format(
      "Profiles use only {} of the {}, since some method has no run from the others.", common,
      Plural(all, "start"));
}

std::string ProfileGaps(const View& view, const Cost& cost) {
  std::vector<std::string> absent;
  for (const int method : view.AllMethods()) {
    if (!view.Counts(method, cost)) absent.push_back(view.methods[method].label());
  }
  std::string text = MissingStarts(view, cost);
  if (absent.empty()) return text;
  return fmt::format("{}{}Left out for not counting {}: {}.", text, text.empty() ? "" : " ",
                     cost.noun(), Join(absent, "; "));
}

std::vector<Panel> PairwisePanels(const View& view, const Cost& cost) {
  constexpr std::size_t kMostForAllPairs = 8;
  std::vector<Panel> panels;
  if (view.methods.size() < 3) return panels;
  for (const int first : view.AllMethods()) {
    for (const int second : view.AllMethods()) {
      const bool wanted = view.methods.size() <= kMostForAllPairs ? first < second
                                                                  : view.baselines[second] == first;
      if (!wanted || !view.Counts(first, cost) || !view.Counts(second, cost)) continue;
      panels.push_back(
          ProfilePanel(ProfileKind::kPerformance, view, view.AllProblems(), {first, second}, cost));
      panels.back().title = view.methods[first].label() + " and " + view.methods[second].label();
    }
  }
  return panels;
}

std::vector<Panel> ScatterPanels(const View& view, const Cost& cost) {
  std::vector<Panel> panels;
  for (const int method : view.Counting(cost)) {
    const int baseline = view.baselines[method];
    if (view.Counts(baseline, cost)) panels.push_back(ScatterPanel(view, method, baseline, cost));
  }
  return panels;
}

Panel ConvergencePanel(const View& view, int problem, const Cost& cost) {
  constexpr int kPoints = 100;
  Panel panel = {.x = {std::string(cost.noun()), Axis::Scale::kLog10},
                 .y = {"relative error", Axis::Scale::kLog10},
                 .if_empty = "no finite reference value"};
  for (const int method : view.Counting(cost)) {
    double last = cost.unit();
    for (const Trial& trial : view.Runs(problem, method)) last = std::fmax(last, trial.Spent(cost));
    Series series = SeriesOf(view.methods[method].label(), Mark::kCurve);
    for (int k = 0; k <= kPoints; ++k) {
      double spent = cost.unit() * Pow(last / cost.unit(), static_cast<double>(k) / kPoints);
      if (cost.unit() == 1) spent = std::round(spent);
      if (k == kPoints) spent = last;
      if (series.x.empty() || spent > series.x.back()) series.x.push_back(spent);
    }
    for (const Estimate& error : ErrorsAfter({view, {problem}, method}, cost, series.x)) {
      series.y.push_back(error.value);
      series.low.push_back(error.low);
      series.high.push_back(error.high);
    }
    if (!std::isnan(series.y.front())) panel.series.push_back(std::move(series));
  }
  return panel;
}

std::string ConvergenceCaption() {
  return fmt::format(
      "The median error and its quartiles, on the scale of the test of success and no lower than "
      "{}. A run that has ended keeps its last error.",
      Typeset(kSmallestError));
}

}  // namespace qdlab
