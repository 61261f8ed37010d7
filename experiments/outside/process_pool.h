#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "qdlab/core/method.h"
#include "qdlab/experiments/outside/outside_run.h"
#include "qdlab/experiments/outside/workplace.h"

namespace qdlab {

// What the caller adds to the processes that it starts.
struct Surroundings {
  // The study has just been read from its suite, so its code runs in that folder. Otherwise it runs
  // in a Workplace.
  bool in_place = false;
  std::filesystem::path watch;                      // FileWatch::folder(), or empty.
  std::function<void(std::string_view)> on_output;  // See RunOptions.
  PythonProblems python;
};

// The processes of a study's outside code. A process serves one run at a time, and is kept for
// the next unless it broke down. Threads share the pool, and all its processes end with it.
class ProcessPool {
 public:
  // The study must outlive it. No process starts until one is needed.
  ProcessPool(const Study& study, Surroundings surroundings)
      : study_(study), surroundings_(std::move(surroundings)) {}
  ProcessPool(const ProcessPool&) = delete;
  ProcessPool& operator=(const ProcessPool&) = delete;
  ~ProcessPool() { DismissAll(); }

  // Imports every Python method and problem, so that a missing library or a misspelt option is
  // found before the work starts, and is not stored as a thousand failed runs. Returns the versions
  // of Python and its libraries; empty if the study has no such method. Throws InputError.
  [[nodiscard]] std::string CheckImports(const std::atomic<bool>* cancel);

  // One run. A failure of the method is its result, and is not thrown.
  [[nodiscard]] Summary Minimize(const OutsideTask& task);

  // From now on each run of this program has a process to itself.
  void Isolate(const OutsideMethod& code);
  // Lets the idle processes exit.
  void DismissAll();

  [[nodiscard]] bool IsIsolated(const OutsideMethod& code);
  [[nodiscard]] const PythonProblems& python() const { return surroundings_.python; }
  // Throws InputError if a stored study's code lacks a file.
  void RequireFiles(const OutsideMethod& code);

  // A process that is ready for a run. Throws MethodFailure.
  MethodProcess Take(const OutsideMethod& code, double timeout, const std::atomic<bool>* cancel,
                     bool alone = false);
  // Takes it back, unless it has broken down.
  void Keep(MethodProcess process, bool alone = false);

 private:
  MethodProcess TakeIdle(std::uint64_t program);
  MethodProcess Start(const OutsideMethod& code, double timeout, const std::atomic<bool>* cancel);
  Launch LaunchOf(const OutsideMethod& code);
  const Workplace& WorkplaceOf(const OutsideMethod& code);

  const Study& study_;
  const Surroundings surroundings_;
  std::mutex mutex_;                               // Guards the rest.
  std::map<std::uint64_t, Workplace> workplaces_;  // By ProgramId.
  std::set<std::uint64_t> isolated_;
  std::vector<MethodProcess> idle_;
};

}  // namespace qdlab
