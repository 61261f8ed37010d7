// `fast` on the catalogue, beside SLSQP and the recorded counts of bundle solvers.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "qdlab/bench/measure.h"
#include "qdlab/core/methods/fast/planted_problem.h"
#include "qdlab/core/multistart.h"
#include "qdlab/experiments/outside/slsqp.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"
#include "qdlab/testproblems/catalogue.h"

namespace qdlab {
namespace {

double Threshold(const Instance& instance) {
  return SolvedUpTo(instance.best_known.value_or(kNan));
}

Settings WithHessian(std::string_view word) {
  return {{"hessian", WordValue(*FindParameter(FastMethod().parameters, "hessian"), word, "fast")}};
}

struct Outcome {
  bool solved = false;
  double evals = 0;  // With the last stop check, unless it was not the method's own.
  double seconds = 0;
};

Outcome Attempt(const Instance& instance, const Method& method, Options options,
                double timing_budget = 0) {
  options.budget.evals = 20'000;
  Summary summary = Minimize(*instance.problem, instance.start, options, method);
  if (timing_budget > 0) {
    // A summary's time leaves out the check of a peer's claim.
    summary.seconds = LeastOf(
        [&] { return Minimize(*instance.problem, instance.start, options, method).seconds; },
        timing_budget);
  }
  return {summary.f <= Threshold(instance) && summary.violation <= kFeasibility,
          static_cast<double>(summary.counts.f_evals +
                              (method.claims_need_check ? 0 : summary.counts.stop_evals)),
          summary.seconds};
}

std::vector<const Family*> FamiliesOf(std::string_view problem_class) {
  std::vector<const Family*> families;
  for (const Family& family : Catalogue()) {
    if (family.problem_class == problem_class) families.push_back(&family);
  }
  return families;
}

// SLSQP gets, for each problem, whichever tolerance solves it in the fewest evaluations.
Outcome BestSlsqp(const Instance& instance, Options options) {
  Outcome best = {.evals = kInfinity};
  Settings settings;
  for (const double tolerance : {1e-6, 1e-8, 1e-10, 1e-12, 1e-15}) {
    options.settings = {{"tolerance", tolerance}};
    const Outcome outcome = Attempt(instance, SlsqpMethod(), options);
    if (outcome.solved && outcome.evals < best.evals) {
      best = outcome;
      settings = options.settings;
    }
  }
  options.settings = settings;
  return best.solved ? Attempt(instance, SlsqpMethod(), options, 0.02) : best;
}

void BenchMinimax(bool to_target) {
  Vector evals;
  Vector times;
  std::vector<std::string> missed;
  std::vector<std::string> peer_missed;
  const std::vector<const Family*> families = FamiliesOf("minimax");
  for (const Family* family : families) {
    const Instance instance = family->make({}, {});
    // SLSQP sees no second derivatives either.
    Options options = {.settings = WithHessian("bfgs")};
    if (to_target) options.target = Threshold(instance);
    const Outcome ours = Attempt(instance, FastMethod(), options, 0.02);
    const Outcome peer = BestSlsqp(instance, options);
    if (!ours.solved) missed.push_back(family->name);
    if (!peer.solved) peer_missed.push_back(family->name);
    if (!ours.solved || !peer.solved) continue;
    evals.push_back(ours.evals / peer.evals);
    times.push_back(ours.seconds / peer.seconds);
  }
  fmt::print("\nminimax, {}. fast misses: [{}]. SLSQP misses: [{}].\n",
             to_target ? "stopped at the target" : "each to its own stop", Join(missed, " "),
             Join(peer_missed, " "));
  PrintAtLeast(fmt::format("solved, of {}", families.size()),
               static_cast<double>(families.size() - missed.size()),
               static_cast<double>(families.size()));
  PrintAtMost("evaluations over SLSQP's", GeometricMean(evals), 0.7);
  PrintAtMost("time over SLSQP's", GeometricMean(times), 0.5);
}

// DBDC's final f and its evaluations, by problem and size.
std::map<std::pair<std::string, double>, std::pair<double, double>> ReadDbdc() {
  std::map<std::pair<std::string, double>, std::pair<double, double>> results;
  for (const std::string& line :
       Split(ReadFile(QDLAB_SOURCE_DIR "/bench/peer-counts.csv", 1U << 20U), '\n')) {
    const std::vector<std::string> cells = Split(line, ',');
    if (cells.size() < 5 || cells[2] != "DBDC") continue;
    const auto number = [&](int k) { return ParseNumber(cells[k]).value_or(kNan); };
    results[{cells[0], number(1)}] = {number(3), number(4)};
  }
  return results;
}

void BenchDc(int n, int target) {
  constexpr int kSeeds = 9;
  constexpr int kStarts = 20;
  const auto dbdc = ReadDbdc();
  std::vector<int> solved(kSeeds);
  Vector ratios;
  std::vector<std::string> missed;
  int problems = 0;
  int with_starts = 0;
  for (const Family* family : FamiliesOf("dc")) {
    if (n > 10 && family->parameters.empty()) continue;
    ++problems;
    const Instance instance = family->make(n > 10 ? Settings{{"n", n}} : Settings(), {});
    const auto peer = dbdc.find({family->name, instance.start.size()});
    int hits = 0;
    for (int seed = 0; seed < kSeeds; ++seed) {
      const Outcome ours =
          Attempt(instance, FastMethod(), {.seed = static_cast<std::uint64_t>(seed)});
      if (!ours.solved) continue;
      ++solved[seed];
      ++hits;
      if (peer != dbdc.end() && peer->second.first <= Threshold(instance))
        ratios.push_back(ours.evals / peer->second.second);
    }
    if (hits < kSeeds)
      missed.push_back(fmt::format("{} on {}", family->name, Plural(kSeeds - hits, "seed")));
    Options to_target;
    to_target.target = Threshold(instance);
    const MultistartSummary many = Multistart(instance, {.starts = kStarts}, to_target);
    with_starts += many.best.f <= Threshold(instance) ? 1 : 0;
  }
  std::sort(solved.begin(), solved.end());
  fmt::print("\nDC at n {} {}, {} seeds. fast misses: [{}].\n", n > 10 ? "=" : "<=", n, kSeeds,
             Join(missed, ", "));
  PrintAtLeast(fmt::format("solved by one run on the median seed, of {}", problems),
               solved[kSeeds / 2], target);
  PrintAtMost("evaluations over DBDC's (it sees f and one subgradient; we, every piece)",
              GeometricMean(ratios), 1.0 / 3);
  PrintAtLeast(fmt::format("solved with {} starts", kStarts), with_starts, problems);
}

void BenchLarge(int n) {
  TextRows rows = {{fmt::format("n = {}", n), "solved", "evaluations", "seconds"}};
  double solved = 0;
  double seconds = 0;
  for (const Family* family : FamiliesOf("large")) {
    if (n > 1000 && !family->name.starts_with("chained")) continue;
    const Outcome ours = Attempt(family->make({{"n", n}}, {}), FastMethod(), {});
    rows.push_back({family->name, ours.solved ? "yes" : "no", CsvNumber(ours.evals),
                    fmt::format("{:.3f}", ours.seconds)});
    solved += ours.solved ? 1 : 0;
    seconds += ours.seconds;
  }
  fmt::print("\n{}", TextTable(rows, "llrr"));
  if (n > 1000) return;
  PrintAtLeast(fmt::format("solved, of {}", rows.size() - 1), solved, 8);
  PrintAtMost("seconds together", seconds, 3);
}

void BenchPlanted(std::string_view hessian) {
  constexpr int kProblems = 10'000;
  double right = 0;
  double false_claims = 0;
  for (int seed = 0; seed < kProblems; ++seed) {
    const PlantedProblem planted(seed, PlantedProblem::KindOf(seed));
    const Summary summary =
        Minimize(planted.problem(), planted.start(), {.settings = WithHessian(hessian)});
    right += planted.IsRightVerdict(summary) ? 1 : 0;
    false_claims += planted.IsFalseClaim(summary) ? 1 : 0;
  }
  fmt::print("\n{} planted convex problems in any units, with hessian = {}\n", kProblems, hessian);
  PrintAtLeast("right verdicts", right, 0.99 * kProblems);
  PrintAtMost("false claims", false_claims, 0);
}

void BenchSolver() {
  BenchPlanted("auto");
  BenchPlanted("bfgs");
  BenchMinimax(true);
  BenchMinimax(false);
  BenchDc(10, 12);
  BenchDc(50, 5);
  BenchDc(200, 5);
  BenchLarge(1000);
  BenchLarge(10'000);
}

}  // namespace
}  // namespace qdlab

int main() { return qdlab::RunBenchmark(qdlab::BenchSolver); }
