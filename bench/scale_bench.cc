// How the time of `fast` grows with the size of sparse problems, and how it compares with Ipopt's.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <filesystem>

#include "qdlab/bench/measure.h"
#include "qdlab/core/method.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"
#include "qdlab/testproblems/catalogue.h"

namespace qdlab {
namespace {

// The largest sizes with a dense metric, at first and after many steps.
constexpr std::array kSwitches = {100, 300};
constexpr int kLargest = 100'000;

// Of a run that solves the problem, without loading; NaN otherwise.
double SolveSeconds(std::string_view name, int n) {
  const Family& family = *FindInCatalogue(name);
  const Instance instance = family.make({{"n", n}}, {});
  Summary summary = Minimize(*instance.problem, instance.start);
  const double best = instance.best_known.value_or(kNan);
  if (!(summary.f <= best + 1e-6 * (1 + std::abs(best)))) return kNan;
  if (summary.seconds > 1) return summary.seconds;
  return BestSeconds([&] { summary = Minimize(*instance.problem, instance.start); });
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
  TextRows rows = {{"seconds at n =", "1,000", "10,000", "100,000", "most growth", "jump at 100",
                    "jump at 300", "Ipopt"}};
  Vector growths;
  Vector jumps;
  Vector ratios;
  for (const std::string name :
       {"active-faces", "brown2", "chained-cb3-1", "chained-crescent-1", "chained-crescent-2",
        "chained-lq", "chained-mifflin2", "gen-maxq"}) {
    const Vector times = {SolveSeconds(name, kLargest / 100), SolveSeconds(name, kLargest / 10),
                          SolveSeconds(name, kLargest)};
    growths.push_back(Maximum(Vector{times[1] / times[0], times[2] / times[1]}));
    std::vector<std::string>& row = rows.emplace_back(1, name);
    for (const double seconds : times) row.push_back(fmt::format("{:.3g}", seconds));
    row.push_back(fmt::format("{:.1f}", growths.back()));
    for (const int n : kSwitches) {
      const double ratio = SolveSeconds(name, n) / SolveSeconds(name, n + 1);
      jumps.push_back(std::max(ratio, 1 / ratio));
      row.push_back(fmt::format("{:.1f}", jumps.back()));
    }
    // Ipopt fails on the other chained problems at this size, or takes minutes.
    const bool has_peer =
        name == "chained-lq" || name == "chained-cb3-1" || name == "chained-crescent-2";
    const double peer = has_peer ? IpoptSeconds(name) : kNan;
    row.push_back(std::isnan(peer) ? "" : fmt::format("{:.3g}", peer));
    if (!std::isnan(peer)) ratios.push_back(times[2] / peer);
  }
  fmt::print("{}", TextTable(rows, "lrrrrrrr"));
  PrintAtMost("time for 10 times the size, at worst", Maximum(growths), 13);
  PrintAtMost("jump at a switch of method, at worst", Maximum(jumps), 2);
  if (!ratios.empty()) PrintAtMost("time over Ipopt's at n = 100,000", GeometricMean(ratios), 0.2);
}

}  // namespace
}  // namespace qdlab

int main() { return qdlab::RunBenchmark(qdlab::BenchScale); }
