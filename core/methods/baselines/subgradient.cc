// The method `subgradient`: steps of a given, diminishing length along minus a subgradient.

#include <utility>

#include "qdlab/core/baselines.h"
#include "qdlab/core/elementary.h"
#include "qdlab/core/methods/baselines/black_box.h"

namespace qdlab {
namespace {

// Step k has the length step * ScaleOfX(start) / k^power.
struct SubgradientOptions {
  double step;
  double power;
};

SubgradientOptions DeclareSubgradient(OptionReader& option) {
  return {
      .step = option.Real("step", "the first step's length, relative to the start", 1, 1e-15, 1e15),
      .power =
          option.Real("power", "step k is shorter than the first by k to this power", 1, 0, 1)};
}

// The iterates need not lower f, so the run's point is the best of them.
Status DescendBySubgradients(Run& run, const SubgradientOptions& options) {
  BlackBoxFunction function(run);
  Probe at = function.Current();
  if (!function.Differentiate(at)) return EndWithoutSubgradient(run);
  double first_length = options.step * ScaleOfX(at.x());
  Probe next;
  for (std::int64_t k = 1; run.Continues(); ++k) {
    const double slope = Norm(at.g);
    if (slope == 0) {
      return at.f <= run.current().f() ? EndAtStopTest(run, "the subgradient is zero")
                                       : EndStalled(run, "a worse point has the subgradient zero");
    }
    const double t = first_length / Pow(static_cast<double>(k), options.power) / slope;
    function.Evaluate(at.x(), -t, at.g, next);
    if (next.x() == at.x()) return EndStalled(run, "the steps are too short to change x");
    if (function.Differentiate(next)) {
      std::swap(at, next);
    } else {
      first_length /= 2;  // The step left the domain of f.
    }
    MoveRunTo(run, at.f < run.current().f() ? at.point : run.current(), {t, slope});
  }
  return run.status();
}

}  // namespace

const Method& SubgradientMethod() {
  static const Method kMethod =
      DescentMethod(DeclareSubgradient, DescendBySubgradients,
                    {.name = "subgradient",
                     .description = "the subgradient method, with diminishing step lengths",
                     .randomized = false,
                     .counts_qps = false});
  return kMethod;
}

}  // namespace qdlab
