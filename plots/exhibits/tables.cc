// The tables of one comparison whose columns are fixed.

#include "qdlab/plots/exhibits/tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>

#include "qdlab/support/text.h"

namespace qdlab {
namespace {

Exhibit SummaryOfStudies(const View& view, const std::map<std::string, Indices>& studies) {
  Table table = {{KeyColumn("study"),
                  {"problems", {"problems"}},
                  {"methods", {"methods"}},
                  {"highest share by", {"leaders"}, false},
                  {"its share solved", {"best_rate"}},
                  {"the lowest share", {"worst_rate"}}}};
  for (const auto& [study, problems] : studies) {
    std::map<double, std::vector<std::string>> by_rate;
    std::int64_t methods = 0;
    for (const int method : view.AllMethods()) {
      const double rate = ShareOf({view, problems, method}).value;
      if (std::isnan(rate)) continue;
      by_rate[rate].push_back(view.methods[method].label());
      ++methods;
    }
    const double worst = by_rate.begin()->first;
    const auto& [best, leaders] = *by_rate.rbegin();
    table.rows.push_back(
        {TextEntry(study),
         CountsEntry({std::ssize(problems)}),
         CountsEntry({methods}),
         TextEntry(worst == best && methods > 1 ? "all alike" : Join(leaders, "; ")),
         {Percent(best), CsvNumber(best)},
         {Percent(worst), CsvNumber(worst)}});
  }
  return {Sentence(fmt::format("The parts of the study, at a tolerance of {}.",
                               Typeset(view.criterion.tolerance))),
          table};
}

}  // namespace

Exhibit SummaryTable(const View& view, const Cost& cost, Vector tolerances) {
  std::map<std::string, Indices> studies;
  for (const int problem : view.AllProblems())
    studies[view.problems[problem].study].push_back(problem);
  if (studies.size() > 1) return SummaryOfStudies(view, studies);
  if (view.verdicts_given) {
    const std::vector<MeasureColumn> columns = {{&view, Measure::kSuccess},
                                                {&view, Measure::kMedian, cost}};
    return {Sentence(MeasuresCaption(columns, true)), MeasuresTable(columns, true, true)};
  }
  tolerances.push_back(view.criterion.tolerance);
  std::ranges::sort(tolerances, std::greater());
  std::deque<View> views;
  std::vector<MeasureColumn> columns;
  for (const double tolerance : tolerances) {
    const bool own = tolerance == view.criterion.tolerance;
    columns.push_back({own ? &view : &views.emplace_back(view.AtTolerance(tolerance)),
                       Measure::kSuccess, cost, Typeset(tolerance),
                       "tolerance " + Typeset(tolerance)});
  }
  columns.push_back({&view, Measure::kMedian, cost, "to the target"});
  columns.push_back({&view, Measure::kSpent, cost, "to the end"});
  Table table = MeasuresTable(columns, true, true);
  for (std::size_t k = 0; k < columns.size(); ++k) {
    table.columns[k + 1].group =
        k < tolerances.size() ? "solved, at a tolerance of" : fmt::format("median {}", cost.noun());
  }
  return {Sentence(fmt::format("{} The target is at a tolerance of {}. {}", DescribeScope(view),
                               Typeset(view.criterion.tolerance), MeasuresCaption(columns, true))),
          table};
}

Exhibit RatesTable(const View& view) {
  Table table = {{KeyColumn("method"),
                  {"problems", {"problems"}},
                  {"solved / runs", {"solved", "runs"}},
                  {"success rate", {"rate", "rate_low", "rate_high"}},
                  {"unsolved runs ended", {"unsolved_statuses"}, false}}};
  for (const int method : view.AllMethods()) {
    const Sample sample = {view, view.AllProblems(), method};
    const auto entry = [&](Measure measure) { return MeasureEntry(measure, {}, sample, true); };
    table.rows.push_back({TextEntry(view.methods[method].label()),
                          CountsEntry({std::ssize(view.ProblemsOf(method))}),
                          entry(Measure::kSolved), entry(Measure::kSuccess),
                          entry(Measure::kStatuses)});
  }
  return {Sentence(kSuccessCaption), table};
}

Exhibit TuningTable(const Tuning& tuning) {
  Table table = {{KeyColumn("method"),
                  {"share solved", {"rate", "rate_low", "rate_high"}},
                  {TitleOf(Measure::kErt, tuning.cost), {"ert"}},
                  {"", {"chosen"}}}};
  for (const SettingScore& score : tuning.scores) {
    table.rows.push_back({TextEntry(score.method.label()), EstimateEntry(score.rate, Percent),
                          NumberEntry(score.ert), TextEntry(score.chosen ? "true" : "false")});
    table.rows.back()[0].bold = score.chosen;
  }
  return {
      Sentence(fmt::format("Every setting{}. Each method keeps the one in bold: it solved most, "
                           "and of those had the lowest ERT.",
                           tuning.tag.empty() ? "" : " on the problems tagged " + tuning.tag)),
      table};
}

Exhibit CostsTable(const View& view, const Cost& cost) {
  Table table = {{KeyColumn("problem"),
                  KeyColumn("method"),
                  {"solved / runs", {"solved", "runs"}},
                  {"success rate", {"rate", "rate_low", "rate_high"}},
                  {"to the target", {"median", "q1", "q3"}},
                  {"ERT", {"ert", "ert_is_lower_bound"}},
                  {"", {"unsolved_statuses"}},
                  {"to the end", {"end_median", "end_q1", "end_q3"}}}};
  for (const int problem : view.AllProblems()) {
    for (const int method : view.Counting(cost)) {
      if (view.Runs(problem, method).empty()) continue;
      const Sample sample = {view, {problem}, method};
      const auto entry = [&](Measure measure) { return MeasureEntry(measure, cost, sample, true); };
      const double ert = Ert(sample, cost).value;
      const bool bound = ErtIsLowerBound(sample, cost);
      Table::Entry expected = {Rounded(ert), fmt::format("{},{}", CsvNumber(ert), bound)};
      if (bound)
        expected.text = std::isfinite(ert) ? "≥ " + expected.text : expected.text + " (capped)";
      table.rows.push_back({TextEntry(view.problems[problem].label()),
                            TextEntry(view.methods[method].label()), entry(Measure::kSolved),
                            entry(Measure::kSuccess), entry(Measure::kMedian), expected,
                            entry(Measure::kStatuses), entry(Measure::kSpent)});
    }
  }
  return {
      Sentence(fmt::format(
          "The {} to the target, and to the end of the run with its last stop check, as medians "
          "with quartiles. A failure never reaches the target, and counts in the expected "
          "running time (ERT) with all that it spent. An ERT with ≥ is a lower bound, since a "
          "run ended at the cap on enumeration.",
          cost.noun())),
      table};
}

Exhibit RatiosTable(const View& view, const Cost& cost, bool by_problem) {
  Table table = {
      {{.title = by_problem ? "problem" : "", .fields = {"problem"}, .numeric = false, .key = true},
       KeyColumn("method"),
       {"baseline", {"baseline"}, false},
       {"both solved / pairs", {"both_solved", "pairs"}},
       {"", {"only_method", "only_baseline", "independent_units"}},
       {"ratio", {"ratio", "ratio_low", "ratio_high"}},
       {"lower / equal / higher", {"lower", "equal", "higher"}},
       {"", {"p"}},
       {"$p$", {"p_holm"}}}};
  Vector p_values;

  for (const Indices& problems : view.ProblemSets(!by_problem)) {
    for (const int method : view.Counting(cost)) {
      const int baseline = view.baselines[method];
      if (!view.Counts(baseline, cost)) continue;
      const Paired paired = PairUp(view.Of(problems, method), cost);
      if (paired.pairs() == 0) continue;
      p_values.push_back(paired.p);
      table.rows.push_back(
          {TextEntry(by_problem ? view.problems[problems[0]].label() : "all"),
           TextEntry(view.methods[method].label()), TextEntry(view.methods[baseline].label()),
           CountsEntry({paired.both_solved, paired.pairs()}),
           CountsEntry({paired.only_method, paired.only_baseline, paired.units}),
           EstimateEntry(paired.ratio), CountsEntry({paired.lower, paired.equal, paired.higher}),
           NumberEntry(paired.p)});
    }
  }
  const Vector adjusted = HolmAdjusted(p_values);
  for (std::size_t k = 0; k < adjusted.size(); ++k)
    table.rows[k].push_back(NumberEntry(adjusted[k]));
  return {Sentence(fmt::format(
              "The method's {} over the baseline's, where both solved: the geometric mean, its 95% "
              "interval, and the signed-rank test's $p$ under Holm's correction for this "
              "table. Over all pairs: how often the method's $f$ ended lower, equal or higher. A "
              "maximized $f$ is compared by its negative.",
              cost.noun())),
          table};
}

Exhibit ReferencesTable(const View& view) {
  Table table = {{KeyColumn("problem"),
                  {"instance", {"instance"}},
                  {"reference", {"reference"}},
                  {"kind", {"kind"}, false}}};
  for (const int problem : view.AllProblems()) {
    if (view.verdicts_given) break;
    std::multimap<std::int64_t, const LoggedRun*> by_number;
    for (const auto& [instance, run] : view.InstancesOf(problem))
      by_number.emplace(run->instance_number, run);
    for (const auto& [number, run] : by_number) {
      const double value = view.problems[problem].InUsersSense(run->reference);
      table.rows.push_back({TextEntry(view.problems[problem].label()),
                            CountsEntry({number}),
                            {std::isfinite(value) ? fmt::format("{:.10g}", value) : Rounded(value),
                             CsvNumber(value)},
                            TextEntry(std::string(Name(run->reference_kind)))});
    }
  }
  return {Sentence("The reference value of each instance. The CSV form can be given to "
                   "--reference, to pin them."),
          table};
}

Exhibit FailuresTable(const View& view) {
  Table table = {{KeyColumn("problem"),
                  KeyColumn("method"),
                  {"ended", {"status"}, false},
                  {"runs", {"runs"}},
                  {"message of the first", {"message"}, false}}};
  for (const int problem : view.AllProblems()) {
    for (const int method : view.AllMethods()) {
      std::map<std::string, std::vector<const Trial*>> by_ending;
      for (const Trial& trial : view.Runs(problem, method)) {
        const RunEnding& ending = *trial.run->ending;
        const bool foreign =
            !ending.foreign_status.empty() && !ending.message.empty() && !trial.solved;
        if (trial.diverged || foreign || (IsTrouble(ending.status) && trial.Ended(ending.status)))
          by_ending[trial.Ending()].push_back(&trial);
      }
      for (const auto& [ending, trials] : by_ending) {
        const LoggedRun& run = *trials.front()->run;
        const Subject& subject = view.problems[problem];
        const std::string message =
            trials.front()->diverged
                ? "f reached " + Rounded(subject.InUsersSense(run.ValueAt(run.length - 1)))
                : run.ending->message;
        table.rows.push_back({TextEntry(subject.label()), TextEntry(view.methods[method].label()),
                              TextEntry(ending), CountsEntry({std::ssize(trials)}),
                              TextEntry(message)});
      }
    }
  }
  return {Sentence("The runs that diverged or could not go on."), table};
}

}  // namespace qdlab
