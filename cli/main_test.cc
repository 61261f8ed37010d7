// Each command once, inside this process. The *_test.py files beside it go into the details.

#include "qdlab/cli/main.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "qdlab/support/file.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;

class CommandLine : public testing::Test {
 protected:
  void SetUp() override { current_path(folder.path()); }
  void TearDown() override { current_path(home); }

  // What the command prints, standard error last. Its words have no spaces.
  std::string Qdlab(const std::string& line, int status = 0) {
    std::vector<std::string> words = Split("qdlab " + line, ' ');
    std::vector<char*> argv;
    argv.reserve(words.size());
    for (std::string& word : words) argv.push_back(word.data());
    testing::internal::CaptureStdout();
    testing::internal::CaptureStderr();
    const int exit = Main(static_cast<int>(argv.size()), argv.data(), registry);
    std::string printed = testing::internal::GetCapturedStdout();
    printed += testing::internal::GetCapturedStderr();
    EXPECT_EQ(exit, status) << line << '\n' << printed;
    return printed;
  }

  void Prints(const std::string& line, const std::vector<std::string>& patterns, int status = 0) {
    const std::string printed = Qdlab(line, status);
    for (const std::string& pattern : patterns)
      EXPECT_THAT(printed, ContainsRegex(pattern)) << line;
  }

  void Refuses(const std::string& line, const std::string& cause) { Prints(line, {cause}, 2); }

  // The minimum is 1/8 at (1, 2.5), where raising the limit lowers f at the rate 1/2.
  static void WriteModel() {
    WriteFile("m.mod",
              "var x; var y; minimize f: abs(x - 1) + (y - 3)^2 / 2; s.t. limit: x + y <= 3.5;");
  }

  Registry registry = BuiltInRegistry();
  const std::filesystem::path home = std::filesystem::current_path();
  const TemporaryFolder folder;
};

TEST_F(CommandLine, ExplainsItselfAndNamesABadArgument) {
  Prints("help", {"solve +minimize one problem"});
  Prints("solve --help", {"Usage: qdlab solve", "-j, --jobs N"});
  Refuses("slove", "unknown command 'slove'.*solve");
  Refuses("solve cb2 --metod dca", "unknown option '--metod'.*--method");
  Refuses("solve cb2 --seed 1 --seed 2", "more than once");
  Refuses("solve cb2 --seed 1.5", "a whole number");
  Refuses("solve cb2 --x0 1,2,3", "3 values.*2 variables");
  Refuses("solve cb2 --option hessian=newton", "one of auto, exact, bfgs");
  Refuses("diff a.h5", "missing");
  Refuses("report a.h5 -o out --cost evals --budget evals=0", "must be positive");
  Prints("list fast", {"hessian=auto .*one of auto, exact, bfgs"});
}

TEST_F(CommandLine, ListsWhatTheRegistryHolds) {
  Registry small;
  small.Add(registry.FindFamily("cb2"));
  small.Add(registry.FindMethod("bundle"));
  registry = small;
  Prints("list", {"cb2 +2 .* 1.9522245", "bundle +Kiwiel", "size=100"});
  Prints("list --json", {R"("name":"cb2","variables":2)", R"("name":"size","default":100)"});
}

TEST_F(CommandLine, SolvesAndChecksAModel) {
  WriteModel();
  Prints("solve m.mod --trace", {"status +stationary\n", "\ny +2.5", "limit +-0.5", "0 .* start"});
  Prints("solve m.mod --json --trace --starts 2",
         {R"("constraints":."limit")", R"("hits":2)", R"("winner":)"});
  Prints("solve m.mod --starts 3 --option hessian=bfgs", {"1 +0.125 +3 +start"});
  Prints("check m.mod", {"variables +2", "f at the start +5.5", "convex"});
  Prints("check kinks --set n=3 --delta inf --json", {R"("pieces":6)", R"("log2_tuples":3)"});
}

TEST_F(CommandLine, GivesABlackBoxAMethodThatApplies) {
  const std::string solve = "solve largest-eigenvalue --max-evals 5";
  Prints(solve, {"method +bundle", "status +budget", "black box.*the method is bundle"});
  Prints(solve + " --method fast", {"status +not_applicable"});
}

TEST_F(CommandLine, AnswersAModellingSystem) {
  // Minimize |x - 1|.
  WriteFile("m.nl",
            "g3 1 1 0\n 1 0 1 0 0\n 0 1\n 0 0\n 0 1 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n"
            " 0 0 0 0 0\nO0 0\no15\no0\nv0\nn-1\nb\n3\n");
  Prints("m.nl -AMPL max_evals=50 delta=1", {"stationary; objective 0,"});
  EXPECT_TRUE(exists(folder.path() / "m.sol"));
}

TEST_F(CommandLine, FitsATable) {
  // All but the last row lie on y = 1 + 2 x.
  WriteFile("d.csv", "x,y\n0,1\n1,3\n2,5\n3,7\n4,9\n5,11\n2,90\n");
  Prints("fit d.csv --response y --residuals r.csv --bootstrap 4",
         {"\nx +2 ", "objective +85\n", "97.5%"});
  EXPECT_THAT(ReadFile("r.csv", 1000), HasSubstr(",85"));
  Prints("fit d.csv --loss kmeans --k 2 --starts 3", {"cluster ., 6 rows", "cluster ., 1 row"});
  Prints("fit d.csv --loss kmeans --k 2 --starts 3 --json", {R"("centers":.*\[2.0,90.0\])"});
  Refuses("fit absent.csv", "cannot read absent.csv");
}

TEST_F(CommandLine, TakesASuiteFromItsShardsToAReplayOfItsCopy) {
  WriteModel();
  WriteFile("s.toml", R"(replicates = 2
problem = [{ file = "m.mod" }]
method = [{ name = "fast" }, { name = "pra", restart = true }, { name = "classical-dca" }]
budget = { qps = 20 })");
  Prints("run s.toml --dry-run", {"6 runs, of which 0 finished"});
  Prints("run s.toml -o 0.h5 --shard 0/2", {"3 runs computed"});
  Prints("info 0.h5", {"finished +3 of 6 runs", "this is shard 0/2"});
  Qdlab("run s.toml -o 1.h5 --shard 1/2");
  Prints("merge 0.h5 1.h5 -o all.h5", {"all.h5: 6 runs"});
  Prints("diff 0.h5 all.h5", {"3 equal, 0 different, 0 only in A, 3 only in B"}, 1);
  Prints("extract all.h5 -o copy", {"copy/m.mod"});
  Prints("run copy/suite.toml -o again.h5",
         {"m +fast +2 +0.125 .* 2 stationary", "2 not_applicable"});
  Prints("diff all.h5 again.h5", {"6 runs are equal"});
  Prints("replay again.h5 --methods fast,pra", {"4 runs replayed: every bit agrees"});
  Prints("export again.h5 --starts", {",5.5,2,0,0\n"});

  const std::vector<std::string> rows = Split(Qdlab("export again.h5"), '\n');
  EXPECT_THAT(rows.at(0), AllOf(HasSubstr("run_id,"), HasSubstr(",seconds")));
  const auto restarted = std::ranges::find_if(
      rows, [](const std::string& row) { return row.find("restart=true") != std::string::npos; });
  const std::string solve = "solve --from again.h5 --run " + restarted->substr(0, 12);
  Prints(solve, {"method +pra", "limit of 20 QPs"});
  Prints(solve + " --method dca --max-qps 7", {"method +dca", "limit of 7 QPs"});
}

TEST_F(CommandLine, SumsALargeSuiteByMethod) {
  WriteFile("s.toml", R"(budget = { iterations = 0 }
method = [{ name = "dca", delta = [1, 2, 3] }]
problem = [{ name = "kinks", set = { n = [1, 2, 3, 4, 5, 6, 7] } }])");
  Prints("run s.toml -o r.h5", {"dca delta=2 +7 +7 +7 budget"});
}

TEST_F(CommandLine, ReplacesTheUsersFileOnlyWhenForced) {
  Prints("init here", {"here/suite.toml"});
  WriteFile("here/model.mod", "mine");
  Refuses("init here", "model.mod.*--force");
  WriteFile("s.toml", "method = [{ name = 'dca' }]\nproblem = [{ name = 'cb2' }]");
  Refuses("run s.toml -o here/model.mod", "--force");
  EXPECT_EQ(ReadFile("here/model.mod", 10), "mine");
  Qdlab("run s.toml -o here/model.mod --force");
  Prints("info here/model.mod", {"finished +1 of 1 runs"});
}

}  // namespace
}  // namespace qdlab
