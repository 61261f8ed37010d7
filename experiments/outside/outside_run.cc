#include "qdlab/experiments/outside/outside_run.h"

#include <fmt/format.h>

#include <optional>

#include "qdlab/core/method.h"
#include "qdlab/core/oracle.h"
#include "qdlab/experiments/outside/patience.h"
#include "qdlab/experiments/outside/protocol.h"
#include "qdlab/experiments/outside/python_worker.h"
#include "qdlab/experiments/suite/identity.h"

namespace qdlab {
namespace {

// The harness's own oracle evaluates the start. A command then asks that oracle. A Python worker is
// first offered the whole run, and asks like a command only if it lacks the problem.
class OutsideRun {
 public:
  OutsideRun(MethodProcess& process, const OutsideTask& task)
      : process_(process),
        task_(task),
        method_(task.study.MethodOf(task.cell).outside),
        timeout_(TimeoutOf(method_, task.options.budget)) {}

  Summary Make() {
    // Before the run's clock starts.
    const std::uint64_t fingerprint =
        process_.journal && std::ssize(task_.start) == task_.problem.shape().variables
            ? ProblemFingerprint(task_.problem, task_.start)
            : 0;
    const Method method = OutsideSolver(
        [&](Oracle& oracle, ConstSpan start) { return Solve(oracle, start, fingerprint); });
    Options options = task_.options;
    options.settings.clear();
    Summary summary =
        MinimizeTransformed(task_.problem, task_.start, options, method,
                            TransformationOf(task_.study.ProblemOf(task_.cell), task_.replicate));
    if (delegated_) TakeWorkersResult(summary);
    if (killed_as_late_ && summary.limit == Limit::kSeconds) {
      summary.message += "; the method had stopped asking, and was killed";
    }
    return summary;
  }

 private:
  Status Solve(Oracle& oracle, ConstSpan start, std::uint64_t fingerprint) {
    if (!process_.child) {
      if (IsCancelled(task_.options.cancel)) oracle.CheckClock();
      oracle.set_message(process_.failure);
      return Status::kEvaluationError;
    }
    ChildProcess& child = *process_.child;
    process_.ready = false;
    process_.used = true;
    child.ForgetErrors();
    child.set_watch([&] { Watch(oracle); });
    try {
      if (process_.journal && Delegate(oracle, task_.start, fingerprint)) return Status::kReturned;
      return Converse(child, oracle, start, method_.options);
    } catch (const MethodFailure& failure) {
      oracle.set_message(failure.what());
    } catch (const RunEnded&) {
      killed_as_late_ = true;
    } catch (...) {
      process_.child.reset();  // It waits for an answer that will not come.
      throw;
    }
    process_.child.reset();
    return Status::kEvaluationError;
  }

  // False if the worker lacks the problem.
  bool Delegate(Oracle& oracle, ConstSpan start, std::uint64_t fingerprint) {
    const double before_fork = oracle.Seconds();
    const Options& options = task_.options;
    process_.journal->Begin({task_.cell, task_.replicate, static_cast<int>(start.size()),
                             FlatBudget(options.budget), options.target, options.seed, fingerprint},
                            start);
    delegated_ = true;
    ChildProcess& worker = *process_.child;
    worker.Send(fmt::format("delegate {}\n", OptionsAsJson(method_)));
    for (;;) {
      const ProtocolLine line = ReadProtocolLine(worker);
      task_.use.slowed |= line.word == "slowed";
      if (line.word == "finished" || line.word == "slowed") return true;
      if (line.word == "lacking") return delegated_ = false;
      if (line.word == "forked") {
        oracle.ExcludeTime(oracle.Seconds() - before_fork);
        continue;
      }
      if (line.word != "full") throw MethodFailure("the worker wrote " + line.Quoted());
      DrainJournal();
      worker.Send("drained\n");
    }
  }

  void DrainJournal() {
    process_.journal->Drain(task_.problem.shape().variables, [&](const Iteration& iteration) {
      best_ = iteration;
      best_x_.assign(iteration.x.begin(), iteration.x.end());
      if (task_.options.on_iteration) task_.options.on_iteration(iteration);
    });
  }

  // The worker is waiting or dead. If its run did not end, the status stays as we found it.
  void TakeWorkersResult(Summary& summary) {
    DrainJournal();
    if (best_) {
      summary.x = best_x_;
      summary.f = best_->f;
      summary.violation = best_->violation;
    }
    process_.journal->Report(summary);
    if (process_.journal->header().ended) killed_as_late_ = false;
  }

  // Throws RunEnded or MethodFailure if we are to wait no longer.
  void Watch(Oracle& oracle) {
    const bool cancelled = IsCancelled(task_.options.cancel);
    const Journal::Header* const shared = delegated_ ? &process_.journal->header() : nullptr;
    const double silent =
        delegated_ ? silence_.Seconds(shared->work, shared->busy)
                   : silence_.Seconds(oracle.counts().f_evals + oracle.counts().grad_evals);
    const bool ended = delegated_ ? shared->ended.load() : oracle.ended();
    // The run keeps its status. Only the process is lost.
    if (ended && (cancelled || silent > kGraceSeconds)) throw MethodFailure("it did not stop");
    if (ended) return;
    if (cancelled || silent > kGraceSeconds) oracle.CheckClock();
    if (silent > timeout_) {
      throw MethodFailure(
          fmt::format("{}: it evaluated nothing new for {} seconds (see 'timeout'){}", kHung,
                      timeout_, process_.child->LastWords()));
    }
  }

  MethodProcess& process_;
  const OutsideTask& task_;
  const OutsideMethod& method_;
  const double timeout_;
  Silence silence_;
  bool delegated_ = false;
  bool killed_as_late_ = false;
  std::optional<Iteration> best_;  // The worker's last improvement, whose x is best_x_.
  Vector best_x_;
};

}  // namespace

Method OutsideSolver(const std::function<Status(Oracle&, ConstSpan)>& solve) {
  return {.solve = [solve](Oracle& oracle, ConstSpan start,
                           const Settings&) { return solve(oracle, start); },
          .keeps_bounds = true};
}

Summary MinimizeOutside(MethodProcess& process, const OutsideTask& task) {
  return OutsideRun(process, task).Make();
}

}  // namespace qdlab
