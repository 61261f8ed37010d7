#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "qdlab/core/instance.h"
#include "qdlab/core/options.h"
#include "qdlab/fit/fit.h"

namespace qdlab {

// FitOptions::cancel, which may be null. Work that sees it set ends at its best point so far.
using Cancel = const std::atomic<bool>*;

// What a part of a fit has cost.
struct FitWork {
  Counts counts;      // Of `fast`.
  double passes = 0;  // See FitResult::passes.

  FitWork& operator+=(const FitWork& other) {
    counts += other.counts;
    passes += other.passes;
    return *this;
  }
};

// A start of a search, on its way to a local minimum.
struct Candidate {
  Vector x;
  double f = kNan;  // NaN until it is known.
  FitWork work;
  // What `fast` said of x, once FitProblem::Finish has run it.
  Status status = Status::kBudget;
  std::string message;
};

// How the search from many starts goes for one problem: see SearchFromManyStarts.
struct SearchPlan {
  int most = 1;       // Starts.
  int patience = 1;   // Starts in a row without a gain, after which the search ends.
  int agreement = 1;  // Fresh starts at the best value, after which it may end.
  int round = 8;      // Starts that are drawn from one state of the pool, and may run side by side.
  int pool = 1;       // The best distinct points that are kept, to be varied.
  int fresh_first = 1;  // So many starts are fresh, to begin with,
  int fresh_every = 2;  // and after them one in so many.
  // A start is finished only if it is within this share of the best value.
  double reach = 0;
  // Values that differ by no more are one minimum, as those of an exact fit are.
  double rounding = 0;
  // The value on a flat region that draws in starts whatever lies elsewhere, if there is one. That
  // they agree on it means nothing.
  double plateau = kNan;
};

// A fit as a problem of form (1.1), in variables x that are better scaled than its coefficients,
// with what it knows about good starts. Threads call it at the same time.
class FitProblem {
 public:
  virtual ~FitProblem() = default;

  // The whole problem, for any method. It does not hold on to the data.
  [[nodiscard]] virtual Instance instance() const = 0;
  [[nodiscard]] virtual SearchPlan plan() const = 0;

  // Each kind of start comes with its value, after whatever cheap steps the problem knows.
  // From earlier coefficients, or if there are none, the usual start.
  [[nodiscard]] virtual Candidate FirstStart(ConstSpan coefficients, Rng& rng) const = 0;
  // One that owes nothing to the others. It may be given up early if it is far above `best`.
  [[nodiscard]] virtual Candidate FreshStart(double best, Rng& rng) const = 0;
  // One that is made from the best points so far, which come best first.
  [[nodiscard]] virtual Candidate VariedStart(std::span<const Candidate> pool, Rng& rng) const = 0;

  // Runs `fast` from the candidate until it stops.
  virtual void Finish(Candidate& candidate, std::uint64_t seed) const = 0;

  // Sets the names, coefficients, fitted values and objective at x, and adds any warnings.
  virtual void Describe(ConstSpan x, FitResult& result) const = 0;
};

// Each holds on to the data and the spec. They throw InputError.
[[nodiscard]] std::unique_ptr<FitProblem> LinearFitProblem(const FitData& data, const FitSpec& spec,
                                                           Cancel cancel);
[[nodiscard]] std::unique_ptr<FitProblem> FormulaFitProblem(const FitData& data,
                                                            const FitSpec& spec, Cancel cancel);
[[nodiscard]] std::unique_ptr<FitProblem> KmeansFitProblem(const FitData& data, const FitSpec& spec,
                                                           const FitOptions& options);

// The derivatives of a formula's predictions in its coefficients, row by row.
[[nodiscard]] Matrix FormulaJacobian(const FitData& data, const FitSpec& spec,
                                     ConstSpan coefficients);

// Whichever of them the spec calls for, once the data are found to suit the loss.
[[nodiscard]] std::unique_ptr<FitProblem> MakeFitProblem(const FitData& data, const FitSpec& spec,
                                                         const FitOptions& options = {});

// For SearchPlan::rounding: what rounding can add to the loss of a regression that fits exactly.
[[nodiscard]] double RoundingOfLoss(ConstSpan response, ConstSpan weights);

// Adds a warning if the rows that count are no more than the coefficients that the data determine.
void WarnOfTooFewRows(const FitData& data, const Loss& loss, std::size_t coefficients,
                      FitResult& result);

// The exact minimum of a convex loss of a linear fit.
[[nodiscard]] FitResult ConvexLinearFit(const FitData& data, const FitSpec& spec, Cancel cancel);

}  // namespace qdlab
