#include <gtest/gtest.h>

#include <cmath>

#include "qdlab/model/testing.h"

namespace qdlab::model_testing {
namespace {

std::string CaseText(const std::string& name) {
  return ReadFromFolder(QDLAB_SOURCE_DIR "/model/testdata")(name);
}

double Optimum(const std::string& text) {
  const Instance instance = ReadModel(text).Instantiate();
  return Minimize(*instance.problem, instance.start).f;
}

TEST(InputCases, SetsOfNamesAreRead) {
  EXPECT_NEAR(Optimum(CaseText("named-sets.mod")), 100.0120624, 1e-5);
  EXPECT_NEAR(ValueAtStart(ReadModel(CaseText("named-sets.mod"))), 6 * std::pow(50, 0.7), 1e-12);
}

TEST(InputCases, AnEmptySetInTheDataReplacesTheDefault) {
  EXPECT_EQ(Optimum(CaseText("empty-set.mod")), 0);
}

TEST(InputCases, AnIndexedLetComputesAllValuesBeforeItAssignsAny) {
  EXPECT_NEAR(ValueAtStart(ReadModel(CaseText("let-indexed.mod"))), 1, 1e-15);
}

TEST(InputCases, ASolutionCannotFeedALaterSolve) {
  EXPECT_MENTIONS(Refusal(CaseText("let-after-solve.mod")), "m.mod:5:10: using a solution");
}

TEST(Solve, TheLastOneDecidesWhichProblemIsMeant) {
  const std::string head = "param c default 1; var x; minimize f: x + c; solve; ";
  const Model late = ReadModel(head + "let c := x + 5; display c;");
  EXPECT_EQ(ValueAtStart(late), 1);
  EXPECT_MENTIONS(late.warnings().at(0), "after the last 'solve'");
  const Model twice = ReadModel(head + "let c := 2; solve;");
  EXPECT_EQ(ValueAtStart(twice), 2);
  EXPECT_MENTIONS(twice.warnings().at(0), "only the last one");
  const Model mathprog = ReadModel(
      head + "check x > 9; for {i in 1..2: x > 0} { printf \"%g\", x; } data; param c := 3; end;");
  EXPECT_EQ(ValueAtStart(mathprog), 3);
  EXPECT_TRUE(mathprog.warnings().empty());
  EXPECT_MENTIONS(Refusal(head + "fix x; solve;"), "using a solution");
  EXPECT_MENTIONS(Refusal(head + "if x > 0 then let c := 2; solve;"), "using a solution");
  EXPECT_MENTIONS(Refusal(head + "s.t. late: x >= 1;"), "declared after the last 'solve'");
  EXPECT_MENTIONS(Refusal(head + "for {1..2} solve;"), "'solve' inside 'for'");
}

TEST(Commands, LoopsAssignOneEntryAfterAnother) {
  EXPECT_EQ(
      ValueOf("p[6]", "param p{1..6} default 1; for {i in 3..6} let p[i] := p[i-1] + p[i-2];"), 8);
  EXPECT_EQ(ValueOf("k + 100 * n", R"(param k default 0; param n default 27;
      repeat while n > 1 { let k := k + 1; if n mod 2 = 0 then let n := n / 2; else let n := 3 * n + 1; })"),
            211);  // Collatz's sequence from 27 has 111 steps.
  EXPECT_EQ(ValueOf("x", "var x := 1; repeat { let x := 2 * x; } until x > 100;"), 128);
  EXPECT_EQ(ValueOf("sum{i in S} q[i]", R"(set S default {1}; param q{i in S} := i;
      for {i in 2..9} { if sum{j in S} q[j] > 5 then break; let S := S union {i}; })"),
            6);
  EXPECT_MENTIONS(Refusal("var x; minimize f: x; repeat { if x > 1 then let x := 0; }"),
                  "past the limit");
}

TEST(Commands, TheLastAssignmentOutlastsAChangeOfTheIndexSet) {
  EXPECT_EQ(ValueOf("sum{i in 1..n} p[i]", R"(param n default 2; param p{1..n} default 100;
      for {k in 1..5, i in 1..2} let p[i] := p[i] + k; let n := 3;)"),
            115 + 115 + 100);
  EXPECT_MENTIONS(Refusal("var x{1..2}; minimize f: x[1]; let x[0 / 0] := 1;"), "undefined");
}

TEST(Commands, ChecksHoldForTheFinalValues) {
  const std::string head =
      "param p{1..2} default 0; check {i in 1..2}: p[i] > 0; var x; minimize f: x; let p[1] := 1;";
  EXPECT_MENTIONS(Refusal(head), "this check fails for 2");
  EXPECT_EQ(Refusal(head + "let p[2] := 1;"), "accepted");
  EXPECT_NEAR(Optimum("var x; minimize f: x^2; check: x >= 2;"), 4, 1e-6);
}

}  // namespace
}  // namespace qdlab::model_testing
