#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/core/summary.h"
#include "qdlab/experiments/study.h"

namespace qdlab {

// The version of the result files that this release writes. It reads every earlier one.
inline constexpr int kFormatVersion = 3;

// Begins the message of a run in which the problem or the method threw.
inline constexpr std::string_view kExceptionPrefix = "exception: ";

// A feasible point better than all before it in its run. A feasible start is the first.
struct Improvement {
  double f = kNan;  // In the user's sense.
  std::int64_t iterations = 0;
  std::int64_t qps = 0;  // Meaningless unless MethodCase::counts_qps.
  std::int64_t f_evals = 0;
  std::int64_t grad_evals = 0;
  double seconds = 0;
  std::int64_t hessian_evals = 0;
};

struct RunRecord {
  int cell = 0;                // Index into Study::cells, which gives the problem and the method.
  std::int64_t replicate = 0;  // See DrawOf. Runs of one problem and replicate are paired.
  // Its x is empty unless Storage::points. A run that threw has Status::kEvaluationError.
  Summary summary;
  double best_known = kNan;  // Of this instance, in the user's sense; NaN if there is none.
  double start_violation = kNan;
  std::uint64_t start_hash = 0;      // Of the bits of the starting point.
  std::vector<Improvement> history;  // Empty unless Storage::histories.
  // The history has lost entries. It keeps the first, the last, and the first within each power of
  // ten of the best known value: absolute, relative to 1 + |best|, and relative to |f_start -
  // best|.
  bool thinned = false;
  std::uint64_t build = 0;  // Execution::build of the program that made it.
  // The method's own counts at each entry of `history`. One that is missing was 0 throughout.
  std::map<std::string, std::vector<std::int64_t>, std::less<>> own_history = {};
};

// An own count at an entry of the run's history.
[[nodiscard]] std::int64_t OwnCountAt(const RunRecord& run, std::string_view name,
                                      std::size_t entry);

// One command that added to a result file.
struct Execution {
  std::uint64_t build = 0;  // A hash of the executable, its libraries' versions and the CPU model.
  // version, commit, dirty, compiler, flags, libraries, cpu, command and date.
  std::map<std::string, std::string> facts;
};

// All of a result file but its runs.
struct ResultHeader {
  Study study;
  Shard shard;
  std::vector<Execution> executions;  // Oldest first.
  int format = kFormatVersion;        // Of the file that this was read from.
};

// Which of a study's runs a file has.
struct Coverage {
  std::vector<std::int64_t> by_cell;
  std::int64_t finished = 0;
};

// One sentence on what is missing; empty if the study is complete.
[[nodiscard]] std::string DescribeMissing(const ResultHeader& header, const Coverage& coverage);

struct Results : ResultHeader {
  std::vector<RunRecord> runs;  // The finished ones, by cell and then by replicate.
  Coverage coverage;
};

struct ReadOptions {
  bool points = true;
  bool histories = true;
};

inline constexpr ReadOptions kTableOnly = {.points = false, .histories = false};

// Reads a result file, or what an unfinished `qdlab run` has saved for it. Throws InputError for a
// missing, damaged, foreign or newer file.
[[nodiscard]] Results ReadResults(const std::filesystem::path& path,
                                  const ReadOptions& options = {});

// Equal for runs on the same data: for all replicates of a problem that takes no seed.
[[nodiscard]] std::uint64_t InstanceId(const Study& study, const RunRecord& run);

// The columns `run_id` and `seed`.
[[nodiscard]] std::string RunId(const Study& study, const RunRecord& run);
[[nodiscard]] std::uint64_t RunSeed(const Study& study, const RunRecord& run);

}  // namespace qdlab
