#include "qdlab/experiments/run/replay.h"

#include <fmt/format.h>

#include "qdlab/core/error.h"
#include "qdlab/core/numeric/parallel.h"
#include "qdlab/experiments/run/execute.h"
#include "qdlab/experiments/run/message.h"
#include "qdlab/experiments/store/compare_runs.h"
#include "qdlab/experiments/store/provenance.h"
#include "qdlab/experiments/store/run_source.h"
#include "qdlab/fit/family.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

std::string DescribeChange(const std::optional<RunDifference>& difference) {
  if (!difference) return {};
  return fmt::format("{} is {} in the file, but {} now", difference->what, difference->first,
                     difference->second);
}

std::string Blame(const Study& study, const RunRecord& run, const std::string& difference) {
  const MethodCase& method = study.MethodOf(run.cell);
  return fmt::format("run {} ('{}' on '{}', replicate {}): {}{}", RunId(study, run), method.label,
                     study.ProblemOf(run.cell).label, run.replicate, difference,
                     method.reproducible ? "" : "; an outside solver may differ between machines");
}

// Empty unless the run's method or problem has another version in this program than in the file.
std::string DescribeVersions(const Binding& binding, int cell) {
  const auto describe = [](std::string_view kind, std::string_view name, int stored, int now) {
    return fmt::format("the {} '{}' was version {} and is now version {}", kind, Printable(name),
                       stored, now);
  };
  const MethodCase& method = binding.study().MethodOf(cell);
  if (const Method* now = binding.MethodOf(cell); now && now->version != method.version) {
    return describe("method", method.name, method.version, now->version);
  }
  const ProblemCase& problem = binding.study().ProblemOf(cell);
  const bool table = problem.origin == ProblemCase::Origin::kDataFile;
  const int now = table ? kDataFamilyVersion : binding.FamilyOf(cell).version;
  return now == problem.version ? "" : describe("problem", problem.name, problem.version, now);
}

class Replayer {
 public:
  Replayer(const ResultHeader& header, const Registry& registry, const ReplayOptions& options)
      : header_(header),
        columns_(RunColumns(header.study, header.format)),
        bindings_(options.jobs > 0 ? options.jobs : AvailableCores(),
                  Binding(header.study, registry, options.trust)) {}

  // False once a difference is known.
  bool Add(const RunRecord& run, const std::string& discrepancy) {
    if (!discrepancy.empty() && Flush())
      summary.difference = Blame(header_.study, run, discrepancy);
    if (DependsOnClock(header_.study, run)) {
      ++summary.skipped;
    } else if (summary.difference.empty()) {
      batch_.push_back(run);
      // Earlier releases stored absolute paths.
      std::string& message = batch_.back().summary.message;
      message = StoredMessage(std::move(message), header_.study.MethodOf(run.cell).outside.folder);
    }
    return batch_.size() < kRunsPerJob * bindings_.size() ? summary.difference.empty() : Flush();
  }

  bool Flush() {
    std::vector<std::string> differences(batch_.size());
    std::atomic<std::size_t> next = 0;
    ParallelFor(std::ssize(bindings_), static_cast<int>(bindings_.size()), [&](std::int64_t job) {
      for (std::size_t k = next++; k < batch_.size(); k = next++) {
        differences[k] = Compare(bindings_[job], batch_[k]);
      }
    });
    for (std::size_t k = 0; k < batch_.size() && summary.difference.empty(); ++k) {
      Judge(batch_[k], differences[k]);
    }
    batch_.clear();
    return summary.difference.empty();
  }

  ReplaySummary summary;
  std::function<void(const Iteration&)> on_iteration;

 private:
  // Enough to keep the threads busy, and few enough that a difference is found soon.
  static constexpr std::size_t kRunsPerJob = 128;

  [[nodiscard]] std::string Compare(Binding& binding, const RunRecord& run) const {
    try {
      const RunRecord now = Execute(binding, run.cell, run.replicate,
                                    {.ignore_clock = true, .on_iteration = on_iteration});
      return DescribeChange(CompareRuns(columns_, run, now));
    } catch (const InputError& error) {
      // A table that an earlier version read may be refused now.
      const ProblemCase& problem = header_.study.ProblemOf(run.cell);
      if (problem.origin != ProblemCase::Origin::kDataFile || problem.version == kDataFamilyVersion)
        throw;
      static_cast<void>(binding.MethodOf(run.cell));
      return error.what();
    }
  }

  // A new version explains a difference, so the replay goes on to the other runs.
  void Judge(const RunRecord& run, const std::string& difference) {
    summary.agreed += difference.empty() ? 1 : 0;
    const std::string versions = DescribeVersions(bindings_[0], run.cell);
    if (versions.empty()) {
      if (!difference.empty()) summary.difference = Blame(header_.study, run, difference);
      return;
    }
    OutdatedRuns& runs =
        summary.outdated[versions + "; " + DescribeMaker(header_.executions, run.build)];
    ++(difference.empty() ? runs.agreed : runs.differed);
  }

  const ResultHeader& header_;
  std::vector<Column> columns_;
  std::vector<Binding> bindings_;
  std::vector<RunRecord> batch_;
};

// By cell, whether its method is one of `names`. If there are none, all are.
std::vector<bool> ChosenCells(const Study& study, const std::vector<std::string>& names) {
  std::vector<bool> chosen(study.cells.size(), names.empty());
  for (const std::string& name : names) {
    std::vector<std::string> others;
    for (int cell = 0; cell < std::ssize(chosen); ++cell) {
      const MethodCase& method = study.MethodOf(cell);
      if (name == method.name || name == method.group || name == method.label) {
        chosen[cell] = true;
      } else {
        others.push_back(method.group);
      }
    }
    if (others.size() == chosen.size()) {
      throw InputError(Printable(UnknownName("method", name, others)));
    }
  }
  return chosen;
}

}  // namespace

std::string ReplayRun(Binding& binding, const RunRecord& stored) {
  const RunRecord now = Execute(binding, stored.cell, stored.replicate, {.ignore_clock = true});
  return DescribeChange(CompareRuns(RunColumns(binding.study()), stored, now));
}

ReplaySummary Replay(const std::filesystem::path& path, const Registry& registry,
                     const ReplayOptions& options) {
  RunSource source(path, {}, /*audit=*/true);
  Replayer replayer(source.header(), registry, options);
  if (!options.run_id.empty()) {
    replayer.on_iteration = options.on_iteration;
    const RunRecord run = FindRun(source, options.run_id);
    const bool whole_id = RunId(source.header().study, run) == options.run_id;
    replayer.Add(run, whole_id ? source.discrepancy() : "");
  } else {
    // Selection sampling: each run is taken with the chance that fills the sample exactly.
    Rng rng(options.seed);
    const std::vector<bool> chosen = ChosenCells(source.header().study, options.methods);
    std::int64_t left = 0;
    for (std::size_t cell = 0; cell < chosen.size(); ++cell) {
      left += chosen[cell] ? source.coverage().by_cell[cell] : 0;
    }
    std::int64_t wanted = options.sample.value_or(left);
    for (RunRecord run; source.Next(run);) {
      if (!chosen[run.cell]) continue;
      const bool drawn = static_cast<std::int64_t>(rng.Below(left--)) < wanted;
      wanted -= drawn ? 1 : 0;
      if ((drawn || !source.discrepancy().empty()) && !replayer.Add(run, source.discrepancy()))
        break;
    }
    replayer.summary.missing = DescribeMissing(source.header(), source.coverage());
  }
  replayer.Flush();
  return replayer.summary;
}

}  // namespace qdlab
