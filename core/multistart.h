#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "qdlab/core/instance.h"
#include "qdlab/core/method.h"
#include "qdlab/core/options.h"

// Two ways to use several starts. Multistart makes a given number in parallel, each with the whole
// budget. MinimizeWithRestarts makes one after another, until they have spent one budget.

namespace qdlab {

struct MultistartOptions {
  int starts = 1;  // Number 0 is the instance's own start, with Options::seed itself.
  int jobs = 0;    // Threads; 0 means one for each core. Results do not depend on it.
  double radius = 1;
  // Draws start number k > 0 in place of RandomStart. Threads call it at the same time.
  std::function<Vector(int k, Rng& rng)> draw;
};

// Runs that ended at one value of f, to 1e-6 relative.
struct Minimum {
  Summary best;
  int start = 0;  // The number of the start that gave `best`.
  int hits = 0;
};

struct MultistartSummary {
  Summary best;                 // The best run, but with the counts and time of all starts.
  int best_start = 0;           // Its number.
  std::vector<Minimum> minima;  // Best first, from the runs that ended stationary or at the target.
  int unfinished = 0;           // The other runs.
};

// The budget holds for each start. Options::on_iteration is not called.
[[nodiscard]] MultistartSummary Multistart(const Instance& instance,
                                           const MultistartOptions& multistart,
                                           const Options& options = {},
                                           const Method& method = FastMethod());

// The start and the seed that Multistart gives to start number k, to run it again alone.
[[nodiscard]] Vector MultistartPoint(const Instance& instance, const MultistartOptions& multistart,
                                     std::uint64_t seed, int k);
[[nodiscard]] std::uint64_t MultistartSeed(std::uint64_t seed, int k);

// One descent from one start, as Minimize makes it.
using Descent = std::function<Summary(ConstSpan start, const Options& options)>;

struct RestartOptions {
  Budget each;        // The limits of each start.
  double radius = 1;  // See RandomStart.
  // Whether a descent that ends in an error after its start was evaluated ends the whole run. Such
  // an error of our own methods is a fault of the point; an outside method may have crashed or
  // hung.
  bool errors_end_run = false;
};

// Descends from `start` with Options::seed, and then from random starts, until the budget or the
// target ends the run. The later starts and their seeds depend on Options::seed alone, so methods
// that share it meet the same ones.
//
// The summary has the best start's point and the sums of the counts. Only the last stop check
// stays outside the budget: every earlier one bought the decision to restart, and is charged to
// qps and f_evals. Options::on_iteration sees these sums, and each start as Winner::kStart.
[[nodiscard]] Summary MinimizeWithRestarts(const Instance& instance, ConstSpan start,
                                           const Options& options, const RestartOptions& restart,
                                           const Descent& descend);

}  // namespace qdlab
