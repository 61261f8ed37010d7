#pragma once

#include <functional>

#include "qdlab/experiments/resume/parts_folder.h"
#include "qdlab/experiments/run/run_guard.h"
#include "qdlab/experiments/runner.h"

namespace qdlab {

struct Workload {
  const Binding& binding;
  RunGuard& guard;
  const RunOptions& options;
  PartsFolder& parts;
  RunIndex& index;
  std::function<void()> before_saving;
};

// Makes the shard's runs that the index lacks, on several threads, and saves them in a segment as
// they finish. It leaves some only if RunOptions::cancel is set.
void ComputeMissingRuns(const Workload& work);

}  // namespace qdlab
