#include <gtest/gtest.h>

#include <cmath>

#include "qdlab/core/error.h"
#include "qdlab/core/lambda_problem.h"
#include "qdlab/core/multistart.h"
#include "qdlab/core/test_functions.h"

namespace qdlab {
namespace {

// Counts calls by itself.
struct Watched final : Problem {
  explicit Watched(const Problem& problem) : inner(problem) {}
  [[nodiscard]] const Shape& shape() const override { return inner.shape(); }
  void Evaluate(Point& point) const override {
    ++evaluations;
    inner.Evaluate(point);
  }
  void Differentiate(const Point& point, std::span<const std::int32_t> pieces,
                     Derivatives& out) const override {
    ++gradients;
    inner.Differentiate(point, pieces, out);
  }

  const Problem& inner;
  mutable std::int64_t evaluations = 0, gradients = 0;
};

std::vector<const Method*> OurMethods() {
  return {&FullMethod(), &RandomMethod(), &CurvilinearMethod(), &FastMethod()};
}

TEST(Counts, AreTheCallsThatTheProblemSaw) {
  const LambdaProblem jam = Jam(4);
  for (const Method* method : OurMethods()) {
    const Watched watched(jam);
    const Summary summary =
        Minimize(watched, Vector{1, 2, -1, 0.5},
                 {.settings = {{"delta", 0.6}}, .budget = {.iterations = 50}}, *method);
    EXPECT_EQ(summary.counts.f_evals + summary.counts.stop_evals, watched.evaluations)
        << method->name;
    EXPECT_EQ(summary.counts.grad_evals, watched.gradients) << method->name;
  }
}

// From 1e-9, Step 2 sees a direction below the tolerance, and only the stop check goes on.
TEST(Counts, ARescueIsChargedAndTheLastCheckIsNot) {
  const Summary checked =
      Minimize(Jam(1), Vector{1e-9}, {.settings = {{"delta", kInfinity}}}, RandomMethod());
  EXPECT_EQ(checked.status, Status::kStationary);
  EXPECT_EQ(checked.certificate, Certificate::kAll);
  EXPECT_NEAR(checked.x[0], -0.5, 1e-12);
  EXPECT_EQ(checked.counts.rescues, 1);
  EXPECT_EQ(checked.counts.qps, 3);  // Step 1, the rescue, and Step 1 again.
  EXPECT_EQ(checked.counts.stop_qps, 1);
  EXPECT_EQ(checked.counts.f_evals, 2);

  const Summary unchecked =
      Minimize(Jam(1), Vector{1e-9}, {.settings = {{"stop_check", 0}}}, RandomMethod());
  EXPECT_EQ(unchecked.x[0], 1e-9);
  EXPECT_EQ(unchecked.certificate, Certificate::kNone);
}

TEST(Budgets, AreNeverPassedAndAreNamed) {
  const Vector start = {1, 2, 3, -4};  // From which no method reaches the minimum in one step.
  for (const Method* method : OurMethods()) {
    for (std::int64_t limit = 1; limit < 3; ++limit) {
      const Summary by_qps = Minimize(Jam(4), start, {.budget = {.qps = limit}}, *method);
      EXPECT_LE(by_qps.counts.qps, limit);
      EXPECT_EQ(by_qps.limit, Limit::kQps) << method->name;
      const Summary by_evals = Minimize(Jam(4), start, {.budget = {.evals = limit}}, *method);
      EXPECT_EQ(by_evals.counts.f_evals, limit);
      EXPECT_NE(by_evals.message.find("evaluations"), std::string::npos) << method->name;
    }
    const Summary none = Minimize(Jam(4), start, {.budget = {.iterations = 0}}, *method);
    EXPECT_EQ(none.f, 13);
    EXPECT_EQ(none.counts.grad_evals, 0);
  }
}

TEST(Minimize, EndsAtItsCurrentPointWhenCancelled) {
  std::atomic<bool> cancel = false;
  const Summary summary =
      Minimize(Jam(3), Vector{1, 2, 3},
               {.on_iteration = [&](const Iteration& it) { cancel = it.counts.iterations == 1; },
                .cancel = &cancel});
  EXPECT_EQ(summary.limit, Limit::kCancelled);
  EXPECT_EQ(summary.counts.iterations, 1);
  EXPECT_LT(summary.f, 7);
}

TEST(Minimize, RefusesMisuse) {
  EXPECT_THROW(static_cast<void>(Minimize(Jam(2), Vector{1})), InputError);
  for (const Settings& settings :
       {Settings{{"delta", -1}}, Settings{{"delta", kNan}}, Settings{{"detla", 1}}}) {
    EXPECT_THROW(static_cast<void>(Minimize(Jam(1), Vector{1}, {.settings = settings})),
                 InputError);
  }
}

TEST(Minimize, RejectsUndefinedTrialsAndNamesAnUndefinedStart) {
  const Smooth barrier = {[](ConstSpan x) { return 50 * x[0] - std::log(x[0]); },
                          [](ConstSpan x, Span g) { g[0] = 50 - 1 / x[0]; }};
  const LambdaProblem problem(1, {{1, {Along(0, 0, -10), barrier}}});
  for (const Method* method : OurMethods()) {
    EXPECT_NEAR(Minimize(problem, Vector{1}, {}, *method).x[0], 0.02, 1e-6) << method->name;
    const Summary bad = Minimize(problem, Vector{-1}, {}, *method);
    EXPECT_EQ(bad.status, Status::kEvaluationError);
    EXPECT_NE(bad.message.find("piece 2 of group 1"), std::string::npos);
  }
}

TEST(Minimize, AWrongGradientStallsAndIsNotStationary) {
  const LambdaProblem problem(1, {},
                              {HalfSquares().value, [](ConstSpan x, Span g) { g[0] = -x[0]; }});
  for (const Method* method : OurMethods())
    EXPECT_EQ(Minimize(problem, Vector{1}, {}, *method).status, Status::kStalled) << method->name;
}

TEST(Multistart, ListsDistinctMinimaWhateverTheThreads) {
  // x^2 / 2 - max(x, -2x) has the minima -1/2 and -2.
  const Instance instance = {
      .problem = std::make_shared<LambdaProblem>(
          1, std::vector<MaxTerm>{{-1, {Along(0), Along(0, -2)}}}, HalfSquares()),
      .start = {1},
      .lower = {-3},
      .upper = {3}};
  const Options options = {.settings = {{"delta", 0}}, .seed = 3};
  const MultistartSummary one =
      Multistart(instance, {.starts = 20, .jobs = 1}, options, RandomMethod());
  const MultistartSummary many =
      Multistart(instance, {.starts = 20, .jobs = 3}, options, RandomMethod());
  ASSERT_EQ(one.minima.size(), 2U);
  EXPECT_NEAR(one.minima[0].best.f, -2, 1e-12);
  EXPECT_NEAR(one.minima[1].best.f, -0.5, 1e-12);
  EXPECT_EQ(one.minima[0].hits + one.minima[1].hits, 20);
  EXPECT_EQ(one.minima[0].hits, many.minima[0].hits);
  EXPECT_EQ(one.best.counts.qps, many.best.counts.qps);
}

}  // namespace
}  // namespace qdlab
