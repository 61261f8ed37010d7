#include "qdlab/core/oracle.h"

#include <gtest/gtest.h>

#include "qdlab/core/constrained_problem.h"
#include "qdlab/core/error.h"
#include "qdlab/core/method.h"
#include "qdlab/core/test_functions.h"

namespace qdlab {
namespace {

// |x_0 - 1| + 2 |x_1|.
std::shared_ptr<const Problem> Corner() {
  return std::make_shared<LambdaProblem>(
      2, std::vector<MaxTerm>{{1, Abs(Along(0, 1, -1))}, {2, Abs(Along(1))}});
}

Summary SolveOutside(const Problem& problem, const std::function<void(Oracle&)>& solver,
                     const Options& options = {}) {
  const Method method = {.name = "outside",
                         .solve = [&](Oracle& oracle, ConstSpan, const Settings&) {
                           solver(oracle);
                           return Status::kReturned;
                         }};
  return Minimize(problem, Vector{3, -1}, options, method);
}

TEST(Oracle, KeepsOwnCountsAndEndsTheRunBeforeOnePassesItsLimit) {
  const auto solver = [](Oracle& oracle) {
    for (;;) {
      oracle.Count("qps");
      oracle.Count("null_steps", 2);
    }
  };
  const Summary by_own = SolveOutside(*Corner(), solver, {.budget = {.own = {{"null_steps", 5}}}});
  EXPECT_EQ(by_own.limit, Limit::kOwnCount);
  EXPECT_EQ(by_own.message, "reached the limit of 5 null_steps");
  EXPECT_EQ(by_own.own_counts, (OwnCounts{{"null_steps", 4}}));
  EXPECT_EQ(by_own.counts.qps, 3);
  const Summary by_qps = SolveOutside(*Corner(), solver, {.budget = {.qps = 7}});
  EXPECT_EQ(by_qps.limit, Limit::kQps);
  EXPECT_EQ(by_qps.counts.qps, 7);
  EXPECT_EQ(CountOf(by_qps.own_counts, "null_steps"), 14);
}

TEST(Oracle, RefusesCountsThatAResultCouldNotHold) {
  const Summary summary = SolveOutside(*Corner(), [](Oracle& oracle) {
    for (const char* name : {"", "a/b", "2nd", "f_evals", "iterations", "seconds"}) {
      EXPECT_THROW(oracle.Count(name), InputError) << name;
    }
    EXPECT_THROW(oracle.Count("steps", -1), InputError);
    for (std::size_t k = 0; k < kMostOwnCounts; ++k) oracle.Count("c" + std::to_string(k));
    EXPECT_THROW(oracle.Count("one_more"), InputError);
  });
  EXPECT_EQ(summary.own_counts.size(), kMostOwnCounts);
}

// |x|^2, of which a method may see only so much.
class BlackBox final : public Problem {
 public:
  explicit BlackBox(Access offers, int evals_per_gradient = 0)
      : shape_{.variables = 2, .offers = offers, .evals_per_gradient = evals_per_gradient} {}
  [[nodiscard]] const Shape& shape() const override { return shape_; }
  void Evaluate(Point& point) const override { point.objective = Dot(point.x, point.x); }
  void Differentiate(const Point& point, std::span<const std::int32_t> /*pieces*/,
                     Derivatives& out) const override {
    Axpy(2, point.x, out.b);
  }

 private:
  Shape shape_;
};

TEST(Oracle, SaysWhatAProblemLacks) {
  Vector gradient(2);
  const auto ask = [&](Oracle& oracle) { oracle.Subgradient(Vector{1, 2}, gradient); };
  const Summary values = SolveOutside(BlackBox(Access::kValues), ask);
  EXPECT_EQ(values.status, Status::kNotApplicable);
  EXPECT_EQ(values.message,
            "the method needs values and subgradients, but the problem offers only values");
  const BlackBox box(Access::kSubgradients);
  EXPECT_EQ(SolveOutside(box, ask).status, Status::kReturned);
  EXPECT_EQ(gradient, (Vector{2, 4}));
  for (const Method* method : {&FastMethod(), &RandomMethod(), &DcaMethod()}) {
    EXPECT_EQ(Minimize(box, Vector{1, 1}, {}, *method).status, Status::kNotApplicable);
  }
  const Summary dc = SolveOutside(box, [](Oracle& oracle) { oracle.Dc(Vector{1, 2}); });
  EXPECT_EQ(dc.status, Status::kNotApplicable);
  EXPECT_NE(dc.message.find("difference of convex"), std::string::npos);
}

TEST(Oracle, ChargesTheEvaluationsBehindADifferencedGradient) {
  const auto walk = [](Oracle& oracle) {
    for (Vector gradient(2), x(2);; x[0] += 1) oracle.Subgradient(x, gradient);
  };
  const Summary summary =
      SolveOutside(BlackBox(Access::kSubgradients, 4), walk, {.budget = {.evals = 14}});
  EXPECT_EQ(summary.counts.f_evals, 1 + 5 + 5 + 1);
  EXPECT_EQ(summary.counts.grad_evals, 2);
}

TEST(Oracle, EndsASolverThatAsksAboutOnePointForEver) {
  const Summary summary = SolveOutside(*Corner(), [](Oracle& oracle) {
    for (;;) oracle.Value(Vector{1, 1});
  });
  EXPECT_EQ(summary.status, Status::kStalled);
  EXPECT_EQ(summary.message, "the method asked about one point again and again");
}

TEST(Oracle, ChargesAPointOnceAndKeepsTheBest) {
  const Summary summary = SolveOutside(*Corner(), [](Oracle& oracle) {
    Vector gradient(2);
    EXPECT_EQ(oracle.Value(Vector{3, -1}), 4);
    oracle.Subgradient(Vector{3, -1}, gradient);
    oracle.Subgradient(Vector{3, -1}, gradient);
    EXPECT_EQ(gradient, (Vector{1, -2}));
    EXPECT_EQ(oracle.Value(Vector{0, 0}), 1);
    EXPECT_EQ(oracle.Value(Vector{9, 9}), 26);
  });
  EXPECT_EQ(summary.status, Status::kReturned);
  EXPECT_EQ(summary.x, (Vector{0, 0}));
  EXPECT_EQ(summary.f, 1);
  EXPECT_EQ(summary.counts.f_evals, 3);
  EXPECT_EQ(summary.counts.grad_evals, 1);
  EXPECT_EQ(summary.counts.iterations, 1);
  EXPECT_EQ(summary.access, Access::kSubgradients);
}

TEST(Oracle, StopsASolverThatSwallowsTheEndOfItsBudget) {
  int refusals = 0;
  const Summary summary = SolveOutside(*Corner(),
                                       [&](Oracle& oracle) {
                                         for (int k = 1; k <= 5; ++k) {
                                           try {
                                             oracle.Value(Vector{3 - 0.25 * k, -1});
                                           } catch (const RunEnded&) {
                                             ++refusals;
                                           }
                                         }
                                       },
                                       {.budget = {.evals = 3}});
  EXPECT_EQ(refusals, 3);
  EXPECT_EQ(summary.status, Status::kBudget);
  EXPECT_EQ(summary.counts.f_evals, 3);
  EXPECT_EQ(summary.f, 3.5);
  EXPECT_EQ(summary.access, Access::kValues);
}

TEST(Oracle, RefusesAMalformedPointFreeOfCharge) {
  const Summary summary = SolveOutside(*Corner(), [](Oracle& oracle) {
    EXPECT_THROW(oracle.Value(Vector{1}), InputError);
    EXPECT_THROW(oracle.Value(Vector{1, kNan}), InputError);
  });
  EXPECT_EQ(summary.counts.f_evals, 1);
}

TEST(Oracle, PrefersAFeasiblePointToALowerOne) {
  const auto problem =
      Constrain(Corner(), {.lower = {2, -kInfinity}, .rows = {AtMostZero(Along(1, 3, 1.5))}});
  const Summary summary = SolveOutside(*problem, [](Oracle& oracle) {
    Vector values;
    oracle.Constraints(Vector{2, -0.75}, values);
    EXPECT_EQ(values, Vector{-0.75});
    oracle.ConstraintSubgradients(Vector{2, -0.75}, values);
    EXPECT_EQ(values, (Vector{0, 3}));
    EXPECT_EQ(oracle.Value(Vector{1, -0.5}), 1);  // Outside the bound.
    EXPECT_EQ(oracle.Value(Vector{2, 0}), 1);     // Outside the row.
  });
  EXPECT_EQ(summary.x, (Vector{2, -0.75}));
  EXPECT_EQ(summary.violation, 0);
}

TEST(Constrain, GivesThePublishedMethodsAnExactPenalty) {
  const auto problem =
      Constrain(Corner(), {.lower = {2, -kInfinity}, .rows = {EqualToZero(Along(1, 1, -0.5))}});
  const Summary summary = Minimize(*problem, Vector{3, -1}, {}, RandomMethod());
  EXPECT_EQ(summary.status, Status::kStationary);
  EXPECT_NEAR(summary.f, 2, 1e-9);
  EXPECT_EQ(summary.penalty, 10);
  EXPECT_THROW(static_cast<void>(Constrain(Corner(), {.lower = {1, 0}, .upper = {0, 0}})),
               InputError);
}

TEST(Parameters, AreDeclaredOnceAndReadAsTypedValues) {
  const auto declare = [](OptionReader& option) {
    return std::tuple{
        option.Real("step", "", 0.5, 0, 1), option.Integer("size", "", 3, 2, 9),
        option.Switch("fine", "", true),
        option.Word<Winner>("rule", "", {{"late", Winner::kRescue}, {"first", Winner::kStart}})};
  };
  const std::vector<Parameter> parameters = ParametersOf(declare);
  const auto read = [&](const Settings& given) {
    const Settings settings = Resolve(parameters, given, "m");
    OptionReader reader(settings);
    return declare(reader);
  };
  EXPECT_EQ(read({}), std::tuple(0.5, 3, true, Winner::kRescue));
  EXPECT_EQ(read({{"size", 9}, {"fine", 0}, {"rule", WordValue(parameters[3], "first", "m")}}),
            std::tuple(0.5, 9, false, Winner::kStart));
  EXPECT_THROW(read({{"size", 2.5}}), InputError);
  EXPECT_THROW(read({{"step", 2}}), InputError);
}

TEST(Minimize, KeepsItsCountsAndItsPointAfterAFailureThatItCanDescribe) {
  Method failing;
  failing.solve = [](Oracle& oracle, ConstSpan /*start*/, const Settings&) -> Status {
    static_cast<void>(oracle.Value(Vector{0.5, 0}));
    throw std::runtime_error("no licence");
  };
  const Vector start = {1, 1};
  EXPECT_THROW(static_cast<void>(Minimize(Jam(2), start, {}, failing)), std::runtime_error);
  const Summary run =
      Minimize(Jam(2), start,
               {.describe_failure = [](const std::exception& e) { return e.what(); }}, failing);
  EXPECT_EQ(run.status, Status::kEvaluationError);
  EXPECT_EQ(run.message, "the problem failed: no licence");
  EXPECT_EQ(run.counts.f_evals, 2);
  EXPECT_EQ(run.x.size(), 2U);
}

TEST(Parameters, MayBeWords) {
  const Parameter rule = {"rule", "", Parameter::Kind::kWord, 0, 0, kInfinity, {"first", "best"}};
  EXPECT_EQ(WordValue(rule, "best", "m"), 1);
  EXPECT_THROW(static_cast<void>(WordValue(rule, "worst", "m")), InputError);
  EXPECT_THROW(static_cast<void>(Resolve({rule}, {{"rule", 2}}, "m")), InputError);
}

}  // namespace
}  // namespace qdlab
