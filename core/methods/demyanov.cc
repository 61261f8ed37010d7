// After Demyanov, Gamidov and Sivelina (1983): steepest descent in the epsilon-active pieces for
// each tuple, and a minimization along each direction. docs/published-methods.md says what is
// reconstructed.

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "qdlab/core/method.h"
#include "qdlab/core/methods/direction_rule.h"

namespace qdlab {
namespace {

// Every ray is scanned between these multiples of d(w). Step t minimizes a function whose curvature
// is 1 / t, so they cover curvatures from 1/4 to 16.
constexpr double kLongestScanned = 4;
constexpr double kShortestScanned = 1.0 / 16;
constexpr double kGoldenShare = 0.38196601125010515;  // (3 - sqrt(5)) / 2.

// Minimizes f along each direction, and takes the lowest point. f may rise before it falls along an
// anticipated direction, so each ray is first scanned at steps that differ by factors of 2. The
// best of them is then refined by golden sections. A dip between two scanned steps can be missed.
class RaySearch final : public DirectionSearch {
 public:
  // A minimizing step is found to within `accuracy` times its size.
  RaySearch(Run& run, double accuracy) : run_(run), accuracy_(accuracy) {}

  void Clear() override { rays_.clear(); }

  void Add(const Direction& direction, Winner source) override {
    if (AllFinite(direction.d) && Norm(direction.d) > 0) rays_.push_back({direction.d, source});
  }

  std::optional<Step> Find(double /*length*/, double /*smallest_t*/) override {
    const double f = run_.current().f();
    const double enough = f - RoundingLevel(f);
    lowest_ = enough;
    step_.reset();
    for (Ray& ray : rays_) {
      ray.f = enough;
      Scan(ray);
      if (ray.t > 0 && ray.f >= kUnboundedBelow) Refine(ray);
    }
    return step_;
  }

  Point& point() override { return best_; }

 private:
  struct Ray {
    Vector d;
    Winner source;
    double t = 0;  // The best step so far, and f there.
    double f = 0;
  };

  void Scan(Ray& ray) {
    for (double t = kLongestScanned; t >= kShortestScanned; t /= 2) Improves(ray, t);
    for (double t = kLongestScanned; ray.t == t && ray.f >= kUnboundedBelow && std::isfinite(4 * t);
         t *= 2) {
      Improves(ray, 2 * t);
    }
    // Only a direction of B(x) is sure to descend, so only there is a step sought until it is
    // found.
    const bool descends = ray.source == Winner::kDescent;
    const double slope = Dot(ray.d, ray.d);
    const double rounding = RoundingLevel(run_.current().f());
    for (double t = kShortestScanned;
         (ray.t == t || (ray.t == 0 && descends)) && t * slope > rounding; t /= 2) {
      Improves(ray, t / 2);
    }
  }

  void Refine(Ray& ray) {
    double low = ray.t / 2;
    double high = 2 * ray.t;
    while (high - low > accuracy_ * ray.t) {
      const double middle = ray.t;
      const bool upward = high - middle > middle - low;
      const double t = middle + kGoldenShare * ((upward ? high : low) - middle);
      if (Improves(ray, t)) {
        (upward ? low : high) = middle;
      } else {
        (upward ? high : low) = t;
      }
    }
  }

  // Evaluates one step, and keeps it if it is the best of its ray, or of all rays.
  bool Improves(Ray& ray, double t) {
    const double f = run_.Evaluate(ray.d, t, trial_);
    if (!(f < ray.f)) return false;
    ray.t = t;
    ray.f = f;
    if (f < lowest_) {
      lowest_ = f;
      step_ = Step{t, Norm(ray.d), ray.source};
      std::swap(trial_, best_);
    }
    return true;
  }

  Run& run_;
  double accuracy_;
  std::vector<Ray> rays_;
  double lowest_ = 0;  // f at best_.
  std::optional<Step> step_;
  Point trial_;
  Point best_;
};

// The subproblem (2.9) with every offset h_ji - h_i set to zero.
class FlatSubproblem {
 public:
  explicit FlatSubproblem(Run& run) : run_(run), zeros_(run.problem().shape().pieces(), 0) {}

  void Start(const LocalModel& model) {
    model_ = &model;
    widest_offset_ = 0;
  }

  const Direction& Solve(const Tuple& tuple) {
    const Direction& direction = run_.Solve(tuple, zeros_);
    run_.Multipliers(multipliers_);
    for (std::size_t p = 0; p < multipliers_.size(); ++p) {
      if (multipliers_[p] > 0) widest_offset_ = std::max(widest_offset_, -model_->gaps()[p]);
    }
    return direction;
  }

  // The largest offset that was ignored in a piece with a positive multiplier, since Start.
  [[nodiscard]] double widest_offset() const { return widest_offset_; }

 private:
  Run& run_;
  const Vector zeros_;
  const LocalModel* model_ = nullptr;
  Vector multipliers_;
  double widest_offset_ = 0;
};

// When epsilon shrinks, it becomes this share of the widest offset that a direction relied on. So
// at least that piece leaves the model.
constexpr double kEpsilonShrink = 0.5;

// A short direction proves only epsilon-stationarity, so the convex groups' epsilon shrinks. The
// concave groups keep their delta, which anticipation needs. But a nested group can be both, and if
// an offset wider than epsilon was used, it came from such a group.
void ShrinkEpsilon(double widest_offset, Deltas& deltas) {
  const double epsilon = kEpsilonShrink * widest_offset;
  if (epsilon >= deltas.convex) deltas.concave = epsilon;
  deltas.convex = std::min(deltas.convex, epsilon);
}

struct DemyanovOptions : DirectionOptions {
  double line_tolerance;
};

DemyanovOptions DeclareDemyanov(OptionReader& option) {
  return {DeclareRule(option, /*directions=*/2),
          option.Real("line_tolerance", "the relative accuracy of a step", 1e-3, 1e-12, 1)};
}

Status DescendByDemyanov(Run& run, const DemyanovOptions& options) {
  FlatSubproblem subproblem(run);
  const auto solve = [&](const Tuple& tuple) -> const Direction& {
    return subproblem.Solve(tuple);
  };
  RaySearch search(run, options.line_tolerance);
  DirectionRule rule(run, options, solve, search);
  Deltas deltas = options.deltas;

  while (run.Continues()) {
    const LocalModel& model = run.Linearize(deltas);
    if (TooManyTuples(model, options, run)) return Status::kEnumerationLimit;
    subproblem.Start(model);
    rule.FindDescentDirection(model);
    const double offset = subproblem.widest_offset();
    std::optional<Step> step;
    if (!rule.stationary() && rule.length() > offset) {
      rule.AddAnticipatedDirections(model);
      step = search.Find(rule.length(), 0);
    }
    if (!step && offset > options.tolerance) {
      ShrinkEpsilon(offset, deltas);
      continue;
    }
    if (!step && options.stop_check) step = rule.CheckBeforeStopping(model);
    if (!step) return rule.StatusWithoutStep();
    run.Accept(search.point(), *step);
  }
  return run.status();
}

}  // namespace

const Method& DemyanovMethod() {
  static const Method kMethod = DescentMethod(
      DeclareDemyanov, DescendByDemyanov,
      {.name = "demyanov",
       .description = "after Demyanov, Gamidov and Sivelina: f is minimized along each direction",
       .version = 3});
  return kMethod;
}

}  // namespace qdlab
