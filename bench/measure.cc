#include "qdlab/bench/measure.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>

namespace qdlab {
namespace {

bool missed_a_target = false;

void PrintVerdict(std::string_view what, double value, std::string_view relation, double target,
                  bool met) {
  fmt::print("{:<72} {:>9.3g}  target {} {:<6.3g} {}\n", what, value, relation, target,
             met ? "met" : "MISSED");
  std::fflush(stdout);
  missed_a_target = missed_a_target || !met;
}

}  // namespace

double SecondsOf(const std::function<void()>& work) {
  const auto began = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

double LeastOf(const std::function<double()>& measure, double budget) {
  double least = kInfinity;
  double spent = 0;
  for (int round = 0; round < 2 || spent < budget; ++round) {
    spent += SecondsOf([&] { least = std::min(least, measure()); });
  }
  return least;
}

double BestSeconds(const std::function<void()>& work, double budget) {
  return LeastOf([&] { return SecondsOf(work); }, budget);
}

double GeometricMean(const Vector& values) {
  double sum = 0;
  for (const double value : values) sum += std::log(value);
  return std::exp(sum / static_cast<double>(values.size()));
}

double SolvedUpTo(double best_known) { return best_known + 1e-6 * (1 + std::abs(best_known)); }

void PrintAtMost(std::string_view what, double value, double target) {
  PrintVerdict(what, value, "<=", target, value <= target);
}

void PrintAtLeast(std::string_view what, double value, double target) {
  PrintVerdict(what, value, ">=", target, value >= target);
}

int RunBenchmark(void (*benchmark)()) {
  try {
    benchmark();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
  return missed_a_target ? 1 : 0;
}

Usage RunProgram(std::vector<std::string> words, const std::string& output) {
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  int status = 0;
  rusage usage = {};
  const double seconds = SecondsOf([&] {
    const pid_t child = fork();
    if (child == 0) {
      dup2(open(output.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600), STDOUT_FILENO);
      dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
      execvp(arguments[0], arguments.data());
      _exit(127);
    }
    if (child < 0 || wait4(child, &status, 0, &usage) != child) status = -1;
  });
  if (status != 0) throw std::runtime_error(words[0] + " failed");
  return {seconds, static_cast<double>(usage.ru_maxrss) * 1024 / 1e6};
}

}  // namespace qdlab
