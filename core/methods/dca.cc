// The DC algorithm and its boosted form. This file uses only the installed headers, as a user's own
// method would. CI holds it to that.

#include <algorithm>
#include <utility>

#include "qdlab/core/method.h"
#include "qdlab/core/run.h"
#include "qdlab/core/step_search.h"

namespace qdlab {
namespace {

// After Aragon Artacho and Vuong (2020): from the end y of a DC step, search onward along y - x.
class Boost {
 public:
  Boost(double alpha, double first_lambda) : alpha_(alpha), lambda_(first_lambda) {}

  // Replaces y by y + lambda (y - x) if that lowers f by alpha lambda^2 |y - x|^2.
  void Extend(Run& run, Point& y, Step& step) {
    d_ = y.x;
    Axpy(-1, run.current().x, d_);
    const double squared = Dot(d_, d_);
    const double first = first_tries_ >= 2 ? 2 * lambda_ : lambda_;
    for (double lambda = first; lambda >= std::min(first, kSmallestLambda); lambda /= 2) {
      const double gain = y.f() - run.Evaluate(d_, 1 + lambda, trial_);
      if (gain >= alpha_ * lambda * lambda * squared && gain > RoundingLevel(y.f())) {
        first_tries_ = lambda == first ? first_tries_ + 1 : 0;
        lambda_ = lambda;
        step.t *= 1 + lambda;
        std::swap(y, trial_);
        return;
      }
    }
    first_tries_ = 0;
  }

 private:
  // Where the convex part has kinks, y - x may ascend at y, and no lambda would pass. A smaller
  // lambda than this adds little to the step in any case.
  static constexpr double kSmallestLambda = 1.0 / 16;

  double alpha_;
  double lambda_;        // The last one that passed.
  int first_tries_ = 0;  // How many searches in a row passed at their first trial.
  Vector d_;
  Point trial_;
};

struct DcaOptions {
  double delta;
  double m;
  double tolerance;
  std::optional<Boost> boost = {};
};

// The same defaults as the published methods, so that a difference in results has one cause.
DcaOptions DeclareDca(OptionReader& option) {
  const auto shared = [&](std::string_view name) {
    return option.Read(*FindParameter(FullMethod().parameters, name));
  };
  return {.delta = shared("delta"), .m = shared("m"), .tolerance = shared("tolerance")};
}

DcaOptions DeclareBdca(OptionReader& option) {
  DcaOptions options = DeclareDca(option);
  options.boost = Boost{
      option.Real("alpha", "a boost must lower f by alpha lambda^2 |d|^2", 0.1, 1e-300, 1e300),
      option.Real("lambda", "the first boost that is tried, in steps", 2, 1e-6, 1e6)};
  return options;
}

Status DescendByDca(Run& run, DcaOptions options) {
  StepSearch search(options.m);
  Tuple first_maxima;
  while (run.Continues()) {
    const LocalModel& model = run.Linearize(options.delta);
    first_maxima.assign(model.choices().size(), 0);
    const Direction& direction = run.Solve(first_maxima);
    const double length = Norm(direction.d);
    run.set_stationarity(length);

    Status status = Status::kStationary;
    if (!(length <= options.tolerance)) {
      search.Clear();
      search.Add(direction.d, Winner::kDescent);
      if (std::optional<Step> step = search.Find(run)) {
        if (options.boost) options.boost->Extend(run, search.point(), *step);
        run.Accept(search.point(), *step);
        continue;
      }
      status = StatusOfFailedSearch(run, direction.decrease(), length);
    }
    // At a tie the point is only critical: another w of B(x) may still descend.
    const bool tied = model.log2_tied() > 0;
    return status == Status::kStationary && tied ? Status::kStationarySampled : status;
  }
  return run.status();
}

}  // namespace

const Method& DcaMethod() {
  static const Method kMethod = DescentMethod(
      DeclareDca, DescendByDca,
      {.name = "dca",
       .description = "linearized proximal DC algorithm: one w from B(x), no anticipation",
       .version = 3,
       .randomized = false});
  return kMethod;
}

const Method& BdcaMethod() {
  static const Method kMethod = DescentMethod(
      DeclareBdca, DescendByDca,
      {.name = "bdca",
       .description = "after Aragon Artacho and Vuong: dca, and a search onward along its step",
       .version = 3,
       .randomized = false});
  return kMethod;
}

}  // namespace qdlab
