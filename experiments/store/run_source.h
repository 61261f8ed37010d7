#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "qdlab/experiments/resume/run_index.h"
#include "qdlab/experiments/store/result_reader.h"

namespace qdlab {

// The finished runs of an output, in order and one at a time: those of the result file, or while
// it is unfinished, all that has been saved for it. Throws InputError for a bad file.
class RunSource {
 public:
  // For `audit`, see ResultFileReader.
  explicit RunSource(const std::filesystem::path& path, const ReadOptions& options = {},
                     bool audit = false);
  RunSource(const RunSource&) = delete;
  RunSource& operator=(const RunSource&) = delete;

  [[nodiscard]] const ResultHeader& header() const { return header_; }
  [[nodiscard]] const Coverage& coverage() const { return coverage_; }

  [[nodiscard]] bool Next(RunRecord& run) {
    return file_ ? file_->Next(run) : index_.value().ReadNext(place_, run);
  }
  [[nodiscard]] std::string discrepancy() const { return file_ ? file_->discrepancy() : ""; }

 private:
  ResultHeader header_;
  Coverage coverage_;
  std::optional<ResultFileReader> file_;
  std::optional<RunIndex> index_;
  std::int64_t place_ = 0;
};

// The one run whose `run_id` begins with `id`, among those still to come. Throws InputError.
[[nodiscard]] RunRecord FindRun(RunSource& source, std::string_view id);

}  // namespace qdlab
