#include "qdlab/plots/exhibits/findings.h"

#include <fmt/format.h>

#include "qdlab/plots/test_views.h"

namespace qdlab::test {
namespace {

// From each of these starts, `cheap` reaches `f` in 10 evaluations, and `dear` 0 in 30.
std::string FindingsOn(int starts, double f) {
  std::string runs = "problem,method,start,f,f_evals,f_start,best_known\n";
  for (int k = 0; k < starts; ++k)
    runs += fmt::format("p,cheap,{0},{1},10,1,0\np,dear,{0},0,30,1,0\n", k, f);
  return Join(Findings(Viewing(runs).view(), Cost::kEvals, {1e-6}), "\n");
}

// With all signs equal, the exact p is 2 / 2^n: 0.0625 for five pairs, and 0.03125 for six.
TEST(Findings, ADifferenceInCostNeedsItsTest) {
  EXPECT_TRUE(Mentions(FindingsOn(5, 0),
                       "is not clear: their ratio is 3, and the paired test gives p = 0.0625."));
  EXPECT_TRUE(Mentions(FindingsOn(6, 0), "dear needed 3 times as many evaluations as cheap."));
}

TEST(Findings, ADifferenceInSuccessNeedsItsTest) {
  EXPECT_TRUE(Mentions(FindingsOn(5, 0.5),
                       "runs from 0% (cheap) to 100% (dear). The paired test does not"));
  EXPECT_TRUE(Mentions(FindingsOn(6, 0.5), "dear solves more often than cheap"));
}

TEST(Findings, ADifferenceInFinalValuesNeedsItsTest) {
  EXPECT_FALSE(Mentions(FindingsOn(5, 1e-4), "better value"));
  EXPECT_TRUE(
      Mentions(FindingsOn(6, 1e-4), "dear ended at a better value in 6, and cheap in none"));
}

TEST(Findings, TheTestOfSuccessIsStatedAsItIsApplied) {
  const std::string header = "problem,method,f,f_evals,f_start,best_known\np,A,0,1,,0\n";
  EXPECT_EQ(DescribeTest(Viewing(header).view(), "t"),
            "within t times $1 + |f^*|$ of the reference value $f^*$");
  const std::string mixed = DescribeCriterion(Viewing(header + "q,A,0,1,5,\n").view());
  for (const char* part : {"$|f(x_0) - f^*|$", "(times $1 + |f^*|$ for 1 run whose",
                           "any run reached on 1 instance"}) {
    EXPECT_TRUE(Mentions(mixed, part));
  }
}

TEST(Findings, TroubleIsNamed) {
  const Viewing viewing(
      "problem,method,f,f_evals,best_known,status,message,access\n"
      "p,A,-1e30,1,0,,,values\np,B,-1,1,0,,,hessians\np,C,5,1,0,evaluation_error,in "
      "/home/me/f.py,\n");
  const std::string alarms = Join(Alarms(viewing.view()), "\n");
  for (const char* part : {"1 run diverged", "reached -1 against 0", "The first said: in f.py"})
    EXPECT_TRUE(Mentions(alarms, part));
  EXPECT_TRUE(Mentions(DescribeUnlikeOracles(viewing.view()),
                       "B saw every piece, its gradient and second derivatives; A saw only values "
                       "of $f$; it is not recorded for C"));
  EXPECT_TRUE(
      Mentions(Join(Caveats(viewing.view()), "\n"), "1 run used second derivatives: B on p"));
  EXPECT_TRUE(
      Mentions(AsCsv(viewing.TableOf("kind = 'failures'")), "p,A,diverged,1,f reached -1e30"));
}

TEST(Styles, AMethodHasOneStyleOfItsOwnAndRivalsDifferInColour) {
  const auto figure_of = [](const std::vector<std::string>& methods) {
    Figure figure = {.panels = {{}}};
    for (const std::string& method : methods) figure.panels[0].series.push_back({.method = method});
    return Exhibit{{}, figure};
  };
  Exhibit first = figure_of({"a", "b", "c", "d", "e", "f", "g", "fast"});
  Exhibit second = figure_of({"h", "a"});
  AssignStyles({&first, &second});
  const auto style = [](const Exhibit& exhibit, int k) {
    return std::get<Figure>(exhibit.content).panels[0].series.at(k).style;
  };
  EXPECT_EQ(style(first, 7), MethodRank("fast"));
  EXPECT_EQ(style(second, 1), style(first, 0));
  // Styles 0 to 7 are taken, and 8 has the colour of a.
  EXPECT_EQ(style(second, 0), 9);
}

}  // namespace
}  // namespace qdlab::test
