#include "qdlab/analysis/dataset.h"

#include "qdlab/analysis/measures.h"
#include "qdlab/analysis/readers.h"
#include "qdlab/analysis/test_runs.h"
#include "qdlab/experiments/runner.h"
#include "qdlab/experiments/suite.h"

namespace qdlab::test {
namespace {

constexpr const char* kOurRuns =
    "problem,method,replicate,f,f_evals,f_start,best_known,variables\n"
    "p,A,0,0,5,10,0,2\np,A,1,0,5,20,0,2\nq,A,0,0,5,30,0,2\n";

std::string RefusalOf(const std::string& theirs) {
  return Refusal([&] { return ReadTexts({kOurRuns, theirs}); });
}

std::string NotesOn(const std::string& theirs) { return AllNotes(ReadTexts({kOurRuns, theirs})); }

TEST(OutsideResults, ACompleteFileNeedsNoNote) {
  EXPECT_EQ(NotesOn("problem,method,replicate,f,f_evals,f_start\np,B,0,1,1,10.001\np,B,1,1,1,20\nq,"
                    "B,0,1,1,\n"),
            "");
}

TEST(OutsideResults, WhatIsIgnoredUnmatchedOrMissingIsNamed) {
  const std::string notes = NotesOn(
      "problem,method,replicate,f,f_evals,colour\np,B,0,1,1.5,red\np,B,2,1,1,red\nP,B,0,1,1,red\n");
  for (const char* part : {"unknown column: colour", "'P' is no problem",
                           "'P' and 'p' are taken as two", "1 run from a start that matches none",
                           "instance 2, start 2", "no run from 2 of the 3 starts", "rounded up"}) {
    EXPECT_TRUE(Mentions(notes, part));
  }
}

TEST(OutsideResults, AMisspeltColumnIsRefused) {
  for (const std::string name : {"violaton", "Violatoin", "replicates", "f_stort"}) {
    EXPECT_TRUE(Mentions(RefusalOf("problem,method,f,f_evals," + name + "\np,B,1,1,3\n"), name));
  }
}

TEST(OutsideResults, AnotherStartOrModelUnderTheSameNameIsRefused) {
  for (const auto& [column, value] : {std::pair<std::string, std::string>("f_start", "5000"),
                                      {"best_known", "1"},
                                      {"variables", "3"},
                                      {"maximize", "true"}}) {
    EXPECT_TRUE(Mentions(
        RefusalOf(Join({"problem,method,f,f_evals,", column, "\np,B,1,1,", value}, "")), column));
  }
}

TEST(OutsideResults, BadCellsAreRefusedWithTheirPlace) {
  for (const auto& [text, part] :
       {std::pair("problem,method,f\np,B,1\n", "has no cost"),
        {"problem,method,f,f_evals\np,B,low,1\n", "line 2"},
        {"problem,method,f,f_evals\np,,1,1\n", "a name"},
        {"problem,method,f,f_evals\np,B,1,-1\n", "from 0"},
        {"problem,method,f,f_evals,replicate\np,B,1,1,0.5\n", "whole number"},
        {"problem,method,f,f_evals,maximize\np,B,1,1,perhaps\n", "true or false"},
        {"problem,method,f,f_evals,access\np,B,1,1,all\n", "subgradients"},
        {"problem,method,f,f_evals\np,B,1,9\np,B,0,3\n", "'replicate'"}}) {
    EXPECT_TRUE(Mentions(RefusalOf(text), part));
  }
}

TEST(OutsideResults, SeedsTellRunsApartAndRowsWithoutNumbersAreOneHistory) {
  const std::string rows = "p,B,1,2.7,20\np,B,2,0,31\np,B,3,2.5,40\np,B,4,3.1,55\n";
  const Trials apart =
      Judged(ReadTexts({kOurRuns, "problem,method,seed,f,f_evals\n" + rows})).Runs(0, 1);
  EXPECT_EQ(apart.size(), 4);
  EXPECT_EQ(std::ranges::count(apart, true, &Trial::solved), 1);
  EXPECT_TRUE(Mentions(NotesOn("problem,method,attempt,f,f_evals\n" + rows), "history of one run"));
}

TEST(OutsideResults, AnInfeasibleRowIsNoProgress) {
  const Dataset dataset = ReadTexts(
      {"problem,method,f,seconds,violation,status\nmean,B,3,0.5,0,\nmean,B,1,0.75,0.1,gave up\n"});
  const Trial trial(dataset.runs.at(0));
  EXPECT_EQ(trial.f(), 3);
  EXPECT_EQ(trial.Spent(Cost::kSeconds), 0.75);
  EXPECT_EQ(trial.Ending(), "gave up");
  EXPECT_FALSE(trial.Counts(Cost::kEvals));
}

TEST(OutsideResults, AMethodOfAnEarlierFileIsNotJoined) {
  const Dataset dataset = ReadTexts({kOurRuns, "problem,method,f,f_evals\np,A,1,1\n"});
  EXPECT_EQ(Labels(dataset.methods), "A; 1: A");
}

TEST(OutsideResults, AreReadInTheEncodingThatIsGiven) {
  const std::string text = "problem,method,f,f_evals\np,\xEC\xE5\xF2\xEE\xE4,1,1\n";
  EXPECT_TRUE(Mentions(Refusal([&] { return ReadTexts({text}); }), "--encoding"));
  EXPECT_EQ(Labels(ReadTexts({text}, {.encoding = "cp1251"}).methods), "метод");
}

TEST(OutsideResults, SpellingsThatUnicodeHoldsEqualAreOneLabel) {
  EXPECT_EQ(FromRows({"p,More\u0301,0,0,0,1", "q,Mor\u00E9,0,0,0,1"}).methods.size(), 1);
}

TEST(CostTables, AnEmptyCellIsAFailureAndFractionsAreKept) {
  const Comparison comparison =
      Judged(ReadTexts({"problem,n,B,A,never\np,2,0.5,0.25,\nq,3,,7,inf\nq,3,0,NA,\n"}));
  EXPECT_EQ(Labels(comparison.methods), "B; A; never");
  EXPECT_EQ(comparison.problems.at(1).variables, 3);
  EXPECT_EQ(comparison.Counting(Cost::kUnnamed).size(), 3);
  EXPECT_EQ(ShareOf({comparison, {0, 1}, 0}).value, 0.75);
  EXPECT_EQ(ShareOf({comparison.AtTolerance(0), {0, 1}, 2}).value, 0);
  EXPECT_NEAR(PairUp({comparison, {0}, 0, 1}, Cost::kUnnamed).ratio.value, 2, 1e-14);
  // A cost of 0 counts as the least of the others.
  EXPECT_EQ(comparison.Runs(1, 0).at(1).ToTarget(Cost::kUnnamed), 0.25);
  EXPECT_TRUE(ErtIsLowerBound({comparison, {1}, 1}, Cost::kUnnamed));
}

TEST(CostTables, WhatIsNoCostIsRefused) {
  for (const char* cell : {"-1", "slow"}) {
    const std::string text = std::string("problem,A,B\np,1,2\nq,1,") + cell;
    EXPECT_TRUE(
        Mentions(Refusal([&] { return ReadTexts({text}); }), "an empty cell for a failure"));
  }
  EXPECT_TRUE(Mentions(RefusalOf("problem,C\np,1\n"), "no values of f"));
  EXPECT_TRUE(Mentions(RefusalOf("problem,solver,f,f_evals\np,B,1,1\n"), "'method'"));
}

// Result files of the model |x - centre|, from x = 5.
class ResultFiles : public testing::Test {
 protected:
  std::filesystem::path Run(const std::string& name, int centre, const std::string& top,
                            const std::string& method) {
    WriteFile(folder_.path() / "m.mod",
              "var x := 5; minimize f: abs(x - " + std::to_string(centre) + ");");
    const Suite suite =
        ParseSuite(top + "\nproblem = [{ file = 'm.mod' }]\nmethod = [{ " + method + " }]",
                   folder_.path() / "s.toml", registry_);
    std::filesystem::path output = folder_.path() / name;
    RunStudy(suite.study, registry_, {.output = output, .jobs = 1});
    return output;
  }

 private:
  TemporaryFolder folder_;
  Registry registry_ = BuiltInRegistry();
};

TEST_F(ResultFiles, TwoModelsOrMethodsOfOneNameAreKeptApartAndNamed) {
  const auto first = Run("a.h5", 1, "", "name = 'full', label = 'mine'");
  const Dataset dataset =
      ReadDataset({first, Run("b.h5", 2, "", "name = 'full', label = 'mine'"),
                   Run("c.h5", 1, "", "name = 'full', label = 'mine', delta = 7"), first});
  EXPECT_EQ(Labels(dataset.problems), "m; b: m");
  EXPECT_EQ(Labels(dataset.methods), "mine; c: mine");
  EXPECT_EQ(dataset.runs.size(), 3);
  for (const char* part :
       {"is not the problem of that name", "is not the method of that name", "repeats 1 run"}) {
    EXPECT_TRUE(Mentions(AllNotes(dataset), part));
  }
}

TEST_F(ResultFiles, WithoutHistoriesTheStartAndTheEndRemain) {
  const Dataset dataset = ReadDataset(
      {Run("a.h5", 1, "store = 'none'\nbudget = { qps = 70 }", "name = 'full', m = [0.1, 0.2]")});
  const Trial trial(dataset.runs.at(0));
  ASSERT_EQ(trial.length, 2);
  EXPECT_EQ(trial.run->ValueAt(0), 4);
  EXPECT_NEAR(trial.f(), 0, 1e-9);
  EXPECT_TRUE(trial.run->coarse);
  EXPECT_EQ(trial.run->budget->at(Cost::kQps), 70);
  EXPECT_EQ(dataset.methods.at(1).shown.at(0).value, 0.2);
  EXPECT_EQ(DefaultCriterion(dataset).test, Criterion::Test::kMoreWild);
}

TEST_F(ResultFiles, MethodsComeInTheOrderOfTheirFiles) {
  const auto path = Run("a.h5", 1, "", "name = 'random' }, { name = 'fast' }, { name = 'dca'");
  EXPECT_EQ(Labels(Judged(ReadDataset({path})).methods), "random; fast; dca");
  EXPECT_EQ(Labels(FromRows({"p,z,0,0,0,1", "p,fast,0,0,0,1", "p,a,0,0,0,1"}).methods),
            "z; fast; a");
}

TEST_F(ResultFiles, AllRunsOnAProblemAreCutToTheSmallestBudget) {
  const Comparison comparison =
      Judged(ReadDataset({Run("a.h5", 1, "budget = { qps = 2 }", "name = 'random'"),
                          Run("b.h5", 1, "", "name = 'full'")}));
  // Each QP gives a step of length 1, so two of them lead from 5 to 3.
  EXPECT_NE(comparison.Runs(0, 1).at(0).cut, nullptr);
  EXPECT_EQ(comparison.Runs(0, 1)[0].Spent(Cost::kQps), 2);
  EXPECT_NEAR(comparison.Runs(0, 1)[0].f(), 2, 1e-12);
}

TEST(Dataset, TooManyRunsAreRefusedBeforeAnyIsRead) {
  const TemporaryFolder folder;
  const Registry registry = BuiltInRegistry();
  const std::filesystem::path file = folder.path() / "r.h5";
  const char* suite = "replicates = 2\nproblem = [{ name = 'cb2' }]\nmethod = [{ name = 'dca' }]";
  RunStudy(ParseSuite(suite, "s.toml", registry).study, registry, {.output = file, .jobs = 1});
  Dataset dataset;
  const auto add = [&](std::int64_t most_runs) {
    AddResultFiles({file, file}, dataset, most_runs);
    return dataset.runs.size();
  };
  EXPECT_TRUE(Mentions(Refusal([&] { return add(3); }), "to 4, and a report takes at most 3"));
  EXPECT_TRUE(dataset.runs.empty());
  EXPECT_EQ(add(4), 2);
}

}  // namespace
}  // namespace qdlab::test
