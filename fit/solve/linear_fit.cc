// Linear fits: the convex ones, and the starts of the others.

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>

#include "qdlab/core/error.h"
#include "qdlab/fit/problems/fit_problem.h"
#include "qdlab/fit/problems/regression.h"
#include "qdlab/fit/solve/convex_screens.h"
#include "qdlab/fit/solve/linear_model.h"
#include "qdlab/fit/solve/near_kinks.h"
#include "qdlab/fit/solve/screening.h"

namespace qdlab {
namespace {

// The slopes of a convex loss that is nowhere below the loss and touches it at these predictions:
// each concave part is replaced by its active piece, and trimmed rows are left out.
std::vector<Slopes> ConvexBound(const KinkedLoss& loss, ConstSpan predictions) {
  std::vector<Slopes> slopes(predictions.size());
  const std::vector<bool> trimmed =
      loss.trims() ? loss.Trimmed(loss.Sizes(predictions)) : std::vector<bool>();
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    if (!trimmed.empty() && trimmed[i]) continue;
    const double below = loss.rows[i].SlopeOfConcavePart(predictions[i]);
    slopes[i] = {below, below + loss.rows[i].kinks[0].jump};
  }
  return slopes;
}

// Minimizes one convex bound after another, until the bound stays the same. Each is a convex fit,
// which `fast` solves after screening, and passes as many kinks in one step as it needs to. The
// first bound touches the loss at start.x, or else at `touch`, and then start.x must be settled
// already.
void Settle(const KinkedLoss& loss, Candidate& start, Cancel cancel, ConstSpan touch = {}) {
  // The bounds can creep along a valley. DescendNearKinks gets there sooner.
  constexpr int kMostBounds = 30;
  // The rows in doubt after a change of the bound: some for each variable and each row that
  // changed.
  constexpr std::size_t kDoubtPerVariable = 12;
  constexpr std::size_t kDoubtPerChange = 3;
  // Rows that lie on a concave kink change the bound by rounding alone, and the point by this
  // share.
  constexpr double kNoMove = 1e-12;
  const auto bound_at = [&](ConstSpan z) {
    start.work.passes += 1;
    return ConvexBound(loss, Multiply(loss.basis, z));
  };
  std::vector<Slopes> slopes = touch.empty() ? std::vector<Slopes>() : bound_at(start.x);
  for (int round = 0; round < kMostBounds && !IsCancelled(cancel); ++round) {
    std::vector<Slopes> next = bound_at(round == 0 && !touch.empty() ? touch : start.x);
    std::size_t doubtful = 3 * RowsInDoubt(loss.basis.rows, loss.basis.columns) / 2;
    if (!slopes.empty()) {
      std::size_t changed = 0;
      for (std::size_t i = 0; i < slopes.size(); ++i) changed += slopes[i] == next[i] ? 0 : 1;
      if (changed == 0) break;
      doubtful = kDoubtPerVariable * (loss.basis.columns + 1) + kDoubtPerChange * changed;
    }
    slopes = std::move(next);
    Vector move = start.x;
    ApproachMinimum({loss.basis, loss.response, loss.leverages, slopes}, doubtful, start, cancel);
    Axpy(-1, start.x, move);
    if (Norm(move) <= kNoMove * Norm(start.x)) break;
  }
  start.status = Status::kBudget;  // Those runs said nothing about the loss itself.
  start.f = loss.ValueAt(start.x);
  start.work.passes += 1;
}

// The fit through as many random rows as it has coefficients. It has a fair chance of missing every
// outlier, or every censored row, which a random point has not.
Vector ElementalFit(const KinkedLoss& loss, Rng& rng) {
  constexpr std::size_t kTriesPerRow = 50;
  // A row adds too little to those before it if they leave less than this share of it.
  constexpr double kIndependent = 1e-6;
  const Matrix& basis = loss.basis;
  Vector z(basis.columns);
  Matrix directions(0, basis.columns);
  for (std::size_t tries = kTriesPerRow * basis.columns;
       tries > 0 && directions.rows < basis.columns; --tries) {
    const std::size_t i = rng.Below(basis.rows);
    const double y = loss.response[i];
    if (loss.loss.kind == Loss::Kind::kCensored && y == loss.loss.censor_at) continue;
    Vector direction(basis.row(i).begin(), basis.row(i).end());
    static_cast<void>(Orthogonalize(directions, direction));
    const double length = Norm(direction);
    if (!(length > kIndependent * loss.leverages[i])) continue;
    Axpy((y - Dot(basis.row(i), z)) / (length * length), direction, z);
    directions.Append(Scaled(direction, 1 / length));
  }
  return z;
}

// The candidates' variables are those of LinearModel.
class LinearFit final : public FitProblem {
 public:
  LinearFit(const FitData& data, const FitSpec& spec, Cancel cancel)
      : model_(data, spec),
        loss_(model_.basis(), model_.response(), model_.loss(), data.weights),
        rows_(static_cast<double>(data.x.rows)),
        cancel_(cancel) {
    if (model_.basis().columns == 0) {
      throw InputError("every predictor is zero, so there is nothing to fit");
    }
  }

  [[nodiscard]] Instance instance() const override {
    // With z = root x, a unit of x changes the predictions by about 1.
    const double root = std::sqrt(rows_);
    Matrix design = loss_.basis;
    design.values = Scaled(std::move(design.values), root);
    Instance instance = {
        .problem = RegressionProblem(std::move(design), loss_.response, loss_.loss, loss_.weights)};
    const Vector z =
        loss_.loss.convex() ? MultiplyTransposed(loss_.basis, loss_.response) : L1Fit().x;
    instance.start = Scaled(z, 1 / root);
    const double spread = LossValue({}, loss_.response, Multiply(loss_.basis, z)) / (root * root);
    for (const double centre : instance.start) {
      instance.lower.push_back(centre - spread);
      instance.upper.push_back(centre + spread);
    }
    return instance;
  }

  // A small table has many local minima that differ, and its starts are cheap. Neighbouring minima
  // differ by about one row's loss for each variable, so `fast` may gain that much on a start.
  [[nodiscard]] SearchPlan plan() const override {
    constexpr double kPatienceInNumbers = 4e5;
    constexpr double kLeastPatience = 16;
    constexpr double kMostPatience = 200;
    constexpr int kLeastAgreement = 4;
    const double numbers = rows_ * static_cast<double>(loss_.basis.columns + 2);
    const auto patience =
        static_cast<int>(std::clamp(kPatienceInNumbers / numbers, kLeastPatience, kMostPatience));
    return {.most = 4 * patience,
            .patience = patience,
            .agreement = std::max(kLeastAgreement, patience / 5),
            .reach = static_cast<double>(loss_.basis.columns) / rows_,
            .rounding = RoundingOfLoss(loss_.response, loss_.weights),
            .plateau = ValueIfAllCensored()};
  }

  [[nodiscard]] Candidate FirstStart(ConstSpan coefficients, Rng& /*rng*/) const override {
    Candidate start = coefficients.empty() ? L1Fit() : Candidate{model_.Variables(coefficients)};
    Settle(loss_, start, cancel_);
    return start;
  }

  // The best of some elemental fits. On a large table they are judged, and settled first, on a
  // sample of the rows (Rousseeuw and Van Driessen, 2006).
  [[nodiscard]] Candidate FreshStart(double best, Rng& rng) const override {
    constexpr std::size_t kSampleRowsPerVariable = 40;
    const std::size_t count = kSampleRowsPerVariable * (loss_.basis.columns + 1);
    std::optional<KinkedLoss> sample;
    if (2 * count < loss_.basis.rows) sample = loss_.Sample(count, rng);
    const KinkedLoss& judge = sample ? *sample : loss_;
    Candidate start;
    for (std::uint64_t draws = ElementalDraws(rng); draws > 0; --draws) {
      Vector z = ElementalFit(loss_, rng);
      const double f = judge.ValueAt(z);
      start.work.passes += 1;
      if (f >= start.f) continue;
      start.x = std::move(z);
      start.f = f;
    }
    Settle(judge, start, cancel_);
    if (!sample) return start;
    start.work.passes *= static_cast<double>(count) / rows_;
    // On the whole table, a fit to a sample is above its minimum by about the share of variables to
    // sampled rows. One that is this many times that above the best has found a worse minimum.
    constexpr double kHopeless = 8;
    const double noise = static_cast<double>(loss_.basis.columns) / static_cast<double>(count);
    start.f = loss_.ValueAt(start.x);
    start.work.passes += 1;
    if (start.f <= best * (1 + kHopeless * noise)) Settle(loss_, start, cancel_);
    return start;
  }

  // The best point, moved so that the predictions change by up to a typical residual.
  [[nodiscard]] Candidate VariedStart(std::span<const Candidate> pool, Rng& rng) const override {
    constexpr std::uint64_t kMostHalvings = 4;
    Candidate start = {pool.front().x};
    const double residual = RoughMedian(loss_.basis.rows, [&](std::size_t i) {
      return std::abs(loss_.response[i] - Dot(loss_.basis.row(i), start.x));
    });
    const double size =
        std::ldexp(residual * std::sqrt(rows_), -static_cast<int>(rng.Below(kMostHalvings + 1)));
    Vector moved = start.x;
    for (double& value : moved) value += size * rng.Normal();
    Settle(loss_, start, cancel_, moved);
    return start;
  }

  void Finish(Candidate& candidate, std::uint64_t seed) const override {
    DescendNearKinks(loss_, seed, candidate, cancel_);
  }

  void Describe(ConstSpan x, FitResult& result) const override { model_.Describe(x, result); }

 private:
  // One fit gives variety. Many give one that misses every outlier, even where outliers abound. So
  // there are 1, 8, 64 or 512, and the more at least, the more it costs to settle the best of them.
  // With many variables no number would do, and each costs their cube.
  [[nodiscard]] std::uint64_t ElementalDraws(Rng& rng) const {
    constexpr std::uint64_t kMost = 512;
    constexpr std::uint64_t kRowsPerDraw = 40;
    constexpr std::uint64_t kAffordable = 20'000'000;
    const std::uint64_t n = loss_.basis.columns;
    const bool outliers = loss_.loss.kind != Loss::Kind::kCensored;
    const std::uint64_t drawn = std::uint64_t{1} << (3 * rng.Below(outliers ? 4 : 2));
    const std::uint64_t least = outliers ? loss_.basis.rows / kRowsPerDraw : 1;
    return std::min({std::max(drawn, least), kMost, 1 + kAffordable / (n * n * n)});
  }

  [[nodiscard]] double ValueIfAllCensored() const {
    if (loss_.loss.kind != Loss::Kind::kCensored) return kNan;
    return LossValue(loss_.loss, loss_.response, Vector(loss_.basis.rows, loss_.loss.censor_at),
                     loss_.weights);
  }

  [[nodiscard]] Candidate L1Fit() const {
    return MinimizeConvexLoss(loss_.basis, loss_.response, {}, loss_.weights, cancel_);
  }

  LinearModel model_;
  KinkedLoss loss_;
  double rows_;
  Cancel cancel_;
};

}  // namespace

FitResult ConvexLinearFit(const FitData& data, const FitSpec& spec, Cancel cancel) {
  const LinearModel model(data, spec);
  const Candidate fit =
      MinimizeConvexLoss(model.basis(), model.response(), spec.loss, data.weights, cancel);
  FitResult result = {.status = fit.status,
                      .counts = fit.work.counts,
                      .passes = static_cast<std::int64_t>(std::ceil(fit.work.passes))};
  model.Describe(fit.x, result);
  return result;
}

std::unique_ptr<FitProblem> LinearFitProblem(const FitData& data, const FitSpec& spec,
                                             Cancel cancel) {
  return std::make_unique<LinearFit>(data, spec, cancel);
}

}  // namespace qdlab
