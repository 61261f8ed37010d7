#include "qdlab/analysis/run_log.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "qdlab/core/elementary.h"
#include "qdlab/experiments/run/message.h"

namespace qdlab {
namespace {

constexpr double kNanoseconds = 1e9;
// 2^1000 is near the largest number, and sizes of B go beyond it.
constexpr double kLargestLog2 = 990;

PackedNumbers EmptyColumn(const Cost& cost) {
  return PackedNumbers(cost == Cost::kSeconds ? kNanoseconds : 1);
}

// The messages of ordinary endings hold figures, so they are many, and no report shows them.
RunEnding EndingOf(const RunCourse& course) {
  const Status status = course.summary.status;
  const bool shown = IsTrouble(status) || !course.foreign_status.empty();
  return {status, course.foreign_status, shown ? WithoutPrivatePaths(course.summary.message) : ""};
}

}  // namespace

bool IsTrouble(Status status) {
  return status == Status::kEvaluationError || status == Status::kInfeasible ||
         status == Status::kNotApplicable || status == Status::kEnumerationLimit;
}

std::string_view Name(ReferenceKind kind) {
  constexpr std::array kNames = {"pinned", "known", "unbounded", "best found", "none", "given"};
  return kNames.at(static_cast<std::size_t>(kind));
}

double LoggedRun::ValueAt(std::size_t entry) const { return log->f_[first + entry]; }

double LoggedRun::CostAt(std::size_t entry, const Cost& cost) const {
  const auto found = std::ranges::find(log->costs_, cost);
  return found == log->costs_.end() ? kNan
                                    : log->amounts_[found - log->costs_.begin()][first + entry];
}

double LoggedRun::Tallied(RunTally tally) const {
  return log->tallies_[static_cast<std::size_t>(tally)][row];
}

void RunLog::AddEntry(const RunCourse& course, std::size_t entry, double f) {
  f_.push_back(f);
  for (std::size_t k = 0; k < costs_.size(); ++k) {
    const auto found = course.amounts.find(costs_[k]);
    amounts_[k].Add(found == course.amounts.end() ? kNan : found->second.at(entry));
  }
}

void RunLog::Arrange(const std::vector<LoggedRun*>& runs) {
  // Each column passes through one block of memory, which is returned whole. Building it anew
  // beside the old one would leave as many small holes behind.
  Vector arranged;
  arranged.reserve(f_.size());
  const auto arrange = [&](const auto& column) {
    arranged.clear();
    for (const LoggedRun* run : runs) {
      for (std::size_t entry = 0; entry <= run->length; ++entry)
        arranged.push_back(column[run->first + entry]);
    }
  };
  arrange(f_);
  f_.assign(arranged.begin(), arranged.end());
  for (std::size_t k = 0; k < costs_.size(); ++k) {
    arrange(amounts_[k]);
    amounts_[k] = EmptyColumn(costs_[k]);
    for (const double amount : arranged) amounts_[k].Add(amount);
  }
  std::size_t first = 0;
  for (LoggedRun* run : runs) {
    run->first = first;
    first += run->length + 1;
  }
}

LoggedRun RunLog::Add(const RunCourse& course, const CostLimits& budget, const Subject& problem) {
  for (const auto& [cost, amounts] : course.amounts) {
    if (std::ranges::find(costs_, cost) != costs_.end()) continue;
    costs_.push_back(cost);
    PackedNumbers& added = amounts_.emplace_back(EmptyColumn(cost));
    for (std::size_t k = 0; k < f_.size(); ++k) added.Add(kNan);
  }
  const Summary& summary = course.summary;
  const double sense = problem.InUsersSense(1);
  LoggedRun run = {.log = this,
                   .budget = &*budgets_.insert(budget).first,
                   .ending = &*endings_.insert(EndingOf(course)).first,
                   .f_start = sense * summary.f_start,
                   .best_known = sense * course.best_known,
                   .first = f_.size(),
                   .row = static_cast<std::uint32_t>(tallies_[0].size()),
                   .access = summary.access};
  double best = kInfinity;
  for (std::size_t k = 0; k < course.f.size() && summary.status != Status::kNotApplicable; ++k) {
    if (!(sense * course.f[k] < best)) continue;
    best = sense * course.f[k];
    AddEntry(course, k, best);
    ++run.length;
  }
  AddEntry(course, course.f.size(), best);

  const Counts& counts = summary.counts;
  auto tally = tallies_.begin();  // In the order of RunTally.
  for (const std::int64_t count :
       {counts.stop_qps, counts.stop_evals, counts.restarts, counts.rescues, summary.tied_points}) {
    tally++->Add(static_cast<double>(count));
  }
  const double size = summary.log2_tuples_peak;
  tally->Add(std::isnan(size) ? kNan : std::round(Pow(2, std::min(size, kLargestLog2))));
  return run;
}

}  // namespace qdlab
