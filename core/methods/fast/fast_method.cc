// `fast`: its parameters, and how its descents are put together.

#include "qdlab/core/method.h"
#include "qdlab/core/methods/direction_rule.h"
#include "qdlab/core/methods/fast/fast_descent.h"

namespace qdlab {
namespace {

HessianKind DeclareHessian(OptionReader& option) {
  const bool metric =
      option.Switch("metric", "a Hessian or an estimate of it in place of |d|^2", true);
  const auto kind = option.Word<HessianKind>(
      "hessian", "the metric: exact second derivatives, BFGS, or the first where it pays",
      {{"auto", HessianKind::kAuto}, {"exact", HessianKind::kExact}, {"bfgs", HessianKind::kBfgs}},
      /*added_later=*/true);
  return metric ? kind : HessianKind::kIdentity;
}

FastOptions DeclareFast(OptionReader& option) {
  return {
      .deltas = DeclareDeltas(option, kInfinity),
      .m = option.Real("m", "a step must gain this share of its predicted decrease", 1e-3, 1e-300,
                       0.5),
      .tolerance =
          option.Real("tolerance", "a predicted decrease this small, relative to f, counts as none",
                      1e-11, 0, 1),
      .max_tuples = static_cast<double>(option.Integer(
          "max_tuples", "the most elements of B(x) to try before stopping", 65536, 1, 1 << 24)),
      .hessian = DeclareHessian(option),
      .separate_searches = option.Switch(
          "separate_searches", "search each direction by itself, in place of Step 4", true),
      .informed_draws =
          option.Switch("informed_draws", "favour the tuples that the dual bound points to", true),
      .correction =
          option.Switch("correction", "bend a step that fails by a second-order correction", true),
      .stop_check = option.Switch("stop_check", "try more of B(x, delta) before stopping", true),
      .detour = option.Switch(
          "detour", "if a stop check ends on a cap, start again by way of f without caps", true)};
}

Status DescendFast(Run& run, const FastOptions& options) {
  const Point start = {.x = run.current().x, .objective = run.current().objective};
  return DescendUntilSettled(run, [&](const Aim& aim, BestPassed& passed) {
    return FastDescent(run, options, start, aim, passed).Descend();
  });
}

}  // namespace

const Method& FastMethod() {
  static const Method kMethod = DescentMethod(
      DeclareFast, DescendFast,
      {.name = "fast",
       .description =
           "two directions, with a variable metric, separate searches and informed draws",
       .version = 5,
       .own_constraints = true,
       .keeps_bounds = true});
  return kMethod;
}

}  // namespace qdlab
