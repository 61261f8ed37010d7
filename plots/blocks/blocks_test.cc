// From the text of a block to its panels, rows and values.

#include "qdlab/plots/blocks/blocks.h"

#include "qdlab/plots/blocks/file_names.h"
#include "qdlab/plots/blocks/values.h"
#include "qdlab/plots/test_views.h"

namespace qdlab::test {
namespace {

TEST(Blocks, AStyleGivesWidthsInPoints) {
  const Blocks blocks = ReadBlocks(
      "[style]\njournal = 'ieee'\nsize = 9\nformats = 'pdf'\nlabels = { A = 'a' }", "l", false);
  const Style style = blocks.style.value_or(Style());
  EXPECT_NEAR(style.For(false).width, 252 * 72 / 72.27, 1e-9);
  EXPECT_GT(style.For(true).width, 2 * style.For(false).width);
  EXPECT_EQ(Join(style.formats, " "), "pdf svg");
  EXPECT_EQ(ReadBlocks("style.width = '12.7cm'", "l").style.value_or(Style()).typography.width,
            360);
}

TEST(Blocks, KeepTheOrderOfTheFileAcrossKindsAndFiles) {
  Blocks blocks = ReadBlocks(
      "[[table]]\nkind = 'ratios'\n[[figure]]\nkind = 'ecdf'\n[[table]]\nkind = 'costs'", "a");
  blocks.Join(ReadBlocks("report.title = 'T'\nfigure = [{ kind = 'success' }]", "b"));
  std::vector<std::string> names;
  for (const Block& block : blocks.blocks) names.push_back(block.name);
  EXPECT_EQ(Join(names, " "), "ratios ecdf costs success");
  EXPECT_EQ(blocks.report.title, "T");
  EXPECT_TRUE(Mentions(
      Refusal([&] { blocks.Join(ReadBlocks("figure = [{ kind = 'ecdf', name = 'ECDF' }]", "c")); }),
      "c:1: the name 'ECDF' is taken"));
}

TEST(Blocks, AFaultIsNamedWithItsLine) {
  for (const auto& [keys, part] :
       {std::pair("kind = 'profil'", "l:2: unknown kind"),
        {"kind = 'ecdf'\nx_range = [2, 1]", "l:3: 'x_range' must be"},
        {"kind = 'ecdf'\neach = 'study'\nheading = 'H'", "takes no 'heading'"},
        {"kind = 'ecdf'\neach = 'setting'", "only a sweep"},
        {"kind = 'ecdf'\nname = 'a-{cost}'", "file's name"},
        {"kind = 'sweep'", "needs the key 'x'"},
        {"kind = 'ecdf'\nbudget = { evals = 0 }", "positive"}}) {
    const std::string layout = std::string("[[figure]]\n") + keys;
    EXPECT_TRUE(Mentions(Refusal([&] { return ReadBlocks(layout, "l", false); }), part));
  }
}

TEST(FileNames, AreSafeAndDistinctInAnyCase) {
  FileNames names("Notes.md");
  EXPECT_EQ(names.Claim("-My study/α-ecdf"), "my-study-ecdf");
  EXPECT_EQ(names.Claim("my study ecdf"), "my-study-ecdf_2");
  for (const char* name : {"notes", "Index", "MY-STUDY-ECDF", "my-study-ecdf-latex"})
    EXPECT_FALSE(names.Reserve(name)) << name;
}

TEST(BlockFigures, ASweepHasAPanelForEachToleranceAndItsCurves) {
  const Figure figure = Viewing().FigureOf(
      "kind = 'sweep'\nmethods = ['B', 'A']\nx = 'n'\ntolerance = [1e-3, 1e-6]\ny_scale = "
      "'linear'\n"
      "titles = ['loose', 'tight']\ncurves = [{ formula = 'n^2', label = 'law', panel = 2 }]");
  ASSERT_EQ(figure.panels.size(), 2);
  EXPECT_EQ(figure.panels[0].title, "loose");
  EXPECT_EQ(figure.panels[0].x.scale, Axis::Scale::kLog10);
  EXPECT_EQ(figure.panels[0].series.at(0).y, (Vector{8, 16, 32}));
  EXPECT_EQ(figure.panels[1].series.at(0).y, Vector(3, kInfinity));
  EXPECT_EQ(figure.panels[1].series.at(2).y.back(), 64);
}

TEST(BlockFigures, ASettingThatIsAWordIsShownAsOne) {
  const Viewing viewing("problem,method,f,f_evals\np,A bent=true,0,1\np,A bent=false,0,2\n");
  const Axis axis = viewing.FigureOf("kind = 'sweep'\nx = 'bent'").panels.at(0).x;
  EXPECT_EQ(axis.ticks.at(0).label + " " + axis.ticks.at(1).label, "false true");
}

TEST(BlockFigures, AlongTheToleranceTheRunsAreJudgedAnew) {
  const Figure figure =
      Viewing().FigureOf("kind = 'sweep'\nx = 'tolerance'\ntolerance = [1e-6, 1e-3, 0.6]");
  EXPECT_EQ(figure.panels.at(0).series.at(1).y, (Vector{0, 0.5, 1}));
}

TEST(BlockFigures, ProfilesHaveTheSharesWorkedByHand) {
  const Viewing viewing;
  // B is the cheapest where it solves, by 10 against A and by 5 against C.
  const Series a = viewing.FigureOf("kind = 'profile'").panels.at(0).series.at(0);
  EXPECT_EQ(a.x, (Vector{1, 2, 10, 20}));
  EXPECT_NEAR(a.y.at(1), 0.5, 1e-12);
  EXPECT_EQ(viewing.FigureOf("kind = 'ecdf'\npool = false").panels.at(2).series.at(0).x.at(1), 80);
  EXPECT_EQ(viewing.FigureOf("kind = 'data-profile'").panels.at(0).series.at(0).x.at(1), 20.0 / 3);
  EXPECT_EQ(viewing.FigureOf("kind = 'pairwise'").panels.at(2).title, "B and C");
}

TEST(BlockFigures, AFailureHasItsOwnPlaceInAScatterPlot) {
  const Panel panel = Viewing().FigureOf("kind = 'scatter'").panels.at(0);
  EXPECT_EQ(panel.y.ticks.back().label, "failed");
  EXPECT_EQ(std::ranges::count(panel.series.at(1).y, panel.y.ticks.back().at), 3);
}

TEST(BlockFigures, ConvergenceEndsAtTheMedianErrorAndMayBeShortened) {
  const Exhibit exhibit = Viewing().Of("figure = [{ kind = 'convergence', most = 2 }]").at(0);
  const auto& figure = std::get<Figure>(exhibit.content);
  ASSERT_EQ(figure.panels.size(), 2);
  EXPECT_DOUBLE_EQ(figure.panels[0].series.at(1).y.back(), 0.25005);
  EXPECT_TRUE(Mentions(AsLine(exhibit.caption, Language::kPlain), "At most 2 problems"));
}

TEST(BlockFigures, WhatIsTooTallGoesOnInAnotherFigure) {
  const Exhibits exhibits =
      Viewing().Of("figure = [{ kind = 'convergence', columns = 1, height = '2.5in' }]");
  ASSERT_EQ(exhibits.size(), 2);
  EXPECT_EQ(exhibits[1].name, "convergence-2");
  EXPECT_EQ(Viewing()
                .Of("figure = [{ kind = 'convergence', columns = 1, name = 'c-{problem}', optional "
                    "= true }]")
                .at(1)
                .name,
            "c-box n=4");
}

TEST(BlockFigures, WhatCannotBeShownIsRefusedUnlessItIsOptional) {
  const Viewing viewing;
  EXPECT_TRUE(Mentions(Refusal([&] { return viewing.FigureOf("kind = 'scatter'\nmethods = 'A'"); }),
                       "two methods"));
  EXPECT_TRUE(viewing.Of("figure = [{ kind = 'scatter', methods = 'A', each = 'study' }]").empty());
}

TEST(BlockTables, TheBestIsBoldButACheapFailureIsNot) {
  const Table table =
      Viewing().TableOf("kind = 'problems'\nmethods = ['A', 'B']\ncolumns = ['f', 'evals', 'ert']");
  EXPECT_TRUE(
      Mentions(AsMarkdown(table), "| box | 2 | 0 | **0** | **20** | 20 | 0.25005 | 4 | **8** |"));
  EXPECT_TRUE(Mentions(AsCsv(table), "B.ert_f_evals,"));
  EXPECT_TRUE(Mentions(AsHtml(table, 1), "<strong>20</strong>"));
}

TEST(BlockTables, AMaximumIsShownInTheUsersSense) {
  const Viewing viewing(
      "problem,method,f,f_evals,best_known,maximize\np,A,7,1,9,yes\np,B,9,1,9,yes\n");
  EXPECT_TRUE(Mentions(AsMarkdown(viewing.TableOf("kind = 'problems'\ncolumns = 'f'")),
                       "| 9 | 7 | **9** |"));
  EXPECT_TRUE(Mentions(AsCsv(viewing.TableOf("kind = 'references'")), "p,0,9,known"));
}

TEST(BlockTables, ColumnsWithOneLabelAreToldApart) {
  const Table table = Viewing().TableOf(
      "kind = 'methods'\ncolumns = [{ y = 'solved', label = 'solved' }, { y = 'solved', tolerance "
      "= 0.6, label = 'solved' }, 'endings', 'statuses']");
  EXPECT_TRUE(Mentions(AsMarkdown(table), "| method | solved | tolerance 0.6: solved |"));
  EXPECT_TRUE(Mentions(AsMarkdown(table), "| B | 3 / 6 | 6 / 6 | 0 / 0 / 6 | 3 finished |"));
}

TEST(BlockTables, NoCaptionHidesThatAMethodRanOnFewerProblems) {
  const Viewing viewing("problem,method,f,f_evals\np,A,0,1\nq,A,0,1\np,B,0,1\n");
  for (const std::string keys :
       {"kind = 'methods'", "kind = 'methods'\ncaption = 'Mine.'", "kind = 'summary'"}) {
    EXPECT_TRUE(Mentions(AsLine(viewing.Of("[[table]]\n" + keys).at(0).caption, Language::kPlain),
                         "Each method on 2 problems, but B on 1."));
  }
}

TEST(BlockTables, WithoutATagTheTuningIsOnTheSelectedRuns) {
  const Viewing viewing(
      "problem,method,f,f_evals\np,A s=1,0,9\np,A s=2,0,5\nq,A s=1,0,1\nq,A s=2,1,1\n");
  EXPECT_TRUE(Mentions(AsMarkdown(viewing.TableOf("kind = 'tuning'")), "**A s=1**"));
  EXPECT_TRUE(
      Mentions(AsMarkdown(viewing.TableOf("kind = 'tuning'\nproblems = 'p'")), "**A s=2**"));
}

TEST(BlockTables, ThoseOfFixedColumnsHaveTheNumbersWorkedByHand) {
  const Viewing viewing;
  EXPECT_TRUE(Mentions(AsMarkdown(viewing.TableOf("kind = 'ratios'")),
                       "| C | A | 6 / 6 | 0.5 [0.5, 0.5] | 0 / 6 / 0 | 0.5 |"));
  EXPECT_TRUE(Mentions(AsCsv(viewing.TableOf("kind = 'costs'")), ",8,false,1 finished,4,3,5\n"));
  EXPECT_TRUE(Mentions(AsCsv(viewing.TableOf("kind = 'success'")), "\nB,3,3,6,0.5,"));
  EXPECT_EQ(viewing.TableOf("kind = 'summary'").rows.at(1).at(3).csv.substr(0, 2), "0,");
  EXPECT_TRUE(viewing.TableOf("kind = 'failures'").rows.empty());
}

TEST(Values, AreComputedAndFilledIn) {
  const Viewing viewing;
  Blocks blocks = ReadBlocks(
      "[report]\nsummary = '{r.value} times, {s}.'\n"
      "values = { r = { y = 'ratio', methods = 'A', baseline = 'B' }, s = { y = 'solved', methods "
      "= 'B' } }",
      "l");
  Values values;
  for (const ValueRequest& request : blocks.values) values.Add(request, viewing.viewer);
  values.FillIn(blocks.report.summary.at(0));
  EXPECT_EQ(AsLine(blocks.report.summary, Language::kPlain), "10 times, 3 / 6.");
  Prose misspelt = ParseProse("{rr}");
  EXPECT_TRUE(Mentions(Refusal([&] { values.FillIn(misspelt.at(0)); }), "unknown value 'rr'"));
  blocks.values[1].query.selection.methods.clear();
  EXPECT_TRUE(Mentions(Refusal([&] { values.Add(blocks.values[1], viewing.viewer); }),
                       "must select one method"));
}

}  // namespace
}  // namespace qdlab::test
