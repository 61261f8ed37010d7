#include "qdlab/analysis/statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "qdlab/core/elementary.h"
#include "qdlab/support/distributions.h"
#include "qdlab/support/quantile.h"

namespace qdlab {
namespace {

constexpr double kTail = kSignificance / 2;  // The chance left beyond each end of an interval.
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

double Sum(ConstSpan values) { return std::accumulate(values.begin(), values.end(), 0.0); }

// By selection, since a convergence curve asks a hundred times and sorting would take most of a
// large report's time.
Estimate EvenQuartiles(Vector values) {
  auto settled = values.begin();  // Nothing before it is larger than anything from it on.
  const auto quantile = [&](double p) {
    const double place = static_cast<double>(values.size() - 1) * p;
    const auto below = values.begin() + static_cast<std::ptrdiff_t>(place);
    std::nth_element(settled, below, values.end());
    settled = below;
    const double above =
        below + 1 == values.end() ? *below : *std::min_element(below + 1, values.end());
    return Quantile(Vector{*below, above}, place - std::floor(place));
  };
  const double low = quantile(0.25);
  const double median = quantile(0.5);
  return {median, low, quantile(0.75)};
}

double SumOfSquares(ConstSpan values, double centre) {
  double sum = 0;
  for (const double value : values) sum += (value - centre) * (value - centre);
  return sum;
}

// Half the width of Student's interval for the mean.
double StudentRadius(ConstSpan values) {
  const auto n = static_cast<double>(values.size());
  return StudentQuantile(n - 1, 1 - kTail) *
         std::sqrt(SumOfSquares(values, Mean(values)) / (n - 1) / n);
}

// The mean of some values and an unseen one, under weights that are uniform on the simplex. It is
// taken to have the beta distribution with its range, mean and variance, which is exact if the
// values are of two sizes, and needs no resampling.
class RandomMean {
 public:
  RandomMean(ConstSpan seen, double unseen) {
    Vector values(seen.begin(), seen.end());
    values.push_back(unseen);
    const auto [least, most] = std::ranges::minmax(values);
    least_ = least;
    range_ = most - least;
    if (range_ == 0) return;
    for (double& value : values) value = (value - least_) / range_;
    const auto n = static_cast<double>(values.size());
    const double mean = Mean(values);
    const double variance = SumOfSquares(values, mean) / n / (n + 1);
    const double size = mean * (1 - mean) / variance - 1;
    alpha_ = mean * size;
    beta_ = (1 - mean) * size;
  }

  [[nodiscard]] double Quantile(double p) const {
    return least_ + range_ * BetaQuantile(alpha_, beta_, p);
  }

  [[nodiscard]] double ChanceOfNegative() const {
    if (least_ >= 0) return 0;
    return least_ + range_ <= 0 ? 1 : BetaChance(alpha_, beta_, -least_ / range_);
  }

 private:
  double least_ = 0;
  double range_ = 0;
  double alpha_ = 1;
  double beta_ = 1;
};

// The unseen units below the values and above them.
struct Unseen {
  double low = 0;
  double high = 0;
};

Estimate MeanBetween(ConstSpan values, const Unseen& unseen) {
  return {Mean(values), RandomMean(values, unseen.low).Quantile(kTail),
          RandomMean(values, unseen.high).Quantile(1 - kTail)};
}

// Amounts have no upper bound, so the unseen ones lie beyond the extremes by a factor that grows
// with the spread of the logarithms, and shrinks as the sample grows.
Unseen UnseenAmounts(ConstSpan amounts, double unit) {
  Vector logarithms;
  for (const double amount : amounts) logarithms.push_back(Log(amount + unit));
  const double radius = StudentRadius(logarithms);
  // A long upper tail shows itself more slowly than Student's interval shrinks. The power is
  // from simulations like those of intervals_test.cc.
  constexpr double kSlowerPower = 0.3;
  const double reach = radius * Pow(static_cast<double>(amounts.size()) / 2, kSlowerPower);
  const auto [least, most] = std::ranges::minmax(amounts);
  return {least / Exp(radius), (most + unit) * Exp(reach)};
}

// The quantile p of the ratio of two randomly weighted sums. The ratio is below r when the mean of
// cost - r success is negative, and the chance of that rises with r, so r is found by bisection.
double RatioQuantile(ConstSpan costs, ConstSpan successes, double unseen_cost,
                     double unseen_success, double p) {
  constexpr double kWidestLogarithm = 500;
  constexpr int kHalvings = 40;  // They leave a relative error of 1e-9.
  double low = -kWidestLogarithm;
  double high = kWidestLogarithm;
  Vector excesses(costs.size());
  for (int halving = 0; halving < kHalvings; ++halving) {
    const double middle = (low + high) / 2;
    const double ratio = Exp(middle);
    for (std::size_t k = 0; k < costs.size(); ++k) excesses[k] = costs[k] - ratio * successes[k];
    const RandomMean excess(excesses, unseen_cost - ratio * unseen_success);
    (excess.ChanceOfNegative() < p ? low : high) = middle;
  }
  return low == -kWidestLogarithm ? 0 : Exp(high);
}

}  // namespace

Estimate Quartiles(ConstSpan values, ConstSpan weights) {
  if (values.empty()) return {};
  if (std::ranges::min(weights) == std::ranges::max(weights))
    return EvenQuartiles({values.begin(), values.end()});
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

Estimate MeanShare(ConstSpan shares) {
  return shares.size() < 2 ? Estimate{Mean(shares)} : MeanBetween(shares, {0, 1});
}

Estimate MeanDifference(ConstSpan values) {
  if (values.size() < 2) return {Mean(values)};
  const double radius = StudentRadius(values);
  const auto [least, most] = std::ranges::minmax(values);
  const Estimate skewed = MeanBetween(values, {least - radius, most + radius});
  return {skewed.value, std::min(skewed.low, skewed.value - radius),
          std::max(skewed.high, skewed.value + radius)};
}

Estimate MeanAmount(ConstSpan amounts, const AmountScale& scale) {
  if (amounts.size() < 2) return {Mean(amounts)};
  // A few amounts may agree by chance, and then show no spread. An ERT needs no such allowance,
  // since its unseen unit is a failure anyway.
  constexpr double kFewUnits = 6;
  Unseen unseen = UnseenAmounts(amounts, scale.unit);
  unseen.high *= 1 + kFewUnits / static_cast<double>(amounts.size());
  return MeanBetween(amounts, {unseen.low, std::max(unseen.high, scale.dearest)});
}

Estimate CostPerSuccess(ConstSpan costs, ConstSpan successes, const AmountScale& scale) {
  if (costs.empty()) return {};
  if (Sum(successes) == 0) return {kInfinity};
  const double value = Sum(costs) / Sum(successes);
  if (costs.size() < 2) return {value};
  const Unseen unseen = UnseenAmounts(costs, scale.unit);
  return {value, std::min(value, RatioQuantile(costs, successes, unseen.low, 1, kTail)),
          RatioQuantile(costs, successes, std::max(unseen.high, scale.dearest), 0, 1 - kTail)};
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
