#pragma once

#include <memory>
#include <string>
#include <vector>

#include "qdlab/experiments/suite.h"
#include "qdlab/experiments/suite/extracted.h"
#include "qdlab/experiments/suite/suite_table.h"

// The readers of a suite's [[problem]] and [[method]] tables. All throw InputError.

namespace qdlab {

struct SuiteContext {
  const Registry& registry;
  SuiteFolder folder;
  Suite& suite;  // It takes the warnings, and the files of outside code.
};

// One point of a [[problem]]'s grid, before the study's files are numbered.
struct SuiteProblem : ProblemCase {
  const SuiteValue* table = nullptr;
  // Both are null for a Python problem. The files are its own, and then those that it read.
  std::shared_ptr<const Family> family = {};
  std::shared_ptr<const std::vector<SourceFile>> files = {};
};

// The keys that a suite gives for all problems, and a [[problem]] for itself.
[[nodiscard]] std::vector<std::string> ProtocolKeys();
void ReadProtocol(const SuiteValue& table, ProblemCase& problem);

// The problems of one [[problem]], starting from `defaults`.
[[nodiscard]] std::vector<SuiteProblem> ReadProblems(const SuiteValue& table,
                                                     const ProblemCase& defaults,
                                                     const SuiteContext& context);

// A [[method]], before its grid is expanded.
struct SuiteMethod {
  const SuiteValue* table = nullptr;
  const Method* method = nullptr;  // Null for an outside method.
  // An outside method's grid, which is the same on every problem. Any other has one point so far.
  std::vector<GridPoint> points = {};
  std::vector<SuiteValue> axes = {};
  Names tags = {};  // It runs on the problems that have one of them, or on all if there are none.
};

[[nodiscard]] SuiteMethod ReadMethod(const SuiteValue& table, const SuiteContext& context);

// The points of a method's grid on one [[problem]], which may supply its delta.
[[nodiscard]] std::vector<MethodCase> MethodCases(const SuiteMethod& entry,
                                                  const SuiteValue& problem);

// The grid of an outside method or a Python problem, which has at least one point. `definition` is
// the table's key `python`, `scipy` or `command`. Nothing is run.
[[nodiscard]] std::vector<GridPoint> ReadOutsideCode(const SuiteValue& table,
                                                     const SuiteValue& definition,
                                                     const std::vector<SuiteValue>& options,
                                                     const SuiteContext& context);

}  // namespace qdlab
