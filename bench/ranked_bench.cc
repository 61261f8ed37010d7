// Problems with the k largest, and the stop check of `fast` where B(x) is large.

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "qdlab/bench/measure.h"
#include "qdlab/core/method.h"
#include "qdlab/model/model.h"
#include "qdlab/support/text.h"
#include "qdlab/testproblems/catalogue.h"

namespace qdlab {
namespace {

// Long-only weights with a least mean return. Returns share one factor, and riskier assets earn
// more. The level is 95%.
constexpr const char* kPortfolio = R"(
    param S default 2500; param n default 20; param tail := round(0.05 * S);
    param mean{j in 1..n} := 0.02 + 0.08 * j / n;
    param factor{1..S} := Normal01();
    param R{s in 1..S, j in 1..n} := mean[j] + (0.03 + 0.2 * j / n) * (factor[s] / 2 + Normal01());
    var w{1..n} >= 0, := 1 / n;
    var loss{s in 1..S} = -sum{j in 1..n} R[s,j] * w[j];
    s.t. budget: sum{j in 1..n} w[j] = 1;
    s.t. earnings: sum{j in 1..n} mean[j] * w[j] >= 0.06;)";

struct TimedSolve {
  Summary summary;
  double seconds = 0;
};

// The time includes making the instance, which for a model is reading it.
TimedSolve TimeSolve(const std::function<Instance()>& make) {
  TimedSolve timed;
  timed.seconds = BestSeconds([&] {
    const Instance instance = make();
    timed.summary = Minimize(*instance.problem, instance.start);
  });
  return timed;
}

void AddSolveRow(std::string name, const TimedSolve& timed, TextRows& rows) {
  const Summary& summary = timed.summary;
  rows.push_back({std::move(name), std::string(Name(summary.status)),
                  fmt::format("{:.8g}", summary.f),
                  std::to_string(summary.counts.qps + summary.counts.stop_qps),
                  fmt::format("{:.3f}", timed.seconds)});
}

void BenchRanked() {
  TextRows rows = {{"fast, from the standard start", "status", "f", "QPs", "seconds"}};
  const auto portfolio = [&](const char* name, const char* objective, int scenarios, int assets) {
    const Model model("risk.mod", fmt::format("{} minimize f: {};", kPortfolio, objective));
    TimedSolve timed = TimeSolve([&] {
      return model.Instantiate({{"S", scenarios}, {"n", assets}});
    });
    if (!(timed.summary.violation <= kFeasibility))
      throw std::logic_error("a portfolio is infeasible");
    AddSolveRow(fmt::format("{}, {} scenarios, {} assets", name, scenarios, assets), timed, rows);
    return timed.seconds;
  };
  constexpr const char* kValueAtRisk = "kth_largest{s in 1..S}(tail + 1, loss[s])";
  const double value_at_risk = portfolio("value at risk", kValueAtRisk, 2500, 20);
  portfolio("value at risk", kValueAtRisk, 2500, 100);
  portfolio("value at risk", kValueAtRisk, 25'000, 20);
  portfolio("conditional value at risk", "sum_largest{s in 1..S}(tail, loss[s]) / tail", 2500, 20);

  const auto family = [&](const char* name, const Settings& settings) {
    std::string label = name;
    for (const auto& [key, value] : settings) label += fmt::format(" {}={}", key, value);
    const TimedSolve timed = TimeSolve([&] { return FindInCatalogue(name)->make(settings, {}); });
    AddSolveRow(label, timed, rows);
    return timed.seconds;
  };
  family("trimmed-fit", {{"m", 10'000}, {"n", 6}});
  family("sparse-recovery", {{"m", 80}, {"n", 250}, {"k", 10}, {"penalty", 0.1}});
  const double joki = family("joki12", {{"n", 1000}});
  const double twice_joki = family("joki12", {{"n", 2000}});
  fmt::print("{}", TextTable(rows, "llrrr"));
  PrintAtMost("seconds for the value at risk of 2500 scenarios", value_at_risk, 5);
  // Its text has n^2 terms, so 4 is the least that twice the size can cost.
  PrintAtMost("joki12 at n = 2000 over n = 1000", twice_joki / joki, 2 * 4);
}

}  // namespace
}  // namespace qdlab

int main() { return qdlab::RunBenchmark(qdlab::BenchRanked); }
