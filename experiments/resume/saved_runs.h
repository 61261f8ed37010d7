#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "qdlab/experiments/resume/run_index.h"

namespace qdlab {

// What became of the runs that an output and its parts held.
struct Salvage {
  std::vector<Execution> executions;
  // Finished runs that the study has no use for, or would keep less of, and the first of them. A
  // run that a larger budget or a fuller `store` calls for again is not among them.
  std::int64_t unwanted = 0;
  std::string example;
  std::vector<std::string> warnings;
};

// Enters into `index` each saved run that is also a run of `wanted`, whichever suite it was made
// for. Throws InputError if the output is not a result file.
[[nodiscard]] Salvage IndexSavedRuns(const std::filesystem::path& output,
                                     const ResultHeader& wanted, RunIndex& index);

}  // namespace qdlab
