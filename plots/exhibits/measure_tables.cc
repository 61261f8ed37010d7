#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "qdlab/plots/exhibits/tables.h"
#include "qdlab/plots/render/lettering.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Times vary from run to run, so a third digit would be noise.
std::string Seconds(double value) {
  constexpr double kWrittenOut = 1e-4;
  if (!(value >= kWrittenOut && value < 1))
    return value < kWrittenOut ? Precise(value) : Rounded(value);
  return fmt::format("{:#.2g}", value);
}

std::vector<std::string> FieldsOf(const MeasureColumn& column, const std::string& method) {
  const MeasureInfo& info = InfoOf(column.measure);
  std::string name = method.empty() ? "" : method + ".";
  name += info.key;
  if (info.priced) name += fmt::format("_{}", column.cost.column());
  if (!column.variant.empty()) name += " (" + PlainText(column.variant) + ")";
  if (!column.variant.ends_with(column.title)) name += " (" + PlainText(column.title) + ")";
  if (column.measure == Measure::kSolved) return {name, name + "_of"};
  if (column.measure == Measure::kEndings)
    return {name + "_lower", name + "_equal", name + "_higher"};
  if (info.spread == MeasureInfo::Spread::kNone) return {name};
  return {name, name + "_low", name + "_high"};
}

Table::Column ColumnOf(const MeasureColumn& column, const std::string& method) {
  return {column.title.empty() ? TitleOf(column.measure, column.cost) : column.title,
          FieldsOf(column, method), column.measure != Measure::kStatuses};
}

// How the runs that did not solve their problem ended.
Table::Entry UnsolvedEntry(const Sample& sample) {
  std::map<std::string, int> counts;
  for (const Trial* trial : sample.Runs()) {
    if (!trial->solved) ++counts[trial->Ending()];
  }
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [status, count] : counts) parts.push_back(fmt::format("{} {}", count, status));
  return TextEntry(Join(parts, ", "));
}

// Lower is better; NaN for a value that does not compete.
double Merit(const MeasureColumn& column, const Sample& sample) {
  const MeasureInfo& info = InfoOf(column.measure);
  if (info.better == MeasureInfo::Better::kNeither) return kNan;
  const double value = Evaluate(column.measure, column.cost, sample).value;
  if (!std::isfinite(value)) return kNan;
  if (info.better == MeasureInfo::Better::kHigher) return value > 0 ? -value : kNan;
  if (info.unit == MeasureInfo::Unit::kObjective)
    return sample.comparison.problems[sample.problems[0]].InUsersSense(value);
  // It is no merit to fail cheaply.
  const bool of_any_run = info.unit == MeasureInfo::Unit::kCost && !info.judged;
  return of_any_run && !(ShareOf(sample).value > 0.5) ? kNan : value;
}

// The column's entry for each method, on one problem.
std::vector<Table::Entry> Contest(const MeasureColumn& column, int problem, bool intervals) {
  const View& view = *column.view;
  std::vector<Table::Entry> entries;
  Vector merits;
  double best = kNan;
  for (const int method : view.AllMethods()) {
    const Sample sample = view.Of({problem}, method);
    entries.push_back(MeasureEntry(column.measure, column.cost, sample, intervals));
    merits.push_back(view.methods.size() > 1 ? Merit(column, sample) : kNan);
    best = std::fmin(best, merits.back());
  }
  const bool objective = InfoOf(column.measure).unit == MeasureInfo::Unit::kObjective;
  const double slack = objective ? kEndingTolerance * (1 + std::abs(best)) : 0;
  // Where the suite's target stopped the runs, their last digits are chance.
  const auto stopped = [&](int method) {
    const auto at_target = [](const Trial& trial) {
      return trial.Ended(Status::kTarget) && !trial.diverged;
    };
    return objective && ShareOf({view, {problem}, method}, at_target).value > 0.5;
  };
  const auto winner = std::ranges::find(merits, best);
  const bool at_target =
      winner != merits.end() && stopped(static_cast<int>(winner - merits.begin()));
  for (const int method : view.AllMethods()) {
    entries[method].bold = merits[method] <= best + slack || (at_target && stopped(method));
  }
  return entries;
}

Table::Entry FactEntry(Fact fact, const View& view, int problem) {
  if (fact == Fact::kTuples) return NumberEntry(TuplesOf(view, problem));
  const Subject& subject = view.problems[problem];
  if (fact == Fact::kVariables)
    return NumberEntry(subject.variables > 0 ? subject.variables : kNan);
  const auto of_run = [](const Trial& trial) { return trial.run->reference; };
  double reference = kNan;
  for (int method = 0; std::isnan(reference) && method < std::ssize(view.methods); ++method) {
    reference = QuartilesOf({view, {problem}, method}, of_run).value;
  }
  reference = subject.InUsersSense(reference);
  return {Precise(reference), CsvNumber(reference)};
}

Table::Column FactColumn(Fact fact) {
  if (fact == Fact::kVariables) return {.title = "$n$", .fields = {"n"}, .key = true};
  if (fact == Fact::kTuples) return {.title = "$|B|$", .fields = {"tuples"}, .key = true};
  return {.title = "$f^*$", .fields = {"reference"}, .key = true};
}

bool IsPaired(const MeasureColumn& column) {
  using enum Measure;
  return column.measure == kRatio || column.measure == kChargedRatio ||
         column.measure == kEndings || column.measure == kPValue;
}

bool AnyMeasure(const std::vector<MeasureColumn>& columns, std::initializer_list<Measure> among) {
  return std::ranges::any_of(columns, [&](const MeasureColumn& column) {
    return std::ranges::count(among, column.measure) > 0;
  });
}

}  // namespace

NumberFormat FormatOf(Measure measure) {
  const MeasureInfo::Unit unit = InfoOf(measure).unit;
  if (unit == MeasureInfo::Unit::kShare) return Percent;
  return unit == MeasureInfo::Unit::kObjective ? Precise : Rounded;
}

Table::Entry MeasureEntry(Measure measure, const Cost& cost, const Sample& sample, bool intervals) {
  if (measure == Measure::kStatuses) return UnsolvedEntry(sample);
  if (measure == Measure::kEndings) {
    const Paired paired = PairUp(sample, cost);
    return sample.baseline < 0 ? Table::Entry{"–", ",,"}
                               : CountsEntry({paired.lower, paired.equal, paired.higher});
  }
  if (measure == Measure::kSolved) {
    const std::vector<const Trial*> runs = sample.Runs();
    return CountsEntry({std::ranges::count(runs, true, &Trial::solved), std::ssize(runs)});
  }
  const MeasureInfo& info = InfoOf(measure);
  const bool time = info.unit == MeasureInfo::Unit::kCost && cost == Cost::kSeconds;
  const NumberFormat format = time ? Seconds : FormatOf(measure);
  const Estimate estimate = Evaluate(measure, cost, sample);
  Table::Entry entry = EstimateEntry(estimate, format);
  if (!intervals || estimate.low == estimate.high) entry.text = format(estimate.value);
  if (info.spread == MeasureInfo::Spread::kNone) entry.csv = CsvNumber(estimate.value);
  if (measure == Measure::kErt && std::isfinite(estimate.value) && ErtIsLowerBound(sample, cost))
    entry.text = "≥ " + entry.text;
  if (info.unit == MeasureInfo::Unit::kObjective && std::isinf(estimate.value))
    entry.text = std::ranges::any_of(sample.Runs(), &Trial::diverged) ? "diverged" : "failed";
  return entry;
}

Table ProblemsTable(const std::vector<Fact>& facts, const std::vector<MeasureColumn>& columns,
                    bool intervals) {
  const View& view = *columns.at(0).view;
  Table table = {{KeyColumn("problem")}};
  for (const Fact fact : facts) table.columns.push_back(FactColumn(fact));
  for (const Subject& method : view.methods) {
    for (const MeasureColumn& column : columns) {
      Table::Column& added = table.columns.emplace_back(ColumnOf(column, method.label()));
      // The caption explains these, and the heading must be no wider than the numbers.
      if (column.title.empty() && column.measure == Measure::kSpent) {
        added.title = column.cost == Cost::kEvals ? "evals" : column.cost.noun();
      }
      if (!column.variant.empty()) added.title += ", " + column.variant;
      added.group = method.label();
    }
  }
  for (const int problem : view.AllProblems()) {
    const Subject& subject = view.problems[problem];
    auto& row = table.rows.emplace_back(1, TextEntry(subject.label()));
    const auto n = subject.settings.find(kVariablesParameter);
    // The column of n would only repeat the label's setting.
    if (std::ranges::count(facts, Fact::kVariables) > 0 && n != subject.settings.end() &&
        n->second == subject.variables) {
      row[0].text = subject.LabelWithout({kVariablesParameter});
    }
    for (const Fact fact : facts) row.push_back(FactEntry(fact, view, problem));
    std::vector<std::vector<Table::Entry>> contests;
    contests.reserve(columns.size());
    for (const MeasureColumn& column : columns)
      contests.push_back(Contest(column, problem, intervals));
    for (const int method : view.AllMethods()) {
      for (const auto& contest : contests) row.push_back(contest[method]);
    }
  }
  return table;
}

std::string DescribeScope(const View& view) {
  std::vector<std::string> exceptions;
  for (const int method : view.AllMethods()) {
    const std::size_t own = view.ProblemsOf(method).size();
    if (own < view.problems.size())
      exceptions.push_back(fmt::format("{} on {}", view.methods[method].label(), own));
  }
  return fmt::format("Each method on {}{}{}.", Plural(std::ssize(view.problems), "problem"),
                     exceptions.empty() ? "" : ", but ", Join(exceptions, "; "));
}

Table MeasuresTable(const std::vector<MeasureColumn>& columns, bool pool, bool intervals) {
  const View& view = *columns.at(0).view;
  Table table;
  if (!pool) table.columns.push_back(KeyColumn("problem"));
  table.columns.push_back(KeyColumn("method"));
  for (const MeasureColumn& column : columns) {
    table.columns.emplace_back(ColumnOf(column, "")).group = column.variant;
  }
  // The baseline's row would then hold nothing but dashes.
  const bool only_pairs = view.methods.size() > 1 && std::ranges::all_of(columns, IsPaired);
  for (const Indices& problems : view.ProblemSets(pool)) {
    for (const int method : view.AllMethods()) {
      if (only_pairs && view.baselines[method] < 0) continue;
      if (view.Of(problems, method).Runs().empty()) continue;
      auto& row = table.rows.emplace_back();
      if (!pool) row.push_back(TextEntry(view.problems[problems[0]].label()));
      row.push_back(TextEntry(view.methods[method].label()));
      for (const MeasureColumn& column : columns) {
        const Sample sample = column.view->Of(problems, method);
        row.push_back(MeasureEntry(column.measure, column.cost, sample, intervals));
      }
    }
  }
  return table;
}

std::string MeasuresCaption(const std::vector<MeasureColumn>& columns, bool intervals) {
  using enum Measure;
  std::vector<std::string> sentences;
  const View& view = *columns.at(0).view;
  const bool several =
      std::ranges::any_of(view.cells, [](const Trials& runs) { return runs.size() > 1; });
  const bool medians = AnyMeasure(columns, {kMedian, kSpent, kFinalValue, kError, kTuples});
  if (medians && intervals) {
    sentences.emplace_back("Brackets hold quartiles beside a median, and else 95% intervals.");
  } else if (medians && several) {
    sentences.emplace_back("Values and costs are medians over the runs.");
  } else if (intervals) {
    sentences.emplace_back("Brackets hold 95% intervals.");
  }
  if (AnyMeasure(columns, {kMedian})) {
    sentences.emplace_back("A failed run's cost to the target is infinite.");
  }
  if (AnyMeasure(columns, {kErt})) {
    sentences.emplace_back(
        "The expected running time (ERT) is the cost of all runs, up to the target, "
        "over the number that reached it; ≥ marks a lower bound.");
  }
  if (AnyMeasure(columns, {kSpent, kMeanSpent})) {
    sentences.emplace_back("A cost to the end of a run includes its last stop check.");
  }
  const auto baseline = std::ranges::find(view.baselines, -1);
  if (std::ranges::any_of(columns, IsPaired) && baseline != view.baselines.end()) {
    sentences.push_back(fmt::format("Pairs are against {}.",
                                    view.methods[baseline - view.baselines.begin()].group));
  }
  if (AnyMeasure(columns, {kRatio}))
    sentences.emplace_back("A ratio is over those that both solved.");
  if (AnyMeasure(columns, {kChargedRatio})) {
    sentences.emplace_back(
        "A charged ratio is over those that either solved, and charges a failure all that it "
        "spent.");
  }
  return Join(sentences, " ");
}

std::string ProblemsCaption(const std::vector<MeasureColumn>& columns, bool intervals) {
  return fmt::format("Results by problem. The best of each row is in bold{}. {}",
                     AnyMeasure(columns, {Measure::kSpent, Measure::kMeanSpent})
                         ? "; for a cost, among the methods that solved the problem in most runs"
                         : "",
                     MeasuresCaption(columns, intervals));
}

}  // namespace qdlab
