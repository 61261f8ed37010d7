#include "qdlab/plots/exhibits/findings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "qdlab/support/text.h"

namespace qdlab {
namespace {

constexpr std::size_t kMostNamed = 4;

// "a, b and c", or "a, b, c and 4 more".
std::string InWords(std::vector<std::string> names) {
  if (names.size() > kMostNamed) {
    const std::size_t more = names.size() - kMostNamed + 1;
    names.resize(kMostNamed - 1);
    names.push_back(fmt::format("{} more", more));
  }
  if (names.size() < 2) return Join(names, "");
  const std::string last = names.back();
  names.pop_back();
  return Join(names, ", ") + " and " + last;
}

// Methods with equal success rates, from the highest down.
using Standings = std::map<double, Indices, std::greater<>>;

std::string LabelsInWords(const Comparison& comparison, const Indices& methods) {
  std::vector<std::string> labels;
  for (const int method : methods) labels.push_back(comparison.methods[method].label());
  return InWords(labels);
}

// Only the problems that every method ran on are a fair ground for a ranking.
Indices CommonProblems(const Comparison& comparison) {
  Indices problems = comparison.AllProblems();
  std::erase_if(problems, [&](int problem) {
    return std::ranges::any_of(comparison.AllMethods(), [&](int method) {
      return comparison.Runs(problem, method).empty();
    });
  });
  return problems;
}

Standings RankBySuccess(const Comparison& comparison, const Indices& problems) {
  constexpr double kGrid = 1e9;  // Equal rates may differ in their rounding.
  Standings ranking;
  for (const int method : comparison.AllMethods()) {
    const double rate = ShareOf({comparison, problems, method}).value;
    ranking[std::round(rate * kGrid) / kGrid].push_back(method);
  }
  return ranking;
}

// Whether the paired test confirms that `method` solves more often than `other`. The two were
// picked for their rates, so p is corrected for all pairs that could have been.
bool SolvesMore(const Comparison& comparison, const Indices& problems, int method, int other) {
  const auto methods = static_cast<double>(comparison.methods.size());
  const Paired paired = PairUp({comparison, problems, method, other}, Cost::kEvals);
  return paired.only_method > paired.only_baseline &&
         paired.p_solved * methods * (methods - 1) / 2 < kSignificance;
}

std::string DescribeSuccess(const Comparison& comparison, const Indices& problems,
                            const Standings& ranking) {
  const std::string where =
      problems.size() == 1 ? comparison.problems[problems[0]].label()
      : problems.size() == comparison.problems.size()
          ? fmt::format("the {} problems", problems.size())
          : fmt::format("the {} problems that all methods ran on", problems.size());
  const auto& [rate, leaders] = *ranking.begin();
  if (ranking.size() == 1) {
    return fmt::format("On {}, {} solved {} of its runs.", where,
                       leaders.size() == 1 ? LabelsInWords(comparison, leaders) : "each method",
                       rate == 1   ? "all"
                       : rate == 0 ? "none"
                                   : Percent(rate));
  }
  Indices behind;
  for (const auto& [other_rate, others] : ranking) {
    for (const int other : others) {
      if (other_rate < rate && SolvesMore(comparison, problems, leaders[0], other))
        behind.push_back(other);
    }
  }
  const auto& [last_rate, lasts] = *ranking.rbegin();
  return fmt::format(
      "On {}, the share solved runs from {} ({}) to {} ({}). {}", where, Percent(last_rate),
      LabelsInWords(comparison, lasts), Percent(rate), LabelsInWords(comparison, leaders),
      behind.empty()
          ? "The paired test does not confirm a difference."
          : fmt::format("By the paired test, {} solves more often than {}.",
                        comparison.methods[leaders[0]].label(), LabelsInWords(comparison, behind)));
}

std::string DescribeFlip(const Comparison& comparison, const Indices& problems,
                         const Indices& leaders, const Vector& tolerances) {
  for (const double tolerance : tolerances) {
    const Comparison other = comparison.AtTolerance(tolerance);
    const Standings ranking = RankBySuccess(other, problems);
    const auto& [rate, winners] = *ranking.begin();
    if (std::ranges::find_first_of(winners, leaders) != winners.end() ||
        !SolvesMore(other, problems, winners[0], leaders[0])) {
      continue;
    }
    return fmt::format("The order depends on the tolerance: at {} the lead goes to {} ({}).",
                       Typeset(tolerance), LabelsInWords(comparison, winners), Percent(rate));
  }
  return {};
}

// A method against its baseline. The p-values of `paired` have been adjusted.
std::string DescribePair(const View& view, int method, const Paired& paired, const Cost& cost) {
  const std::string name = view.methods[method].label();
  const std::string other = view.methods[view.baselines[method]].label();
  const std::string_view noun = cost.noun();
  const Estimate& ratio = paired.ratio;
  const auto interval = [](const Estimate& estimate) {
    if (Rounded(estimate.low) == Rounded(estimate.high)) return std::string();
    return fmt::format(" (95% interval {} to {})", Rounded(estimate.low), Rounded(estimate.high));
  };
  std::string text = fmt::format("Where both solved ({} of {}), ", paired.both_solved,
                                 Plural(paired.pairs(), "pair"));
  if (paired.both_solved == paired.pairs())
    text = paired.pairs() == 1 ? "In their one run, " : "From the same starts, ";
  if (paired.p < kSignificance && (ratio.low > 1 || ratio.high < 1)) {
    // The dearer of the two is the subject, so that the factor is above 1.
    const bool dearer = ratio.value > 1;
    const Estimate factor =
        dearer ? ratio : Estimate{1 / ratio.value, 1 / ratio.high, 1 / ratio.low};
    text += fmt::format("{} needed {} times as many {} as {}{}.", dearer ? name : other,
                        Rounded(factor.value), noun, dearer ? other : name, interval(factor));
  } else {
    text += fmt::format(
        "the difference in {} between {} and {} is not clear: their ratio is {}{}, and the paired "
        "test gives p = {}.",
        noun, name, other, Rounded(ratio.value), interval(ratio), Rounded(paired.p));
  }
  if (paired.p_endings < kSignificance) {
    const bool ahead = paired.lower >= paired.higher;
    const std::int64_t fewer = std::min(paired.lower, paired.higher);
    text += fmt::format(" Over all pairs, {} ended at a better value in {}, and {} in {}.",
                        ahead ? name : other, std::max(paired.lower, paired.higher),
                        ahead ? other : name, fewer == 0 ? "none" : std::to_string(fewer));
  }
  return text;
}

// The cheapest and the dearest method, each against its baseline. Holm's correction is over all
// methods, as in the table of ratios.
std::vector<std::string> DescribeCosts(const View& view, const Cost& cost) {
  std::vector<Paired> pairs(view.methods.size());
  for (const int method : view.Counting(cost)) {
    if (view.Counts(view.baselines[method], cost))
      pairs[method] = PairUp(view.Of(view.AllProblems(), method), cost);
  }
  for (double Paired::*p : {&Paired::p, &Paired::p_endings}) {
    Vector values;
    for (const Paired& paired : pairs) values.push_back(paired.*p);
    values = HolmAdjusted(values);
    for (const int method : view.AllMethods()) pairs[method].*p = values[method];
  }
  std::multimap<double, std::string> by_ratio;
  for (const int method : view.AllMethods()) {
    const Paired& paired = pairs[method];
    if (paired.both_solved > 0)
      by_ratio.emplace(paired.ratio.value, DescribePair(view, method, paired, cost));
  }
  if (by_ratio.empty()) return {};
  std::vector<std::string> sentences = {by_ratio.begin()->second};
  constexpr double kNotablyDearer = 1.1;
  if (by_ratio.size() > 1 && by_ratio.rbegin()->first > kNotablyDearer)
    sentences.push_back(by_ratio.rbegin()->second);
  return sentences;
}

// The runs of which something holds.
struct Tally {
  std::int64_t runs = 0;
  std::vector<std::string> cells;
  const Trial* first = nullptr;
  const Subject* problem = nullptr;  // That of the first.

  Tally(const Comparison& comparison, bool (*holds)(const Trial&)) {
    for (const int k : comparison.AllProblems()) {
      for (const int method : comparison.AllMethods()) {
        const Trials& trials = comparison.Runs(k, method);
        const auto found = std::ranges::find_if(trials, holds);
        if (found == trials.end()) continue;
        if (first == nullptr) {
          first = &*found;
          problem = &comparison.problems[k];
        }
        runs += std::ranges::count_if(trials, holds);
        cells.push_back(comparison.methods[method].label() + " on " +
                        comparison.problems[k].label());
      }
    }
  }
};

}  // namespace

std::string DescribeTest(const Comparison& comparison, const std::string& tolerance) {
  if (comparison.verdicts_given) return "that the table of costs has a cost";
  std::int64_t by_gap = 0;
  std::int64_t by_size = 0;
  for (const Trials& trials : comparison.cells) {
    for (const Trial& trial : trials) {
      if (std::isfinite(trial.run->reference)) ++(trial.scaled_by_gap ? by_gap : by_size);
    }
  }
  std::string test = fmt::format("within {} times {} of the reference value $f^*$", tolerance,
                                 by_gap > 0 ? "$|f(x_0) - f^*|$" : "$1 + |f^*|$");
  if (by_gap == 0 || by_size == 0) return test;
  return fmt::format(
      "{} (times $1 + |f^*|$ for {} whose start is infeasible, unknown or no worse than $f^*$)",
      test, Plural(by_size, "run"));
}

std::string DescribeCriterion(const Comparison& comparison) {
  if (comparison.verdicts_given)
    return "A run has solved its problem if the table has a cost for it.";
  std::map<ReferenceKind, std::int64_t> instances;
  for (const int problem : comparison.AllProblems()) {
    for (const auto& [instance, run] : comparison.InstancesOf(problem))
      ++instances[run->reference_kind];
  }
  static const std::map<ReferenceKind, std::string_view> kMeanings = {
      {ReferenceKind::kPinned, "the pinned value"},
      {ReferenceKind::kKnown, "the problem's best known value"},
      {ReferenceKind::kBestFound, "the best value that any run reached"},
      {ReferenceKind::kUnbounded, "infinite, and reached at a size of $10^{20}$,"},
      {ReferenceKind::kNone, "missing, since no run made progress,"}};
  std::vector<std::string> parts;
  parts.reserve(instances.size());
  for (const auto& [kind, count] : instances) {
    parts.push_back(fmt::format("{} on {}", kMeanings.at(kind), Plural(count, "instance")));
  }
  return fmt::format("A run has solved its problem once a feasible point is {}. That value is {}.",
                     DescribeTest(comparison, Typeset(comparison.criterion.tolerance)),
                     Join(parts, ", and "));
}

std::vector<std::string> Findings(const View& view, const Cost& cost, const Vector& tolerances) {
  std::vector<std::string> findings;
  if (const Indices problems = CommonProblems(view); !problems.empty()) {
    const Standings ranking = RankBySuccess(view, problems);
    findings = {DescribeSuccess(view, problems, ranking),
                DescribeFlip(view, problems, ranking.begin()->second, tolerances)};
  }
  for (std::string& sentence : DescribeCosts(view, cost)) findings.push_back(std::move(sentence));
  findings.push_back(DescribeUnlikeOracles(view));
  std::erase(findings, "");
  return findings;
}

std::vector<std::string> Alarms(const Comparison& comparison) {
  std::vector<std::string> alarms;
  if (const Tally tally(comparison, [](const Trial& t) { return t.diverged; }); tally.runs > 0) {
    alarms.push_back(
        fmt::format("{} diverged, far past a finite reference value, and so failed: {}.",
                    Plural(tally.runs, "run"), InWords(tally.cells)));
  }
  if (const Tally tally(comparison, BeatsStatedValue); tally.runs > 0) {
    const Trial& first = *tally.first;
    alarms.push_back(
        fmt::format("{} beat the stated reference value: {}. The first reached {} against {}.",
                    Plural(tally.runs, "run"), InWords(tally.cells),
                    Precise(tally.problem->InUsersSense(first.f())),
                    Precise(tally.problem->InUsersSense(first.run->reference))));
  }
  if (const Tally tally(comparison,
                        [](const Trial& t) { return t.Ended(Status::kEvaluationError); });
      tally.runs > 0) {
    const std::string& message = tally.first->run->ending->message;
    alarms.push_back(fmt::format("{} ended with an error: {}.{}", Plural(tally.runs, "run"),
                                 InWords(tally.cells),
                                 message.empty() ? "" : " The first said: " + message));
  }
  return alarms;
}

std::vector<std::string> Caveats(const Comparison& comparison) {
  std::vector<std::string> caveats;
  const auto note = [&](std::int64_t count, std::string_view text) {
    if (count > 0) caveats.push_back(fmt::format("{} {}.", Plural(count, "run"), text));
  };
  const auto count = [&](bool (*holds)(const Trial&)) { return Tally(comparison, holds).runs; };
  note(count([](const Trial& t) { return !t.solved && t.Ended(Status::kEnumerationLimit); }),
       "ended at the cap on enumeration, which is a failure and not a cheap run");
  note(count([](const Trial& t) { return t.Ended(Status::kUnbounded) && !t.diverged; }),
       "found $f$ unbounded");
  note(count([](const Trial& t) { return t.Ended(Status::kNotApplicable); }),
       "met a problem to which the method does not apply: a failure in rates, and left out of "
       "pairs");
  note(count([](const Trial& t) { return !t.solved && !t.diverged && t.Ended(Status::kTarget); }),
       "stopped at the suite's target, short of this report's tolerance");
  note(count([](const Trial& t) { return t.solved && t.run->coarse; }),
       "lacked part of the history, so the cost to the target may be overstated");
  const Tally curved(comparison, [](const Trial& t) { return t.run->access == Access::kHessians; });
  note(curved.runs, "used second derivatives: " + InWords(curved.cells));
  note(comparison.identical, "repeated another exactly, and added no observation");
  note(count([](const Trial& t) { return t.cut != nullptr; }),
       "had to be cut to the smallest budget on the problem");
  return caveats;
}

std::string DescribeUnlikeOracles(const Comparison& comparison) {
  std::map<Access, std::vector<std::string>, std::greater<>> by_access;
  std::vector<std::string> unknown;
  for (const int method : comparison.AllMethods()) {
    const Access access = comparison.access[method];
    (access == Access::kUnknown ? unknown : by_access[access])
        .push_back(comparison.methods[method].label());
  }
  if (by_access.size() < 2) return {};
  static const std::map<Access, std::string_view> kSaw = {
      {Access::kHessians, "every piece, its gradient and second derivatives"},
      {Access::kPieces, "every piece and its gradient"},
      {Access::kSubgradients, "$f$ and one subgradient"},
      {Access::kValues, "only values of $f$"}};
  std::vector<std::string> parts;
  parts.reserve(by_access.size());
  for (const auto& [access, names] : by_access) {
    parts.push_back(fmt::format("{} saw {}", InWords(names), kSaw.at(access)));
  }
  return fmt::format(
      "The methods had unlike oracles, so their evaluations are not worth the same: {}{}.",
      Join(parts, "; "), unknown.empty() ? "" : "; it is not recorded for " + InWords(unknown));
}

}  // namespace qdlab
