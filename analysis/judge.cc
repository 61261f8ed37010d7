#include "qdlab/analysis/judge.h"

#include <fmt/format.h>

#include <algorithm>
#include <boost/iterator/counting_iterator.hpp>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "qdlab/core/error.h"

namespace qdlab {
namespace {

// A run has diverged if it falls below the best known value by this many times the problem's own
// scale. That catches one whose budget ends before it reaches kUnboundedValue.
constexpr double kDivergence = 1e3;
// Published values have five to seven digits, and a feasible point may violate a constraint a
// little, so only a value lower by this share of 1 + |f*| beats one.
constexpr double kBeatingMargin = 1e-4;

using PinnedKey = std::pair<std::string, std::int64_t>;

// What all runs on one instance say about it.
struct InstanceFacts {
  double pinned = kNan;
  double known = kNan;
  double best = kInfinity;
  std::map<std::uint64_t, double> start_values;
};

// In the user's sense. The rows that apply are added to `used`.
double PinnedValue(const ReferenceRule& rule, const std::string& problem, const LoggedRun& run,
                   std::set<PinnedKey>& used) {
  double value = rule.value.value_or(kNan);
  if (rule.pinned.values.empty()) return value;
  for (const std::int64_t number : {kEveryInstance, std::int64_t{run.instance_number}}) {
    const auto found = rule.pinned.values.find({problem, number});
    if (found == rule.pinned.values.end()) continue;
    used.insert(found->first);
    value = found->second;
  }
  return value;
}

void NoteUnusedValues(const PinnedValues& pinned, const std::set<PinnedKey>& used,
                      const std::vector<std::string>& labels, Dataset& dataset) {
  if (!pinned.values.empty() && used.empty()) {
    throw InputError("the file of reference values names none of the problems in the results");
  }
  for (const std::string& note : pinned.notes) dataset.Note(note);
  for (const auto& [key, value] : pinned.values) {
    if (used.contains(key)) continue;
    const bool known = std::ranges::find(labels, key.first) != labels.end();
    dataset.Note(fmt::format("A reference value is not used: {}",
                             known ? fmt::format("'{}' has no run on instance {}.", key.first,
                                                 std::max<std::int64_t>(key.second, 0))
                                   : UnknownName("problem", key.first, labels)));
  }
}

// A run that never left its start says nothing about the minimum, unless it proved it stationary.
// Otherwise a suite in which every run failed at once would be solved by all.
bool FoundSomething(const Trial& trial) {
  return trial.f() != trial.run->f_start || trial.Ended(Status::kStationary) ||
         trial.Ended(Status::kStationarySampled);
}

std::pair<double, ReferenceKind> ChooseReference(const InstanceFacts& facts) {
  if (!std::isnan(facts.pinned)) return {facts.pinned, ReferenceKind::kPinned};
  if (!std::isnan(facts.known)) return {facts.known, ReferenceKind::kKnown};
  if (facts.best <= kUnboundedValue) return {-kInfinity, ReferenceKind::kUnbounded};
  if (facts.best < kInfinity) return {facts.best, ReferenceKind::kBestFound};
  return {kNan, ReferenceKind::kNone};
}

// The number of a history's first entries of which something holds, if it holds of no later one.
template <typename Predicate>
std::uint32_t LeadingEntries(std::uint32_t length, const Predicate& holds) {
  const boost::counting_iterator<std::uint32_t> first(0);
  return *std::partition_point(first, first + length, holds);
}

// This looks at the whole record, since a run that is cut on its way down has still diverged.
bool Diverged(const Trial& trial) {
  const LoggedRun& run = *trial.run;
  if (!std::isfinite(run.reference) || run.reference <= kUnboundedValue || run.length == 0)
    return false;
  const double last = run.ValueAt(run.length - 1);
  if (last <= kUnboundedValue) return true;
  if (last < run.reference && run.ending->status == Status::kUnbounded) return true;
  // A pinned value may be a mere target, which a sound run passes by any amount.
  const double size = std::max(trial.scale(), 1 + std::abs(run.reference));
  return run.reference_kind == ReferenceKind::kKnown && last < run.reference - kDivergence * size;
}

}  // namespace

double Trial::scale() const {
  if (!std::isfinite(run->reference)) return 1;
  return scaled_by_gap ? run->f_start - run->reference : 1 + std::abs(run->reference);
}

double Trial::Spent(const Cost& cost) const {
  if (cut == nullptr) return run->CostAt(length, cost);
  const auto& [limited, limit] = *cut;
  if (cost == limited) return limit;
  // Between two improvements, the other costs are taken to grow in step with the one that is cut.
  const auto before = [&](const Cost& one) {
    return length == 0 ? 0 : run->CostAt(length - 1, one);
  };
  const auto gap = [&](const Cost& one) { return run->CostAt(length, one) - before(one); };
  return before(cost) + (limit - before(cut->first)) / gap(cut->first) * gap(cost);
}

double Trial::StopCheck(const Cost& cost) const {
  if (!Counts(cost)) return kNan;
  if (cut != nullptr) return 0;
  if (cost == Cost::kQps) return run->Tallied(RunTally::kStopQps);
  if (cost == Cost::kEvals) return run->Tallied(RunTally::kStopEvals);
  // Its other costs are in the run's, and are not taken apart.
  return cost == Cost::kIterations || cost == Cost::kGradients ? 0 : kNan;
}

bool Trial::Ended(Status why) const {
  if (cut != nullptr) return why == Status::kBudget;
  return run->ending->foreign_status.empty() && run->ending->status == why;
}

std::string Trial::Ending() const {
  if (diverged) return "diverged";
  if (cut != nullptr) return std::string(Name(Status::kBudget));
  const RunEnding& ending = *run->ending;
  return ending.foreign_status.empty() ? std::string(Name(ending.status)) : ending.foreign_status;
}

void SetReferences(const ReferenceRule& rule, Dataset& dataset) {
  if (dataset.VerdictsAreGiven()) return;
  const std::vector<std::string> labels = LabelsOf(dataset.problems);
  // Runs are judged on the true problem, so its transformations share one reference value.
  std::vector<std::string> true_labels;
  true_labels.reserve(labels.size());
  for (const Subject& problem : dataset.problems)
    true_labels.push_back(problem.LabelWithout(problem.transforms));
  // Our instances are hashes of their data, and so can meet across studies. Those of another
  // solver's own problems are mere numbers, which mean nothing in another study.
  std::set<int> ours;
  for (const LoggedRun& run : dataset.runs) {
    if (dataset.sources[run.log->source()].header) ours.insert(run.problem);
  }
  std::map<std::tuple<std::string_view, std::uint64_t, int>, InstanceFacts> instances;
  const auto facts_of = [&](const LoggedRun& run) -> InstanceFacts& {
    const int scope = ours.contains(run.problem) ? -1 : run.problem;
    return instances[{true_labels[run.problem], run.instance, scope}];
  };
  std::set<PinnedKey> used;
  for (const LoggedRun& run : dataset.runs) {
    InstanceFacts& facts = facts_of(run);
    const double pinned = PinnedValue(rule, labels[run.problem], run, used);
    facts.pinned = std::fmin(facts.pinned, dataset.problems[run.problem].InUsersSense(pinned));
    if (rule.use_known) facts.known = std::fmin(facts.known, run.best_known);
    if (const Trial trial(run); FoundSomething(trial)) facts.best = std::min(facts.best, trial.f());
    if (std::isfinite(run.f_start)) facts.start_values.try_emplace(run.start, run.f_start);
  }
  NoteUnusedValues(rule.pinned, used, labels, dataset);
  for (LoggedRun& run : dataset.runs) {
    const InstanceFacts& facts = facts_of(run);
    std::tie(run.reference, run.reference_kind) = ChooseReference(facts);
    const auto start = facts.start_values.find(run.start);
    if (start != facts.start_values.end()) run.f_start = start->second;
  }
}

Criterion::Test ParseTest(std::string_view name) {
  if (name == "more-wild") return Criterion::Test::kMoreWild;
  if (name == "relative") return Criterion::Test::kRelative;
  throw InputError(UnknownName("test", name, {"more-wild", "relative"}));
}

Criterion DefaultCriterion(const Dataset& dataset) {
  double loosest = 0;
  for (const Source& source : dataset.sources) {
    if (!source.header) continue;
    for (const ProblemCase& problem : source.header->study.problems) {
      loosest = std::max(loosest, problem.target.value_or(0));
    }
  }
  return loosest > 0 ? Criterion{Criterion::Test::kRelative, loosest} : Criterion{};
}

void CutToBudget(const CostLimits& budget, Trial& trial) {
  const LoggedRun& run = *trial.run;
  for (const CostLimits::value_type& limit : budget) {
    const Cost& cost = limit.first;
    // A run may overshoot a limit of its own, on time, and is then no worse for it.
    if (!(limit.second < LimitOn(*run.budget, cost) && trial.Spent(cost) > limit.second)) continue;
    trial.length = LeadingEntries(
        trial.length, [&](std::uint32_t entry) { return run.CostAt(entry, cost) <= limit.second; });
    trial.cut = &limit;
  }
}

void Judge(const Criterion& criterion, Trial& trial) {
  const LoggedRun& run = *trial.run;
  const double gap = run.f_start - run.reference;
  trial.scaled_by_gap =
      criterion.test == Criterion::Test::kMoreWild && gap > 0 && std::isfinite(gap);
  double target = run.reference + criterion.tolerance * trial.scale();
  if (run.reference == -kInfinity) target = kUnboundedValue;
  if (run.reference_kind == ReferenceKind::kGiven) target = kInfinity;
  trial.hit = LeadingEntries(trial.length,
                             [&](std::uint32_t entry) { return !(run.ValueAt(entry) <= target); });
  trial.diverged = Diverged(trial);
  trial.solved = trial.hit < trial.length && !trial.diverged;
}

bool BeatsStatedValue(const Trial& trial) {
  const LoggedRun& run = *trial.run;
  const bool stated =
      run.reference_kind == ReferenceKind::kKnown || run.reference_kind == ReferenceKind::kPinned;
  return stated && !trial.diverged &&
         trial.f() < run.reference - kBeatingMargin * (1 + std::abs(run.reference));
}

std::weak_ordering CompareEndings(const Trial& first, const Trial& second) {
  const auto ending = [](const Trial& trial) {
    return trial.diverged ? kInfinity : std::max(trial.f(), kUnboundedValue);
  };
  const double a = ending(first);
  const double b = ending(second);
  const bool both_stopped = first.Ended(Status::kTarget) && second.Ended(Status::kTarget) &&
                            !first.diverged && !second.diverged && !BeatsStatedValue(first) &&
                            !BeatsStatedValue(second);
  const double size = 1 + std::min(std::abs(a), std::abs(b));
  if (a == b || both_stopped || std::abs(a - b) <= kEndingTolerance * size) {
    return std::weak_ordering::equivalent;
  }
  return a < b ? std::weak_ordering::less : std::weak_ordering::greater;
}

}  // namespace qdlab
