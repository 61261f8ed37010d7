#include "qdlab/experiments/run/binding.h"

#include <fmt/format.h>

#include <cmath>
#include <list>
#include <map>
#include <mutex>

#include "qdlab/core/error.h"
#include "qdlab/core/multistart.h"
#include "qdlab/core/run.h"
#include "qdlab/experiments/outside/problem_worker.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/experiments/suite/stored_problems.h"
#include "qdlab/model/recording.h"
#include "qdlab/support/text.h"

namespace qdlab {

namespace {

Family PythonFamily(const Study& study, const ProblemCase& problem, const PythonProblems& python) {
  Family family;
  family.version = problem.version;
  family.make = [&study, &problem, &python](const Settings& /*given*/, const InstanceSeeds& seeds) {
    if (python.make) return python.make(problem, seeds);
    if (const std::string* recording = RecordingOf(study, problem, seeds))
      return ReadRecording(*recording);
    throw InputError(fmt::format("'{}' is a Python problem, which only `run` and `replay` can make",
                                 Printable(problem.label)));
  };
  return family;
}

// The method, but that what a Python problem throws only ends its run.
Method Guarded(const Method& method, const PythonProblems& python) {
  Method guarded = method;
  if (method.solve) {
    guarded.solve = [&](Oracle& oracle, ConstSpan start, const Settings& settings) {
      return python.Guard(oracle, [&] { return method.solve(oracle, start, settings); });
    };
  } else {
    guarded.descend = [&](Run& run, const Settings& settings) {
      return python.Guard(run, [&] { return method.descend(run, settings); });
    };
  }
  return guarded;
}

}  // namespace

Vector StartOf(const ProblemCase& problem, const Instance& instance, const Draw& draw) {
  if (!problem.random_start) return problem.x0.empty() ? instance.start : problem.x0;
  Rng rng(StartSeed(problem, draw));
  return RandomStart(instance, problem.start_radius, rng);
}

std::optional<double> TargetOf(const ProblemCase& problem, const Instance& instance) {
  if (!problem.target || !instance.best_known || !std::isfinite(*instance.best_known)) {
    return std::nullopt;
  }
  const double slack = *problem.target * (1 + std::abs(*instance.best_known));
  return *instance.best_known + Sense(instance.problem->shape().maximize) * slack;
}

struct Binding::Families {
  std::mutex mutex;
  std::vector<const Family*> by_problem;
  std::map<std::uint64_t, Family> from_files;
  std::list<Family> python;
};

Binding::Binding(const Study& study, const Registry& registry, bool trust,
                 Surroundings surroundings)
    : study_(&study),
      registry_(&registry),
      trusted_(trust),
      families_(std::make_shared<Families>()),
      processes_(std::make_shared<ProcessPool>(study, std::move(surroundings))) {
  families_->by_problem.resize(study.problems.size());
}

const Method& Binding::MethodOf(int cell) const {
  const MethodCase& method = study_->MethodOf(cell);
  if (!method.outside) return registry_->FindMethod(method.name);
  if (!trusted_) throw InputError(DescribeUntrusted(method));
  return processes_->Describe(cell);
}

const Family& Binding::FamilyOf(int cell) const {
  const std::lock_guard lock(families_->mutex);
  const Family*& family = families_->by_problem[study_->cells[cell].problem];
  if (family != nullptr) return *family;

  const ProblemCase& problem = study_->ProblemOf(cell);
  if (problem.outside)
    return *(family = &families_->python.emplace_back(
                 PythonFamily(*study_, problem, processes_->python())));
  if (problem.file < 0) return *(family = &registry_->FindFamily(problem.name));
  const SourceFile& file = study_->files[problem.file];
  if (problem.origin == ProblemCase::Origin::kRegistry) {
    // The stored model serves where the catalogue's has changed since, or has gone.
    for (const Family& known : registry_->families()) {
      if (known.name == problem.name && known.text == file.bytes) return *(family = &known);
    }
  }
  Hasher hasher(problem.file, problem.fit, problem.encoding, problem.dat.size());
  for (const std::string& name : problem.dat) hasher.Add(name);
  const std::uint64_t key = hasher.value();
  if (!families_->from_files.contains(key)) {
    families_->from_files.emplace(key, StoredFamily(*study_, problem));
  }
  return *(family = &families_->from_files.at(key));
}

const Instance& Binding::InstanceOf(int cell, std::int64_t replicate) {
  const ProblemCase& problem = study_->ProblemOf(cell);
  const Draw draw = DrawOf(problem.design, replicate);
  const InstanceSeeds seeds = problem.seeded ? SeedsOf(problem, draw) : InstanceSeeds();
  const std::uint64_t key = Hasher(problem.content, seeds.instance, seeds.start).value();
  if (!setup_.instance.problem || key != instance_key_) {
    setup_.instance = {};  // Two large instances need not be in memory at once.
    setup_.instance = FamilyOf(cell).make(problem.settings, seeds);
    instance_key_ = key;
  }
  return setup_.instance;
}

const RunSetup& Binding::Prepare(int cell, std::int64_t replicate) {
  const ProblemCase& problem = study_->ProblemOf(cell);
  const Draw draw = DrawOf(problem.design, replicate);
  setup_.start = StartOf(problem, InstanceOf(cell, replicate), draw);
  // A start can be looked at without trust.
  setup_.method = study_->MethodOf(cell).outside ? &processes_->Describe(cell) : &MethodOf(cell);
  setup_.options.settings = study_->MethodOf(cell).settings;
  setup_.options.budget = study_->BudgetOf(cell);
  setup_.options.target = TargetOf(problem, setup_.instance);
  setup_.options.seed = MethodSeed(problem, draw);
  return setup_;
}

Summary Binding::Minimize(int cell, std::int64_t replicate, ConstSpan start,
                          const Options& options) {
  const Method& method = MethodOf(cell);
  const Problem& problem = *InstanceOf(cell, replicate).problem;
  const PythonProblems& python = processes_->python();
  if (study_->MethodOf(cell).outside) {
    return processes_->Minimize(
        {*study_, cell, replicate, problem, start, options, process_use_, python});
  }
  const auto minimize = [&](const Method& chosen) {
    return MinimizeTransformed(problem, start, options, chosen,
                               TransformationOf(study_->ProblemOf(cell), replicate));
  };
  return study_->ProblemOf(cell).outside ? minimize(Guarded(method, python)) : minimize(method);
}

Summary Binding::Solve(int cell, std::int64_t replicate, ConstSpan start, const Options& options) {
  const MethodCase& method = study_->MethodOf(cell);
  if (!method.restart) return Minimize(cell, replicate, start, options);
  const RestartOptions restart = {.each = *method.restart,
                                  .radius = study_->ProblemOf(cell).start_radius,
                                  .errors_end_run = static_cast<bool>(method.outside)};
  return MinimizeWithRestarts(
      InstanceOf(cell, replicate), start, options, restart,
      [&](ConstSpan x, const Options& own) { return Minimize(cell, replicate, x, own); });
}

}  // namespace qdlab
