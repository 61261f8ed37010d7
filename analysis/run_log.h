#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "qdlab/analysis/costs.h"
#include "qdlab/analysis/packed_numbers.h"
#include "qdlab/analysis/subject.h"

// Runs as a report holds them. There may be millions, so they keep only what is judged or shown,
// and share whatever they can. Every value of f is minimized: that of a maximized objective is
// negated here, as it is read, and again where it is shown.

namespace qdlab {

// Where an instance's reference value f* comes from, in the order of preference. A plain table of
// costs has none, and its verdicts are taken as given.
enum class ReferenceKind : std::uint8_t { kPinned, kKnown, kUnbounded, kBestFound, kNone, kGiven };

// As the table of references has it: "best found".
[[nodiscard]] std::string_view Name(ReferenceKind kind);

// What a run's summary counts, besides its costs.
enum class RunTally : std::uint8_t {
  kStopQps,
  kStopEvals,
  kRestarts,
  kRescues,
  kTiedPoints,
  kTuples
};

// Whether a run that ends so could not go on.
[[nodiscard]] bool IsTrouble(Status status);

struct RunEnding {
  Status status = Status::kReturned;
  std::string foreign_status = {};  // Another solver's word, if that is none of ours.
  std::string message = {};

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 of the generated comparisons.
  auto operator<=>(const RunEnding&) const = default;
};

// A run as a reader of files has it, in the user's sense.
struct RunCourse {
  Summary summary = {};  // Its f, its time and its counts of costs are not used.
  std::string foreign_status = {};
  double best_known = kNan;
  Vector f = {};  // At its feasible points, in order.
  // The work done up to each of those, and last up to the end. NaN or absent if it is not counted.
  std::map<Cost, Vector> amounts = {};
};

class RunLog;

struct LoggedRun {
  const RunLog* log = nullptr;
  const CostLimits* budget = nullptr;
  const RunEnding* ending = nullptr;
  std::uint64_t instance = 0;  // Equal for equal data.
  std::uint64_t start = 0;     // Equal for equal points.
  double f_start = kNan;       // NaN if the start is infeasible or unknown.
  double best_known = kNan;
  double reference = kNan;  // NaN if there is none, and -infinity for an unbounded instance.
  // Its history is `length` entries of the log, from `first`. Each is feasible, and better than
  // those before it. One more holds the costs up to termination, with the last stop check.
  std::size_t first = 0;
  std::uint32_t length = 0;
  std::uint32_t row = 0;  // Its number in the log.
  int problem = 0;        // An index into the Dataset's list.
  int instance_number = 0;
  int start_number = 0;
  int cell = -1;  // Of the study, for replicate 0 of a result file, which can be made again.
  Access access = Access::kUnknown;
  ReferenceKind reference_kind = ReferenceKind::kNone;
  bool coarse = false;  // Some improvements are missing from the history.

  [[nodiscard]] double ValueAt(std::size_t entry) const;
  // NaN if the cost is not counted. The entry `length` is the end.
  [[nodiscard]] double CostAt(std::size_t entry, const Cost& cost) const;
  [[nodiscard]] double Tallied(RunTally tally) const;
};

// The numbers of one method's runs from one file. Runs point to it, so it stays where it is made.
class RunLog {
 public:
  // Both are indices into the Dataset's lists.
  RunLog(int method, int source) : method_(method), source_(source) {}
  RunLog(const RunLog&) = delete;
  RunLog& operator=(const RunLog&) = delete;

  // Keeps the strict improvements. The caller fills in which problem, instance and start it ran on.
  [[nodiscard]] LoggedRun Add(const RunCourse& course, const CostLimits& budget,
                              const Subject& problem);

  // Puts the histories in the order of these, which are all of its runs. A report goes through them
  // in that order a hundred times, and in any other would mostly wait for memory.
  void Arrange(const std::vector<LoggedRun*>& runs);

  [[nodiscard]] int method() const { return method_; }
  [[nodiscard]] int source() const { return source_; }
  // Those that some run has.
  [[nodiscard]] const std::vector<Cost>& costs() const { return costs_; }

 private:
  friend struct LoggedRun;

  void AddEntry(const RunCourse& course, std::size_t entry, double f);

  int method_;
  int source_;
  std::deque<double> f_;
  std::vector<Cost> costs_;
  std::vector<PackedNumbers> amounts_;  // By cost, and then like `f_`.
  std::vector<PackedNumbers> tallies_{static_cast<std::size_t>(RunTally::kTuples) + 1};
  std::set<CostLimits> budgets_;
  std::set<RunEnding> endings_;
};

}  // namespace qdlab
