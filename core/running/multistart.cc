#include "qdlab/core/multistart.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>

#include "qdlab/core/error.h"
#include "qdlab/core/numeric/parallel.h"

namespace qdlab {
namespace {

constexpr double kSameMinimum = 1e-6;

bool FoundMinimum(const Summary& run) {
  return run.violation <= kFeasibility &&
         (ClaimsStationarity(run.status) || run.status == Status::kTarget);
}

}  // namespace

std::uint64_t MultistartSeed(std::uint64_t seed, int k) {
  return k == 0 ? seed : DeriveSeed(DeriveSeed(seed, "multistart draws"), k);
}

Vector MultistartPoint(const Instance& instance, const MultistartOptions& multistart,
                       std::uint64_t seed, int k) {
  if (k == 0) return instance.start;
  Rng rng(DeriveSeed(DeriveSeed(seed, "multistart points"), k));
  return multistart.draw ? multistart.draw(k, rng) : RandomStart(instance, multistart.radius, rng);
}

MultistartSummary Multistart(const Instance& instance, const MultistartOptions& multistart,
                             const Options& options, const Method& method) {
  if (multistart.starts < 1) {
    throw InputError(fmt::format("starts must be at least 1, got {}", multistart.starts));
  }
  const auto started = std::chrono::steady_clock::now();
  std::vector<Summary> runs(multistart.starts);
  ParallelFor(multistart.starts, multistart.jobs, [&](std::int64_t index) {
    const int k = static_cast<int>(index);
    // The first start is always made, so that there is a point to report.
    if (k > 0 && IsCancelled(options.cancel)) return;
    Options own = options;
    own.on_iteration = nullptr;
    own.seed = MultistartSeed(options.seed, k);
    runs[k] = Minimize(*instance.problem, MultistartPoint(instance, multistart, options.seed, k),
                       own, method);
  });

  std::vector<int> order(runs.size());
  std::iota(order.begin(), order.end(), 0);
  const double sense = Sense(instance.problem->shape().maximize);
  std::ranges::stable_sort(order, {}, [&](int k) { return runs[k].StandingIn(sense); });

  MultistartSummary result;
  Counts total;
  OwnCounts own_total;
  for (const int k : order) {
    const Summary& run = runs[k];
    total += run.counts;
    AddOwnCounts(run.own_counts, own_total);
    if (!FoundMinimum(run)) {
      ++result.unfinished;
      continue;
    }
    if (result.minima.empty() ||
        std::abs(run.f - result.minima.back().best.f) > kSameMinimum * (1 + std::abs(run.f))) {
      result.minima.push_back({run, k, 0});
    }
    ++result.minima.back().hits;
  }
  // A run that ended at the best minimum with a claim beats one that is lower by rounding alone.
  result.best_start = order.front();
  if (!result.minima.empty()) {
    const double f = result.minima.front().best.f;
    if (std::abs(runs[order.front()].f - f) <= 1e-12 * std::abs(f)) {
      result.best_start = result.minima.front().start;
    }
  }
  result.best = runs[result.best_start];
  result.best.counts = total;
  result.best.own_counts = own_total;
  if (IsCancelled(options.cancel)) NoteLimit(Limit::kCancelled, options.budget, result.best);
  result.best.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return result;
}

}  // namespace qdlab
