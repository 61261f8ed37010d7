#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <unordered_set>

#include "qdlab/analysis/readers.h"
#include "qdlab/core/error.h"
#include "qdlab/experiments/store/run_source.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/experiments/suite/suite_table.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Fills in a course whose amounts have the keys of the method's costs.
void FollowRun(RunRecord& run, const Names& own_counts, RunCourse& course) {
  course.f.clear();
  for (auto& [cost, amounts] : course.amounts) amounts.clear();
  const auto add_costs = [&](const Improvement& point, const auto& own_count) {
    const auto add = [&](const Cost& cost, auto amount) {
      const auto found = course.amounts.find(cost);
      if (found != course.amounts.end()) found->second.push_back(static_cast<double>(amount));
    };
    add(Cost::kQps, point.qps);
    add(Cost::kEvals, point.f_evals);
    add(Cost::kGradients, point.grad_evals);
    add(Cost::kSeconds, point.seconds);
    add(Cost::kIterations, point.iterations);
    add(Cost::kHessians, point.hessian_evals);
    for (const std::string& name : own_counts) add(Cost(name), own_count(name));
  };
  Summary& summary = run.summary;
  const Counts& counts = summary.counts;
  const auto final_count = [&](const std::string& name) {
    return CountOf(summary.own_counts, name);
  };
  Improvement end = {summary.f,         counts.iterations, counts.qps,          counts.f_evals,
                     counts.grad_evals, summary.seconds,   counts.hessian_evals};

  if (!(run.start_violation <= kFeasibility)) summary.f_start = kNan;
  // Without a stored history, the start and the end are all that is known.
  if (run.history.empty()) {
    course.f.push_back(summary.f_start);
    add_costs({.f_evals = 1}, [](const std::string&) { return 0; });
  }
  for (std::size_t k = 0; k < run.history.size(); ++k) {
    course.f.push_back(run.history[k].f);
    add_costs(run.history[k], [&](const std::string& name) { return OwnCountAt(run, name, k); });
  }
  if (summary.violation <= kFeasibility) {
    course.f.push_back(summary.f);
    add_costs(end, final_count);
  }
  end.qps += counts.stop_qps;
  end.f_evals += counts.stop_evals;
  add_costs(end, final_count);
  course.best_known = run.best_known;
  course.summary = std::move(summary);
}

// Without the parameters that an older file lacks and that are at their defaults in a newer one.
Settings KeyedSettings(const MethodCase& method) {
  Settings settings = AllSettings(method);
  for (const std::string& name : method.unkeyed) settings.erase(name);
  return settings;
}

// Files of formats 1 and 2 hold no place for a method, but their suite's text still has it.
int PlaceInText(const SuiteValue& suite, const MethodCase& method) {
  const SuiteValue* entries = suite.Find("method");
  int place = 0;
  for (const SuiteValue& entry : entries == nullptr ? std::vector<SuiteValue>() : entries->items) {
    const SuiteValue* label = entry.Find("label");
    for (const SuiteValue& item : label == nullptr ? entry.items : std::vector{*label}) {
      for (const SuiteValue& word : item.items.empty() ? std::vector{item} : item.items) {
        // A label defaults to the name of a method, of a Python function or of a program.
        if (word.text == method.group || word.text.ends_with(":" + method.group) ||
            std::filesystem::path(word.text).filename() == method.group) {
          return place;
        }
        ++place;
      }
    }
  }
  return place;
}

// Indices into the study's methods, by their places.
std::multimap<int, std::size_t> MethodsInSuiteOrder(const Study& study) {
  const SuiteValue suite = ParseToml(study.text, study.name);
  std::multimap<int, std::size_t> order;
  for (std::size_t k = 0; k < study.methods.size(); ++k) {
    const MethodCase& method = study.methods[k];
    order.emplace(method.place > 0 ? method.place : PlaceInText(suite, method), k);
  }
  return order;
}

// Adds result files one by one, remembering what each label stood for.
class ResultMerger {
 public:
  ResultMerger(Dataset& dataset, bool several) : dataset_(dataset), several_(several) {}

  void Add(const std::filesystem::path& path) {
    RunSource source(path, {.points = false});
    const Study& study = source.header().study;
    dataset_.sources.push_back({path, source.header()});
    if (const std::string missing = DescribeMissing(source.header(), source.coverage());
        !missing.empty()) {
      dataset_.Note(fmt::format("{}: {}", path.filename().string(), missing));
    }
    const std::vector<int> problems = AddProblems(study);
    std::vector<MethodLog> logs = OpenLogs(study, AddMethods(study, problems));
    std::vector<CostLimits> budgets;
    for (const ProblemCase& problem : study.problems) budgets.push_back(LimitsOf(problem.budget));
    std::int64_t repeated = 0;
    for (RunRecord run; source.Next(run);) {
      const Cell& cell = study.cells[run.cell];
      const ProblemCase& problem = study.problems[cell.problem];
      MethodLog& own = logs[cell.method];
      const std::uint64_t instance = InstanceId(study, run);
      const Hasher identity(problems[cell.problem], own.log->method(), instance, run.start_hash,
                            RunSeed(study, run));
      if (several_ && !seen_.insert(identity.value()).second) {
        ++repeated;
        continue;
      }
      FollowRun(run, own.counts, own.course);
      LoggedRun& logged = dataset_.runs.emplace_back(own.log->Add(
          own.course, budgets[cell.problem], dataset_.problems[problems[cell.problem]]));
      const Draw draw = DrawOf(problem.design, run.replicate);
      logged.problem = problems[cell.problem];
      logged.instance = instance;
      logged.start = run.start_hash;
      logged.instance_number = static_cast<int>(draw.instance);
      logged.start_number = static_cast<int>(draw.start);
      logged.cell = run.replicate == 0 ? run.cell : -1;
      logged.coarse = run.thinned || !study.storage.histories;
    }
    if (repeated > 0) {
      dataset_.Note(fmt::format("{} repeats {} of an earlier file, whose copy was used.",
                                path.filename().string(), Plural(repeated, "run")));
    }
  }

 private:
  struct MethodLog {
    RunLog* log = nullptr;
    Names counts = {};
    RunCourse course = {};  // Used again for each run.
  };

  // One for each of the study's methods. Those that share a label share their own counts too, of
  // which a run may have none.
  std::vector<MethodLog> OpenLogs(const Study& study, const std::vector<int>& methods) {
    std::map<int, Names> counts;
    for (std::size_t k = 0; k < methods.size(); ++k) {
      const Names& own = study.methods[k].own_counts;
      counts[methods[k]].insert(own.begin(), own.end());
      dataset_.counts.insert(own.begin(), own.end());
    }
    std::vector<MethodLog> logs;
    for (std::size_t k = 0; k < methods.size(); ++k) {
      MethodLog& added =
          logs.emplace_back(MethodLog{&dataset_.AddLog(methods[k]), counts[methods[k]]});
      for (const Cost cost : kStoredCosts) added.course.amounts[cost] = {};
      for (const std::string& name : added.counts) added.course.amounts[Cost(name)] = {};
      if (!study.methods[k].counts_qps) added.course.amounts.erase(Cost::kQps);
    }
    return logs;
  }

  std::vector<int> AddProblems(const Study& study) {
    std::vector<int> indices;
    for (const ProblemCase& problem : study.problems) {
      Subject subject{problem.group, problem.shown,     problem.name,    problem.settings,
                      problem.study, problem.variables, problem.maximize};
      subject.settings.insert(problem.defaults.begin(), problem.defaults.end());
      for (const auto& setting : problem.transform) {
        subject.settings.insert(setting);
        subject.transforms.push_back(setting.first);
      }
      const Model model = {problem.content, problem.variables, problem.maximize};
      const auto earlier = models_.emplace(std::pair(problem.study, problem.label), model);
      if (earlier.first->second != model) subject = dataset_.Qualified(subject, "problem");
      indices.push_back(dataset_.AddProblem(subject));
    }
    return indices;
  }

  std::vector<int> AddMethods(const Study& study, const std::vector<int>& problems) {
    std::set<std::string> clashing;
    for (const Cell& cell : study.cells) {
      const MethodCase& method = study.methods[cell.method];
      const Definition definition{method.name, method.version, KeyedSettings(method)};
      const auto earlier =
          definitions_.emplace(std::pair(problems[cell.problem], method.label), definition);
      if (earlier.first->second != definition) clashing.insert(method.label);
    }
    std::vector<int> indices(study.methods.size());
    for (const auto& [place, k] : MethodsInSuiteOrder(study)) {
      const MethodCase& method = study.methods[k];
      const Subject subject = {method.group, method.shown, method.name, AllSettings(method)};
      indices[k] = dataset_.AddMethod(
          clashing.contains(method.label) ? dataset_.Qualified(subject, "method") : subject);
    }
    return indices;
  }

  using Model = std::tuple<std::uint64_t, int, bool>;
  using Definition = std::tuple<std::string, int, Settings>;
  Dataset& dataset_;
  bool several_;  // Only another file can repeat a run.
  std::map<std::pair<std::string, std::string>, Model> models_;
  std::map<std::pair<int, std::string>, Definition> definitions_;
  std::unordered_set<std::uint64_t> seen_;
};

}  // namespace

void AddResultFiles(const std::vector<std::filesystem::path>& paths, Dataset& dataset,
                    std::int64_t most_runs) {
  std::int64_t runs = 0;
  for (const std::filesystem::path& path : paths) {
    runs += RunSource(path, {.points = false, .histories = false}).coverage().finished;
    if (runs <= most_runs) continue;
    throw InputError(
        Printable(fmt::format("{} brings the runs to {}, and a report takes at most {}; run parts "
                              "of the suite into files of their own, and report each",
                              path.string(), runs, most_runs)));
  }
  ResultMerger merger(dataset, paths.size() > 1);
  for (const std::filesystem::path& path : paths) merger.Add(path);
}

}  // namespace qdlab
