// The methods `classical-dca` and `perturbed-dca`.

#include <algorithm>
#include <cmath>
#include <optional>

#include "qdlab/core/baselines.h"
#include "qdlab/core/methods/baselines/proximal_bundle.h"

namespace qdlab {
namespace {

// Near a smooth minimum, this error in f is one of about 1e-6 in x.
constexpr BundleOptions kExactBundle = {
    .tolerance = 1e-12, .size = kUsualBundleSize, .convex = true};

// The steps of a DC algorithm for f = f1 - f2. From the iterate x, and with a slope g2 of f2, a
// step goes to the minimizer of the convex function
//
//   f1(y) - f2(x) - <g2, y - x> + proximal |y - x|^2 / 2 + the penalty of the bounds.
//
// The bundle method finds it, and keeps its cuts of f1 from one step to the next.
class DcSteps final : private BlackBoxFunction {
 public:
  // Starts at the run's current point, and ends the run if the problem has no DC split.
  DcSteps(Run& run, double proximal) : BlackBoxFunction(run), proximal_(proximal) {
    Probe start = Current();
    const DcParts& parts = run.Dc(start.point);
    x_ = start.x();
    g2_ = first_g2_ = parts.g2;
    f2_ = parts.f2;
    Assemble(parts, start);
    if (!Differentiate(start)) return;
    scale_.emplace(start);
    bundle_.emplace(static_cast<BlackBoxFunction&>(*this), start, kExactBundle);
  }

  // False if the parts or their subgradients are not finite at the start.
  [[nodiscard]] bool started() const { return bundle_.has_value(); }
  [[nodiscard]] const Point& iterate() const { return bundle_->centre().point; }
  [[nodiscard]] const Vector& first_g2() const { return first_g2_; }
  [[nodiscard]] double scale_of_f() const { return scale_->At(iterate().f()); }

  // One evaluation: a subgradient of f2 at the iterate plus t d. Empty if it is not finite.
  [[nodiscard]] Vector SlopeOfF2(double t, ConstSpan d) {
    Probe probe;
    BlackBoxFunction::Evaluate(iterate().x, t, d, probe);
    if (!std::isfinite(probe.f)) return {};
    const Vector& g2 = run().Dc(probe.point).g2;
    return AllFinite(g2) ? g2 : Vector();
  }

  // Moves the iterate. False if the bundle method could not confirm the minimizer. If the budget
  // ends the run in the middle of the step, the run is credited with the part that was made.
  [[nodiscard]] bool Take(const Vector& g2) {
    // The new convex function is the last one plus an affine one, and equals f at the iterate.
    const Vector step = Minus(iterate().x, x_);
    Vector tilt = Minus(g2_, g2);
    Axpy(-proximal_, step, tilt);
    f2_ += bundle_->centre().f + Dot(g2_, step) - proximal_ * Dot(step, step) / 2 - iterate().f();
    x_ = iterate().x;
    g2_ = g2;
    bundle_->Tilt(tilt, iterate().f());
    try {
      return MinimizeConvexFunction();
    } catch (const RunEnded&) {
      if (iterate().f() < run().current().f()) MoveRunTo(run(), iterate(), {});
      throw;
    }
  }

 private:
  [[nodiscard]] bool MinimizeConvexFunction() {
    // The convex function lies above f, so f is unbounded where it is.
    while (bundle_->centre().f >= kUnboundedBelow) {
      const ProximalBundle::Outcome outcome = bundle_->Iterate();
      if (outcome == ProximalBundle::Outcome::kConverged) return true;
      if (outcome == ProximalBundle::Outcome::kStuck) return false;
    }
    return false;
  }

  void Evaluate(ConstSpan x, double t, ConstSpan d, Probe& probe) override {
    BlackBoxFunction::Evaluate(x, t, d, probe);
    if (std::isfinite(probe.f)) Assemble(run().Dc(probe.point), probe);
  }

  [[nodiscard]] bool Differentiate(Probe& probe) override {
    return std::isfinite(probe.f) && AllFinite(probe.g);
  }

  // Sets the value and subgradient of the convex function at an evaluated point.
  void Assemble(const DcParts& parts, Probe& probe) const {
    const Vector step = Minus(probe.x(), x_);
    const Merit& merit = run().merit();
    probe.f = parts.f1 - f2_ - Dot(g2_, step) + proximal_ * Dot(step, step) / 2 +
              merit.WeightedViolation(probe.point);
    probe.g = Minus(parts.g1, g2_);
    Axpy(proximal_, step, probe.g);
    for (const Shape::ConstraintGroup& bound : run().problem().shape().constraint_groups) {
      if (probe.point.maxima[bound.group] > 0) {
        probe.g[bound.variable] += bound.orientation * merit.weights[bound.group];
      }
    }
  }

  const double proximal_;
  Vector x_;
  Vector g2_;
  double f2_ = 0;  // At x.
  Vector first_g2_;
  std::optional<ScaleOfF> scale_;
  std::optional<ProximalBundle> bundle_;
};

double DeclareDcTolerance(OptionReader& option) {
  return option.Real(
      "tolerance", "a step gains nothing if it lowers f by this, relative to 1 + |f|", 1e-10, 0, 1);
}

struct PerturbedOptions {
  double proximal;
  double radius;  // Both lengths are shares of ScaleOfX.
  double last_radius;
  double decay;
  double tolerance;
};

PerturbedOptions DeclarePerturbed(OptionReader& option) {
  return {
      .proximal = option.Real("proximal", "the weight of |y - x|^2 / 2 in each step", 1, 0, 1e30),
      .radius =
          option.Real("radius", "the first length of the perturbation, relative to x", 0.1, 0, 1e6),
      .last_radius = option.Real(
          "last_radius", "stop at a step that gains nothing with this length", 1e-8, 1e-15, 1e6),
      .decay = option.Real("decay", "the length's factor after each step that gains nothing", 0.7,
                           0.01, 0.999),
      .tolerance = DeclareDcTolerance(option)};
}

// The penalty of a bound is convex. Of other constraints that is not known.
bool DeclinesConstraints(Run& run) {
  const auto is_row = [](const Shape::ConstraintGroup& group) { return group.variable < 0; };
  if (std::ranges::none_of(run.problem().shape().constraint_groups, is_row)) return false;
  run.set_message("the method takes bounds, but no other constraints");
  return true;
}

Status EndAtCriticalPoint(Run& run, bool step_was_solved) {
  return step_was_solved ? EndAtStopTest(run, "the point is critical: f1 and f2 share a slope")
                         : EndStalled(run, "the last convex problem could not be solved");
}

Status DescendByClassicalDca(Run& run, double tolerance) {
  // A step that should end on a kink of f2 ends a little to either side of it. So g2 is taken this
  // share of the step back, where it is that of the side from which the iterate came.
  constexpr double kStepBack = 1e-4;
  if (DeclinesConstraints(run)) return Status::kNotApplicable;
  DcSteps steps(run, /*proximal=*/0);
  if (!steps.started()) return EndWithoutSubgradient(run);
  Vector g2 = steps.first_g2();
  while (run.Continues()) {
    const bool solved = steps.Take(g2);
    const double gain = run.current().f() - steps.iterate().f();
    const Vector step = Minus(steps.iterate().x, run.current().x);
    run.set_stationarity(Norm(step));
    if (gain > 0) MoveRunTo(run, steps.iterate(), {.direction_norm = Norm(step)});
    if (gain <= tolerance * steps.scale_of_f()) return EndAtCriticalPoint(run, solved);
    if (!run.Continues()) break;
    const Vector next_g2 = steps.SlopeOfF2(-kStepBack, step);
    if (next_g2.empty()) return EndStalled(run, "the subgradient of f2 is not finite");
    if (next_g2 == g2 && solved) return EndAtCriticalPoint(run, solved);
    g2 = next_g2;
  }
  return run.status();
}

// The iterates need not lower f, so the run's point is the best of them.
Status DescendByPerturbedDca(Run& run, const PerturbedOptions& options) {
  if (DeclinesConstraints(run)) return Status::kNotApplicable;
  DcSteps steps(run, options.proximal);
  if (!steps.started()) return EndWithoutSubgradient(run);
  double radius = options.radius;
  while (run.Continues()) {
    const Point before = steps.iterate();
    const Vector direction = RandomUnitVector(before.x.size(), run.rng());
    const Vector g2 = steps.SlopeOfF2(radius * ScaleOfX(before.x), direction);
    const bool solved = !g2.empty() && steps.Take(g2);
    const Point& after = steps.iterate();
    const double length = Norm(Minus(after.x, before.x));
    run.set_stationarity(length);
    MoveRunTo(run, after.f() < run.current().f() ? after : run.current(),
              {.direction_norm = length});
    const double negligible = options.tolerance * steps.scale_of_f();
    if (before.f() - after.f() > negligible) continue;
    if (radius <= options.last_radius) {
      return after.f() <= run.current().f() + negligible
                 ? EndAtCriticalPoint(run, solved)
                 : EndStalled(run, "the iterates settled above their best point");
    }
    radius *= options.decay;
  }
  return run.status();
}

}  // namespace

const Method& ClassicalDcaMethod() {
  static const Method kMethod = DescentMethod(
      DeclareDcTolerance, DescendByClassicalDca,
      {.name = "classical-dca",
       .description = "the DC algorithm of Pham Dinh and Le Thi, with exact convex steps",
       .randomized = false});
  return kMethod;
}

const Method& PerturbedDcaMethod() {
  static const Method kMethod = DescentMethod(
      DeclarePerturbed, DescendByPerturbedDca,
      {.name = "perturbed-dca",
       .description = "proximal DC steps with f2 linearized at a random nearby point"});
  return kMethod;
}

}  // namespace qdlab
