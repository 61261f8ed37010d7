#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "qdlab/analysis/comparison.h"
#include "qdlab/core/error.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"

// Runs that tests write out by hand.

namespace qdlab::test {

// Reads each text as a CSV file, named 0.csv, 1.csv and so on.
inline Dataset ReadTexts(const std::vector<std::string>& texts, const ImportOptions& options = {}) {
  const TemporaryFolder folder;
  std::vector<std::filesystem::path> paths;
  for (const std::string& text : texts) {
    paths.push_back(folder.path() / (std::to_string(paths.size()) + ".csv"));
    WriteFile(paths.back(), text);
  }
  return ReadDataset(paths, options);
}

// Keeps something for as long as the tests run, since trials point into it.
template <typename Value>
Value& Kept(Value value) {
  static std::deque<Value> kept;
  return kept.emplace_back(std::move(value));
}

inline Comparison Judged(Dataset dataset, const Selection& selection = {},
                         const Criterion& criterion = {}) {
  SetReferences({}, dataset);
  return Compare(Kept(std::move(dataset)), selection, criterion);
}

// Each row is "problem,method,start,repeat,f,evaluations". Every start has f = 1, and f* = 0.
inline Comparison FromRows(const std::vector<std::string>& rows, const Selection& selection = {}) {
  std::string text = "problem,method,start,repeat,f,f_evals,f_start,best_known\n";
  for (const std::string& row : rows) text += row + ",1,0\n";
  return Judged(ReadTexts({text}), selection);
}

// A run from f = 10 with these improvements, each of which costs twice as many evaluations as QPs.
inline LoggedRun Descent(const std::vector<std::pair<double, double>>& qps_and_f, Status status,
                         Counts counts, bool maximize = false) {
  RunCourse course = {.summary = {.status = status, .f_start = 10, .counts = counts}};
  for (const auto& [qps, f] : qps_and_f) {
    course.f.push_back(f);
    course.amounts[Cost::kQps].push_back(qps);
    course.amounts[Cost::kEvals].push_back(2 * qps);
  }
  course.amounts[Cost::kQps].push_back(static_cast<double>(counts.qps + counts.stop_qps));
  course.amounts[Cost::kEvals].push_back(static_cast<double>(counts.f_evals + counts.stop_evals));
  return Kept(std::make_unique<RunLog>(0, 0))->Add(course, {}, {.maximize = maximize});
}

inline std::string AllNotes(const Dataset& dataset) { return Join(dataset.notes, "\n"); }

inline std::string Labels(const std::vector<Subject>& subjects) {
  return Join(LabelsOf(subjects), "; ");
}

inline testing::AssertionResult Mentions(const std::string& text, std::string_view part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "'" << part << "' is not in: " << text;
}

// The message of the InputError that the call throws.
template <typename Call>
std::string Refusal(const Call& call) {
  try {
    static_cast<void>(call());
  } catch (const InputError& error) {
    return error.what();
  }
  return "(not refused)";
}

}  // namespace qdlab::test
