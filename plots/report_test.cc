// Whole reports. They are written without gnuplot, which cli/figures_test.py runs.

#include "qdlab/plots/report.h"

#include <cstdlib>
#include <map>

#include "qdlab/experiments/runner.h"
#include "qdlab/experiments/suite.h"
#include "qdlab/plots/test_views.h"

namespace qdlab::test {
namespace {

class Reports : public testing::Test {
 protected:
  using Files = std::map<std::string, std::string>;

  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs between tests.
  void SetUp() override {
    const char* path = std::getenv("PATH");
    path_ = path == nullptr ? "" : path;
    setenv("PATH", folder_.path().c_str(), 1);
  }
  void TearDown() override { setenv("PATH", path_.c_str(), 1); }
  // NOLINTEND(concurrency-mt-unsafe)

  std::filesystem::path Save(const std::string& name, std::string_view text) {
    WriteFile(folder_.path() / name, text);
    return folder_.path() / name;
  }

  std::filesystem::path RunSuite(const std::string& text) {
    std::filesystem::path output = folder_.path() / "r.h5";
    RunStudy(ParseSuite(text, folder_.path() / "s.toml", registry_).study, registry_,
             {.output = output, .jobs = 1});
    return output;
  }

  Files Write(const std::filesystem::path& input, ReportOptions options = {}) {
    options.folder = folder_.path() / "out";
    options.jobs = 1;
    static_cast<void>(WriteReport({input}, options, registry_));
    Files files;
    for (const auto& entry : std::filesystem::directory_iterator(options.folder)) {
      files[entry.path().filename().string()] = ReadFile(entry.path(), 1U << 24U);
    }
    return files;
  }

 private:
  TemporaryFolder folder_;
  Registry registry_ = BuiltInRegistry();
  std::string path_;
};

TEST_F(Reports, TheStandardLayoutGivesTheStandardReport) {
  const auto runs = Save("runs.csv", BoxRuns());
  const Files standard = Write(runs);
  for (const char* name : {"summary.csv", "performance-profile-evals.gp", "sweep-n.gp",
                           "pairwise-evals.gp", "ratios-evals-by-problem.tex"}) {
    EXPECT_TRUE(standard.contains(name)) << name;
  }
  EXPECT_FALSE(standard.contains("failures.csv") || standard.contains("sweep-tuples.gp"));
  EXPECT_TRUE(standard == Write(runs, {.layout = Save("l.toml", StandardLayout())}));
}

TEST_F(Reports, EachStudyHasASectionAndTheLargestLeads) {
  const Files files =
      Write(Save("runs.csv", "study,problem,method,f,f_evals\na,p,A,0,1\nb,p,A,0,1\nb,q,A,0,2\n"));
  const std::string& page = files.at("report.md");
  EXPECT_LT(page.find("](b-ecdf-evals.svg)"), page.find("## a"));
  EXPECT_LT(page.find("](a-success.svg)"), page.find("## b"));
  EXPECT_TRUE(Mentions(files.at("summary.csv"), "\nb,2,1,A,1,1\n"));
  EXPECT_TRUE(
      Mentions(files.at("index.html"), "<summary>Cost in evaluations, by problem</summary>"));
}

TEST_F(Reports, TheAuthorsBlocksComeFirstAndKeepTheirNames) {
  const auto layout =
      Save("l.toml", R"(style = { journal = "ieee", labels = { A = "Метод", Z = "z" } }
[[table]]
name = "summary"
kind = "methods"
heading = "Mine"
text = "B solves {b.value}."
wide = true
values.b = { y = "success", methods = "B" })");
  const Files files = Write(Save("runs.csv", BoxRuns()), {.layout = layout, .all = true});
  EXPECT_TRUE(files.contains("summary_2.csv"));
  EXPECT_TRUE(Mentions(files.at("values.csv"), "\nb,0.5,"));
  for (const char* part :
       {"A label of [style] is not used", "## Mine\n\nB solves 50%.", "## Overview"}) {
    EXPECT_TRUE(Mentions(files.at("report.md"), part));
  }
  for (const char* part :
       {"twocolumn", "\\begin{table*}", "\\IfFileExists{ot1utm.fd}", "\\newcommand\\qdlabword"}) {
    EXPECT_TRUE(Mentions(files.at("report.tex"), part));
  }
}

TEST_F(Reports, AWrittenTableHoldsMathAndValues) {
  const auto runs = Save("runs.csv", BoxRuns());
  const std::string block =
      "[[table]]\nkind = 'written'\nvalues.b = { y = 'solved', methods = 'B' }\n";
  const Files files = Write(
      runs,
      {.layout = Save("l.toml", block + "rows = [['f', 'solved'], ['$x^2$', '{b}'], ['y', '']]")});
  EXPECT_TRUE(
      Mentions(files.at("report.md"), "| f | solved |\n| --- | --: |\n| x² | 3 / 6 |\n| y |  |\n"));
  EXPECT_TRUE(Mentions(files.at("written.tex"), "$x^{2}$ & 3 / 6"));
  const auto ragged = Save("l.toml", block + "rows = [['f', 'solved'], ['x']]");
  EXPECT_TRUE(
      Mentions(Refusal([&] { return Write(runs, {.layout = ragged}); }), "l.toml:4: every row"));
}

TEST_F(Reports, ProseCitesExhibitsByTheNumbersThatArePrinted) {
  const auto runs = Save("runs.csv", BoxRuns());
  const std::string blocks = R"(
style.labels.A = "{figure.none}"
text = [{ kind = "findings" }]
table = [{ kind = "ratios" }]
figure = [{ kind = "success", fold = "More" }, { kind = "ecdf" }, { kind = "profile", caption = "As {table.ratios}." }])";
  const Files files =
      Write(runs, {.layout = Save("l.toml", "report.summary = 'See {figure.profile}.'" + blocks)});
  for (const char* part :
       {"See Figure 2.", "**Figure 2.** As Table 1.", "**Table 1.** The", "{figure.none}"})
    EXPECT_TRUE(Mentions(files.at("report.md"), part));
  EXPECT_TRUE(Mentions(files.at("index.html"), "<strong>Figure 2.</strong>"));
  const auto misspelt = Save("l.toml", "report.summary = '{figure.profil}'" + blocks);
  EXPECT_TRUE(Mentions(Refusal([&] { return Write(runs, {.layout = misspelt}); }),
                       "l.toml:1: unknown value 'figure.profil'"));
}

TEST_F(Reports, APathIsDrawnByMakingItsRunAgain) {
  Save("peak.mod", "var x := 3; maximize f: 2 - abs(x - 1);");
  const Files files =
      Write(RunSuite("problem = [{ name = 'cb2' }, { file = 'peak.mod' }]\nmethod = [{ name = "
                     "'full' }]\nfigure = [{ kind = 'path' }]"));
  EXPECT_TRUE(Mentions(files.at("path.data.csv"), ",cb2,full,"));
  EXPECT_TRUE(Mentions(files.at("path.data.csv"), ",peak,full,1,2,"));
  EXPECT_TRUE(Mentions(files.at("index.html"), "Notes on the runs"));
}

TEST_F(Reports, AnUnknownBaselineOrAnEmptySelectionIsRefused) {
  const auto runs = Save("runs.csv", BoxRuns());
  EXPECT_TRUE(
      Mentions(Refusal([&] { return Write(runs, {.baseline = "D"}); }), "unknown baseline 'D'"));
  EXPECT_TRUE(Mentions(Refusal([&] {
                         return Write(runs, {.selection = {.where = {{"n", {3}}}}});
                       }),
                       "no run has"));
}

}  // namespace
}  // namespace qdlab::test
