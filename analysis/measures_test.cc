#include "qdlab/analysis/measures.h"

#include "qdlab/analysis/quantity.h"
#include "qdlab/analysis/test_runs.h"

namespace qdlab::test {
namespace {

Estimate Asked(const Comparison& comparison, const char* name, int method = 0, int baseline = -1,
               const Cost& cost = Cost::kEvals) {
  const Quantity quantity = ParseQuantity(name, Names{});
  return Evaluate(quantity.measure, quantity.cost.value_or(cost),
                  {comparison, comparison.AllProblems(), method, baseline});
}

std::string Row(const std::string& names, int start, int repeat, int f, int cost) {
  return Join({names, std::to_string(start), std::to_string(repeat), std::to_string(f),
               std::to_string(cost)},
              ",");
}

TEST(Measures, AStartWithIdenticalRepeatsKeepsItsWeight) {
  std::vector<std::string> rows;
  for (int repeat = 0; repeat < 9; ++repeat) {
    rows.push_back(Row("p,A", 0, repeat, 0, 10));
    rows.push_back(Row("p,A", 1, repeat, 0, 96 + repeat));
  }
  const Comparison comparison = FromRows(rows);
  EXPECT_EQ(comparison.identical, 0);
  EXPECT_DOUBLE_EQ(Asked(comparison, "ert").value, 55);
  // Nine times 10, and then 96 to 104.
  EXPECT_EQ(Asked(comparison, "median").value, 53);
}

TEST(Measures, StartsWeighTheSameWhateverTheirNumbersOfRuns) {
  const Comparison comparison =
      FromRows({"p,A,0,0,0,10", "p,A,1,0,0,90", "p,A,1,1,0,100", "p,A,1,2,1,110"});
  // (10 + 100) / (1 + 2/3).
  EXPECT_DOUBLE_EQ(Asked(comparison, "ert").value, 66);
  EXPECT_DOUBLE_EQ(Asked(comparison, "success").value, 5.0 / 6);
  EXPECT_EQ(Asked(comparison, "median").value, 50);
  EXPECT_DOUBLE_EQ(Asked(comparison, "mean").value, 55);
}

TEST(Measures, IdenticalRunsAreOneObservationWithNoInterval) {
  const Comparison comparison = FromRows({"p,A,0,0,0,10", "p,A,0,1,0,10", "p,A,0,2,0,10"});
  EXPECT_EQ(comparison.identical, 2);
  EXPECT_EQ(comparison.Runs(0, 0).size(), 1);
  for (const char* name : {"success", "ert", "median", "evals"}) {
    EXPECT_TRUE(std::isnan(Asked(comparison, name).low)) << name;
  }
}

// Eleven of twelve problems are solved in all 50 runs, and one in none. R: binom.test(11, 12).
TEST(Measures, TheUnitsOfSeveralProblemsAreTheProblems) {
  std::vector<std::string> rows;
  for (int problem = 0; problem < 12; ++problem) {
    for (int start = 0; start < 50; ++start) {
      rows.push_back(Row("p" + std::to_string(problem) + ",A", start, 0, problem == 0 ? 1 : 0, 5));
    }
  }
  const Estimate rate = Asked(FromRows(rows), "success");
  EXPECT_DOUBLE_EQ(rate.value, 11.0 / 12);
  EXPECT_NEAR(rate.low, 0.6152038, 1e-7);
  EXPECT_NEAR(rate.high, 0.9978924, 1e-7);
}

// R: binom.test(2, 2).
TEST(Measures, ProblemsThatAgreeStillLeaveDoubt) {
  const Comparison comparison =
      FromRows({"p,A,0,0,0,1", "p,A,1,0,0,1", "q,A,0,0,0,1", "q,A,1,0,0,1"});
  EXPECT_NEAR(Asked(comparison, "success").low, 0.1581139, 1e-7);
}

TEST(Measures, PairsOverSeveralProblemsAreTestedByProblem) {
  std::vector<std::string> rows;
  for (int problem = 0; problem < 5; ++problem) {
    for (int start = 0; start < 4; ++start) {
      rows.push_back(Row("p" + std::to_string(problem) + ",A", start, 0, 0, 10 + start));
      rows.push_back(Row("p" + std::to_string(problem) + ",B", start, 0, 0, 20 + 2 * start));
    }
  }
  const Comparison comparison = FromRows(rows);
  EXPECT_EQ(PairUp({comparison, comparison.AllProblems(), 1, 0}, Cost::kEvals).units, 5);
  EXPECT_EQ(PairUp({comparison, {0}, 1, 0}, Cost::kEvals).units, 4);
  EXPECT_DOUBLE_EQ(Asked(comparison, "p", 1, 0).value, 0.0625);
  EXPECT_NEAR(Asked(comparison, "ratio", 1, 0).value, 2, 1e-14);
  EXPECT_TRUE(std::isnan(Asked(comparison, "ratio", 0, -1).value));
}

TEST(Measures, PairsCountWhoSolvedAndWhoEndedLower) {
  const Comparison comparison =
      FromRows({"p,A,0,0,0,0", "p,B,0,0,0,4", "p,A,1,0,0,1", "p,B,1,0,0.5,1", "p,A,2,0,0.5,1",
                "p,B,2,0,0,1", "p,A,3,0,0.5,1", "p,B,3,0,0.7,1", "p,A,4,0,0,1"});
  const Paired paired = PairUp({comparison, {0}, 1, 0}, Cost::kEvals);
  EXPECT_EQ(
      (std::vector{paired.both_solved, paired.only_method, paired.only_baseline, paired.pairs()}),
      (std::vector<std::int64_t>{1, 1, 1, 4}));
  EXPECT_EQ((std::vector{paired.lower, paired.equal, paired.higher}),
            (std::vector<std::int64_t>{1, 1, 2}));
  // A cost of zero counts as one.
  EXPECT_NEAR(paired.ratio.value, 4, 1e-14);
}

TEST(Measures, AChargedRatioCountsFailuresAndNeverAsWins) {
  // Both solve, at 2 to 1; B fails dearly, at 32 to 1; B fails cheaply, which counts as 1 to 1;
  // and neither solves. The geometric mean of 2, 32 and 1 is 4.
  const Comparison comparison =
      FromRows({"p,A,0,0,0,10", "p,B,0,0,0,20", "p,A,1,0,0,10", "p,B,1,0,1,320", "p,A,2,0,0,50",
                "p,B,2,0,1,5", "p,A,3,0,1,9", "p,B,3,0,1,900"});
  EXPECT_NEAR(Asked(comparison, "charged", 1, 0).value, 4, 1e-14);
  EXPECT_NEAR(Asked(comparison, "charged", 0, 1).value, 0.25, 1e-14);
  EXPECT_NEAR(Asked(comparison, "ratio", 1, 0).value, 2, 1e-14);
}

TEST(Measures, ErtChargesFailuresAndIsFiniteWhereTheMedianIsNot) {
  const Comparison comparison =
      Judged(ReadTexts({"problem,method,replicate,f,f_evals,best_known,status\n"
                        "p,A,0,0,10,0,\np,A,1,1,100,0,budget\np,A,2,1,40,0,stalled\n"
                        "p,B,0,0,20,0,\np,B,1,1,1,0,enumeration_limit\np,C,0,1,5,0,\np,D,0,0,0,0,"
                        "not_applicable\n"}));
  EXPECT_EQ(Asked(comparison, "ert").value, 150);
  EXPECT_EQ(CostScale({comparison, {0}, 0}, Cost::kEvals).dearest, 70);
  EXPECT_EQ(Asked(comparison, "median").value, kInfinity);
  EXPECT_FALSE(ErtIsLowerBound({comparison, {0}, 0}, Cost::kEvals));
  EXPECT_TRUE(ErtIsLowerBound({comparison, {0}, 1}, Cost::kEvals));
  EXPECT_EQ(Asked(comparison, "ert", 2).value, kInfinity);
  EXPECT_EQ(Asked(comparison, "success", 3).value, 0);
  EXPECT_TRUE(std::isnan(Asked(comparison, "evals", 3).value));
  EXPECT_EQ(PairUp({comparison, {0}, 3, 0}, Cost::kEvals).pairs(), 0);
  EXPECT_TRUE(std::isnan(Asked(comparison, "ert", 0, -1, Cost::kQps).value));
}

TEST(Measures, ABudgetAndAToleranceChangeTheVerdict) {
  const std::vector<std::string> rows = {"p,A,0,0,0.01,10", "p,A,0,0,0,50", "p,A,1,0,0,20"};
  EXPECT_EQ(Asked(FromRows(rows), "ert").value, 35);
  EXPECT_EQ(Asked(FromRows(rows).AtTolerance(0.1), "ert").value, 15);
  const Comparison cut = FromRows(rows, {.budget = LimitsOf({.evals = 30})});
  EXPECT_EQ(Asked(cut, "success").value, 0.5);
  EXPECT_EQ(Asked(cut, "ert").value, 50);
}

TEST(Measures, AnEndedRunKeepsItsLastError) {
  const Comparison comparison = FromRows({"p,A,0,0,0.5,10", "p,A,1,0,0.25,5", "p,A,1,0,0,20"});
  const std::vector<Estimate> errors =
      ErrorsAfter({comparison, {0}, 0}, Cost::kEvals, Vector{1, 10});
  EXPECT_EQ(errors[0].value, 1);
  EXPECT_EQ(errors[1].value, 0.375);
  EXPECT_NEAR(Asked(comparison, "error").value, 0.25, 1e-11);
  EXPECT_EQ(Asked(FromRows({"p,A,0,0,-1e30,3"}), "error").value, kInfinity);
}

TEST(Measures, FinalValuesAreInTheUsersSense) {
  const Comparison comparison =
      Judged(ReadTexts({"problem,method,replicate,f,f_evals,maximize\n"
                        "p,A,0,1,1,yes\np,A,1,3,1,yes\np,A,2,9,1,yes\n"}));
  const Estimate f = Asked(comparison, "f");
  EXPECT_EQ((Vector{f.low, f.value, f.high}), (Vector{2, 3, 6}));
  EXPECT_EQ(Asked(comparison, "best").value, 9);
}

TEST(Measures, CountsOfTheRecordAreAveraged) {
  Dataset dataset = {};
  dataset.sources = {{"memory"}};
  dataset.AddProblem({"p"});
  dataset.AddMethod({"A"});
  RunLog& log = dataset.AddLog(0);
  for (const std::int64_t k : {0, 1}) {
    const RunCourse course = {
        .summary = {.counts = {.qps = 10, .stop_qps = 8 * k, .rescues = k, .restarts = 3 + k},
                    .log2_tuples_peak = 3.0 + static_cast<double>(k),
                    .tied_points = 5 * k,
                    .access = k == 0 ? Access::kValues : Access::kSubgradients},
        .amounts = {{Cost::kQps, {10.0 + 8.0 * static_cast<double>(k)}}}};
    dataset.runs.emplace_back(log.Add(course, {}, {})).start = k;
  }
  const Comparison comparison = Judged(dataset);
  for (const auto& [name, value] : {std::pair("restarts", 3.5),
                                    {"rescues", 0.5},
                                    {"ties", 0.5},
                                    {"tuples", 12},
                                    {"stop", 4},
                                    {"spent", 14}}) {
    EXPECT_EQ(Asked(comparison, name, 0, -1, Cost::kQps).value, value) << name;
  }
  EXPECT_EQ(comparison.access[0], Access::kSubgradients);
  EXPECT_TRUE(Mentions(Refusal([] { return ParseQuantity("sucess", Names{}); }), "'success'"));
}

// Gould and Scott's case: without A, the order of B and C turns round.
TEST(Profiles, MatchTheSharesWorkedByHand) {
  std::vector<std::string> rows;
  for (int problem = 0; problem < 5; ++problem) {
    for (int method = 0; method < 3; ++method) {
      rows.push_back(Row("p" + std::to_string(problem) + "," + "ABC"[method], 0, 0, 0,
                         1 + (method + (problem < 3 ? 0 : 1)) % 3));
    }
  }
  Comparison comparison = FromRows(rows);
  const auto profiles = [&](ProfileKind kind, const Indices& methods) {
    return Profiles(kind, comparison, Matchups(comparison, comparison.AllProblems(), methods),
                    Cost::kEvals);
  };
  const Profile b = profiles(ProfileKind::kPerformance, {0, 1, 2})[1];
  EXPECT_EQ(b.at, (Vector{2, 3}));
  EXPECT_DOUBLE_EQ(b.share[0], 0.6);
  EXPECT_EQ(profiles(ProfileKind::kPerformance, {1, 2})[0].at, (Vector{1, 3}));
  EXPECT_EQ(profiles(ProfileKind::kRuntime, {2})[0].at, (Vector{1, 3}));
  for (Subject& problem : comparison.problems) problem.variables = 3;
  EXPECT_EQ(profiles(ProfileKind::kData, {2})[0].at, (Vector{0.25, 0.75}));
}

TEST(Profiles, UseCommonStartsAndKeepUnsolvedOnesInTheTotal) {
  const Comparison comparison = FromRows(
      {"p,A,0,0,0,1", "p,B,0,0,0,2", "p,A,1,0,1,1", "p,B,1,0,1,1", "p,A,2,0,0,1", "q,A,0,0,0,1"});
  const std::vector<Matchup> matchups = Matchups(comparison, {0, 1}, {0, 1});
  EXPECT_EQ(CountStarts(matchups), 2);
  EXPECT_EQ(CountProblems(matchups), 1);
  EXPECT_EQ(Profiles(ProfileKind::kPerformance, comparison, matchups, Cost::kEvals)[0].share,
            Vector{0.5});
}

}  // namespace
}  // namespace qdlab::test
