#pragma once

#include <functional>
#include <string>
#include <vector>

#include "qdlab/cli/command.h"
#include "qdlab/experiments/run/binding.h"

namespace qdlab {

struct NamedSetup : RunSetup {
  std::string problem;
  Method method = {};  // Of an outside method, only the name.
  // Set for a stored run that one call of Minimize does not make: one that restarts, is
  // transformed, or whose method is an outside one.
  std::function<Summary(ConstSpan start, const Options& options)> stored = {};
};

// The flags that choose an instance and its start.
[[nodiscard]] std::vector<Flag> InstanceFlags();

// Applies --max-iterations, --max-qps, --max-evals and --max-seconds.
void OverrideBudget(const Arguments& arguments, Budget& budget);

// The run that the operand, or --from and --run, and the other flags describe.
[[nodiscard]] NamedSetup SetUpRun(const Arguments& arguments, const Registry& registry);

}  // namespace qdlab
