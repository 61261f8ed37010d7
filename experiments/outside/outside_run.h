#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <string>

#include "qdlab/core/method.h"
#include "qdlab/experiments/outside/child_process.h"
#include "qdlab/experiments/outside/journal.h"
#include "qdlab/experiments/study.h"
#include "qdlab/testproblems/catalogue.h"

namespace qdlab {

// The process of an outside method, between two runs.
struct MethodProcess {
  std::uint64_t program = 0;         // See ProgramId.
  std::unique_ptr<Journal> journal;  // Null for a command.
  std::unique_ptr<ChildProcess> child;
  bool ready = false;    // It has asked for a run, and has not yet been given one.
  bool used = false;     // It has been given a run before.
  std::string versions;  // Of a worker's Python and libraries.
  std::string failure;   // Why it could not be started.
};

// How the processes of a run are to be chosen, and what became of them.
struct ProcessUse {
  bool alone = false;  // Each start is to have a new process, which then exits.

  bool shared = false;  // A process had been used before.
  // Something that is not the method's doing may have spoilt the run: a command's earlier runs,
  // which can use up its memory, or imports that later runs need not make.
  bool failed_when_shared = false;
  bool slowed = false;
};

// How a worker makes the Python problems of its study. In any other process both are empty.
struct PythonProblems {
  std::function<Instance(const ProblemCase&, const InstanceSeeds&)> make;
  // What such a problem threw, with its place in the user's files.
  std::function<std::string(const std::exception&)> describe;
};

// One run of a study, or one start of a run that restarts.
struct OutsideTask {
  const Study& study;
  int cell;
  std::int64_t replicate;
  const Problem& problem;
  ConstSpan start;
  const Options& options;
  ProcessUse& use;
};

// What stands for an outside method in qdlab::Minimize. Like `fast`, it is given a start that is
// inside the bounds.
[[nodiscard]] Method OutsideSolver(const std::function<Status(Oracle&, ConstSpan start)>& solve);

// Minimize, with a process that is ready, or could not be started, as the method. If the method
// breaks down, the summary has the best point so far and says why, and process.child is gone.
[[nodiscard]] Summary MinimizeOutside(MethodProcess& process, const OutsideTask& task);

}  // namespace qdlab
