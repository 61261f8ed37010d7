#include <gtest/gtest.h>

#include "qdlab/model/testing.h"

namespace qdlab::model_testing {
namespace {

// Each of these would fail otherwise if any of its terms were expanded, since p has no value.
TEST(SizeCheck, RefusesBeforeAnyTermIsExpanded) {
  for (const auto& [text, limit] : std::vector<std::pair<std::string, std::string>>{
           {"minimize f: max{i in 1..4000, j in 1..10000} (x - p)^2;", "30000000"},
           {"minimize f: sum{i in 1..9000} sum{j in 1..i} p * x;", "30000000"},
           {"minimize f: sum{i in 1..2000, j in 1..4000} abs(sin(x - p));", "30000000 terms"},
           {"minimize f: x; s.t. c{1..4e6}: p * x <= 1; s.t. d{1..4e6}: x >= 0;", "30000000 terms"},
           {"var y{1..8000} = sum{1..4000} p * x; minimize f: y[1];", "30000000"},
           {"param q{i in 1..9000} := sum{j in 1..i} p; minimize f: q[1] * x;", "30000000 indexed"},
           {"set S := setof{i in 1..9000, j in 1..i} p; minimize f: card(S) * x;",
            "30000000 indexed"},
           {"minimize f: x; for {1..4e6, 1..2} let x := p;", "30000000 indexed"},
           {"minimize f: x; for {i in 1..4000} for {1..i} let x := p;", "30000000 indexed"},
           {"param n; var y{1..n}; minimize f: x; let n := 3000; "
            "for {1..n} { let x := p; let {j in 1..n} y[j] := p; }",
            "30000000 indexed"},
           {"minimize f: x; for {i in 1..4000} if i > 1 then for {1..i} let x := p;",
            "30000000 indexed"},
           {"minimize f: x; let {1..3000, 1..3000} x := p;", "30000000 indexed"},
           {"var y{i in 1..4000, 1..i} := p; minimize f: x;", "more entries than the limit"}}) {
    EXPECT_MENTIONS(Refusal("param p; var x; " + text), limit) << text;
  }
}

TEST(SizeCheck, CountsOnlyWhatIsExpanded) {
  std::string long_term = "x";
  for (int k = 1; k < 400; ++k) long_term += " + x";
  for (const std::string& text : std::vector<std::string>{
           "minimize f: sum{i in 1..1e5: i = 1} (" + long_term + ");",
           "minimize f: sum{i in 1..1e5} if i = 1 then (" + long_term + ");",
           "minimize f: 400 * x; for {i in 1..4e6, 1..9} { let x := 1; if i > 1 then break; }",
           ("param n default 5e6; minimize f: 400 * x;"
            "for {1..9} { let n := 1; for {1..n} let x := 1; }"),
           "minimize f: 400 * x; for {i in 1..9} if i > 9 then for {1..5e6} let x := 1;",
           ("param k default 0; minimize f: 400 * x;"
            "for {1..9} { let k := 1; if k = 0 then for {1..5e6} let x := 1; }"),
           "var unused{1..8000} = sum{1..4000} x; minimize f: 400 * x;"}) {
    EXPECT_EQ(ValueAtStart(ReadModel("var x := 1; " + text)), 400) << text.substr(0, 60);
  }
}

TEST(SizeCheck, LeavesTheDrawsAlone) {
  // Both draw 20 numbers from the stream of p, and only the first has a loop to be rehearsed.
  EXPECT_EQ(ValueOf("p", "param p := sum{i in 1..20: Uniform01() < 0.5} sum{1..1} 2^i;"),
            ValueOf("sum{i in 1..20: p[i] < 0.5} 2^i", "param p{1..20} := Uniform01();"));
}

TEST(SizeCheck, HugeDerivativesOfAShortModelAreRefused) {
  EXPECT_MENTIONS(Refusal("var x{1..6000}; var s = sum{i in 1..6000} sin(x[i]); "
                          "minimize f: max{i in 1..6000} cos(s + i);"),
                  "derivatives expand past the limit");
}

}  // namespace
}  // namespace qdlab::model_testing
