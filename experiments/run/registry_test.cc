#include "qdlab/experiments/registry.h"

#include <gtest/gtest.h>

#include "qdlab/core/error.h"

namespace qdlab {
namespace {

TEST(Registry, FindsEachBuiltInProblemThatItLists) {
  const Registry registry = BuiltInRegistry();
  // Adding them one by one checks their names, which the built-in registry takes on trust.
  Registry checked;
  for (const Family& family : registry.families()) {
    checked.Add(family);
    const Family& found = registry.FindFamily(family.name);
    EXPECT_EQ(found.name, family.name);
    EXPECT_EQ(found.text, family.text);
  }
  EXPECT_EQ(registry.FindFamily("cb2").problem_class, "minimax");
  EXPECT_EQ(registry.FindFamily("kinks").text, "");
}

TEST(Registry, APartOfABuiltInModelsPathIsNoName) {
  const Registry registry = BuiltInRegistry();
  for (const char* name : {"", "b2", "cb2.mod", "minimax/cb2"}) {
    EXPECT_THROW(static_cast<void>(registry.FindFamily(name)), InputError) << name;
  }
}

TEST(Registry, AnAddedProblemJoinsTheBuiltInOnes) {
  Registry registry = BuiltInRegistry();
  const std::string text = "var x; minimize f: abs(x);";
  EXPECT_THROW(registry.Add(ModelFamily("cb2.mod", text)), InputError);
  registry.Add(ModelFamily("own.mod", text));
  EXPECT_EQ(registry.families().size(), Catalogue().size() + 1);
  EXPECT_EQ(registry.families().back().name, "own");
  EXPECT_EQ(registry.FindFamily("own").text, text);
  EXPECT_EQ(registry.FindFamily("cb2").problem_class, "minimax");
}

}  // namespace
}  // namespace qdlab
