#include "qdlab/experiments/outside/process_pool.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/outside/file_watch.h"
#include "qdlab/experiments/outside/patience.h"
#include "qdlab/experiments/outside/protocol.h"
#include "qdlab/experiments/outside/python_worker.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// However short the method's timeout, Python has this long to import its libraries.
constexpr double kSecondsToImport = 60;

bool RunsInPython(const OutsideMethod& method) {
  return method.kind == OutsideMethod::Kind::kPython || method.kind == OutsideMethod::Kind::kScipy;
}

void WatchStart(ChildProcess& child, double timeout, const std::atomic<bool>* cancel) {
  child.set_watch([&child, timeout, cancel, silence = Silence()]() mutable {
    if (IsCancelled(cancel)) throw MethodFailure("cancelled");
    if (silence.Seconds(0) <= timeout) return;
    throw MethodFailure(
        fmt::format("{}: it did not write and flush 'ready {}' in {} seconds (see 'timeout'){}",
                    kHung, kProtocolVersion, timeout, child.LastWords()));
  });
}

}  // namespace

void ProcessPool::DismissAll() {
  const std::lock_guard lock(mutex_);
  // They all exit at the same time.
  for (const MethodProcess& process : idle_) process.child->EndInput();
  for (const MethodProcess& process : idle_) process.child->Dismiss();
  idle_.clear();
}

void ProcessPool::Isolate(const OutsideMethod& code) {
  DismissAll();
  const std::lock_guard lock(mutex_);
  isolated_.insert(ProgramId(code));
}

bool ProcessPool::IsIsolated(const OutsideMethod& code) {
  const std::lock_guard lock(mutex_);
  return isolated_.contains(ProgramId(code));
}

const Workplace& ProcessPool::WorkplaceOf(const OutsideMethod& code) {
  const std::lock_guard lock(mutex_);
  return workplaces_.try_emplace(ProgramId(code), study_, code).first->second;
}

void ProcessPool::RequireFiles(const OutsideMethod& code) {
  if (code && !surroundings_.in_place) WorkplaceOf(code);
}

Launch ProcessPool::LaunchOf(const OutsideMethod& code) {
  Launch launch = {.command = code.command, .folder = code.folder};
  if (!surroundings_.in_place) {
    launch = {.command = WorkplaceOf(code).command(), .folder = WorkplaceOf(code).folder()};
  }
  if (!surroundings_.watch.empty())
    launch.environment = WatchEnvironment(surroundings_.watch, code);
  if (RunsInPython(code)) launch.command = WorkerCommand();
  // Each job is one thread. A library's own threads would fight the other jobs for the cores, and
  // their number can change the rounding of a sum.
  for (const char* name : {"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"}) {
    if (std::getenv(name) == nullptr) launch.environment[name] = "1";
  }
  // The order of a set of strings would otherwise differ from one Python process to the next.
  if (std::getenv("PYTHONHASHSEED") == nullptr) launch.environment["PYTHONHASHSEED"] = "0";
  return launch;
}

MethodProcess ProcessPool::Start(const OutsideMethod& code, double timeout,
                                 const std::atomic<bool>* cancel) {
  MethodProcess process = {.program = ProgramId(code)};
  if (RunsInPython(code)) {
    process.journal = std::make_unique<Journal>(MostVariables(study_));
    timeout = std::max(timeout, kSecondsToImport);
  }
  process.child = std::make_unique<ChildProcess>(
      LaunchOf(code), process.journal ? process.journal->descriptor() : -1);
  process.child->set_listener(surroundings_.on_output);
  WatchStart(*process.child, timeout, cancel);
  if (RunsInPython(code))
    process.versions =
        BriefWorker(*process.child, study_, code, surroundings_.watch, surroundings_.in_place);
  AwaitReady(*process.child);
  process.ready = true;
  return process;
}

// The one that was used last, so that a run which is made again meets the same process.
MethodProcess ProcessPool::TakeIdle(std::uint64_t program) {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find(idle_, program, &MethodProcess::program);
  if (found == idle_.end()) return {};
  MethodProcess process = std::move(*found);
  idle_.erase(found);
  return process;
}

void ProcessPool::Keep(MethodProcess process, bool alone) {
  if (!process.child) return;
  process.child->set_watch(nullptr);
  std::unique_lock lock(mutex_);
  if (!alone && !isolated_.contains(process.program)) {
    idle_.insert(idle_.begin(), std::move(process));
    return;
  }
  lock.unlock();
  process.child->Dismiss();
}

MethodProcess ProcessPool::Take(const OutsideMethod& code, double timeout,
                                const std::atomic<bool>* cancel, bool alone) {
  if (MethodProcess process = alone ? MethodProcess() : TakeIdle(ProgramId(code)); process.child) {
    try {
      WatchStart(*process.child, timeout, cancel);
      if (!process.ready) AwaitReady(*process.child);
      process.ready = true;
      return process;
    } catch (const MethodFailure&) {  // NOLINT(bugprone-empty-catch)
      // What a process does after a run is not the next run's fault. A new one takes its place.
    }
  }
  return Start(code, timeout, cancel);
}

std::string ProcessPool::CheckImports(const std::atomic<bool>* cancel) {
  std::set<std::string> versions;
  const auto check = [&](const OutsideMethod& code, std::string_view kind,
                         const std::string& name) {
    if (!RunsInPython(code) || IsCancelled(cancel)) return;
    try {
      MethodProcess process = Take(code, TimeoutOf(code, {}), cancel);
      for (std::string& version : Split(process.versions, ',')) versions.insert(std::move(version));
      Keep(std::move(process));
    } catch (const MethodFailure& failure) {
      if (IsCancelled(cancel)) return;
      throw InputError(
          fmt::format("{} '{}' cannot be used: {}", kind, Printable(name), failure.what()));
    }
  };
  for (const ProblemCase& problem : study_.problems)
    check(problem.outside, "problem", problem.group);
  for (const MethodCase& method : study_.methods) check(method.outside, "method", method.group);
  return Join({versions.begin(), versions.end()}, ", ");
}

Summary ProcessPool::Minimize(const OutsideTask& task) {
  const OutsideMethod& method = study_.MethodOf(task.cell).outside;
  MethodProcess process;
  try {
    process =
        Take(method, TimeoutOf(method, task.options.budget), task.options.cancel, task.use.alone);
  } catch (const MethodFailure& failure) {
    process.failure = failure.what();
  }
  // A Python worker makes each run in a fork, and so is always as good as new.
  const bool shared = process.used && !RunsInPython(method);
  Summary summary = MinimizeOutside(process, task);
  task.use.shared |= shared;
  // To wait for a hang twice would cost too much.
  task.use.failed_when_shared |= shared && !process.ready && !summary.message.starts_with(kHung) &&
                                 summary.status == Status::kEvaluationError;
  // A new Python worker would be slowed by its imports again.
  task.use.slowed &= !task.use.alone;
  Keep(std::move(process), task.use.alone);
  return summary;
}

}  // namespace qdlab
