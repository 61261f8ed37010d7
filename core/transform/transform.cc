#include "qdlab/core/transform.h"

#include "qdlab/core/transform/disguised_problem.h"

namespace qdlab {
namespace {

// Within this factor either way, squares of gradients stay far from overflow and underflow.
constexpr double kLargestFactor = 1e12;

Transformation DeclareTransformation(OptionReader& option) {
  return {.f_scale = option.Real("f_scale", "a factor on f", 1, 1 / kLargestFactor, kLargestFactor),
          .f_spread =
              option.Real("f_spread", "c: a factor on f that is drawn log-uniformly from [1/c, c]",
                          1, 1, kLargestFactor),
          .x_spread = option.Real("x_spread",
                                  "c: each variable's unit is drawn log-uniformly from [1/c, c]", 1,
                                  1, kLargestFactor),
          .rotate = option.Switch("rotate", "mix the variables by a random orthogonal map", false),
          .permute = option.Switch("permute", "put the variables in a random order", false),
          .noise = option.Real(
              "noise", "the standard deviation of the relative error in values and derivatives", 0,
              0, 1)};
}

void CheckTransformation(const Transformation& transformation) {
  static_cast<void>(ReadTransformation({{"f_scale", transformation.f_scale},
                                        {"f_spread", transformation.f_spread},
                                        {"x_spread", transformation.x_spread},
                                        {"noise", transformation.noise}},
                                       transformation.seed));
}

}  // namespace

const std::vector<Parameter>& TransformationParameters() {
  static const std::vector<Parameter> kParameters = ParametersOf(DeclareTransformation);
  return kParameters;
}

Transformation ReadTransformation(const Settings& given, std::uint64_t seed) {
  const Settings settings = Resolve(TransformationParameters(), given, "transform");
  OptionReader reader(settings);
  Transformation transformation = DeclareTransformation(reader);
  transformation.seed = seed;
  return transformation;
}

Summary MinimizeTransformed(const Problem& problem, ConstSpan start, const Options& options,
                            const Method& method, const Transformation& transformation) {
  // Minimize refuses a start of the wrong length.
  if (transformation.changes_nothing() || std::ssize(start) != problem.shape().variables) {
    return Minimize(problem, start, options, method);
  }
  CheckTransformation(transformation);
  const DisguisedProblem disguised(problem, start, transformation);
  Summary summary = Minimize(disguised, disguised.seen_start(), options, method);
  disguised.MakeTrueMultipliers(summary.multipliers);
  // A stop test that passed on the disguised problem may say nothing of the true one.
  if (ClaimsStationarity(summary.status) && transformation.noise > 0) {
    summary.SayLess("the stop test passed, but on noisy derivatives");
  } else if (ClaimsStationarity(summary.status) && summary.violation > kFeasibility) {
    summary.SayLess("the stop test passed, but in the true units the point is not feasible");
  }
  return summary;
}

}  // namespace qdlab
