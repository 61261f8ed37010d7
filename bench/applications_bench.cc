// `fast` on models from applications, beside Clarabel, HiGHS and Ipopt.

#include <fmt/format.h>

#include <algorithm>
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

// A case is large if its peer needs this long.
constexpr double kLargeCaseSeconds = 0.02;

std::string ReadApplicationFile(const std::string& name) {
  return ReadFile(QDLAB_SOURCE_DIR "/bench/applications/" + name, 1U << 20U);
}

// A line for each case. QDLAB_PEERS_PYTHON names a Python that has cvxpy, HiGHS and CasADi.
std::vector<std::string> RunPeers() {
  const char* const python = std::getenv("QDLAB_PEERS_PYTHON");
  if (python == nullptr) return {};
  const std::filesystem::path output =
      std::filesystem::path(QDLAB_PROGRAM).parent_path() / "peers.txt";
  RunProgram({python, QDLAB_SOURCE_DIR "/bench/applications_peer.py"}, output);
  return Split(ReadFile(output, 1U << 20U), '\n');
}

Instance MakeApplication(const std::string& model, const std::string& assignments) {
  Settings settings;
  for (const std::string& assignment : Split(assignments, ' ')) {
    const std::vector<std::string> sides = Split(assignment, '=');
    settings[sides.at(0)] = ParseNumber(sides.at(1)).value_or(kNan);
  }
  return ModelFamily(model, ReadApplicationFile(model)).make(settings, {});
}

struct Application {
  std::vector<std::string> cells;  // Its model, settings and minimum.
  Instance instance;
  Summary summary = {};
  double seconds = kInfinity;
  std::string peer = "none";
  double peer_seconds = kInfinity;
};

// Both sides keep their least times over some turns, since the speed of a shared host drifts.
void TimeInTurns(std::vector<Application>& cases) {
  constexpr int kTurns = 4;
  for (int turn = 0; turn < kTurns; ++turn) {
    const std::vector<std::string> peers = RunPeers();
    for (std::size_t k = 0; k < cases.size(); ++k) {
      Application& own = cases[k];
      const auto solve = [&] { own.summary = Minimize(*own.instance.problem, own.instance.start); };
      own.seconds = std::min(own.seconds, BestSeconds(solve, /*budget=*/0));
      if (peers.empty()) continue;
      const std::vector<std::string> peer = Split(peers.at(k), ' ');
      const double seconds = ParseNumber(peer.at(1)).value_or(kNan);
      if (!(seconds < own.peer_seconds)) continue;
      own.peer = peer[0];
      own.peer_seconds = seconds;
    }
  }
}

void BenchApplications() {
  const std::vector<std::string> lines = Split(ReadApplicationFile("minima.csv"), '\n');
  std::vector<Application> cases;
  for (std::size_t k = 1; k < lines.size() && !lines[k].empty(); ++k) {
    const std::vector<std::string> cells = Split(lines[k], ',');
    cases.push_back({cells, MakeApplication(cells.at(0), cells.at(1))});
  }
  TimeInTurns(cases);
  TextRows rows = {
      {"model", "set", "status", "steps", "seconds", "fastest peer", "our time over its"}};
  double missed = 0;
  Vector ratios;
  Vector large_ratios;
  for (const auto& [cells, instance, summary, seconds, peer, peer_seconds] : cases) {
    const double minimum = ParseNumber(cells.at(2)).value_or(kNan);
    const bool solved = summary.status == Status::kStationary &&
                        std::abs(summary.f - minimum) <= 1e-6 * (1 + std::abs(minimum));
    missed += solved ? 0 : 1;
    rows.push_back({cells[0], cells[1], std::string(Name(summary.status)),
                    std::to_string(summary.counts.iterations), fmt::format("{:.2g}", seconds),
                    peer});
    if (peer_seconds == kInfinity) continue;
    ratios.push_back(seconds / peer_seconds);
    rows.back().push_back(fmt::format("{:.2g}", ratios.back()));
    if (peer_seconds >= kLargeCaseSeconds) large_ratios.push_back(ratios.back());
  }
  fmt::print("{}", TextTable(rows, "lllrrlr"));
  PrintAtMost("cases that do not end stationary at their minimum", missed, 0);
  if (ratios.empty()) return;
  PrintAtMost("time over the fastest peer's", GeometricMean(ratios), 0.25);
  PrintAtMost("the same for a large case, at worst", Maximum(large_ratios), 3);
}

}  // namespace
}  // namespace qdlab

int main() { return qdlab::RunBenchmark(qdlab::BenchApplications); }
