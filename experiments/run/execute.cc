#include "qdlab/experiments/run/execute.h"

#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/problem_worker.h"
#include "qdlab/experiments/run/history.h"
#include "qdlab/experiments/run/message.h"
#include "qdlab/experiments/store/provenance.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

void SolveInto(RunRecord& run, Binding& binding, const ExecuteOptions& execute) {
  const Storage& storage = binding.study().storage;
  const RunSetup& setup = binding.Prepare(run.cell, run.replicate);
  run.best_known = setup.instance.best_known.value_or(kNan);
  run.start_hash = StartHash(setup.start);

  const Problem& problem = *setup.instance.problem;
  HistoryRecorder history(problem.shape().maximize, run.best_known, storage.history_limit);
  Options options = setup.options;
  options.cancel = execute.cancel;
  if (execute.ignore_clock) options.budget.seconds = kInfinity;
  options.on_iteration = [&](const Iteration& iteration) {
    if (IsFirstStart(iteration)) run.start_violation = iteration.violation;
    // If the method throws, the record still shows what it had spent.
    run.summary.counts = iteration.counts;
    if (iteration.own_counts != nullptr) run.summary.own_counts = *iteration.own_counts;
    if (storage.histories) history.Observe(iteration);
    if (execute.on_iteration) execute.on_iteration(iteration);
  };
  run.summary = binding.Solve(run.cell, run.replicate, setup.start, options);
  history.Finish(run);
}

void RecordException(RunRecord& run, std::string_view what) {
  run.summary.status = Status::kEvaluationError;
  run.summary.message = std::string(kExceptionPrefix) + std::string(what);
  run.summary.violation = kNan;
}

RunRecord ExecuteInWorker(Binding& binding, int cell, std::int64_t replicate,
                          const ExecuteOptions& options) {
  const std::string label = Printable(binding.study().ProblemOf(cell).label);
  if (!binding.trusted()) {
    throw InputError("problem '" + label +
                     "' runs stored Python code; pass --trust if you trust the file that names it");
  }
  if (options.on_iteration) {
    throw InputError("the iterations on the Python problem '" + label + "' cannot be shown");
  }
  RunRecord run = {cell, replicate};
  try {
    run = RunInProblemWorker(binding, cell, replicate, options);
  } catch (const MethodFailure& failure) {
    RecordException(run, StoredMessage(std::string("in the problem's process, ") + failure.what()));
    if (IsCancelled(options.cancel)) run.summary.limit = Limit::kCancelled;
  }
  run.build = ThisBuild();
  return run;
}

RunRecord ExecuteOnce(Binding& binding, int cell, std::int64_t replicate,
                      const ExecuteOptions& options) {
  binding.process_use() = {.alone = options.alone};
  const Method* const built_in = binding.MethodOf(cell);
  static_cast<void>(binding.FamilyOf(cell));
  const ProblemCase& posed = binding.study().ProblemOf(cell);
  const OutsideMethod& problem = posed.outside;
  const OutsideMethod& method = binding.study().MethodOf(cell).outside;
  const PythonProblems& python = binding.processes().python();
  // A recording is data. It serves where the problem's code may not run, or could show no
  // iterations.
  const bool recorded = (!binding.trusted() || options.on_iteration) && !method &&
                        RecordingOf(binding.study(), posed,
                                    SeedsOf(posed, DrawOf(posed.design, replicate))) != nullptr;
  if (!recorded) binding.processes().RequireFiles(problem);
  binding.processes().RequireFiles(method);
  if (problem && !python.make && !recorded)
    return ExecuteInWorker(binding, cell, replicate, options);
  if (problem) binding.DropInstance();

  RunRecord run = {.cell = cell, .replicate = replicate, .build = ThisBuild()};
  try {
    SolveInto(run, binding, options);
  } catch (const std::exception& error) {
    RecordException(run, python.describe ? python.describe(error) : error.what());
  } catch (...) {
    RecordException(run, "of an unknown type");
  }
  run.summary.message =
      StoredMessage(std::move(run.summary.message), problem ? problem.folder : method.folder);
  if (!binding.study().storage.points) run.summary.x.clear();
  // An outside method may count its QPs itself.
  if (built_in != nullptr && !built_in->counts_qps) {
    for (const CountField& count : kCountFields) {
      if (count.of_qps) run.summary.counts.*count.member = 0;
    }
    for (Improvement& entry : run.history) entry.qps = 0;
  }
  return run;
}

}  // namespace

RunRecord Execute(Binding& binding, int cell, std::int64_t replicate,
                  const ExecuteOptions& options) {
  // Each attempt may meet another worker that has yet to import something.
  constexpr int kMostAttempts = 3;
  ExecuteOptions attempt = options;
  for (int attempts = 1;; ++attempts) {
    RunRecord run = ExecuteOnce(binding, cell, replicate, attempt);
    const ProcessUse& use = binding.process_use();
    // Whoever is shown the iterations must not see them twice.
    if (attempts == kMostAttempts || options.on_iteration) return run;
    if (!use.failed_when_shared && !(use.slowed && run.summary.status != Status::kEvaluationError))
      return run;
    attempt.alone |= use.failed_when_shared;
  }
}

}  // namespace qdlab
