// How the time of `fast` grows with the size of sparse problems, and how it compares with Ipopt's.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "qdlab/bench/measure.h"
#include "qdlab/core/method.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"
#include "qdlab/testproblems/catalogue.h"

namespace qdlab {
namespace {

// The sizes after which a rule changes: see kAlwaysDense, kLargestSmall and kLargestSmallQp.
constexpr std::array kSwitches = {30, 100, 300};
constexpr int kLargest = 100'000;

constexpr int kTurns = 3;

std::filesystem::path OutputFile() {
  return std::filesystem::path(QDLAB_PROGRAM).parent_path() / "scale.txt";
}

// The seconds of a run, without loading. It has a process of its own, as a user's has. In one
// process, small runs would reuse memory that a large one has to get from the system each time.
double SecondsInNewProcess(const std::string& name, int n) {
  RunProgram({QDLAB_PROGRAM, "solve", name, "--set", fmt::format("n={}", n), "--json"},
             OutputFile());
  const nlohmann::json run = nlohmann::json::parse(ReadFile(OutputFile(), 1U << 26U));
  if (run.at("status") != "stationary" || run.at("f") > SolvedUpTo(run.at("best_known")))
    throw std::logic_error(name + " is not solved");
  return run.at("seconds");
}

// The same for a small run, which a new process would swamp. It may end at a local minimum.
double SecondsInThisProcess(const std::string& name, int n, const Options& options) {
  const Instance instance = FindInCatalogue(name)->make({{"n", n}}, {});
  Summary summary;
  const double seconds = BestSeconds(
      [&] { summary = Minimize(*instance.problem, instance.start, options); }, /*budget=*/0);
  if (summary.status != Status::kStationary &&
      !(summary.f <= SolvedUpTo(instance.best_known.value_or(kNan))))
    throw std::logic_error(name + " is not solved");
  return seconds;
}

// By size: the least time. The sizes take turns, since the speed of a shared host drifts.
Vector LeastSeconds(const std::vector<int>& sizes, const std::function<double(int)>& seconds_at) {
  Vector seconds(sizes.size(), kInfinity);
  for (int turn = 0; turn < kTurns; ++turn) {
    for (std::size_t k = 0; k < sizes.size(); ++k)
      seconds[k] = std::min(seconds[k], seconds_at(sizes[k]));
  }
  return seconds;
}

// The larger of those with and without Hessians.
double JumpAfter(const std::string& name, int n) {
  const Parameter& hessian = *FindParameter(FastMethod().parameters, "hessian");
  double jump = 1;
  for (const char* word : {"auto", "bfgs"}) {
    const Options options = {.settings = {{"hessian", WordValue(hessian, word, "fast")}}};
    const Vector times = LeastSeconds(
        {n, n + 1}, [&](int size) { return SecondsInThisProcess(name, size, options); });
    jump = std::max({jump, times[0] / times[1], times[1] / times[0]});
  }
  return jump;
}

// QDLAB_IPOPT_PYTHON names a Python that has CasADi. NaN without it, or if Ipopt misses.
double IpoptSeconds(const std::string& name) {
  const char* const python = std::getenv("QDLAB_IPOPT_PYTHON");
  if (python == nullptr) return kNan;
  RunProgram({python, QDLAB_SOURCE_DIR "/bench/ipopt_peer.py", name, std::to_string(kLargest)},
             OutputFile());
  return ParseNumber(Split(ReadFile(OutputFile(), 1U << 20U), '\n').front()).value_or(kNan);
}

void BenchScale() {
  TextRows rows = {{"seconds at n =", "1,000", "10,000", "100,000", "most growth", "jump at 30",
                    "jump at 100", "jump at 300", "Ipopt"}};
  Vector growths;
  Vector jumps;
  Vector ratios;
  for (const std::string name :
       {"active-faces", "brown2", "chained-cb3-1", "chained-cb3-2", "chained-crescent-1",
        "chained-crescent-2", "chained-lq", "chained-mifflin2", "gen-maxq"}) {
    const Vector times = LeastSeconds({kLargest / 100, kLargest / 10, kLargest},
                                      [&](int n) { return SecondsInNewProcess(name, n); });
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
    double peer = kNan;
    for (int turn = 0; has_peer && turn < kTurns; ++turn)
      peer = std::fmin(peer, IpoptSeconds(name));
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
