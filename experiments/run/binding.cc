#include "qdlab/experiments/run/binding.h"

#include <fmt/format.h>

#include <cmath>

#include "qdlab/core/error.h"
#include "qdlab/core/multistart.h"
#include "qdlab/experiments/outside/problem_worker.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/experiments/suite/stored_problems.h"
#include "qdlab/model/recording.h"
#include "qdlab/support/text.h"

namespace qdlab {

namespace {

Family PythonFamily(const Study& study, const ProblemCase& problem, const PythonProblems& python) {
  const auto make = [&](const Settings& /*given*/, const InstanceSeeds& seeds) {
    if (python.make) return python.make(problem, seeds);
    if (const std::string* recording = RecordingOf(study, problem, seeds))
      return ReadRecording(*recording);
    throw InputError(fmt::format("'{}' is a Python problem, which only `run` and `replay` can make",
                                 Printable(problem.label)));
  };
  return {.version = problem.version, .make = make};
}

// What a method that a result file names would run.
std::string DescribeCode(const OutsideMethod& outside) {
  if (outside.kind == OutsideMethod::Kind::kPython && !outside.files.empty()) {
    return "the stored Python file " + outside.files[0].name;
  }
  std::string command = "the command";
  for (const std::string& word : outside.command) command += ' ' + ShellWord(word);
  return outside.kind == OutsideMethod::Kind::kCommand ? command : "SciPy's " + outside.entry;
}

}  // namespace

Vector StartOf(const ProblemCase& problem, const Instance& instance, const Draw& draw) {
  if (!problem.random_start) return problem.x0.empty() ? instance.start : problem.x0;
  Rng rng(StartSeed(problem, draw));
  return RandomStart(instance, problem.start_radius, rng);
}

Binding::Binding(const Study& study, const Registry& registry, bool trust,
                 Surroundings surroundings)
    : study_(&study),
      registry_(&registry),
      trusted_(trust),
      processes_(std::make_shared<ProcessPool>(study, std::move(surroundings))) {}

const Method* Binding::MethodOf(int cell) const {
  const MethodCase& method = study_->MethodOf(cell);
  if (!method.outside) return &registry_->FindMethod(method.name);
  if (trusted_) return nullptr;
  throw InputError(
      Printable(fmt::format("method '{}' runs {}; pass --trust if you trust the file that names it",
                            method.label, DescribeCode(method.outside))));
}

const Family& Binding::FamilyOf(int cell) const {
  const std::lock_guard lock(families_->mutex);
  const Family*& family = families_->by_problem[study_->cells[cell].problem];
  if (family == nullptr) family = &FindFamily(study_->ProblemOf(cell));
  return *family;
}

const Family& Binding::FindFamily(const ProblemCase& problem) const {
  std::map<std::uint64_t, Family>& made = families_->made;
  if (problem.outside) {
    return made[Hasher(&problem - study_->problems.data(), "python").value()] =
               PythonFamily(*study_, problem, processes_->python());
  }
  if (problem.file < 0) return registry_->FindFamily(problem.name);
  if (problem.origin == ProblemCase::Origin::kRegistry) {
    // The stored model serves where the catalogue's has changed since, or has gone.
    for (const Family& known : registry_->families()) {
      if (known.name == problem.name && known.text == study_->files[problem.file].bytes)
        return known;
    }
  }
  Hasher key(problem.file, problem.fit, problem.encoding, problem.dat.size());
  for (const std::string& name : problem.dat) key.Add(name);
  if (!made.contains(key.value())) made.emplace(key.value(), StoredFamily(*study_, problem));
  return made.at(key.value());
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
  setup_.options.settings = study_->MethodOf(cell).settings;
  setup_.options.budget = study_->BudgetOf(cell);
  const double best = setup_.instance.best_known.value_or(kNan);
  setup_.options.target.reset();
  if (problem.target && std::isfinite(best)) {
    setup_.options.target = best + Sense(setup_.instance.problem->shape().maximize) *
                                       (*problem.target * (1 + std::abs(best)));
  }
  setup_.options.seed = MethodSeed(problem, draw);
  setup_.options.describe_failure = processes_->python().describe;
  return setup_;
}

Summary Binding::Descend(int cell, std::int64_t replicate, ConstSpan start,
                         const Options& options) {
  const Method* const method = MethodOf(cell);
  const Problem& problem = *InstanceOf(cell, replicate).problem;
  if (method == nullptr)
    return processes_->Minimize({*study_, cell, replicate, problem, start, options, process_use_});
  return MinimizeTransformed(problem, start, options, *method,
                             TransformationOf(study_->ProblemOf(cell), replicate));
}

Summary Binding::Solve(int cell, std::int64_t replicate, ConstSpan start, const Options& options) {
  const MethodCase& method = study_->MethodOf(cell);
  if (!method.restart) return Descend(cell, replicate, start, options);
  const RestartOptions restart = {.each = *method.restart,
                                  .radius = study_->ProblemOf(cell).start_radius,
                                  .errors_end_run = static_cast<bool>(method.outside)};
  return MinimizeWithRestarts(
      InstanceOf(cell, replicate), start, options, restart,
      [&](ConstSpan x, const Options& own) { return Descend(cell, replicate, x, own); });
}

}  // namespace qdlab
