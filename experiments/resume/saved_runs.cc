#include "qdlab/experiments/resume/saved_runs.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "qdlab/experiments/outside/code_files.h"
#include "qdlab/experiments/resume/parts_folder.h"
#include "qdlab/experiments/resume/segment.h"
#include "qdlab/experiments/store/provenance.h"
#include "qdlab/experiments/store/result_reader.h"
#include "qdlab/experiments/suite/identity.h"
#include "qdlab/experiments/suite/stored_problems.h"

namespace qdlab {
namespace {

// Ordered from worst to best.
enum class Fate { kUnwanted, kSuperseded, kKept };

Fate FateUnderBudget(const Summary& run, const Budget& old, const Budget& now) {
  if (now == old) return Fate::kKept;
  bool no_smaller = now.iterations >= old.iterations && now.qps >= old.qps &&
                    now.evals >= old.evals && now.seconds >= old.seconds;
  // A run needs one more iteration than it takes, to find that it should stop.
  bool within = run.counts.iterations < now.iterations && run.counts.qps <= now.qps &&
                run.counts.f_evals <= now.evals && run.seconds <= now.seconds;
  for (const auto& [name, most] : now.own) {
    no_smaller &= old.own.contains(name) && most >= old.own.at(name);
    within &= CountOf(run.own_counts, name) + (run.counts.restarts > 0 ? 1 : 0) <= most;
  }
  // And it restarts only while some QPs are left.
  const bool could_restart = run.counts.restarts == 0 || run.counts.qps < now.qps;
  if (within && could_restart && run.status != Status::kBudget && old.iterations > 0) {
    return Fate::kKept;
  }
  return within || no_smaller ? Fate::kSuperseded : Fate::kUnwanted;
}

// Why a cell of `old` is not among those of `study`, in brackets; empty if that is not known.
std::string DescribeCause(const Study& old, int cell, const Study& study) {
  const MethodCase& method = old.MethodOf(cell);
  const ProblemCase& problem = old.ProblemOf(cell);
  std::string file;
  for (const MethodCase& now : study.methods) {
    if (now.name == method.name && now.version != method.version) {
      return fmt::format(" (made by version {} of that method, which is now {})", method.version,
                         now.version);
    }
    if (file.empty() && now.label == method.label) file = ChangedFile(method.outside, now.outside);
  }
  for (const ProblemCase& now : study.problems) {
    if (!file.empty() || now.label != problem.label || now.study != problem.study) continue;
    if (now.version != problem.version) {
      return fmt::format(" (made on version {} of that problem, which is now {})", problem.version,
                         now.version);
    }
    if (now.content != problem.content) {
      const std::string meaning = ChangedMeaning(old, problem);
      if (!meaning.empty()) return fmt::format(" (made by an earlier release; {})", meaning);
    }
    file = ChangedFile(problem.outside, now.outside);
    if (file.empty() && now.content != problem.content)
      file = ChangedSource(old, problem, study, now);
  }
  return file.empty() ? "" : fmt::format(" ({} has changed since)", file);
}

class Salvager {
 public:
  Salvager(const ResultHeader& wanted, RunIndex& index) : wanted_(wanted), index_(index) {
    for (int cell = 0; cell < std::ssize(wanted.study.cells); ++cell) {
      cells_.emplace(wanted.study.cells[cell].key, cell);
    }
  }

  // Call it before the runs of each study are offered.
  void Meet(const Study& old) {
    const Study& study = wanted_.study;
    heirs_.assign(old.cells.size(), {});
    for (int cell = 0; cell < std::ssize(old.cells); ++cell) {
      for (auto [entry, end] = cells_.equal_range(old.cells[cell].key); entry != end; ++entry) {
        const int heir = entry->second;
        if (ChangedFile(old.MethodOf(cell).outside, study.MethodOf(heir).outside).empty() &&
            ChangedFile(old.ProblemOf(cell).outside, study.ProblemOf(heir).outside).empty()) {
          heirs_[cell].push_back(heir);
        }
      }
    }
  }

  // Calls keep(place) for each empty place of the wanted study that the run can fill.
  template <typename Keep>
  void Offer(const Study& old, const RunRecord& run, const Keep& keep) {
    const Study& study = wanted_.study;
    const Draw draw = DrawOf(old.ProblemOf(run.cell).design, run.replicate);
    const bool lacks = (study.storage.points && !old.storage.points) ||
                       (study.storage.histories && !HistoryServes(old.storage, run));
    Fate best = Fate::kUnwanted;
    for (const int cell : heirs_[run.cell]) {
      const std::optional<std::int64_t> replicate = ReplicateOf(study.ProblemOf(cell).design, draw);
      if (!replicate) continue;
      const std::int64_t place = study.cells[cell].first + *replicate;
      // If the suite has grown, a run may now fall to another shard. It stays, so that none is
      // lost.
      Fate fate = FateUnderBudget(run.summary, old.BudgetOf(run.cell), study.BudgetOf(cell));
      if (lacks) fate = std::min(fate, Fate::kSuperseded);
      if (fate == Fate::kSuperseded && !wanted_.shard.Holds(place)) fate = Fate::kUnwanted;
      if (fate == Fate::kKept && !index_.Has(place)) keep(place);
      best = std::max(best, fate);
    }
    const bool loses = (old.storage.points && !study.storage.points) ||
                       (old.storage.histories && !study.storage.histories);
    if ((best == Fate::kUnwanted || loses) && salvage.unwanted++ == 0) {
      salvage.example =
          fmt::format("{}'{}' on '{}'", best == Fate::kUnwanted ? "" : "the stored details of ",
                      old.MethodOf(run.cell).label, old.ProblemOf(run.cell).label);
      if (heirs_[run.cell].empty()) salvage.example += DescribeCause(old, run.cell, study);
    }
  }

  Salvage salvage;

 private:
  [[nodiscard]] bool HistoryServes(const Storage& old, const RunRecord& run) const {
    const std::int64_t limit = wanted_.study.storage.history_limit;
    return old.histories &&
           (old.history_limit == limit || (!run.thinned && std::ssize(run.history) <= limit));
  }

  const ResultHeader& wanted_;
  RunIndex& index_;
  std::multimap<std::uint64_t, int> cells_;
  std::vector<std::vector<int>> heirs_;  // By old cell, the wanted ones that have the same runs.
};

}  // namespace

Salvage IndexSavedRuns(const std::filesystem::path& output, const ResultHeader& wanted,
                       RunIndex& index) {
  Salvager salvager(wanted, index);
  // The newest runs come first, since they may replace older ones of another build.
  std::vector<Attempt> attempts = SavedAttempts(output);
  std::reverse(attempts.begin(), attempts.end());
  std::vector<std::vector<Execution>> executions;
  for (const Attempt& attempt : attempts) {
    const ResultHeader header = ResultFileReader(attempt.header).header();
    executions.push_back(header.executions);
    salvager.Meet(header.study);
    for (const std::filesystem::path& path : attempt.segments) {
      const int segment = index.AddSegment(path);
      const auto offer = [&](const RunRecord& run, const std::optional<RecordPlace>& record) {
        if (run.cell < 0 || run.cell >= std::ssize(header.study.cells)) return;
        salvager.Offer(header.study, run, [&](std::int64_t place) {
          if (!record) return index.Copy(place, run);
          index.Point(place, segment, record->offset, record->length, RunNeeds(run.summary));
        });
      };
      if (!ReadSegment(path, offer)) {
        salvager.salvage.warnings.push_back(path.string() +
                                            " is damaged, so some of its runs count as unfinished");
      }
    }
  }
  if (HoldsSomething(output)) {
    ResultFileReader file(output);
    executions.push_back(file.header().executions);
    salvager.Meet(file.header().study);
    for (RunRecord run; file.Next(run);) {
      salvager.Offer(file.header().study, run, [&](std::int64_t place) { index.Copy(place, run); });
    }
  }
  std::reverse(executions.begin(), executions.end());
  for (const std::vector<Execution>& list : executions)
    AddExecutions(salvager.salvage.executions, list);
  return std::move(salvager.salvage);
}

}  // namespace qdlab
