#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "qdlab/experiments/results.h"
#include "qdlab/support/file.h"

namespace qdlab {

// What the columns of a result file must make room for, which is known only from its runs.
struct RunNeeds {
  RunNeeds() = default;
  explicit RunNeeds(const Summary& run);

  std::size_t message_length = 0;
  bool qps = false;
  Names own_counts;
};

// Where on disk each finished run of a study lies. It takes 16 bytes of memory a run.
class RunIndex {
 public:
  // Holds on to `study`. Runs that come from result files are copied to a scratch file in `folder`,
  // or in the system's place for them if that is empty.
  RunIndex(const Study& study, std::filesystem::path folder);

  [[nodiscard]] bool Has(std::int64_t place) const { return entries_[place].length > 0; }
  [[nodiscard]] Coverage coverage() const;
  // The length of the longest message.
  [[nodiscard]] std::size_t message_width() const { return message_width_; }
  // Tells each method of a study like ours what its runs have counted.
  void NoteCounts(Study& study) const;

  // Returns the number by which Point names the segment.
  int AddSegment(const std::filesystem::path& path);
  void Point(std::int64_t place, int segment, std::uint64_t offset, std::size_t length,
             const RunNeeds& needs);
  void Copy(std::int64_t place, const RunRecord& run);
  void Remove(std::int64_t place) { entries_[place] = {}; }

  // The run at a place that has one, with the study's numbering and only what the study stores.
  void Read(std::int64_t place, RunRecord& run);
  // The first run from `place` on, which is moved past it; false if there is none.
  [[nodiscard]] bool ReadNext(std::int64_t& place, RunRecord& run);

 private:
  struct Entry {
    std::uint64_t offset = 0;
    std::uint32_t length = 0;
    std::int32_t segment = 0;
  };

  void FlushCopies();

  const Study& study_;
  std::filesystem::path folder_;
  std::vector<Entry> entries_;
  std::vector<std::filesystem::path> segments_;
  std::size_t message_width_ = 1;
  std::vector<RunNeeds> needs_;        // By method, for all its runs.
  std::optional<PendingFile> copies_;  // Never committed.
  int copies_segment_ = 0;
  std::uint64_t copied_ = 0;
  std::string unwritten_;
  std::map<int, Descriptor> open_segments_;
  std::string record_;
};

}  // namespace qdlab
