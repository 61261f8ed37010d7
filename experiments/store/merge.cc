#include "qdlab/experiments/store/merge.h"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/resume/parts_folder.h"
#include "qdlab/experiments/resume/saved_runs.h"
#include "qdlab/experiments/store/provenance.h"
#include "qdlab/experiments/store/run_source.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

std::string NameShardsWithGaps(const Study& study, std::int64_t count, const RunIndex& index) {
  std::set<std::int64_t> shards;
  for (std::int64_t place = 0; count > 1 && place < study.runs(); ++place) {
    if (!index.Has(place)) shards.insert(ShardOf(place, count));
  }
  std::vector<std::string> names;
  names.reserve(shards.size());
  for (const std::int64_t shard : shards) names.push_back(fmt::format("{}/{}", shard, count));
  return names.empty() ? "" : fmt::format(" They belong to shard {}.", Join(names, ", "));
}

void RequireNothingLost(const MergeOptions& options, const ResultHeader& header,
                        const RunIndex& merged, const PartsFolder& parts) {
  RunIndex old(header.study, parts.path());
  std::int64_t lost = IndexSavedRuns(options.output, header, old).unwanted;
  for (std::int64_t place = 0; place < header.study.runs(); ++place) {
    lost += old.Has(place) && !merged.Has(place) ? 1 : 0;
  }
  if (lost == 0 || options.discard) return;
  throw InputError(
      fmt::format("{} holds {} that the merge would lose; choose another output, or pass --discard",
                  options.output.string(), Plural(lost, "finished run")));
}

}  // namespace

MergeSummary Merge(const std::vector<std::filesystem::path>& inputs, const MergeOptions& options) {
  ResultHeader header = RunSource(inputs.at(0)).header();
  const std::int64_t shards = std::exchange(header.shard, {}).count;
  const Study& study = header.study;
  const PartsFolder parts(options.output);
  RunIndex index(study, parts.path());
  std::vector<std::int32_t> claimed_by(study.runs(), -1);
  for (int k = 0; k < std::ssize(inputs); ++k) {
    RunSource source(inputs[k]);
    if (StudyFingerprint(source.header().study) != StudyFingerprint(study)) {
      throw InputError(fmt::format("{} is of another suite than {}, or of another version of it",
                                   inputs[k].string(), inputs[0].string()));
    }
    if (const std::string file = JoinCodeFiles(header.study, source.header().study);
        !file.empty()) {
      throw InputError(
          fmt::format("{} and an earlier input were made with different versions of {}",
                      inputs[k].string(), Printable(file)));
    }
    AddExecutions(header.executions, source.header().executions);
    for (RunRecord run; source.Next(run);) {
      const std::int64_t place = study.cells[run.cell].first + run.replicate;
      // A shard may also hold runs that were its own before the suite grew. It does not claim them.
      const bool claims = source.header().shard.Holds(place);
      if (claims && claimed_by[place] >= 0) {
        throw InputError(fmt::format("duplicate runs: {} and {} both hold run {}",
                                     inputs[claimed_by[place]].string(), inputs[k].string(),
                                     RunId(study, run)));
      }
      if (claims) claimed_by[place] = k;
      if (claims || !index.Has(place)) index.Copy(place, run);
    }
  }
  const Coverage coverage = index.coverage();
  MergeSummary summary = {coverage.finished, DescribeMissing(header, coverage)};
  if (!summary.missing.empty() && !options.allow_gaps) {
    throw InputError(fmt::format("there is a gap: {}{} Pass --allow-gaps to merge what there is.",
                                 summary.missing, NameShardsWithGaps(study, shards, index)));
  }
  RequireNothingLost(options, header, index, parts);
  AddExecutions(header.executions, {ThisExecution(options.command)});
  index.NoteCounts(header.study);
  parts.Finish(header, index);
  return summary;
}

}  // namespace qdlab
