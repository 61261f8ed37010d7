#include "qdlab/model/instantiate/assignments.h"

#include <gtest/gtest.h>

#include <array>
#include <string>

namespace qdlab::ampl {
namespace {

TEST(Assignments, KeepOneValueForEachEntryInTheOrderOfTheFirst) {
  constexpr int kEntries = 300;
  const std::string word = "nut";
  const auto entry = [&](int k) {
    return std::array<Member, 2>{Member{k * 0.5}, k % 2 == 0 ? Member{0, &word} : Member{0}};
  };
  Assignments assignments;
  for (int pass = 0; pass < 3; ++pass) {
    for (int k = 0; k < kEntries; ++k) {
      assignments.Put(entry(k), {.value = {1000.0 * pass + k}, .fixed = pass == 0 && k == 7});
    }
  }
  ASSERT_EQ(assignments.size(), kEntries);
  for (int k = 0; k < kEntries; ++k) {
    EXPECT_TRUE(std::ranges::equal(assignments.subscripts(k), entry(k))) << k;
    EXPECT_EQ(assignments.value(k).value.number, 2000 + k);
    EXPECT_EQ(assignments.value(k).fixed, k == 7);
  }
}

TEST(Assignments, TakeMinusZeroForZero) {
  Assignments assignments;
  for (int k = 1; k < 100; ++k) assignments.Put(std::array{Member{1.0 * k}}, {});
  for (const double zero : {0.0, -0.0}) assignments.Put(std::array{Member{zero}}, {});
  EXPECT_EQ(assignments.size(), 100);
}

}  // namespace
}  // namespace qdlab::ampl
