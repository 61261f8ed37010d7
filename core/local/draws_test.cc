// Random variates, and the tuples that are drawn and walked through.

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "qdlab/core/rng.h"
#include "qdlab/core/tuples.h"

namespace qdlab {
namespace {

TEST(Rng, IsTheStandardMersenneTwister) {
  Rng rng(5489);
  for (int k = 1; k < 10'000; ++k) rng.Bits();
  EXPECT_EQ(rng.Bits(), 9981545732273789042U);
}

TEST(Rng, GoesOnWithItsStreamAfterAMove) {
  std::vector<Rng> moved;
  moved.emplace_back(5489);
  for (int k = 1; k < 10'000; ++k) {
    moved.front().Bits();
    if (k < 100) moved.emplace_back(k);  // Now and then the vector grows, and moves them all.
  }
  EXPECT_EQ(moved.front().Bits(), 9981545732273789042U);
}

// The values come from a separate implementation in Python.
TEST(Rng, VariatesArePinned) {
  Rng rng(1984);
  EXPECT_EQ(rng.Uniform(), 0x1.e1911dd30e818p-3);
  EXPECT_EQ(rng.Below(1000), 567U);
  EXPECT_EQ(rng.Normal(), 0x1.d178a03ec3c2cp-1);
  EXPECT_EQ(DeriveSeed(1984, 7), 8095245954117368993U);
}

TEST(Rng, BelowRejectsTheLowestWordsAndTakesTheRemainder) {
  constexpr std::uint64_t kHalf = std::uint64_t{1} << 63U;
  // Each count, with 2^64 mod count.
  const std::map<std::uint64_t, std::uint64_t> cases = {
      {1, 0}, {8, 0}, {1000, 616}, {kHalf, 0}, {kHalf + 1, kHalf - 1}};
  Rng rng(7);
  Rng twin(7);
  for (const auto& [count, rejected] : cases) {
    for (int k = 0; k < 100; ++k) {
      std::uint64_t bits = twin.Bits();
      while (bits < rejected) bits = twin.Bits();
      ASSERT_EQ(rng.Below(count), bits % count) << count;
    }
  }
}

TEST(StepThree, DrawsPassAChiSquareTestOfUniformity) {
  const std::vector<Choice> choices = {{0, 2, 1}, {1, 3, 1}, {2, 5, 1}};
  const Tuple held = {1, 0, 3};
  constexpr int kEach = 2000;
  Rng rng(1);
  std::map<Tuple, int> counts;
  Tuple drawn;
  for (int k = 0; k < 29 * kEach; ++k) {
    DrawOtherTuple(choices, held, rng, drawn);
    ++counts[drawn];
  }
  EXPECT_FALSE(counts.contains(held));
  ASSERT_EQ(counts.size(), 29U);
  double statistic = 0;
  for (const auto& [tuple, count] : counts)
    statistic += (count - kEach) * (count - kEach) / double{kEach};
  // The 0.1% and 99.9% points for 28 degrees of freedom.
  EXPECT_GT(statistic, 10.39);
  EXPECT_LT(statistic, 56.89);
}

TEST(TupleWalk, VisitsEachTupleOnceAndChangesOneIndexAtATime) {
  const std::vector<Choice> choices = {{0, 3, 2}, {1, 2, 1}, {2, 4, 3}};
  for (const auto& [set, size] :
       {std::pair(TupleWalk::Set::kNear, 24U), std::pair(TupleWalk::Set::kTied, 6U)}) {
    std::set<Tuple> seen;
    Tuple last;
    for (TupleWalk walk(choices, set); walk.Next(); last = walk.tuple()) {
      EXPECT_TRUE(seen.insert(walk.tuple()).second);
      int changes = 0;
      for (std::size_t c = 0; c < last.size(); ++c) changes += last[c] != walk.tuple()[c] ? 1 : 0;
      EXPECT_EQ(changes, last.empty() ? 0 : 1);
    }
    EXPECT_EQ(seen.size(), size);
  }
}

}  // namespace
}  // namespace qdlab
