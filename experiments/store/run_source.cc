#include "qdlab/experiments/store/run_source.h"

#include <fmt/format.h>

#include "qdlab/core/error.h"
#include "qdlab/experiments/resume/parts_folder.h"
#include "qdlab/experiments/resume/saved_runs.h"
#include "qdlab/support/text.h"

namespace qdlab {

RunSource::RunSource(const std::filesystem::path& path, const ReadOptions& options, bool audit) {
  const std::vector<Attempt> attempts = SavedAttempts(path);
  if (attempts.empty()) {
    file_.emplace(path, options, audit);
    header_ = file_->header();
    coverage_ = file_->coverage();
    return;
  }
  header_ = ResultFileReader(attempts.back().header).header();
  index_.emplace(header_.study, "");
  header_.executions = IndexSavedRuns(path, header_, *index_).executions;
  index_->NoteCounts(header_.study);
  coverage_ = index_->coverage();
}

RunRecord FindRun(RunSource& source, std::string_view id) {
  std::optional<RunRecord> found;
  const Study& study = source.header().study;
  for (RunRecord run; source.Next(run);) {
    const std::string name = RunId(study, run);
    if (!name.starts_with(id)) continue;
    if (found && RunId(study, *found) != name) {
      throw InputError(fmt::format("several runs begin with '{}'", Printable(id)));
    }
    found = run;
    if (name == id) break;
  }
  if (!found)
    throw InputError(fmt::format("there is no run '{}'; see the column run_id", Printable(id)));
  return *found;
}

Results ReadResults(const std::filesystem::path& path, const ReadOptions& options) {
  RunSource source(path, options);
  Results results = {source.header(), {}, source.coverage()};
  results.runs.reserve(results.coverage.finished);
  for (RunRecord run; source.Next(run);) results.runs.push_back(std::move(run));
  return results;
}

std::string DescribeMissing(const ResultHeader& header, const Coverage& coverage) {
  const Study& study = header.study;
  if (coverage.finished == study.runs()) return {};
  std::vector<std::string> gaps;
  std::int64_t cells = 0;
  for (int cell = 0; cell < std::ssize(study.cells); ++cell) {
    const std::int64_t missing = study.ProblemOf(cell).design.replicates() - coverage.by_cell[cell];
    if (missing == 0 || ++cells > 3) continue;
    gaps.push_back(fmt::format("{} of '{}' on '{}'", missing, study.MethodOf(cell).label,
                               study.ProblemOf(cell).label));
  }
  if (cells > 3) gaps.push_back(fmt::format("and some of {} more", cells - 3));
  const Shard& shard = header.shard;
  return fmt::format(
      "{} of {} runs are missing{}: {}.", study.runs() - coverage.finished, study.runs(),
      shard.count > 1 ? fmt::format(" (this is shard {}/{})", shard.index, shard.count) : "",
      Join(gaps, ", "));
}

}  // namespace qdlab
