#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "qdlab/core/summary.h"
#include "qdlab/fit/data/fit_data.h"

namespace qdlab {

// How far a search from many starts, or a bootstrap, has come.
struct FitProgress {
  int done = 0;             // Starts or resamples.
  int most = 0;             // A search may stop before this many.
  double objective = kNan;  // The best so far; NaN in a bootstrap.
};

struct FitOptions {
  std::uint64_t seed = 0;
  int starts = 0;  // For a nonconvex fit. With 0 the search stops by its own rule: see SearchEnd.
  int jobs = 0;    // 0 means one for each core. Results do not depend on it.
  // Earlier coefficients or centres, to start a nonconvex fit from.
  Vector from;
  // Called after each round of starts and each resample, by one thread at a time.
  std::function<void(const FitProgress&)> on_progress;
  // Once this is true, from any thread, a fit ends with the best point so far, Status::kBudget and
  // SearchEnd::kCancelled. A bootstrap ends with the intervals of the resamples that it has fitted.
  const std::atomic<bool>* cancel = nullptr;
};

// Why a search from many starts ended.
enum class SearchEnd {
  kNoSearch,   // The fit is convex.
  kAgreed,     // Enough fresh starts ended at the best value.
  kNoGain,     // A long series of starts did not improve on it.
  kLimit,      // It made as many starts as were asked for, or as the size of the table allows.
  kCancelled,  // See FitOptions::cancel.
};

// The names that results use: "none", "agreed", "no_gain", "limit" and "cancelled".
[[nodiscard]] std::string_view Name(SearchEnd end);

struct FitResult {
  std::vector<std::string> names;      // Of the coefficients, or of a centre's coordinates.
  Vector coefficients;                 // Or the centres, one after another in increasing order.
  std::vector<std::size_t> collinear;  // Coefficients that the data leave open. They are 0.
  Vector fitted;  // By row: the prediction, or the number of the cluster from 0.
  double objective = kNan;
  Status status = Status::kStationary;  // What `fast` said at this point.
  Counts counts;                        // Of `fast`, over all problems that were solved on the way.
  double seconds = 0;
  int starts = 0;  // 0 for a convex fit, whose minimum is global.
  int hits = 0;    // The starts that ended at this objective.
  std::vector<std::string> warnings;
  // The work outside `fast`, in screening rows and preparing starts. One pass finds each row's
  // prediction, or its distance to each centre.
  std::int64_t passes = 0;
  int finished = 0;  // The starts that `fast` took to a stop; the others were given up before.
  SearchEnd search_end = SearchEnd::kNoSearch;
};

// Throws std::runtime_error unless the fit ended at a minimum. A stalled one is often a minimum
// that could not be confirmed, and has a warning of its own.
void RequireMinimum(const FitResult& fit);

// Throws InputError if the data cannot be fitted as asked.
[[nodiscard]] FitResult Fit(const FitData& data, const FitSpec& spec,
                            const FitOptions& options = {});

// 95% intervals from fits to rows that are drawn with replacement. Each is the coefficient, plus or
// minus Student's t times the refits' deviation from it. The refits' own percentiles would be too
// narrow wherever few rows decide a coefficient, or few resamples are made.
struct BootstrapIntervals {
  // Infinite where too few rows bear on a coefficient, and NaN where no resample determines it.
  Vector low, high;
  int incomplete = 0;  // Resamples that failed, or left a coefficient open.
  // Fewer than were asked for only if the bootstrap was cancelled. With none, there are no
  // intervals.
  int resamples = 0;
  std::vector<std::string> warnings;
};

[[nodiscard]] BootstrapIntervals Bootstrap(const FitData& data, const FitSpec& spec,
                                           const FitResult& fit, int resamples,
                                           const FitOptions& options = {});

}  // namespace qdlab
