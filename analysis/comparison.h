#pragma once

#include <boost/container/small_vector.hpp>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "qdlab/analysis/dataset.h"
#include "qdlab/analysis/judge.h"
#include "qdlab/analysis/selection.h"

namespace qdlab {

using Trials = std::vector<Trial>;
using Indices = std::vector<int>;

// The judged runs of some methods on some problems. It points into their Dataset.
struct Comparison {
  Criterion criterion;
  bool verdicts_given = false;  // See Dataset::VerdictsAreGiven.
  std::vector<Subject> problems;
  std::vector<Subject> methods;
  // By problem and then method, each sorted by instance and start. If a method's repeats are
  // identical from every start of a problem, one run from each start is kept; otherwise all are.
  std::vector<Trials> cells;
  std::int64_t identical = 0;                              // The runs left out for that reason.
  std::vector<std::shared_ptr<const CostLimits>> budgets;  // By problem.
  std::vector<Access> access;           // By method: the most that any of its runs asked to see.
  std::vector<std::set<Cost>> counted;  // By method: the costs that all its runs count.

  [[nodiscard]] const Trials& Runs(int problem, int method) const {
    return cells[problem * methods.size() + method];
  }
  [[nodiscard]] Indices AllProblems() const;
  [[nodiscard]] Indices AllMethods() const;
  // Those on which the method has runs.
  [[nodiscard]] Indices ProblemsOf(int method) const;
  // By instance of the problem, the run on it that gives it the lowest number.
  [[nodiscard]] std::map<std::uint64_t, const LoggedRun*> InstancesOf(int problem) const;
  // All problems as one set, or each as a set of its own.
  [[nodiscard]] std::vector<Indices> ProblemSets(bool pool) const;
  // Whether the method's runs count this cost; false for the method -1.
  [[nodiscard]] bool Counts(int method, const Cost& cost) const {
    return method >= 0 && counted[method].contains(cost);
  }
  // The methods whose runs do.
  [[nodiscard]] Indices Counting(const Cost& cost) const;
  // The different starts from which any of the methods ran.
  [[nodiscard]] std::int64_t StartsOfAny(const Indices& among) const;
  // The same runs, judged at another tolerance.
  [[nodiscard]] Comparison AtTolerance(double tolerance) const;
};

// One method on some problems.
struct Sample {
  const Comparison& comparison;
  Indices problems;
  int method = 0;
  int baseline = -1;  // What pairs are made with; -1 for none.

  [[nodiscard]] std::vector<const Trial*> Runs() const;
};

// Judges the selected trials, which need their references. On each problem all are cut to the
// smallest budget that any had. It has no problems if no run is selected. Throws InputError if a
// pattern matches nothing.
[[nodiscard]] Comparison Compare(const Dataset& dataset, const Selection& selection,
                                 const Criterion& criterion);

// For each method, the one that it is measured against; -1 for the baseline itself. The baseline is
// the first method with this label, or else this group or name, or else the first of all. Where its
// label has a grid, a method meets the baseline that has its own settings.
[[nodiscard]] Indices Baselines(const Comparison& comparison, std::string_view baseline);
// -1 if there is none.
[[nodiscard]] int FindMethod(const Comparison& comparison, std::string_view name);

// One run of each of some methods, from the same start on the same instance.
// NOLINTNEXTLINE(bugprone-exception-escape): moving a small_vector never allocates.
struct Matchup {
  int problem = 0;
  // A report makes millions of these, mostly of one or two methods.
  boost::container::small_vector<const Trial*, 2> runs;
  double weight = 0;  // The weights sum to 1, and every problem has the same share.
};

// Starts that one of the methods lacks are left out. A method's only run from a start meets every
// repeat of the others.
[[nodiscard]] std::vector<Matchup> Matchups(const Comparison& comparison, const Indices& problems,
                                            const Indices& methods);

// The different starts, and the problems, among some matchups.
[[nodiscard]] std::int64_t CountStarts(const std::vector<Matchup>& matchups);
[[nodiscard]] std::int64_t CountProblems(const std::vector<Matchup>& matchups);

}  // namespace qdlab
