#include "qdlab/experiments/runner.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/resume/saved_runs.h"
#include "qdlab/experiments/run/stale_runs.h"
#include "qdlab/experiments/run/work_pool.h"
#include "qdlab/experiments/store/provenance.h"
#include "qdlab/experiments/store/result_reader.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/experiments/suite/stored_problems.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

struct Interrupted {};

std::int64_t CountPlaces(const Study& study, const std::function<bool(std::int64_t)>& holds) {
  std::int64_t count = 0;
  for (std::int64_t place = 0; place < study.runs(); ++place) count += holds(place) ? 1 : 0;
  return count;
}

// The header of the result that is to be written. A problem that the output holds under another
// spelling of its defaults goes on with the draws that it has there.
ResultHeader WantedHeader(const Study& study, const RunOptions& options,
                          std::vector<std::string>& warnings) {
  ResultHeader header = {study, options.shard, {}};
  // The newest comes first.
  std::vector<std::filesystem::path> earlier;
  if (HoldsSomething(options.output)) earlier.push_back(options.output);
  for (const Attempt& attempt : SavedAttempts(options.output)) {
    earlier.insert(earlier.begin(), attempt.header);
  }
  for (const std::filesystem::path& path : earlier) {
    const ResultFileReader file(path, kTableOnly);
    CarryOverCodeFiles(header.study, file.header().study);
    const std::vector<int> heirs =
        InheritIdentities(header.study, WithFingerprints(file.header().study));
    if (heirs.empty()) continue;
    warnings.push_back(
        fmt::format("'{}'{} keeps the draws of the runs in {}, which spelled out other defaults or "
                    "came from an earlier release; in a new output it would get others",
                    study.problems[heirs[0]].label,
                    heirs.size() > 1 ? fmt::format(", like {} more,", heirs.size() - 1) : "",
                    options.output.string()));
  }
  return header;
}

// Whether the output is already this very result, from this very program.
bool IsUpToDate(const ResultHeader& wanted, const std::filesystem::path& output) {
  if (!HoldsSomething(output) || !SavedAttempts(output).empty()) return false;
  const ResultFileReader file(output);
  const ResultHeader& header = file.header();
  const auto is_stored = [&](const SourceFile& source) {
    return std::ranges::any_of(header.study.files, [&](const SourceFile& stored) {
      return stored.name == source.name && stored.bytes == source.bytes;
    });
  };
  return std::ranges::all_of(wanted.study.files, is_stored) &&
         StudyFingerprint(header.study) == StudyFingerprint(wanted.study) &&
         header.study.text == wanted.study.text && header.shard.index == wanted.shard.index &&
         header.shard.count == wanted.shard.count &&
         file.coverage().finished ==
             CountPlaces(wanted.study,
                         [&](std::int64_t place) { return wanted.shard.Holds(place); }) &&
         std::ranges::all_of(header.executions, [](const Execution& execution) {
           return execution.build == ThisBuild();
         });
}

// One pass of RunStudy over an output.
class StudyRun {
 public:
  StudyRun(const Study& study, const Registry& registry, const RunOptions& options,
           PartsFolder& parts)
      : options_(options),
        parts_(parts),
        header_(WantedHeader(study, options, inherited_)),
        guard_(header_.study, options.cancel),
        binding_(
            header_.study, registry, /*trust=*/true,
            {.in_place = true, .watch = guard_.files().folder(), .on_output = options.on_output}),
        index_(header_.study, parts.path()) {
    header_.executions = {ThisExecution(options.command)};
  }

  // Empty if it has only rid the output of stale runs, so that another pass has to follow.
  std::optional<RunOutcome> Run() {
    const bool up_to_date = IsUpToDate(header_, options_.output);
    if (up_to_date && OutsideCodeOf(header_.study).empty()) {
      for (const std::string& warning : inherited_) Warn(warning);
      return KeepOutput();
    }
    salvage_ = IndexSavedRuns(options_.output, header_, index_);
    for (const std::string& warning : salvage_.warnings) Warn(warning);
    RequireNothingUnwanted();
    const std::int64_t unfitting = salvage_.unwanted;
    CheckImports();
    DropStaleRuns(binding_, guard_, options_.jobs, index_, salvage_);
    outcome_.kept = index_.coverage().finished;
    if (IsCancelled(options_.cancel)) return outcome_;
    RequireNothingUnwanted();
    for (const std::string& warning : inherited_) Warn(warning);
    // No key tells stale runs from new ones, so the two must never be on the disk together.
    if (salvage_.unwanted > unfitting) {
      return WriteOutput(/*announce=*/false) ? std::nullopt : std::optional(outcome_);
    }
    if (options_.retry) outcome_.kept -= DropFailedRuns(header_.study, options_.shard, index_);

    const bool unchanged = up_to_date && salvage_.unwanted == 0 && CountMissing() == 0;
    if (!unchanged) Compute();
    for (const std::string& warning : guard_.warnings()) Warn(warning);
    if (unchanged) return KeepOutput();
    outcome_.complete = !IsCancelled(options_.cancel) && WriteOutput(/*announce=*/true);
    return outcome_;
  }

 private:
  void Warn(const std::string& warning) const {
    if (options_.on_warning) options_.on_warning(warning);
  }

  [[nodiscard]] std::int64_t CountMissing() const {
    return CountPlaces(header_.study, [&](std::int64_t place) {
      return options_.shard.Holds(place) && !index_.Has(place);
    });
  }

  [[nodiscard]] RunOutcome KeepOutput() const {
    ResultFileReader file(options_.output);
    if (options_.on_study) options_.on_study(file.header().study);
    RunOutcome outcome = {.complete = true};
    for (RunRecord run; file.Next(run); ++outcome.kept) {
      if (options_.on_result) options_.on_result(run);
    }
    return outcome;
  }

  void RequireNothingUnwanted() const {
    if (salvage_.unwanted == 0 || options_.discard) return;
    throw InputError(fmt::format(
        "{} holds {} that this suite would not keep, such as {}; choose another output, or pass "
        "--discard to drop them",
        options_.output.string(), Plural(salvage_.unwanted, "finished run"),
        Printable(salvage_.example)));
  }

  void CheckImports() {
    const std::string versions = binding_.processes().CheckImports(options_.cancel);
    if (!versions.empty()) header_.executions[0].facts["libraries"] += ", " + versions;
    // Whatever has changed already is refused after the first run.
    for (const OutsideMethod* code : OutsideCodeOf(std::as_const(header_.study))) {
      static_cast<void>(guard_.files().Look(*code));
    }
  }

  [[nodiscard]] ResultHeader HeaderNow(bool finished) {
    return {guard_.files().Recorded(header_.study, /*with_former=*/!finished), header_.shard,
            header_.executions};
  }

  void Compute() {
    const Study& study = header_.study;
    std::vector<bool> kept(study.runs());
    for (std::int64_t place = 0; place < study.runs(); ++place) kept[place] = index_.Has(place);
    std::int64_t revision = guard_.files().revision();
    parts_.BeginAttempt(HeaderNow(/*finished=*/false));
    // The files that a run has read are on the disk before the run is.
    const auto save_files = [&] {
      const std::int64_t now = guard_.files().revision();
      if (std::exchange(revision, now) != now) parts_.ReplaceHeader(HeaderNow(/*finished=*/false));
    };
    const Workload work = {binding_, guard_, options_, parts_, index_, save_files};
    ComputeMissingRuns(work);
    if (const std::set<int> stateful = guard_.IsolateStatefulCommands(binding_);
        !stateful.empty()) {
      for (std::int64_t place = 0; place < study.runs(); ++place) {
        const int method = study.cells[study.CellAt(place)].method;
        if (!kept[place] && stateful.contains(method)) index_.Remove(place);
      }
      ComputeMissingRuns(work);
    }
    guard_.files().ForgetWrittenDuring([&] { binding_.processes().DismissAll(); });
    save_files();
    outcome_.computed = index_.coverage().finished - outcome_.kept;
  }

  // False if it was cancelled.
  bool WriteOutput(bool announce) {
    ResultHeader header = HeaderNow(/*finished=*/true);
    if (outcome_.kept == 0) salvage_.executions.clear();
    AddExecutions(salvage_.executions, header.executions);
    header.executions = salvage_.executions;
    index_.NoteCounts(header.study);
    if (announce && options_.on_study) options_.on_study(header.study);
    try {
      parts_.Finish(header, index_, [&](const RunRecord& run) {
        if (IsCancelled(options_.cancel)) throw Interrupted();
        if (announce && options_.on_result) options_.on_result(run);
      });
    } catch (const Interrupted&) {
      return false;
    }
    return true;
  }

  const RunOptions& options_;
  PartsFolder& parts_;
  std::vector<std::string> inherited_;  // Warnings that matter only if nothing is refused.
  ResultHeader header_;
  RunGuard guard_;
  Binding binding_;
  RunIndex index_;
  Salvage salvage_;
  RunOutcome outcome_;
};

}  // namespace

RunOutcome RunStudy(const Study& study, const Registry& registry, const RunOptions& options) {
  PartsFolder parts(options.output);
  std::optional<RunOutcome> outcome;
  // A pass without an outcome has dropped some runs, so this ends.
  while (!outcome) outcome = StudyRun(study, registry, options, parts).Run();
  return *outcome;
}

RunPlan PlanStudy(const Study& study, const RunOptions& options) {
  RunPlan plan;
  plan.runs = CountPlaces(study, [&](std::int64_t place) { return options.shard.Holds(place); });
  if (!options.output.empty()) {
    RunIndex index(study, "");
    std::vector<std::string> warnings;
    plan.unwanted =
        IndexSavedRuns(options.output, WantedHeader(study, options, warnings), index).unwanted;
    for (const std::string& warning : warnings) {
      if (options.on_warning) options.on_warning(warning);
    }
    plan.finished = CountPlaces(
        study, [&](std::int64_t place) { return options.shard.Holds(place) && index.Has(place); });
  }
  // A run lies once in a segment and once in the result, where compression only helps.
  constexpr double kRowBytes = 400;
  constexpr double kFileBytes = 1e5;
  for (int cell = 0; cell < std::ssize(study.cells); ++cell) {
    const ProblemCase& problem = study.ProblemOf(cell);
    const Budget& budget = problem.budget;
    const std::int64_t steps =
        std::min({budget.iterations, budget.qps, budget.evals, study.storage.history_limit});
    const double points = study.storage.points ? 8.0 * problem.variables : 0;
    const double history = study.storage.histories ? 48.0 * static_cast<double>(steps + 1) : 0;
    plan.bytes += static_cast<double>(problem.design.replicates()) * (kRowBytes + points + history);
  }
  plan.bytes = plan.bytes / static_cast<double>(options.shard.count) + kFileBytes;
  for (const SourceFile& file : study.files) plan.bytes += static_cast<double>(file.bytes.size());
  plan.bytes *= 2;
  return plan;
}

}  // namespace qdlab
