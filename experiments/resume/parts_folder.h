#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "qdlab/experiments/resume/run_index.h"

// FILE.h5.parts holds what unfinished commands have saved for FILE.h5. Each attempt N has N.h5, a
// result file without runs that gives its suite, and one segment N-*.runs. Release 1 wrote many
// segments for an attempt.

namespace qdlab {

struct Attempt {
  int number = 0;
  std::filesystem::path header;
  std::vector<std::filesystem::path> segments;
};

// Oldest first.
[[nodiscard]] std::vector<Attempt> SavedAttempts(const std::filesystem::path& output);

// The sole right to write an output, from construction to destruction.
class PartsFolder {
 public:
  // Throws InputError if the output cannot be written, or another process is writing it.
  explicit PartsFolder(const std::filesystem::path& output);
  // Removes the folder if it holds nothing.
  ~PartsFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  void BeginAttempt(const ResultHeader& header);
  // These two are of the attempt that was begun.
  void ReplaceHeader(const ResultHeader& header) const;
  [[nodiscard]] std::filesystem::path NewSegmentPath() const;
  // Writes the output from the runs in `index`, which `visit` sees first. Then the attempts go.
  void Finish(const ResultHeader& header, RunIndex& index,
              const std::function<void(const RunRecord&)>& visit = {}) const;

 private:
  void Lock();

  std::filesystem::path output_;
  std::filesystem::path path_;
  Descriptor lock_;
  int attempt_ = 0;
};

}  // namespace qdlab
