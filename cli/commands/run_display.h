#pragma once

#include <array>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "qdlab/experiments/runner.h"

namespace qdlab {

// A bar with the time left.
[[nodiscard]] std::string ProgressBar(const Progress& progress);

// The messages of runs that failed, or that a method declined to make.
class FailureTally {
 public:
  // Holds on to `study`.
  explicit FailureTally(const Study& study) : study_(study) {}

  void Add(const RunRecord& run);
  // A line for each method and message, after an empty one. Empty if no run failed.
  [[nodiscard]] std::string Text() const;
  // The labels of the outside methods that failed in every one of their runs.
  [[nodiscard]] std::vector<std::string> BrokenMethods() const;

 private:
  struct Failure {
    std::int64_t runs = 0;
    std::string where;  // Names the first of them.
  };

  const Study& study_;
  // By status, the method's label and the message.
  std::map<std::tuple<Status, std::string, std::string>, Failure> errors_, refusals_;
  std::int64_t unlisted_ = 0;
  std::map<std::string, bool> ever_worked_;  // By the label of an outside method.
};

// The table at the end of a suite. It keeps sums, so that its memory does not grow with the runs.
class SuiteTally {
 public:
  // Holds on to `study`.
  explicit SuiteTally(const Study& study) : study_(study), cells_(study.cells.size()) {}

  void Add(const RunRecord& run);
  // A row for each method on each problem if they fit on a screen, or if `every_row` asks for them.
  // Otherwise a row for each method.
  [[nodiscard]] std::string Text(bool every_row) const;

 private:
  struct Sums {
    std::int64_t runs = 0;
    double best = kNan;
    double qps = 0, evals = 0;
    std::array<std::int64_t, kStatusNames.size()> statuses = {};

    [[nodiscard]] std::string Endings() const;
  };

  [[nodiscard]] std::string TextByCell() const;
  [[nodiscard]] std::string TextByMethod() const;

  const Study& study_;
  std::vector<Sums> cells_;
};

}  // namespace qdlab
