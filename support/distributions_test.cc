#include "qdlab/support/distributions.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

namespace qdlab {
namespace {

TEST(Distributions, AgreeWithTheirClosedForms) {
  // With one degree of freedom, Student's distribution is Cauchy's.
  EXPECT_NEAR(StudentQuantile(1, 0.975), std::tan(0.475 * std::numbers::pi), 1e-11);
  // With beta = 1, the chance is x^alpha.
  EXPECT_NEAR(BetaChance(3, 1, 0.5), 0.125, 1e-15);
  EXPECT_NEAR(BetaQuantile(3, 1, 0.125), 0.5, 1e-15);
}

}  // namespace
}  // namespace qdlab
