#include "qdlab/fit/family.h"

#include <gtest/gtest.h>

namespace qdlab {
namespace {

// Also checks that a second reduction changes nothing.
std::string Reduced(const std::string& table, const std::vector<FitKeys>& fits) {
  const auto reduce = [&](const std::string& bytes) {
    std::vector<TableUse> uses;
    uses.reserve(fits.size());
    for (const FitKeys& keys : fits) uses.push_back(UseOfTable("t.csv", bytes, {.texts = keys}));
    return ReduceTable(bytes, uses);
  };
  const std::optional<std::string> reduced = reduce(table);
  if (!reduced) return "none";
  EXPECT_EQ(reduce(*reduced), reduced);
  return *reduced;
}

FitKeys YOnX(FitKeys more = {}) {
  more.insert({{"response", "y"}, {"predictors", "x"}});
  return more;
}

TEST(ReduceTable, KeepsOnlyTheColumnsAndRowsThatAreRead) {
  const std::string table = "Staff list\nname,x,z,y\nAnn,1,9,2\nBo,,8,5\nCy,4,7,6\nTotal,5,24,13\n";
  EXPECT_EQ(Reduced(table, {YOnX()}), "x,y\n1,2\n,5\n4,6\n");
  EXPECT_EQ(Reduced(table, {{{"response", "y"}}}), "x,z,y\n1,9,2\n,8,5\n4,7,6\n");
  EXPECT_EQ(Reduced(table, {YOnX(), YOnX({{"categorical", "name"}})}),
            "name,x,y\nAnn,1,2\nBo,,5\nCy,4,6\n");
  EXPECT_EQ(Reduced("x;y\r\n1;2\r\n", {YOnX()}), "x;y\r\n1;2\r\n");
}

TEST(ReduceTable, StillSuitsTheOptionsOfTheFit) {
  EXPECT_EQ(Reduced("n,x,y\nAnn,1,2\nBo,3,5\n", {{{"response", "3"}}}), ",x,y\n,1,2\n,3,5\n");
  EXPECT_EQ(Reduced("7 1 2\n8 3 5\n", {{{"response", "3"}, {"predictors", "2"}}}),
            "\"\" 1 2\n\"\" 3 5\n");
  EXPECT_EQ(Reduced("top\nn;\xE9;y\nAnn;1,5;2\n",
                    {{{"response", "y"}, {"encoding", "latin1"}, {"skip", "1"}}}),
            "\uFEFF\né;y\n\"1,5\";2\n");
}

TEST(ReduceTable, KeepsADecimalMarkThatOnlyAnUnusedColumnShowed) {
  EXPECT_EQ(Reduced("z\tx\ty\n0,5\t1.200\t2\n1,5\t950\t3\n", {YOnX()}),
            "x\ty\n\"1200,0000\"\t2\n950\t3\n");
}

TEST(ReduceTable, GivesNothingRatherThanOtherNumbers) {
  const std::string table = "n,x,y\na,1,2\nb,3,5\nTotal,4,7\n";
  EXPECT_EQ(Reduced(table, {YOnX(), YOnX({{"totals", "no"}})}), "none");
}

}  // namespace
}  // namespace qdlab
