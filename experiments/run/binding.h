#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "qdlab/core/instance.h"
#include "qdlab/core/method.h"
#include "qdlab/experiments/outside/process_pool.h"
#include "qdlab/experiments/registry.h"
#include "qdlab/experiments/study.h"

namespace qdlab {

// What a run is given, apart from its method.
struct RunSetup {
  Instance instance;
  Vector start;
  Options options;
};

// The start of a draw, on that draw's instance.
[[nodiscard]] Vector StartOf(const ProblemCase& problem, const Instance& instance,
                             const Draw& draw);

// The code behind a study's names. Models and data come from the study's own files, and are read
// when first used. The study and the registry must outlive it. Each thread needs a copy of its own.
class Binding {
 public:
  // Only with `trust` does it run code that the study names, as an outside method is.
  Binding(const Study& study, const Registry& registry, bool trust = false,
          Surroundings surroundings = {});

  [[nodiscard]] const Study& study() const { return *study_; }
  [[nodiscard]] bool trusted() const { return trusted_; }

  // The processes of the study's outside methods. Copies share them, and they end with the last.
  [[nodiscard]] ProcessPool& processes() const { return *processes_; }
  // Of the run that this copy is making, or made last.
  [[nodiscard]] ProcessUse& process_use() { return process_use_; }

  // These throw InputError if this program lacks the method or the problem. For an outside method,
  // MethodOf does so without trust, and is otherwise null.
  [[nodiscard]] const Method* MethodOf(int cell) const;
  [[nodiscard]] const Family& FamilyOf(int cell) const;
  // Consecutive runs on one instance share it. The results hold until the next call of either.
  const Instance& InstanceOf(int cell, std::int64_t replicate);
  // The next run gets a new instance. A Python problem may have changed while it was used.
  void DropInstance() { setup_.instance = {}; }
  [[nodiscard]] const RunSetup& Prepare(int cell, std::int64_t replicate);

  // A whole run: one descent, or as many as MethodCase::restart asks for.
  [[nodiscard]] Summary Solve(int cell, std::int64_t replicate, ConstSpan start,
                              const Options& options);

 private:
  struct Families {
    std::mutex mutex;
    std::map<int, const Family*> by_problem;
    std::map<std::uint64_t, Family> made;  // Those that the registry lacks.
  };

  [[nodiscard]] const Family& FindFamily(const ProblemCase& problem) const;

  [[nodiscard]] Summary Descend(int cell, std::int64_t replicate, ConstSpan start,
                                const Options& options);

  const Study* study_;
  const Registry* registry_;
  bool trusted_;
  // Copies share them, so a file is read once.
  std::shared_ptr<Families> families_ = std::make_shared<Families>();
  std::shared_ptr<ProcessPool> processes_;
  ProcessUse process_use_;
  RunSetup setup_;
  std::uint64_t instance_key_ = 0;
};

}  // namespace qdlab
