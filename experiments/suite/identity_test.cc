#include "qdlab/experiments/suite/identity.h"

#include <gtest/gtest.h>

#include "qdlab/core/error.h"
#include "qdlab/experiments/store/columns.h"
#include "qdlab/experiments/store/study_json.h"
#include "qdlab/experiments/suite.h"

namespace qdlab {
namespace {

// A method and a problem, before and after each gained a parameter that is a word.
Study StudyOfOwn(bool grown, const std::string& set, const std::string& options) {
  Registry registry;
  Method method = RandomMethod();
  Family family = BuiltInRegistry().FindFamily("kinks");
  if (grown) {
    OptionReader(method.parameters)
        .Word<int>("rule", "", {{"plain", 0}, {"clever", 1}}, /*added_later=*/true);
    OptionReader(family.parameters)
        .Word<int>("shape", "", {{"round", 0}, {"square", 1}}, /*added_later=*/true);
    family.make = [make = family.make](Settings given, const InstanceSeeds& seeds) {
      given.erase("shape");
      return make(given, seeds);
    };
  }
  registry.Add(method);
  registry.Add(family);
  return ParseSuite("[[problem]]\nname = 'kinks'\nset = {" + set + "}\n" +
                        "[[method]]\nname = 'random'\n" + options,
                    "own.toml", registry)
      .study;
}

TEST(Identity, ALaterParameterAtItsDefaultChangesNoKeyOrSeed) {
  const Study before = StudyOfOwn(false, "", "");
  for (const Study& after :
       {StudyOfOwn(true, "", ""), StudyOfOwn(true, "shape = 'round'", "rule = 'plain'")}) {
    EXPECT_EQ(after.cells[0].key, before.cells[0].key);
    EXPECT_EQ(after.problems[0].seed, before.problems[0].seed);
  }
  EXPECT_NE(StudyOfOwn(true, "", "rule = 'clever'").cells[0].key, before.cells[0].key);
  EXPECT_NE(StudyOfOwn(true, "shape = 'square'", "").cells[0].key, before.cells[0].key);
}

TEST(Identity, WordsReachLabelsAndColumnsAndOutliveTheFile) {
  const Study written = StudyOfOwn(true, "shape = 'square'", "rule = ['clever', 'plain']");
  const Study study = StudyFromJson(StudyToJson(written), [](int /*file*/) { return ""; });
  EXPECT_EQ(StudyFingerprint(study), StudyFingerprint(written));
  EXPECT_EQ(study.problems[0].label, "kinks shape=square");
  EXPECT_EQ(study.MethodOf(1).label, "random rule=clever");
  EXPECT_EQ(study.MethodOf(1).shown, (std::vector<ShownSetting>{{"rule", "clever", 1}}));
  std::map<std::string, ColumnValue> row;
  for (const Column& column : RunColumns(study)) row[column.name] = column.get({.cell = 1});
  EXPECT_EQ(row.at("rule"), ColumnValue("clever"));
  EXPECT_EQ(row.at("shape"), ColumnValue("square"));
  EXPECT_THROW(StudyOfOwn(true, "", "rule = 'other'"), InputError);
  EXPECT_THROW(StudyOfOwn(true, "", "rule = 1"), InputError);
}

TEST(Identity, TheLabelsOfFormatOneAreTakenApart) {
  const Study study =
      ReadResults(QDLAB_SOURCE_DIR "/cli/testdata/release1/runs.h5", {false, false}).study;
  int with_settings = 0;
  for (const ProblemCase& problem : study.problems) {
    EXPECT_EQ(LabelOf(problem.group, problem.shown), problem.label);
    with_settings += problem.shown.empty() ? 0 : 1;
  }
  EXPECT_EQ(with_settings, 5);  // Two n, and tau, cap and k.
}

}  // namespace
}  // namespace qdlab
