#include "qdlab/experiments/resume/run_index.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "qdlab/experiments/resume/segment.h"

namespace qdlab {

RunNeeds::RunNeeds(const Summary& run)
    : message_length(run.message.size()), qps(run.counts.qps > 0) {
  for (const auto& count : run.own_counts) own_counts.insert(count.first);
}

RunIndex::RunIndex(const Study& study, std::filesystem::path folder)
    : study_(study),
      folder_(std::move(folder)),
      entries_(study.runs()),
      needs_(study.methods.size()) {}

Coverage RunIndex::coverage() const {
  Coverage coverage;
  for (int cell = 0; cell < std::ssize(study_.cells); ++cell) {
    const auto first = entries_.begin() + study_.cells[cell].first;
    coverage.by_cell.push_back(std::count_if(first,
                                             first + study_.ProblemOf(cell).design.replicates(),
                                             [](const Entry& entry) { return entry.length > 0; }));
    coverage.finished += coverage.by_cell.back();
  }
  return coverage;
}

int RunIndex::AddSegment(const std::filesystem::path& path) {
  segments_.push_back(path);
  return static_cast<int>(segments_.size()) - 1;
}

void RunIndex::Point(std::int64_t place, int segment, std::uint64_t offset, std::size_t length,
                     const RunNeeds& needs) {
  entries_[place] = {offset, static_cast<std::uint32_t>(length), segment};
  message_width_ = std::max(message_width_, needs.message_length);
  RunNeeds& all = needs_[study_.cells[study_.CellAt(place)].method];
  all.qps |= needs.qps;
  all.own_counts.insert(needs.own_counts.begin(), needs.own_counts.end());
}

void RunIndex::NoteCounts(Study& study) const {
  for (std::size_t k = 0; k < needs_.size(); ++k) {
    MethodCase& method = study.methods[k];
    if (method.outside) method.counts_qps = needs_[k].qps;
    method.own_counts = needs_[k].own_counts;
  }
}

void RunIndex::Copy(std::int64_t place, const RunRecord& run) {
  if (!copies_) {
    copies_.emplace((folder_.empty() ? std::filesystem::temp_directory_path() : folder_) /
                    UniqueName());
    copies_segment_ = AddSegment(copies_->path());
  }
  const std::size_t before = unwritten_.size();
  PackRun(run, unwritten_);
  const std::size_t length = unwritten_.size() - before;
  Point(place, copies_segment_, copied_, length, RunNeeds(run.summary));
  copied_ += length;
  if (unwritten_.size() > (1U << 20U)) FlushCopies();
}

void RunIndex::FlushCopies() {
  if (copies_) copies_->Append(unwritten_);
  unwritten_.clear();
}

void RunIndex::Read(std::int64_t place, RunRecord& run) {
  // Release 1 wrote more segments than a process may have open.
  constexpr std::size_t kMostOpen = 16;
  const Entry& entry = entries_[place];
  const std::filesystem::path& path = segments_[entry.segment];
  FlushCopies();
  if (!open_segments_.contains(entry.segment)) {
    if (open_segments_.size() == kMostOpen) open_segments_.clear();
    open_segments_.emplace(entry.segment, open(path.c_str(), O_RDONLY | O_CLOEXEC));
  }
  record_.resize(entry.length);
  if (pread(open_segments_.at(entry.segment).get(), record_.data(), entry.length,
            static_cast<off_t>(entry.offset)) != std::ssize(record_)) {
    throw std::system_error(errno == 0 ? EIO : errno, std::generic_category(),
                            "cannot read " + path.string());
  }
  UnpackRun(record_, run);
  run.cell = study_.CellAt(place);
  run.replicate = place - study_.cells[run.cell].first;
  if (!study_.storage.points) run.summary.x.clear();
  if (!study_.storage.histories) {
    run.history.clear();
    run.own_history.clear();
  }
  run.thinned &= study_.storage.histories;
}

bool RunIndex::ReadNext(std::int64_t& place, RunRecord& run) {
  while (place < std::ssize(entries_) && !Has(place)) ++place;
  if (place == std::ssize(entries_)) return false;
  Read(place++, run);
  return true;
}

}  // namespace qdlab
