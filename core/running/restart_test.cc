#include <gtest/gtest.h>

#include <utility>

#include "qdlab/core/multistart.h"
#include "qdlab/core/test_functions.h"

namespace qdlab {
namespace {

// The descents are scripted, so that every sum can be worked by hand.
class Restarts : public testing::Test {
 protected:
  Summary RunScript(const std::vector<Summary>& script, const RestartOptions& restart) {
    return MinimizeWithRestarts(
        instance, instance.start, options, restart, [&](ConstSpan start, const Options& own) {
          Summary run = script.at(std::min(starts.size(), script.size() - 1));
          run.x.assign(start.begin(), start.end());
          starts.push_back(run.x);
          given.push_back(own);
          if (own.on_iteration) own.on_iteration({.f = run.f, .counts = {.qps = 1, .f_evals = 1}});
          return run;
        });
  }

  static Summary Ending(Status status, double f, const Counts& counts) {
    return {.status = status, .f = f, .f_start = 9, .counts = counts};
  }

  Instance instance = {.problem = std::make_shared<LambdaProblem>(Jam(2)), .start = {1, -0.1}};
  Options options = {.budget = {.iterations = Budget::kUnlimited, .qps = 100}, .seed = 5};
  std::vector<Vector> starts;
  std::vector<Options> given;
};

TEST_F(Restarts, EveryStopCheckButTheLastIsCharged) {
  std::vector<std::int64_t> seen;
  options.on_iteration = [&](const Iteration& iteration) { seen.push_back(iteration.counts.qps); };
  const Counts each = {.iterations = 3, .qps = 10, .f_evals = 7, .stop_qps = 25, .stop_evals = 2};
  const Summary run =
      RunScript({Ending(Status::kStationary, 4, each), Ending(Status::kStationary, 2, each),
                 Ending(Status::kStationary, 3, each)},
                {.each = {.iterations = Budget::kUnlimited, .qps = 40}});
  // Starts begin at 0, 35 and 70 QPs. The third's check would end at 105.
  EXPECT_EQ(seen, (std::vector<std::int64_t>{1, 36, 71}));
  EXPECT_EQ(given[1].budget.qps, 40);
  EXPECT_EQ(given[2].budget.qps, 30);
  EXPECT_EQ(run.status, Status::kBudget);
  EXPECT_EQ(run.limit, Limit::kQps);
  EXPECT_EQ(run.counts.restarts, 2);
  EXPECT_EQ(run.counts.iterations, 9);
  EXPECT_EQ(run.counts.qps, 80);
  EXPECT_EQ(run.counts.stop_qps, 25);
  EXPECT_EQ(run.counts.f_evals, 25);
  EXPECT_EQ(run.counts.stop_evals, 2);
  EXPECT_EQ(run.f, 2);
  EXPECT_EQ(run.x, starts[1]);
}

TEST_F(Restarts, TheFirstStartIsTheRunsOwnAndTheOthersDependOnTheSeedAlone) {
  RunScript({Ending(Status::kStalled, 1, {.qps = 40})}, {.each = kNoLimits});
  const std::vector<Vector> three = std::exchange(starts, {});
  ASSERT_EQ(three.size(), 3U);
  EXPECT_EQ(three[0], instance.start);
  EXPECT_EQ(given[0].seed, 5U);
  EXPECT_NE(three[1], three[2]);
  EXPECT_NE(given[1].seed, given[2].seed);
  RunScript({Ending(Status::kStationary, 7, {.qps = 10})}, {.each = kNoLimits});
  ASSERT_EQ(starts.size(), 10U);
  EXPECT_EQ(starts[2], three[2]);
}

TEST_F(Restarts, AFeasiblePointBeatsALowerInfeasibleOneAndAnUndefinedOne) {
  Summary infeasible = Ending(Status::kInfeasible, -5, {.qps = 30});
  infeasible.violation = 1;
  Summary undefined = Ending(Status::kEvaluationError, -kInfinity, {.qps = 30});
  undefined.message = "log(0)";
  const Summary run = RunScript({undefined, Ending(Status::kStalled, 8, {.qps = 30}), infeasible},
                                {.each = kNoLimits});
  EXPECT_EQ(run.f, 8);
  EXPECT_EQ(run.violation, 0);
  EXPECT_EQ(run.message,
            "reached the limit of 100 QPs; 1 start ended in an error, the first with: log(0)");
}

TEST_F(Restarts, TheTargetAndARefusalEndTheRunAtOnce) {
  for (const Status status :
       {Status::kTarget, Status::kUnbounded, Status::kNotApplicable, Status::kEnumerationLimit}) {
    starts.clear();
    const Summary run = RunScript({Ending(Status::kStalled, 2, {.qps = 1}), Ending(status, 1, {})},
                                  {.each = kNoLimits});
    EXPECT_EQ(run.status, status);
    EXPECT_EQ(run.counts.restarts, 1);
  }
}

TEST_F(Restarts, StartsThatSpendNothingDoNotGoOnForEver) {
  const Summary run =
      RunScript({Ending(Status::kStationary, 1, {.f_evals = 1})}, {.each = kNoLimits});
  EXPECT_EQ(run.status, Status::kStalled);
  EXPECT_EQ(starts.size(), 100U);
}

TEST_F(Restarts, TheTimeIsThatOfTheStartsAlone) {
  options.budget = {.iterations = Budget::kUnlimited, .seconds = 1000};
  const Summary run =
      RunScript({{.status = Status::kStalled, .f = 1, .seconds = 400}}, {.each = kNoLimits});
  EXPECT_EQ(given.at(2).budget.seconds, 200);
  EXPECT_EQ(run.seconds, 1200);
  EXPECT_EQ(run.limit, Limit::kSeconds);
}

TEST_F(Restarts, TheOwnCountThatCutAStartEndsTheRunWhateverTheMessage) {
  options.budget.own = {{"cuts", 9}, {"steps", 9}};
  const Summary run = RunScript({{.limit = Limit::kOwnCount,
                                  .message = "the limit; few cuts",
                                  .f = 1,
                                  .own_counts = {{"steps", 8}},
                                  .cut_by = "steps"}},
                                {.each = kNoLimits});
  EXPECT_EQ(run.counts.restarts, 0);
  EXPECT_EQ(run.message, "reached the limit of 9 steps");
}

TEST_F(Restarts, TheFailureOfAnOutsideMethodIsNotHidden) {
  const Summary run = RunScript({Ending(Status::kEvaluationError, 1, {.qps = 1})},
                                {.each = kNoLimits, .errors_end_run = true});
  EXPECT_EQ(run.status, Status::kEvaluationError);
  EXPECT_EQ(run.counts.restarts, 0);
}

}  // namespace
}  // namespace qdlab
