#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>
#include <tuple>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/core/numeric/parallel.h"
#include "qdlab/fit/fit.h"
#include "qdlab/fit/problems/clustering.h"
#include "qdlab/fit/problems/fit_problem.h"
#include "qdlab/fit/solve/whitening.h"
#include "qdlab/support/distributions.h"
#include "qdlab/support/quantile.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

FitData Resample(const FitData& data, Rng& rng) {
  std::vector<std::size_t> rows(data.x.rows);
  for (std::size_t& row : rows) row = rng.Below(rows.size());
  FitData drawn = {.x = Gather(data.x, rows), .names = data.names};
  drawn.y = Gather(data.y, rows);
  drawn.weights = Gather(data.weights, rows);
  for (const std::size_t row : rows) drawn.rows.push_back(data.rows[row]);
  return drawn;
}

// Clusters have no order of their own, so each takes the place of the nearest one of the fit.
Vector MatchCentres(ConstSpan centres, ConstSpan original, std::size_t n) {
  Vector matched(centres.size(), kNan);
  std::vector<bool> taken(centres.size());
  for (std::size_t round = 0; round < centres.size(); round += n) {
    std::tuple<double, std::size_t, std::size_t> nearest = {kInfinity, 0, 0};
    for (std::size_t from = 0; from < centres.size(); from += n) {
      for (std::size_t to = 0; to < centres.size() && !taken[from]; to += n) {
        if (!std::isnan(matched[to])) continue;
        nearest = std::min(
            nearest,
            {SquaredDistance(centres.subspan(from, n), original.subspan(to, n)), from, to});
      }
    }
    const auto [distance, from, to] = nearest;
    taken[from] = true;
    std::copy_n(&centres[from], n, &matched[to]);
  }
  return matched;
}

// NaN for what the resample leaves open, and empty if the fit was cut short.
Vector Refit(const FitData& data, const FitSpec& spec, const FitResult& fit, std::uint64_t seed,
             Cancel cancel) {
  Rng rng(seed);
  FitResult again;
  try {
    // A few more starts let the interval show a minimum that jumps between resamples.
    constexpr int kStartsOfRefit = 5;
    const int starts = spec.formula.empty() ? std::min(fit.starts, kStartsOfRefit) : 1;
    again = Fit(
        Resample(data, rng), spec,
        {.seed = seed, .starts = starts, .jobs = 1, .from = fit.coefficients, .cancel = cancel});
  } catch (const InputError&) {  // Such as fewer distinct rows than clusters.
    again.coefficients.assign(fit.coefficients.size(), kNan);
    return again.coefficients;
  }
  if (again.search_end == SearchEnd::kCancelled) return {};
  if (spec.loss.kind == Loss::Kind::kKmeans)
    return MatchCentres(again.coefficients, fit.coefficients, data.x.columns);
  // A newly collinear column changes what the other coefficients mean.
  if (again.collinear != fit.collinear) again.coefficients.assign(fit.coefficients.size(), kNan);
  for (const std::size_t j : again.collinear) again.coefficients[j] = kNan;
  return again.coefficients;
}

// By coefficient, how many rows it rests on in effect: as many as a level of a category has, or a
// third of all for a normal predictor. With a_i for the influence of row i on its least-squares
// estimate, that is (sum a_i^2)^2 / sum a_i^4 (Satterthwaite, 1946). NaN for a collinear column.
Vector EffectiveRows(const Matrix& design, bool intercept, ConstSpan weights) {
  const Whitening whitening(design, intercept);
  const Matrix basis = whitening.Basis(design);
  Matrix influences(design.columns, design.rows);
  for (std::size_t i = 0; i < design.rows; ++i) {
    const Vector influence = whitening.Coefficients(basis.row(i));
    for (std::size_t j = 0; j < design.columns; ++j) {
      influences(j, i) = WeightOf(weights, i) * std::abs(influence[j]);
    }
  }
  Vector rows;
  for (std::size_t j = 0; j < design.columns; ++j) {
    const Span squares = influences.row(j);
    const double largest = std::ranges::max(squares);  // As their unit, so that none overflows.
    for (double& value : squares) value = (value / largest) * (value / largest);
    const double sum = std::accumulate(squares.begin(), squares.end(), 0.0);
    rows.push_back(sum * sum / Dot(squares, squares));
  }
  return rows;
}

// The share of the rows that tell a regression how large its errors are. A quantile is told by its
// smaller side, which at the median is half of the rows.
double TellingShare(const Loss& loss, ConstSpan response) {
  using enum Loss::Kind;
  const auto rows = static_cast<double>(response.size());
  const double sides = 2 * std::min(loss.tau, 1 - loss.tau);
  if (loss.kind == kCensored) {
    const auto cut_off = static_cast<double>(std::ranges::count(response, loss.censor_at));
    return std::min(sides, 1 - cut_off / rows);
  }
  return loss.kind == kQuantile ? sides : loss.kind == kTrimmed ? loss.keep / rows : 1;
}

// By coefficient, the degrees of freedom with which the table shows its error.
Vector DegreesOfFreedom(const FitData& data, const FitSpec& spec, const FitResult& fit) {
  // However large the table, an linf fit rests on the gaps between its few most extreme rows.
  constexpr double kMostUnderLinf = 3;
  Vector degrees(fit.coefficients.size());
  if (spec.loss.kind == Loss::Kind::kKmeans) {
    Vector sizes(spec.loss.k);
    for (const double cluster : fit.fitted) ++sizes[static_cast<std::size_t>(cluster)];
    for (std::size_t j = 0; j < degrees.size(); ++j) degrees[j] = sizes[j / data.x.columns] - 1;
    return degrees;
  }
  const Vector rows = spec.formula.empty()
                          ? EffectiveRows(data.x, spec.intercept, data.weights)
                          : EffectiveRows(FormulaJacobian(data, spec, fit.coefficients),
                                          /*intercept=*/false, data.weights);
  const double share = TellingShare(spec.loss, data.y);
  double most = share * static_cast<double>(data.y.size()) -
                static_cast<double>(degrees.size() - fit.collinear.size());
  if (spec.loss.kind == Loss::Kind::kLinf) most = std::min(most, kMostUnderLinf);
  for (std::size_t j = 0; j < degrees.size(); ++j)
    degrees[j] = std::fmin(most, share * (rows[j] - 1));
  return degrees;
}

// Half the length of an interval, from the distances between the refits and the fit.
double HalfWidth(Vector distances, double degrees_of_freedom) {
  constexpr double kLevel = 0.95;
  constexpr double kFewestDegrees = 0.5;  // There t is above 160 already.
  if (distances.empty()) return kNan;
  if (degrees_of_freedom < kFewestDegrees) return kInfinity;
  // A rare refit that runs off counts as one at about four standard deviations.
  std::ranges::sort(distances);
  const double farthest = 2 * Quantile(distances, kLevel);
  if (farthest == 0) return 0;
  for (double& distance : distances) distance = std::min(distance / farthest, 1.0);
  const auto count = static_cast<double>(distances.size());
  // Resamples spread as the rows do about their own fit, which is less than about the truth.
  const double deviation =
      farthest * Norm(distances) * std::sqrt((1 + 1 / degrees_of_freedom) / count);
  // Both the few rows and the few resamples leave that deviation uncertain.
  return StudentQuantile(1 / (1 / degrees_of_freedom + 1 / count), (1 + kLevel) / 2) * deviation;
}

}  // namespace

BootstrapIntervals Bootstrap(const FitData& data, const FitSpec& spec, const FitResult& fit,
                             int resamples, const FitOptions& options) {
  BootstrapIntervals intervals;
  std::vector<Vector> refits(resamples);
  std::mutex mutex;
  ParallelFor(resamples, options.jobs, [&](std::int64_t k) {
    if (IsCancelled(options.cancel)) return;
    const std::uint64_t seed = DeriveSeed(DeriveSeed(options.seed, "bootstrap"), k);
    refits[k] = Refit(data, spec, fit, seed, options.cancel);
    if (refits[k].empty()) return;
    const std::lock_guard lock(mutex);
    ++intervals.resamples;
    if (std::ranges::all_of(refits[k], [](double b) { return std::isnan(b); })) {
      ++intervals.incomplete;
    }
    if (options.on_progress) options.on_progress({intervals.resamples, resamples});
  });
  if (intervals.resamples == 0) return intervals;
  std::vector<std::string>& warnings = intervals.warnings;
  if (intervals.resamples < resamples) {
    warnings.push_back("the intervals are from " + Plural(intervals.resamples, "resample"));
  }
  if (intervals.incomplete > 0) {
    warnings.push_back(fmt::format(
        "{} of {} resamples did not determine the fit, and are left out of the intervals",
        intervals.incomplete, intervals.resamples));
  }

  const Vector degrees = DegreesOfFreedom(data, spec, fit);
  for (std::size_t j = 0; j < fit.coefficients.size(); ++j) {
    Vector distances;
    for (const Vector& refit : refits) {
      if (refit.empty() || std::isnan(refit[j])) continue;
      distances.push_back(std::abs(refit[j] - fit.coefficients[j]));
    }
    const double half_width = HalfWidth(std::move(distances), degrees[j]);
    intervals.low.push_back(fit.coefficients[j] - half_width);
    intervals.high.push_back(fit.coefficients[j] + half_width);
    if (!std::isinf(half_width)) continue;
    warnings.push_back(fmt::format("too few rows bear on '{}' to give it an interval",
                                   fit.names[j % fit.names.size()]));
  }
  return intervals;
}

}  // namespace qdlab
