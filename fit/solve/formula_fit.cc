// Nonlinear fits. A start descends on a sample of the rows, and is finished on screened problems.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/core/method.h"
#include "qdlab/fit/problems/fit_problem.h"
#include "qdlab/fit/solve/formula_problem.h"

namespace qdlab {
namespace {

// A start that needs more is running off, and the other starts are a better use of the time.
constexpr std::int64_t kIterationsOfStart = 2000;
// A sample of fewer rows would save little, and might miss a feature of the curve.
constexpr std::size_t kLeastSample = 1000;

// The start is all that we know of each coefficient's size. Powers of 2 keep it exact.
Vector ScalesOf(const Vector& start) {
  Vector scales;
  for (const double value : start) scales.push_back(UnitOf(value));
  return scales;
}

// Each variable changed by up to half of itself.
Vector Shaken(Vector x, Rng& rng) {
  for (double& value : x) value += rng.Uniform(-0.5, 0.5) * (value == 0 ? 1 : value);
  return x;
}

Formula FormulaOf(const FitData& data, const FitSpec& spec, const Vector& scales) {
  return {spec.formula, {spec.start_names, scales, data.names, data.x.values, data.y.size()}};
}

class FormulaFit final : public FitProblem {
 public:
  FormulaFit(const FitData& data, const FitSpec& spec, Cancel cancel)
      : data_(data),
        spec_(spec),
        cancel_(cancel),
        scales_(ScalesOf(spec.start)),
        formula_(FormulaOf(data, spec, scales_)),
        start_(Variables(spec.start)) {
    const Vector first = formula_.Values(start_);
    for (std::size_t i = 0; i < first.size(); ++i) {
      if (std::isfinite(first[i])) continue;
      throw InputError(fmt::format("the formula is not finite on row {} at the values of {}",
                                   data.rows[i], spec.Option("start")));
    }
    const std::size_t rows = data.y.size();
    Rng rng(rows);
    const std::vector<std::size_t> sample =
        SampleRows(rows, std::max(kLeastSample, RowsInDoubt(rows, start_.size())), rng);
    sample_size_ = sample.size();
    Loss loss = spec.loss;
    loss.keep = std::max(1, static_cast<int>(loss.keep * sample_size_ / rows));
    sample_ = FormulaProblem(formula_, data, loss, sample);
  }

  [[nodiscard]] Instance instance() const override {
    std::vector<std::size_t> all(data_.y.size());
    std::iota(all.begin(), all.end(), 0);
    return {.problem = sampled() ? FormulaProblem(formula_, data_, spec_.loss, all) : sample_,
            .start = start_};
  }

  [[nodiscard]] SearchPlan plan() const override {
    // Pieces times columns, summed over the starts, that take a few seconds.
    constexpr double kAffordable = 8e6;
    constexpr double kFewest = 4;
    constexpr double kMostIfConvex = 8;  // Then only the formula can make minima differ.
    constexpr double kMostOtherwise = 48;
    constexpr int kAgreement = 8;
    const double work =
        sample_->shape().pieces() / SampledShare() * (static_cast<double>(data_.x.columns) + 4);
    const auto most = static_cast<int>(std::clamp(
        kAffordable / work, kFewest, spec_.loss.convex() ? kMostIfConvex : kMostOtherwise));
    return {.most = most,
            .patience = most,
            .agreement = kAgreement,
            .reach = 1,  // A sample can be far off, as under linf.
            .rounding = RoundingOfLoss(data_.y, data_.weights)};
  }

  [[nodiscard]] Candidate FirstStart(ConstSpan coefficients, Rng& rng) const override {
    return Settled(coefficients.empty() ? start_ : Variables(coefficients), rng);
  }
  [[nodiscard]] Candidate FreshStart(double /*best*/, Rng& rng) const override {
    return Settled(Shaken(start_, rng), rng);
  }
  [[nodiscard]] Candidate VariedStart(std::span<const Candidate> pool, Rng& rng) const override {
    // Where the curve is flat in a coefficient, that is most often too large by powers of ten.
    constexpr int kFewestHalvings = 6;
    constexpr int kMostHalvings = 24;
    Vector x = Shaken(pool.front().x, rng);
    for (const std::size_t k : IdleCoefficients(pool.front().x)) {
      x[k] = std::ldexp(x[k], -static_cast<int>(rng.Uniform(kFewestHalvings, kMostHalvings)));
    }
    return Settled(x, rng);
  }

  void Finish(Candidate& candidate, std::uint64_t seed) const override {
    if (!sampled()) return DescendOnSample(seed, candidate);
    if (std::isnan(ValueAt(candidate.x))) return;
    LocalScreen screen(
        [&](ConstSpan x, std::size_t size) {
          ScreenedProblem near = ScreenFormula(formula_, data_, spec_.loss, x, size);
          near.options.budget.iterations = kIterationsOfStart;
          return near;
        },
        [&](ConstSpan x) { return ValueAt(x); });
    DescendScreened(std::move(screen), sample_size_, seed, candidate, cancel_);
  }

  void Describe(ConstSpan x, FitResult& result) const override {
    result.names = spec_.start_names;
    result.coefficients = scales_;
    for (std::size_t k = 0; k < x.size(); ++k) result.coefficients[k] *= x[k];
    result.fitted = formula_.Values(x);
    result.objective = LossValue(spec_.loss, data_.y, result.fitted, data_.weights);
    for (double& value : result.fitted) value = spec_.loss.Observed(value);
    WarnOfTooFewRows(data_, spec_.loss, x.size(), result);
    for (const std::size_t k : IdleCoefficients(x)) {
      result.warnings.push_back(
          fmt::format("the fit does not change with '{}' here, so its value means nothing; see {}",
                      result.names[k], spec_.Option("start")));
    }
  }

 private:
  [[nodiscard]] bool sampled() const { return sample_size_ < data_.y.size(); }
  [[nodiscard]] double SampledShare() const {
    return static_cast<double>(sample_size_) / static_cast<double>(data_.y.size());
  }

  // Not from a problem's sum of groups, which cancels at gross outliers and may come out negative.
  [[nodiscard]] double ValueAt(ConstSpan x) const {
    return LossValue(spec_.loss, data_.y, formula_.Values(x), data_.weights);
  }

  // Those that could change by their own size, or their start's, and hardly change the predictions.
  [[nodiscard]] std::vector<std::size_t> IdleCoefficients(ConstSpan x) const {
    constexpr double kNoEffect = 1e-12;
    double size = 0;
    Vector slopes(x.size());
    formula_.columns().ForEachTangent(x, [&](const RowTangent& z) {
      size += std::abs(z.value);
      for (std::size_t k = 0; k < x.size(); ++k) slopes[k] += std::abs(z.gradient[k]);
    });
    std::vector<std::size_t> idle;
    for (std::size_t k = 0; k < x.size(); ++k) {
      if (slopes[k] * std::max(1.0, std::abs(x[k])) <= kNoEffect * size) idle.push_back(k);
    }
    return idle;
  }

  void DescendOnSample(std::uint64_t seed, Candidate& candidate) const {
    const Summary run =
        Minimize(*sample_, candidate.x,
                 {.budget = {.iterations = kIterationsOfStart}, .seed = seed, .cancel = cancel_});
    candidate.x = run.x;
    candidate.f = ValueAt(run.x);
    candidate.work += {run.counts, 1};
    candidate.status = run.status;
    candidate.message = run.message;
  }

  // If the sample is the whole table, the descent is left to Finish.
  [[nodiscard]] Candidate Settled(const Vector& x, Rng& rng) const {
    Candidate start = {x};
    if (!sampled()) return start;
    DescendOnSample(rng.Bits(), start);
    start.status = Status::kBudget;        // That run said nothing about the other rows,
    if (std::isnan(start.f)) start.x = x;  // and may even have left their domain.
    return start;
  }

  [[nodiscard]] Vector Variables(ConstSpan coefficients) const {
    Vector x = scales_;
    for (std::size_t k = 0; k < x.size(); ++k) x[k] = coefficients[k] / scales_[k];
    return x;
  }

  const FitData& data_;
  const FitSpec& spec_;
  Cancel cancel_;
  Vector scales_;  // Coefficient k is scales_[k] times x[k].
  Formula formula_;
  Vector start_;
  std::size_t sample_size_ = 0;
  std::shared_ptr<const Problem> sample_;  // The loss on a sample of the rows.
};

}  // namespace

Matrix FormulaJacobian(const FitData& data, const FitSpec& spec, ConstSpan coefficients) {
  Matrix jacobian(data.y.size(), coefficients.size());
  FormulaOf(data, spec, Vector(coefficients.size(), 1))
      .columns()
      .ForEachTangent(coefficients, [&](const RowTangent& z) {
        std::ranges::copy(z.gradient, jacobian.row(z.row).begin());
      });
  return jacobian;
}

std::unique_ptr<FitProblem> FormulaFitProblem(const FitData& data, const FitSpec& spec,
                                              Cancel cancel) {
  return std::make_unique<FormulaFit>(data, spec, cancel);
}

}  // namespace qdlab
