#include "qdlab/plots/render/gnuplot_script.h"

#include <gtest/gtest.h>

#include <string>

#include "qdlab/plots/render/layout.h"
#include "qdlab/plots/render/markup.h"
#include "qdlab/plots/render/word_pictures.h"

namespace qdlab {
namespace {

std::string ScriptOf(const Panel& panel) {
  return GnuplotScript({.panels = {panel}}, "f", {"svg"});
}

bool Holds(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

std::string LabelsOf(const FittedAxis& axis) {
  std::string labels;
  for (const Tick& tick : axis.ticks) labels += tick.label + ";";
  return labels;
}

TEST(Axes, GetRoundTicks) {
  EXPECT_EQ(LabelsOf(FitAxis({}, {0.1, 0.9}, 5)), "0.2;0.4;0.6;0.8;");
  EXPECT_EQ(LabelsOf(FitAxis({"", Axis::Scale::kLog10}, {0, 1e-3, 1, kInfinity}, 5)),
            "10^{-3};10^{-2};10^{-1};10^{0};");
  EXPECT_EQ(LabelsOf(FitAxis({"", Axis::Scale::kLog10}, {10, 50}, 5)), "10;20;50;");
  EXPECT_EQ(LabelsOf(FitAxis({"", Axis::Scale::kLog2}, {1, 8}, 5)), "1;2;4;8;");
}

TEST(GnuplotScripts, UsersTextStandsOnlyInSingleQuotes) {
  const std::string script = ScriptOf({.title = "it's `ls`\nsystem(1)"});
  EXPECT_TRUE(Holds(script, "either('it''s `ls` system(1)', "));
  EXPECT_TRUE(Holds(script, "'no data'"));
}

TEST(GnuplotScripts, APointThatCannotBeDrawnBreaksTheLine) {
  const std::string script =
      ScriptOf({.y = {"", Axis::Scale::kLog10},
                .series = {{"a", Mark::kCurve, 0, {1, 2, 3}, {5, 0, 5}, {4, 0, 4}, {6, 0, 6}}}});
  EXPECT_TRUE(Holds(script, "\n1 5 4 6\n\n3 5 4 6\nEOD"));
  EXPECT_TRUE(Holds(script, "with filledcurves"));
}

TEST(GnuplotScripts, TheLabelOfARowIsNoFormat) {
  const std::string script =
      ScriptOf({.y = {.low = 0.5, .high = 1.5},
                .series = {{"", Mark::kIntervals, 0, {0.5}, {1}, {0.2}, {0.8}}},
                .rows = {"20% off"}});
  EXPECT_TRUE(Holds(script, R"(set label either('20% off', '20\% off'))"));
  EXPECT_TRUE(Holds(script, "('' 1)"));
}

TEST(Axes, OfRanksKeepTheirLastLabel) {
  FittedAxis axis = FitAxis({.ticks = {{0, "0.03"}, {1, "0.1"}, {2, "0.3"}, {3, "∞"}},
                             .ranked = {0.03, 0.1, 0.3, kInfinity}},
                            {}, 5);
  ThinLabels(axis, 40);
  EXPECT_EQ(LabelsOf(axis), ";0.1;;∞;");
}

TEST(GnuplotScripts, CurvesOfTheoryHaveTheirOwnKeysAndMoveNoMarker) {
  const Series data = {"a", Mark::kLinePoints, 0, {1, 2}, {1, 2}, {0, 1}, {2, 3}};
  Panel panel = {.series = {data, data}};
  EXPECT_TRUE(Holds(ScriptOf(panel), "using ($1-"));
  for (const int k : {0, 1})
    panel.series.push_back({"law " + std::to_string(k), Mark::kTheory, k, {1, 2}, {1, 2}});
  const std::string script = ScriptOf(panel);
  EXPECT_FALSE(Holds(script, "using ($1-"));
  EXPECT_TRUE(Holds(script, "set style line 1000002 lc rgb '#555555' lw 1.4 dt (8,4)"));
  EXPECT_TRUE(Holds(script, "nohead ls 1000002"));
}

TEST(WordPictures, KeepTheTextAndBringTheirMacro) {
  const std::string latex = LatexText("шаг 2");
  EXPECT_TRUE(latex.starts_with("\\qdlabword{") && latex.ends_with(".pdf}{шаг} 2")) << latex;
  EXPECT_TRUE(WordMacroFor(latex).starts_with("\\providecommand"));
  EXPECT_EQ(WordMacroFor(LatexText("Moré")), "");
  EXPECT_TRUE(Holds(ScriptOf({.title = "шаг"}), "providecommand"));
}

}  // namespace
}  // namespace qdlab
