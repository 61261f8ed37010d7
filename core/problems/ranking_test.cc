#include "qdlab/core/ranking.h"

#include <gtest/gtest.h>

#include <cmath>

#include "qdlab/core/error.h"

namespace qdlab {
namespace {

TEST(Ranking, ValuesAndActivePiecesBreakTiesByPosition) {
  Shape shape;
  shape.AddGroup(2);
  shape.AddGroup(5, {.k = 3});
  shape.AddGroup(5, {.k = 3, .sum = false});
  shape.AddGroup(1);
  const Vector pieces = {1, 4, /**/ 2, 7, 2, -1, 2, /**/ 2, 1e300, 2, -1, 2, /**/ 5};
  Vector values;
  std::vector<std::int32_t> active;
  for (int i = 0; i < shape.groups(); ++i) {
    values.push_back(GroupValue(shape, i, pieces));
    ActivePieces(shape, i, pieces, active);
  }
  EXPECT_EQ(values, (Vector{4, 11, 2, 5}));
  EXPECT_EQ(active, (std::vector<std::int32_t>{1, 2, 3, 4, 9, 12}));
}

TEST(Ranking, AnUndefinedTermMakesTheValueUndefined) {
  EXPECT_TRUE(std::isnan(RankedValue({.k = 2}, Vector{3, 2, kNan})));
  EXPECT_TRUE(std::isnan(RankedValue({.k = 2, .sum = false}, Vector{kNan, 2, 3})));
}

TEST(Ranking, AllValuesAtOnceKeepAnUndefinedTermToItsGroup) {
  Shape shape;
  for (const int size : {2, 1, 3}) shape.AddGroup(size);
  Vector values(3);
  GroupValues(shape, Vector{1, 4, /**/ -kInfinity, /**/ -2, kInfinity, 1e300}, values);
  EXPECT_EQ(values, (Vector{4, -kInfinity, kInfinity}));
  GroupValues(shape, Vector{1, kNan, /**/ 3, /**/ -2, -1, -3}, values);
  EXPECT_TRUE(std::isnan(values[0]));
  EXPECT_EQ(values[1], 3);
  EXPECT_EQ(values[2], -1);
  shape.AddGroup(3, {.k = 2});
  values.resize(4);
  GroupValues(shape, Vector{1, 4, /**/ 3, /**/ -2, -1, -3, /**/ 5, 1, 2}, values);
  EXPECT_EQ(values, (Vector{4, 3, -1, 7}));
}

TEST(Ranking, KMustLieBetweenOneAndTheNumberOfTerms) {
  Shape shape;
  EXPECT_THROW(shape.AddGroup(3, {.k = 0}), InputError);
  EXPECT_THROW(shape.AddGroup(3, {.k = 4}), InputError);
  shape.AddGroup(3, {.k = 1, .sum = false});
  EXPECT_FALSE(shape.ranked());
}

}  // namespace
}  // namespace qdlab
