// What `fast` does on problems that need the model language or a large size.

#include <gtest/gtest.h>

#include <array>

#include "qdlab/core/local/subproblem.h"
#include "qdlab/core/method.h"
#include "qdlab/core/methods/fast/rounding.h"
#include "qdlab/core/tuples.h"
#include "qdlab/testproblems/catalogue.h"
#include "qdlab/testproblems/test_instances.h"

namespace qdlab {
namespace {

// Each is a long sum of terms that cancel at the minimum, where rounding is all that is left of f.
TEST(FastAtAMinimumOfZero, DoesNotCrawlThroughTheNoise) {
  for (const auto& [name, n] :
       {std::pair("chained-crescent-1", 3000), std::pair("chained-crescent-1", 50'000),
        std::pair("chained-crescent-2", 2000), std::pair("active-faces", 1001)}) {
    const Instance instance = CatalogueInstance(name, {{"n", n}});
    const Summary summary = Minimize(*instance.problem, instance.start);
    EXPECT_EQ(summary.status, Status::kStationary) << name << n;
    EXPECT_NEAR(summary.f, 0, 1e-9) << name << n;
    EXPECT_LE(summary.counts.f_evals + summary.counts.stop_evals, 30) << name << n;
  }
}

TEST(FastOnASystemOfEquations, CallsEachSolutionThatItFindsStationary) {
  const Instance instance =
      ModelFamily("decay.mod",
                  "var a; var b; var c; minimize f: 0;"
                  "subject to fit{i in 1..3}: a + b * exp(i * c) = 0.002 + 0.017 * exp(i * 0.6);")
          .make({}, {});
  for (int k = 0; k < 40; ++k) {
    const Summary summary = Minimize(*instance.problem, Vector{0.001 * k, 0.02, 0.5 + 0.005 * k});
    EXPECT_EQ(summary.status, Status::kStationary) << k;
    EXPECT_NEAR(summary.x[2], 0.6, 1e-6) << k;
    EXPECT_EQ(summary.multipliers, Vector(3, 0)) << k;
    EXPECT_LE(summary.counts.f_evals + summary.counts.stop_evals, 30) << k;
  }
}

// f falls toward 1 as x grows without bound, until the rounding of the rows is enormous.
TEST(FastFarOut, ClaimsNoPointThatViolatesItsConstraints) {
  for (const std::string power : {"0.1", "0.2", "0.3", "0.5"}) {
    const Instance instance =
        ModelFamily("drift.mod", "var x >= 1 := 2; var y; var z; minimize f: 1 + 1 / x^" + power +
                                     "; s.t. a: 0.3 * y + 0.7 * z = x; s.t. b: y = 1.1 * z;")
            .make({}, {});
    const Summary summary = Minimize(*instance.problem, instance.start);
    EXPECT_LT(summary.f, 1.1) << power;
    EXPECT_TRUE(summary.status != Status::kStationary || summary.violation <= kFeasibility)
        << power;
  }
}

// A metric that is known only as a matrix takes the QP to the interior-point solver.
TEST(LiftedQp, AgreesWithCutsAndLevelsOnNestedAndRankedGroups) {
  const std::string start =
      "var x{i in 1..5} := sin(3 * i); var r{i in 1..5} = x[i] + x[1] / i; minimize f: ";
  const SymmetricMatrix identity = {{{0, 0, 1}, {1, 1, 1}, {2, 2, 1}, {3, 3, 1}, {4, 4, 1}}};
  for (const std::string f :
       {"max(sum{i in 1..5} abs(r[i]), 2 - abs(x[2]), x[3])",
        "sum_largest{i in 1..5}(2, abs(r[i]))",
        "max(x[1], sum_largest{i in 1..5}(3, r[i])) + abs(x[2])",
        "abs(sum_largest{i in 1..5}(2, r[i]) - 1)", "kth_largest{i in 1..5}(2, abs(r[i]))",
        "x[1] - kth_largest{i in 1..5}(3, r[i])"}) {
    const Instance instance = ModelFamily("nested.mod", start + f + ";").make({}, {});
    Point point = MakePoint(instance.problem->shape(), instance.start);
    instance.problem->Evaluate(point);
    LocalModel model;
    model.Build(*instance.problem, point, kInfinity);
    const std::array<Metric, 2> metrics = {Metric{}, Metric{.matrix = &identity}};
    std::array<Subproblem, 2> forms;
    for (int k = 0; k < 2; ++k) forms[k].Load(model, metrics[k]);
    for (TupleWalk walk(model.choices(), TupleWalk::Set::kNear); walk.Next();) {
      const Direction& exact = forms[0].Solve(walk.tuple(), model.gaps());
      const Direction& lifted = forms[1].Solve(walk.tuple(), model.gaps());
      EXPECT_NEAR(lifted.model, exact.model, 1e-4) << f;
      EXPECT_NEAR(lifted.model + lifted.curvature / 2, exact.model + exact.curvature / 2, 1e-8)
          << f;
      // Its multipliers must balance the step.
      Vector multipliers;
      Vector gradient(5);
      forms[1].Multipliers(multipliers);
      model.LagrangianGradient(multipliers, gradient);
      for (int k = 0; k < 5; ++k) EXPECT_NEAR(gradient[k], -lifted.d[k], 1e-6) << f;
    }
  }
}

TEST(FastOnNorms, ReachesTipsInConstraintsAndUnderKinkedComponents) {
  for (const auto& [text, best] :
       {std::pair("minimize f: t + x / 2; s.t. c: norm2(x - 1, y - 2) <= log(1 + t);", 0.5),
        std::pair("minimize f: t^2 + norm2(max(0, x), max(0, 1 - y)) + (x^2 + (y - 1)^2) / 9;",
                  0.0),
        std::pair("minimize f: t^2 + max(norm2(x, y), 2 * norm2(x, y, t)) + x + 1;", 1.0)}) {
    const Instance instance =
        ModelFamily("cone.mod", std::string("var x := 3; var y := -1; var t := 9; ") + text)
            .make({}, {});
    const Summary summary = Minimize(*instance.problem, instance.start);
    EXPECT_EQ(summary.status, Status::kStationary) << text;
    EXPECT_NEAR(summary.f, best, 1e-8) << text;
  }
}

// Rounding excuses a stop, so weights of 1e30 must not make it as large as the objective.
TEST(RoundingOfF, StaysFarBelowTheObjectiveWhenConstraintWeightsRunAway) {
  for (const std::string side : {"x^3", "x * abs(x)", "x * abs(x * abs(x))"}) {
    const Instance instance =
        ModelFamily("pipe.mod",
                    "var x := 2; var y := 3; minimize f: x + y; subject to c: " + side + " = y^2;")
            .make({}, {});
    Point point = MakePoint(instance.problem->shape(), instance.start);
    instance.problem->Evaluate(point);
    LocalModel model;
    model.Build(*instance.problem, point, kInfinity);
    Vector weights(model.shape().groups());
    weights[model.shape().constraint_groups.at(0).group] = 1e30;
    model.Weigh(weights);
    const double rounding =
        RoundingOfF(model, point, point.objective, Vector(model.shape().pieces(), 1e30));
    EXPECT_GE(rounding, 5 * kEpsilon) << side;
    EXPECT_LE(rounding, 1e-9) << side;
  }
}

}  // namespace
}  // namespace qdlab
