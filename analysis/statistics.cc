#include "qdlab/analysis/statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "qdlab/core/rng.h"
#include "qdlab/support/quantile.h"

namespace qdlab {
namespace {

// Enough to place the ends of an interval within about 2% of its width.
constexpr int kResamples = 2000;
// R's limit. Beyond it the normal approximation is good to three digits, and far cheaper.
constexpr std::size_t kExactBelow = 50;

// The chance that the ranks, each kept with probability 1/2, sum to at most `sum`.
double SignedRankTail(const std::vector<std::size_t>& ranks, std::size_t sum) {
  Vector chance(sum + 1, 0.0);
  chance[0] = 1;
  for (const std::size_t rank : ranks) {
    for (std::size_t s = sum + 1; s-- > 0;) {
      chance[s] = (chance[s] + (s >= rank ? chance[s - rank] : 0)) / 2;
    }
  }
  return std::accumulate(chance.begin(), chance.end(), 0.0);
}

// Calls take(index) for each of n draws with replacement from 0 .. n - 1. Large reports spend their
// time here, so each draw of bits gives two indices. Their bias, below n / 2^32, is far less than
// the bootstrap's own noise.
template <typename Take>
void Resample(std::uint64_t n, Rng& rng, const Take& take) {
  for (std::uint64_t k = 0; k < n; k += 2) {
    const std::uint64_t bits = rng.Bits();
    take(((bits >> 32) * n) >> 32);
    if (k + 1 < n) take(((bits & 0xFFFFFFFF) * n) >> 32);
  }
}

Estimate WithPercentiles(double value, Vector resampled) {
  std::ranges::sort(resampled);
  return {value, Quantile(resampled, 0.025), Quantile(resampled, 0.975)};
}

double Sum(ConstSpan values) { return std::accumulate(values.begin(), values.end(), 0.0); }

double RatioOrInfinity(double numerator, double denominator) {
  return denominator > 0 ? numerator / denominator : kInfinity;
}

}  // namespace

Estimate Quartiles(Vector values) {
  if (values.empty()) return {};
  std::ranges::sort(values);
  return {Quantile(values, 0.5), Quantile(values, 0.25), Quantile(values, 0.75)};
}

Estimate Quartiles(ConstSpan values, ConstSpan weights) {
  if (values.empty()) return {};
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t k) { return values[k]; });
  const double lightest = *std::ranges::min_element(weights);
  Vector counts;  // Of the observations up to and including each value.
  for (const std::size_t k : order) {
    // Weights such as 1/3 are rounded, and their ratios must still come out whole.
    constexpr double kGrid = 0x1p20;
    const double count = std::round(weights[k] / lightest * kGrid) / kGrid;
    counts.push_back(count + (counts.empty() ? 0 : counts.back()));
  }
  const auto observation = [&](double place) {
    const auto found = std::upper_bound(counts.begin(), counts.end() - 1, place);
    return values[order[found - counts.begin()]];
  };
  const auto quantile = [&](double p) {
    const double place = (counts.back() - 1) * p;
    const double below = std::floor(place);
    return Quantile(Vector{observation(below), observation(below + 1)}, place - below);
  };
  return {quantile(0.5), quantile(0.25), quantile(0.75)};
}

double Mean(ConstSpan values) {
  if (values.empty()) return kNan;
  return Sum(values) / static_cast<double>(values.size());
}

Estimate Wilson(double share, double trials) {
  if (!(trials > 0)) return {};
  if (trials <= 1) return {share};
  constexpr double kZ = 1.959963984540054;  // The normal distribution's 97.5% point.
  const double weight = kZ * kZ / trials;
  const double centre = (share + weight / 2) / (1 + weight);
  const double radius = std::sqrt(weight * (share * (1 - share) + weight / 4)) / (1 + weight);
  return {share, share <= 0 ? 0 : centre - radius, share >= 1 ? 1 : centre + radius};
}

Estimate BootstrapMean(ConstSpan values, std::uint64_t seed) {
  const std::uint64_t n = values.size();
  if (n < 2) return {Mean(values)};
  Rng rng(seed);
  Vector means(kResamples);
  for (double& mean : means) {
    double sum = 0;
    Resample(n, rng, [&](std::uint64_t k) { sum += values[k]; });
    mean = sum / static_cast<double>(n);
  }
  return WithPercentiles(Mean(values), std::move(means));
}

double RatioOfSums(ConstSpan numerators, ConstSpan denominators) {
  return numerators.empty() ? kNan : RatioOrInfinity(Sum(numerators), Sum(denominators));
}

Estimate BootstrapRatio(ConstSpan numerators, ConstSpan denominators, std::uint64_t seed) {
  const double value = RatioOfSums(numerators, denominators);
  if (numerators.size() < 2 || std::isinf(value)) return {value};
  Rng rng(seed);
  Vector ratios(kResamples);
  for (double& ratio : ratios) {
    double above = 0;
    double below = 0;
    Resample(numerators.size(), rng, [&](std::uint64_t k) {
      above += numerators[k];
      below += denominators[k];
    });
    ratio = RatioOrInfinity(above, below);
  }
  return WithPercentiles(value, std::move(ratios));
}

double SignedRankTest(ConstSpan differences) {
  if (differences.empty()) return kNan;
  Vector sorted(differences.begin(), differences.end());
  std::erase(sorted, 0.0);
  if (sorted.empty()) return 1;
  std::ranges::sort(sorted, {}, [](double d) { return std::abs(d); });

  std::vector<std::size_t> doubled_ranks;  // Doubled, so that a mean rank is a whole number.
  std::size_t doubled_positive = 0;        // Their sum over the positive differences.
  double ties = 0;
  for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
    while (end < sorted.size() && std::abs(sorted[end]) == std::abs(sorted[first])) ++end;
    for (std::size_t k = first; k < end; ++k) {
      doubled_ranks.push_back(first + end + 1);
      if (sorted[k] > 0) doubled_positive += doubled_ranks.back();
    }
    const auto size = static_cast<double>(end - first);
    ties += size * size * size - size;
  }

  if (sorted.size() < kExactBelow) {
    const std::size_t doubled_negative = sorted.size() * (sorted.size() + 1) - doubled_positive;
    return std::min(
        1.0, 2 * SignedRankTail(doubled_ranks, std::min(doubled_positive, doubled_negative)));
  }
  const auto n = static_cast<double>(sorted.size());
  const double total = n * (n + 1) / 2;
  const double positive = static_cast<double>(doubled_positive) / 2;
  const double deviation = std::sqrt(total * (2 * n + 1) / 12 - ties / 48);
  const double z = std::max(0.0, std::abs(positive - total / 2) - 0.5) / deviation;
  return std::erfc(z / std::sqrt(2.0));
}

Vector HolmAdjusted(ConstSpan p_values) {
  std::vector<std::size_t> order;
  for (std::size_t k = 0; k < p_values.size(); ++k) {
    if (!std::isnan(p_values[k])) order.push_back(k);
  }
  std::ranges::stable_sort(order, {}, [&](std::size_t k) { return p_values[k]; });
  Vector adjusted(p_values.size(), kNan);
  double floor = 0;
  auto remaining = static_cast<double>(order.size());
  for (const std::size_t k : order) {
    floor = std::max(floor, std::min(1.0, remaining-- * p_values[k]));
    adjusted[k] = floor;
  }
  return adjusted;
}

}  // namespace qdlab
