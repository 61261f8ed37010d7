#include "qdlab/fit/solve/screening.h"

#include <gtest/gtest.h>

namespace qdlab {
namespace {

TEST(LocalScreen, GivesACreepingRunAnotherTurnWhateverItGained) {
  for (const double f_at_end : {0.5, 1.0}) {
    for (const double loss_at_end : {1.0, 3.0}) {
      LocalScreen screen([](ConstSpan, std::size_t) { return ScreenedProblem{.lengths = {1}}; },
                         [&](ConstSpan x) { return x[0] == 0 ? 2 : loss_at_end; });
      Candidate fit = {.x = {0}};
      const ScreenedProblem first = screen.Build(1, fit);
      Summary cut;
      cut.limit = Limit::kIterations;
      cut.f_start = 1;
      cut.f = f_at_end;
      EXPECT_EQ(screen.Judge(first, cut, {1}, fit), Screen::Verdict::kAgain);
      EXPECT_EQ(fit.f, f_at_end < 1 && loss_at_end < 2 ? loss_at_end : 2);
      EXPECT_GT(screen.Build(1, fit).options.budget.iterations, first.options.budget.iterations);
    }
  }
}

}  // namespace
}  // namespace qdlab
