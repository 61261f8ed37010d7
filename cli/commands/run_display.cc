#include "qdlab/cli/commands/run_display.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "qdlab/core/problem.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// With a heading and the last lines, a table of this many rows fits on a small terminal.
constexpr std::size_t kRowsOnAScreen = 20;
// For the errors, and again for the refusals. A message that holds a number may be new in each run.
constexpr std::size_t kMostMessages = 8;

}  // namespace

std::string ProgressBar(const Progress& progress) {
  constexpr int kWidth = 30;
  std::string line = fmt::format("[{:<{}}] {} of {} runs",
                                 std::string(kWidth * progress.done / progress.total, '#'), kWidth,
                                 progress.done, progress.total);
  if (std::isfinite(progress.seconds_left)) {
    const std::int64_t left = std::llround(progress.seconds_left);
    line += fmt::format(", {}:{:02}:{:02} left", left / 3600, left / 60 % 60, left % 60);
  }
  return line;
}

void FailureTally::Add(const RunRecord& run) {
  const Status status = run.summary.status;
  if (const MethodCase& method = study_.MethodOf(run.cell); method.outside) {
    ever_worked_[method.label] |= status != Status::kEvaluationError;
  }
  const bool declined = status == Status::kNotApplicable || status == Status::kEnumerationLimit;
  if (status != Status::kEvaluationError && !declined) return;
  auto& failures = declined ? refusals_ : errors_;
  const std::tuple key(status, study_.MethodOf(run.cell).label, run.summary.message);
  if (failures.size() == kMostMessages && !failures.contains(key)) {
    ++unlisted_;
  } else if (Failure& failure = failures[key]; failure.runs++ == 0) {
    failure.where =
        fmt::format("'{}', run {}", study_.ProblemOf(run.cell).TaggedLabel(), RunId(study_, run));
  }
}

std::string FailureTally::Text() const {
  std::string text;
  for (const auto* failures : {&errors_, &refusals_}) {
    for (const auto& [key, failure] : *failures) {
      const auto& [status, method, message] = key;
      text += Printable(fmt::format("{} of '{}' ended as {} ({}on {}): {}",
                                    Plural(failure.runs, "run"), method, Name(status),
                                    failure.runs > 1 ? "first " : "", failure.where, message));
      text += '\n';
    }
  }
  if (unlisted_ > 0) {
    text += fmt::format("and {} with other messages, which `export` prints\n",
                        Plural(unlisted_, "run"));
  }
  return text.empty() ? text : '\n' + text;
}

std::vector<std::string> FailureTally::BrokenMethods() const {
  std::vector<std::string> labels;
  for (const auto& [label, worked] : ever_worked_) {
    if (!worked) labels.push_back(label);
  }
  return labels;
}

void SuiteTally::Add(const RunRecord& run) {
  Sums& sums = cells_[run.cell];
  const Summary& summary = run.summary;
  ++sums.runs;
  ++sums.statuses.at(static_cast<int>(summary.status));
  sums.qps += static_cast<double>(summary.counts.qps);
  sums.evals += static_cast<double>(summary.counts.f_evals);
  if (!(summary.violation <= kFeasibility) || summary.status == Status::kNotApplicable) return;
  const double sense = Sense(study_.ProblemOf(run.cell).maximize);
  sums.best = sense * std::fmin(sense * sums.best, sense * summary.f);
}

std::string SuiteTally::Sums::Endings() const {
  std::vector<std::string> endings;
  for (std::size_t k = 0; k < statuses.size(); ++k) {
    if (statuses.at(k) == 0) continue;
    endings.push_back(fmt::format("{} {}", statuses.at(k), kStatusNames.at(k)));
  }
  return Join(endings, ", ");
}

std::string SuiteTally::Text(bool every_row) const {
  const std::size_t rows =
      std::ranges::count_if(cells_, [](const Sums& sums) { return sums.runs > 0; });
  return every_row || rows <= kRowsOnAScreen ? TextByCell() : TextByMethod();
}

std::string SuiteTally::TextByCell() const {
  std::vector<std::vector<std::string>> rows = {
      {"problem", "method", "runs", "best f", "mean QPs", "mean evals", "ended"}};
  for (int cell = 0; cell < std::ssize(cells_); ++cell) {
    const Sums& sums = cells_[cell];
    if (sums.runs == 0) continue;
    const auto mean = [&](double sum) {
      return fmt::format("{:.1f}", sum / static_cast<double>(sums.runs));
    };
    const MethodCase& method = study_.MethodOf(cell);
    rows.push_back({study_.ProblemOf(cell).TaggedLabel(), method.label, std::to_string(sums.runs),
                    std::isnan(sums.best) ? "" : fmt::format("{:.8g}", sums.best),
                    method.counts_qps || sums.qps > 0 ? mean(sums.qps) : "", mean(sums.evals),
                    sums.Endings()});
  }
  return TextTable(rows, "llrrrr");
}

// Costs are left out: a mean over unlike problems would invite a wrong comparison.
std::string SuiteTally::TextByMethod() const {
  // The finest of a method's three names by which the table still fits.
  std::string MethodCase::*name = &MethodCase::name;
  for (const auto finer : {&MethodCase::group, &MethodCase::label}) {
    std::set<std::string> names;
    for (const MethodCase& method : study_.methods) names.insert(method.*finer);
    if (names.size() <= kRowsOnAScreen) name = finer;
  }
  std::map<std::string, std::pair<Sums, std::set<int>>> methods;
  for (int cell = 0; cell < std::ssize(cells_); ++cell) {
    if (cells_[cell].runs == 0) continue;
    auto& [sums, problems] = methods[study_.MethodOf(cell).*name];
    problems.insert(study_.cells[cell].problem);
    sums.runs += cells_[cell].runs;
    for (std::size_t k = 0; k < sums.statuses.size(); ++k) {
      sums.statuses.at(k) += cells_[cell].statuses.at(k);
    }
  }
  std::vector<std::vector<std::string>> rows = {{"method", "problems", "runs", "ended"}};
  for (const auto& [label, entry] : methods) {
    rows.push_back({label, std::to_string(entry.second.size()), std::to_string(entry.first.runs),
                    entry.first.Endings()});
  }
  return TextTable(rows, "lrr") +
         "--table prints a row for each method on each problem, and `report` compares them.\n";
}

}  // namespace qdlab
