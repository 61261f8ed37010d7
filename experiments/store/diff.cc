#include "qdlab/experiments/store/diff.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "qdlab/experiments/resume/run_index.h"
#include "qdlab/experiments/store/compare_runs.h"
#include "qdlab/experiments/store/run_source.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/experiments/suite/identity.h"

namespace qdlab {
namespace {

// What defines a suite, a problem or a method, as text by name.
using Traits = std::map<std::string, std::string>;

// A parameter that only one file knows is no difference while it has its default.
Traits TraitsOf(const GridPoint& point, const Settings& settings) {
  Traits traits = {{"the name", point.name}, {"the version", std::to_string(point.version)}};
  for (const auto& [name, value] : settings) {
    if (point.unkeyed.contains(name)) continue;
    traits["the parameter " + name] =
        point.words.contains(name) ? point.words.at(name) : ShowValue(value);
  }
  return traits;
}

Traits TraitsOf(const Study& study) {
  return {{"the seed", std::to_string(study.seed)},
          {"storing points", fmt::format("{}", study.storage.points)},
          {"storing histories", fmt::format("{}", study.storage.histories)},
          {"history_limit", std::to_string(study.storage.history_limit)}};
}

Traits TraitsOf(const Study& study, const ProblemCase& problem) {
  const Design& design = problem.design;
  Traits traits = TraitsOf(problem, AllSettings(problem));
  traits["the design"] = design.together
                             ? fmt::format("replicates = {}", design.instances)
                             : fmt::format("instances = {}, starts = {}, repeats = {}",
                                           design.instances, design.starts, design.repeats);
  traits["the start"] = problem.random_start ? "random" : "standard";
  traits["start_radius"] = ShowValue(problem.start_radius);
  if (problem.file >= 0) traits["the hash of its files"] = HashText(HashSources(study, problem));
  if (!problem.id.empty()) traits["the id"] = problem.id;
  if (!problem.x0.empty()) traits["x0"] = fmt::format("[{}]", fmt::join(problem.x0, ", "));
  if (problem.target) traits["the target"] = ShowValue(*problem.target);
  for (const auto& [key, value] : problem.fit) traits["the fit's " + key] = value;
  for (const auto& [name, most] : LimitsByName(problem.budget)) {
    traits["the budget of " + name] = ShowValue(most);
  }
  return traits;
}

Traits TraitsOf(const MethodCase& method) {
  Traits traits = TraitsOf(method, AllSettings(method));
  if (method.outside) traits["the hash of its definition"] = HashText(method.outside.content);
  return traits;
}

std::string QuotedLabel(const ProblemCase& problem) { return "'" + problem.TaggedLabel() + "'"; }

std::string DescribeCell(const Study& study, int cell) {
  return fmt::format("'{}' on {}", study.MethodOf(cell).label, QuotedLabel(study.ProblemOf(cell)));
}

auto LabelsOf(const Study& study, int cell) {
  const ProblemCase& problem = study.ProblemOf(cell);
  return std::tuple(problem.study, problem.label, study.MethodOf(cell).label);
}

// For each cell of `from`, that of `to` with the same labels, or -1.
std::vector<int> PairCells(const Study& from, const Study& to) {
  std::map<decltype(LabelsOf(to, 0)), int> cells;
  for (int cell = 0; cell < std::ssize(to.cells); ++cell) cells.emplace(LabelsOf(to, cell), cell);
  std::vector<int> partners;
  for (int cell = 0; cell < std::ssize(from.cells); ++cell) {
    const auto found = cells.find(LabelsOf(from, cell));
    partners.push_back(found == cells.end() ? -1 : found->second);
  }
  return partners;
}

class SettingsDiff {
 public:
  SettingsDiff(const Study& a, const Study& b) {
    const bool same_suite = Compare("the suite", TraitsOf(a), TraitsOf(b));
    const std::vector<int> partners = PairCells(a, b);
    int last_problem = -1;
    bool same_problem = true;
    for (int cell = 0; cell < std::ssize(a.cells); ++cell) {
      const int other = partners[cell];
      if (other < 0) continue;
      const std::string problem = "problem " + QuotedLabel(a.ProblemOf(cell));
      // A problem's cells follow one another, and its files are hashed once for them all.
      if (std::exchange(last_problem, a.cells[cell].problem) != a.cells[cell].problem) {
        same_problem =
            Compare(problem, TraitsOf(a, a.ProblemOf(cell)), TraitsOf(b, b.ProblemOf(other)));
      }
      const bool same_method = Compare("method '" + a.MethodOf(cell).label + "'",
                                       TraitsOf(a.MethodOf(cell)), TraitsOf(b.MethodOf(other)));
      if (same_suite && same_problem && same_method && a.cells[cell].key != b.cells[other].key) {
        Say(problem + ": its draws differ, as they do when one suite spells out a default");
      }
    }
    NameUnpaired(a, partners, "A");
    NameUnpaired(b, PairCells(b, a), "B");
  }

  std::vector<std::string> sentences;

 private:
  void Say(const std::string& sentence) {
    if (said_.insert(sentence).second) sentences.push_back(sentence);
  }

  // True if they are equal.
  bool Compare(const std::string& subject, const Traits& a, const Traits& b) {
    Traits both = a;
    both.insert(b.begin(), b.end());
    for (const auto& entry : both) {
      const auto value = [&](const Traits& traits) {
        return traits.contains(entry.first) ? traits.at(entry.first) : "not set";
      };
      if (value(a) == value(b)) continue;
      Say(fmt::format("{}: {} is {} in A, and {} in B", subject, entry.first, value(a), value(b)));
    }
    return a == b;
  }

  // A problem or a method that is nowhere paired is named once, and not for each of its cells.
  void NameUnpaired(const Study& study, const std::vector<int>& partners, std::string_view side) {
    std::set<int> problems;
    std::set<std::string> methods;
    for (int cell = 0; cell < std::ssize(partners); ++cell) {
      if (partners[cell] < 0) continue;
      problems.insert(study.cells[cell].problem);
      methods.insert(study.MethodOf(cell).label);
    }
    for (int cell = 0; cell < std::ssize(partners); ++cell) {
      if (partners[cell] >= 0) continue;
      const bool problem_paired = problems.contains(study.cells[cell].problem);
      const bool method_paired = methods.contains(study.MethodOf(cell).label);
      const std::string subject = problem_paired == method_paired ? DescribeCell(study, cell)
                                  : method_paired ? "problem " + QuotedLabel(study.ProblemOf(cell))
                                                  : "method '" + study.MethodOf(cell).label + "'";
      Say(fmt::format("{} is only in {}", subject, side));
    }
  }

  std::set<std::string> said_;
};

void DiffRuns(RunSource& a, RunSource& b, ResultsDiff& diff) {
  const Study& study = a.header().study;
  const Study& other = b.header().study;
  // B's runs go to a scratch file, so that neither file has to fit in memory.
  RunIndex index(other, "");
  for (RunRecord run; b.Next(run);) index.Copy(other.cells[run.cell].first + run.replicate, run);
  const std::vector<int> partners = PairCells(study, other);
  const std::vector<Column> columns = RunColumns(study);
  int named_cell = -1;
  RunRecord partner;
  for (RunRecord run; a.Next(run);) {
    const int cell = partners[run.cell];
    const Draw draw = DrawOf(study.ProblemOf(run.cell).design, run.replicate);
    const std::optional<std::int64_t> replicate =
        cell < 0 ? std::nullopt : ReplicateOf(other.ProblemOf(cell).design, draw);
    if (!replicate || !index.Has(other.cells[cell].first + *replicate)) {
      ++diff.only_in_a;
      continue;
    }
    index.Read(other.cells[cell].first + *replicate, partner);
    partner.cell = run.cell;
    partner.replicate = run.replicate;
    // What only one file stores has been named as a setting.
    if (study.storage.points != other.storage.points) partner.summary.x = run.summary.x;
    if (study.storage.histories != other.storage.histories) {
      partner.history = run.history;
      partner.own_history = run.own_history;
      partner.thinned = run.thinned;
    }
    const std::optional<RunDifference> difference = CompareRuns(columns, run, partner);
    ++(difference ? diff.different : diff.equal);
    if (!difference || named_cell == run.cell) continue;
    named_cell = run.cell;
    diff.runs.push_back(fmt::format("{}, replicate {}: {} is {} in A, and {} in B",
                                    DescribeCell(study, run.cell), run.replicate, difference->what,
                                    difference->first, difference->second));
  }
  diff.only_in_b = b.coverage().finished - diff.equal - diff.different;
}

}  // namespace

ResultsDiff DiffResults(const std::filesystem::path& a, const std::filesystem::path& b) {
  RunSource first(a);
  RunSource second(b);
  ResultsDiff diff = {SettingsDiff(first.header().study, second.header().study).sentences};
  DiffRuns(first, second, diff);
  return diff;
}

}  // namespace qdlab
