#pragma once

#include <cstdint>
#include <string>

#include "qdlab/experiments/run/execute.h"

// A Python problem exists only in a Python process. Its worker therefore has a Binding of its own,
// makes each run whole, and sends back the record. A built-in method then calls the user's function
// directly. For an outside method, the worker starts that method's processes as the harness would.
// python/qdlab/_worker_problems.py is the other side.

namespace qdlab {

// Fills in `variables`, `maximize` and `seeded` of each Python problem, by making an instance of
// it. Throws InputError for one that cannot be made, and for a method that no worker has.
void DescribePythonProblems(Study& study);

// The stored recording of an instance, which makes it again without Python. Null if there is none.
[[nodiscard]] const std::string* RecordingOf(const Study& study, const ProblemCase& problem,
                                             const InstanceSeeds& seeds);

// Throws MethodFailure if the worker breaks down, and InputError if it refuses.
[[nodiscard]] RunRecord RunInProblemWorker(Binding& binding, int cell, std::int64_t replicate,
                                           const ExecuteOptions& options);

}  // namespace qdlab
