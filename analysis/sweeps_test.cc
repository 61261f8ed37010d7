#include "qdlab/analysis/sweeps.h"

#include "qdlab/analysis/test_runs.h"

namespace qdlab::test {
namespace {

// Problems "box" with n = 2 and 4 and "ball" with 4 variables; methods "slow" with two values of
// delta, and "plain" with none. A problem's size of B is 2^n for slow, and unknown for plain.
Dataset Grid() {
  Dataset dataset = {};
  dataset.sources = {{"memory"}};
  dataset.AddProblem({"box", {{"n", "2", 2}}, "boxes", {{"n", 2}, {"q", 7}}, "s", 2});
  dataset.AddProblem({"box", {{"n", "4", 4}}, "boxes", {{"n", 4}, {"q", 7}}, "s", 4});
  dataset.AddProblem({"ball", {}, "ball", {}, "t", 4});
  dataset.AddMethod({"plain", {}, "slow"});
  dataset.AddMethod({"slow", {{"delta", "inf", kInfinity}}, "slow", {{"delta", kInfinity}}});
  dataset.AddMethod({"slow", {{"delta", "0.1", 0.1}}, "slow", {{"delta", 0.1}}});
  for (int problem = 0; problem < 3; ++problem) {
    for (int method = 0; method < 3; ++method) {
      RunCourse course;
      if (method > 0) course.summary.log2_tuples_peak = dataset.problems[problem].variables;
      dataset.runs.emplace_back(dataset.AddLog(method).Add(course, {}, {})).problem = problem;
    }
  }
  return dataset;
}

// "title: curve value value; curve value".
std::string Outline(const Sweep& sweep) {
  std::vector<std::string> curves;
  for (const Sweep::Curve& curve : sweep.curves) {
    curves.push_back(curve.label);
    for (const Sweep::Stop& stop : curve.stops) curves.back() += " " + CsvNumber(stop.value);
  }
  return sweep.title + ": " + Join(curves, "; ");
}

TEST(Sweeps, MayRunAlongTheShownSettings) {
  const Comparison comparison = Judged(Grid());
  EXPECT_EQ(Join(ShownSettings(comparison), " "), "delta n tuples");
  const std::vector<Sweep> sweeps = SweepsAlong(comparison, "n", false);
  ASSERT_EQ(sweeps.size(), 2);
  EXPECT_EQ(Outline(sweeps[0]), "box: plain 2 4; slow delta=inf 2 4; slow delta=0.1 2 4");
  EXPECT_TRUE(sweeps[0].Varies());
  EXPECT_FALSE(sweeps[1].Varies());
}

TEST(Sweeps, ALabelThatOnlyLooksLikeASettingIsNone) {
  Dataset dataset = Grid();
  for (Subject& problem : dataset.problems) problem = {problem.label()};
  EXPECT_TRUE(ShownSettings(Judged(dataset, {.methods = {"plain"}})).empty());
}

TEST(Sweeps, AMethodWithoutTheSettingIsLevel) {
  const std::vector<Sweep> sweeps = SweepsAlong(Judged(Grid()), "delta", false);
  ASSERT_EQ(sweeps.size(), 3);
  EXPECT_EQ(Outline(sweeps[1]), "box n=4: plain 0.1 inf; slow 0.1 inf");
  EXPECT_EQ(sweeps[1].curves[1].stops[0].method, 2);
}

TEST(Sweeps, PoolingJoinsProblemsOfOneSize) {
  const std::vector<Sweep> sweeps = SweepsAlong(Judged(Grid(), {.methods = {"plain"}}), "n", true);
  ASSERT_EQ(sweeps.size(), 1);
  EXPECT_EQ(Outline(sweeps[0]), ": plain 2 4");
  EXPECT_EQ(sweeps[0].curves[0].stops[1].problems, (Indices{1, 2}));
}

TEST(Sweeps, EveryMethodHasAPointAtEverySizeOfB) {
  const Comparison comparison = Judged(Grid(), {.where = {{"delta", {0.1}}}});
  EXPECT_EQ(Outline(SweepsAlong(comparison, "tuples", false)[0]),
            "box: plain 4 16; slow delta=0.1 4 16");
}

TEST(Sweeps, RunAlongAFormulaOrTheTolerance) {
  const Comparison comparison = Judged(Grid(), {.methods = {"plain"}});
  const std::vector<Sweep> sweeps = SweepsAlong(comparison, "3^n + q", false);
  ASSERT_EQ(sweeps.size(), 1);
  EXPECT_EQ(Outline(sweeps[0]), "box: plain 16 88");
  EXPECT_EQ(Outline(ToleranceSweep(comparison, {0}, {0.1, 0.01})), ": plain 0.01 0.1");
  EXPECT_TRUE(
      Mentions(Refusal([&] { return SweepsAlong(comparison, "qq", false); }), "did you mean 'q'"));
  EXPECT_TRUE(SweepsAlong(comparison, "tuples", false).empty());
}

TEST(Selection, ABlockKeepsItsOrderAndPrefersLabelsToNames) {
  EXPECT_EQ(Labels(Judged(Grid(), {.methods = {"slow"}}).methods),
            "plain; slow delta=inf; slow delta=0.1");
  const Comparison listed = Judged(
      Grid(), {.problems = {"ball", "boxes"}, .methods = {"*0.1", "slow"}, .as_listed = true});
  EXPECT_EQ(Labels(listed.methods), "slow delta=0.1; slow delta=inf");
  EXPECT_EQ(Labels(listed.problems), "ball; box n=2; box n=4");
  EXPECT_EQ(Labels(Judged(Grid(), {.problems = {"ball,box n=2"}}).problems), "box n=2; ball");
}

TEST(Selection, WhatMatchesNothingIsRefused) {
  EXPECT_TRUE(Mentions(Refusal([] { return Judged(Grid(), {.methods = {"plan"}}); }), "'plain'"));
  EXPECT_TRUE(Mentions(Refusal([] {
                         return Judged(Grid(), {.where = {{"delt", {1}}}});
                       }),
                       "'delta'"));
  EXPECT_TRUE(Judged(Grid(), {.studies = {"s"}, .problems = {"ball"}}).problems.empty());
}

TEST(Comparisons, ATagSelectsOneStudy) {
  const Comparison comparison = Judged(Grid(), {.tag = "s"});
  EXPECT_EQ(comparison.ProblemSets(false), (std::vector<Indices>{{0}, {1}}));
  EXPECT_EQ(comparison.ProblemSets(true), (std::vector<Indices>{{0, 1}}));
  EXPECT_TRUE(Judged(Grid(), {.tag = ""}).problems.empty());
}

TEST(Comparisons, AMethodMeetsTheBaselineWithItsOwnSettings) {
  const Comparison comparison =
      FromRows({"p,A m=1,0,0,0,1", "p,A m=2,0,0,0,1", "p,B m=2,0,0,0,1", "p,C,0,0,0,1"});
  EXPECT_EQ(Baselines(comparison, ""), (Indices{-1, 0, 1, 0}));
  EXPECT_EQ(Baselines(comparison, "B"), (Indices{2, 2, -1, 2}));
  EXPECT_EQ(FindMethod(comparison, "D"), -1);
}

}  // namespace
}  // namespace qdlab::test
