// How the time of `fast` grows with the size of sparse problems, and how it compares with Ipopt's.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>

#include "qdlab/bench/measure.h"
#include "qdlab/core/method.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"
#include "qdlab/testproblems/catalogue.h"

namespace qdlab {
namespace {

// The sizes after which a rule changes: see kAlwaysDense, kLargestSmall and kLargestSmallQp.
constexpr std::array kSwitches = {50, 100, 300};
constexpr int kLargest = 100'000;

// By size: the least time of a run, without loading. The sizes take turns, since the speed of a
// shared host drifts. Throws if a run does not end at a minimum, or a large one not at the best.
Vector SolveSeconds(const std::string& name, const std::vector<int>& sizes,
                    const Options& options) {
  constexpr int kTurns = 3;
  std::vector<Instance> instances;
  instances.reserve(sizes.size());
  for (const int n : sizes) instances.push_back(FindInCatalogue(name)->make({{"n", n}}, {}));
  Vector seconds(sizes.size(), kInfinity);
  for (std::size_t turn = 0; turn < kTurns * sizes.size(); ++turn) {
    const Instance& instance = instances[turn % sizes.size()];
    const Summary summary = Minimize(*instance.problem, instance.start, options);
    const double best = instance.best_known.value_or(kNan);
    const bool solved = summary.f <= best + 1e-6 * (1 + std::abs(best));
    if (!solved && (summary.status != Status::kStationary || sizes.back() == kLargest))
      throw std::logic_error(name + " is not solved");
    double& least = seconds[turn % sizes.size()];
    least = std::min(least, summary.seconds);
  }
  return seconds;
}

// The larger of those with and without Hessians.
double JumpAfter(const std::string& name, int n) {
  const Parameter& hessian = *FindParameter(FastMethod().parameters, "hessian");
  double jump = 1;
  for (const char* word : {"auto", "bfgs"}) {
    const Vector times = SolveSeconds(
        name, {n, n + 1}, {.settings = {{"hessian", WordValue(hessian, word, "fast")}}});
    jump = std::max({jump, times[0] / times[1], times[1] / times[0]});
  }
  return jump;
}

// QDLAB_IPOPT_PYTHON names a Python that has CasADi. NaN without it, or if Ipopt misses.
double IpoptSeconds(const std::string& name) {
  const char* const python = std::getenv("QDLAB_IPOPT_PYTHON");
  if (python == nullptr) return kNan;
  const std::filesystem::path output =
      std::filesystem::path(QDLAB_PROGRAM).parent_path() / "ipopt.txt";
  RunProgram({python, QDLAB_SOURCE_DIR "/bench/ipopt_peer.py", name, std::to_string(kLargest)},
             output);
  return ParseNumber(Split(ReadFile(output, 1U << 20U), '\n').front()).value_or(kNan);
}

void BenchScale() {
  TextRows rows = {{"seconds at n =", "1,000", "10,000", "100,000", "most growth", "jump at 50",
                    "jump at 100", "jump at 300", "Ipopt"}};
  Vector growths;
  Vector jumps;
  Vector ratios;
  for (const std::string name :
       {"active-faces", "brown2", "chained-cb3-1", "chained-cb3-2", "chained-crescent-1",
        "chained-crescent-2", "chained-lq", "chained-mifflin2", "gen-maxq"}) {
    const Vector times = SolveSeconds(name, {kLargest / 100, kLargest / 10, kLargest}, {});
    growths.push_back(Maximum(Vector{times[1] / times[0], times[2] / times[1]}));
    std::vector<std::string>& row = rows.emplace_back(1, name);
    for (const double seconds : times) row.push_back(fmt::format("{:.3g}", seconds));
    row.push_back(fmt::format("{:.1f}", growths.back()));
    for (const int n : kSwitches) {
      jumps.push_back(JumpAfter(name, n));
      row.push_back(fmt::format("{:.1f}", jumps.back()));
    }
    // Ipopt fails on the other chained problems at this size, or takes minutes.
    const bool has_peer =
        name == "chained-lq" || name == "chained-cb3-1" || name == "chained-crescent-2";
    const double peer = has_peer ? IpoptSeconds(name) : kNan;
    row.push_back(std::isnan(peer) ? "" : fmt::format("{:.3g}", peer));
    if (!std::isnan(peer)) ratios.push_back(times[2] / peer);
  }
  fmt::print("{}", TextTable(rows, "lrrrrrrrr"));
  PrintAtMost("time for 10 times the size, at worst", Maximum(growths), 15);
  PrintAtMost("jump at a switch of method, at worst", Maximum(jumps), 2);
  if (!ratios.empty()) PrintAtMost("time over Ipopt's at n = 100,000", GeometricMean(ratios), 0.1);
}

}  // namespace
}  // namespace qdlab

int main() { return qdlab::RunBenchmark(qdlab::BenchScale); }
