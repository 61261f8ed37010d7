#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/core/kernels.h"

// What the benchmarks share: timing, and lines that put a figure beside its target.

namespace qdlab {

using TextRows = std::vector<std::vector<std::string>>;

[[nodiscard]] double SecondsOf(const std::function<void()>& work);

// The least of several measurements, made for about `budget` seconds and at least twice.
[[nodiscard]] double LeastOf(const std::function<double()>& measure, double budget = 0.1);
[[nodiscard]] double BestSeconds(const std::function<void()>& work, double budget = 0.1);

[[nodiscard]] double GeometricMean(const Vector& values);

// A run has solved its problem if f is at most this.
[[nodiscard]] double SolvedUpTo(double best_known);

void PrintAtMost(std::string_view what, double value, double target);
void PrintAtLeast(std::string_view what, double value, double target);

// For main: the exit status. It is 1 if `benchmark` misses a target, or throws what is then
// printed.
[[nodiscard]] int RunBenchmark(void (*benchmark)());

// Runs a program, with no shell, and with its standard output in a file. Throws if it fails.
struct Usage {
  double seconds = 0;
  double peak_megabytes = 0;
};
Usage RunProgram(std::vector<std::string> words, const std::string& output = "/dev/null");

}  // namespace qdlab
