#pragma once

#include <cstdint>

#include "qdlab/core/kernels.h"

// Estimates and tests. Every interval is two-sided at 95%.

namespace qdlab {

// NaN stands for what the data cannot give.
struct Estimate {
  double value = kNan;
  double low = kNan;
  double high = kNan;
};

// The median, between the quartiles, interpolated as R and NumPy do by default. Values may be
// infinite, so that failures keep their place in the order.
[[nodiscard]] Estimate Quartiles(Vector values);

// The same for values of unequal weight. The lightest counts as one observation, and one of k times
// its weight as k equal observations.
[[nodiscard]] Estimate Quartiles(ConstSpan values, ConstSpan weights);

[[nodiscard]] double Mean(ConstSpan values);

// The Wilson score interval for a share observed in this many independent trials. One trial gets no
// interval.
[[nodiscard]] Estimate Wilson(double share, double trials);

// The mean with its percentile bootstrap interval, which needs two values or more.
[[nodiscard]] Estimate BootstrapMean(ConstSpan values, std::uint64_t seed);

// The sum of the numerators over that of the denominators. None may be negative, and a denominator
// of zero gives infinity.
[[nodiscard]] double RatioOfSums(ConstSpan numerators, ConstSpan denominators);

// The same, with the percentile interval from resampling the pairs.
[[nodiscard]] Estimate BootstrapRatio(ConstSpan numerators, ConstSpan denominators,
                                      std::uint64_t seed);

// The two-sided p-value of Wilcoxon's signed-rank test. Zeros are dropped, and tied sizes share
// their mean rank. Below 50 differences it is exact, over all assignments of signs to those ranks.
// From 50 on it is normal with corrections for ties and continuity, as in R's wilcox.test. It is 1
// if every difference is zero, and NaN with none.
[[nodiscard]] double SignedRankTest(ConstSpan differences);

// Holm's adjustment of a family of p-values. A NaN is no test, and stays NaN.
[[nodiscard]] Vector HolmAdjusted(ConstSpan p_values);

}  // namespace qdlab
