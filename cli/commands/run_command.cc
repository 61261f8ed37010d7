#include <fmt/format.h>

#include <cmath>
#include <stdexcept>
#include <system_error>

#include "qdlab/cli/command.h"
#include "qdlab/cli/commands/result_output.h"
#include "qdlab/cli/commands/run_display.h"
#include "qdlab/cli/interrupts.h"
#include "qdlab/cli/status_line.h"
#include "qdlab/core/error.h"
#include "qdlab/experiments/suite.h"
#include "qdlab/plots/blocks/blocks.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

Shard ShardFlag(const Arguments& arguments) {
  const std::string text = arguments.Text("shard").value_or("0/1");
  const std::vector<std::string> parts = Split(text, '/');
  const double index = ParseNumber(parts.front()).value_or(kNan);
  const double count = ParseNumber(parts.back()).value_or(kNan);
  if (parts.size() != 2 || !(index >= 0 && index < count && count <= kMaxRuns) ||
      index != std::floor(index) || count != std::floor(count)) {
    throw InputError(fmt::format("--shard must be I/N with 0 <= I < N, got '{}'", Printable(text)));
  }
  return {static_cast<std::int64_t>(index), static_cast<std::int64_t>(count)};
}

void PrintPlan(const RunPlan& plan) {
  fmt::print("{}, of which {} finished\n", Plural(plan.runs, "run"), plan.finished);
  fmt::print("disk: at most {:.1f} MB while running, and half of that afterwards\n",
             plan.bytes / 1e6);
  if (plan.unwanted > 0)
    fmt::print("{} of the output would need --discard\n", Plural(plan.unwanted, "finished run"));
}

void RunSuite(const Arguments& arguments, const Registry& registry) {
  const bool dry = arguments.Has("dry-run");
  RunOptions options = {
      .output = dry ? arguments.Text("output").value_or("") : arguments.Required("output"),
      .shard = ShardFlag(arguments),
      .jobs = arguments.Jobs(),
      .discard = arguments.Has("discard"),
      .command = arguments.command_line,
      .on_warning = Warn,
      .retry = arguments.Has("retry")};
  Suite suite = LoadSuite(arguments.operands[0], registry);
  // A fault in a figure's block should show now, and not after the runs.
  static_cast<void>(ReadBlocks(suite.study.text, arguments.operands[0]));
  for (const std::string& warning : suite.warnings) Warn(warning);
  if (dry) return PrintPlan(PlanStudy(suite.study, options));

  std::vector<std::filesystem::path> inputs = suite.inputs;
  inputs.emplace_back(arguments.operands[0]);
  const ResultOutput output(arguments, inputs);
  options.output = output.path();

  SuiteTally tally(suite.study);
  FailureTally failures(suite.study);
  RunOutcome outcome;
  options.cancel = &CatchInterrupts();
  try {
    StatusLine bar(std::chrono::seconds(10));
    options.on_progress = [&](const Progress& progress) {
      if (progress.total > 0) bar.Show(ProgressBar(progress));
    };
    options.on_study = [&](const Study& stored) { suite.study = stored; };
    options.on_result = [&](const RunRecord& run) {
      tally.Add(run);
      failures.Add(run);
    };
    outcome = RunStudy(suite.study, registry, options);
  } catch (const std::system_error& error) {
    throw std::runtime_error(
        fmt::format("{}; the same command goes on from the runs that were saved", error.what()));
  }
  if (!outcome.complete) {
    throw std::runtime_error(
        fmt::format("interrupted with {} saved; the same command goes on from there",
                    Plural(outcome.kept + outcome.computed, "run")));
  }
  output.Commit();
  fmt::print("{}{}", tally.Text(arguments.Has("table")), failures.Text());
  std::fflush(stdout);
  fmt::print(stderr, "{}: {} computed, {} kept from before\n", arguments.Required("output"),
             Plural(outcome.computed, "run"), outcome.kept);
  if (const std::vector<std::string> broken = failures.BrokenMethods(); !broken.empty()) {
    throw std::runtime_error(
        fmt::format("every run of '{}' failed; when the cause is gone, --retry makes them again",
                    Printable(Join(broken, "' and of '"))));
  }
}

}  // namespace

Command RunCommand() {
  return {
      .name = "run",
      .summary = "run a suite, or go on with one",
      .operands = "SUITE.toml|NAME -o FILE.h5",
      .description =
          "Runs every method of a suite on every problem. Finished runs are saved in FILE.h5.parts "
          "each second, so after any interruption the same command goes on. If the suite has "
          "grown, only what is new is computed. The exit status is 1 if an outside method failed "
          "in every one of its runs.",
      .flags = {{"output", "FILE.h5", "the result file", 'o'},
                {"jobs", "N", "threads (default: all cores); results do not depend on it", 'j'},
                {"shard", "I/N", "run part I of N, counted from 0; see merge"},
                {"table", "", "print a row for each method on each problem, however many"},
                {"dry-run", "", "print the number of runs and the disk that they need"},
                {"discard", "", "drop finished runs of the output that this suite has no use for"},
                {"retry", "", "make the stored runs again in which outside code failed"},
                ForceResultFlag()},
      .examples = {"run paper -o paper.h5", "run mine.toml -o part0.h5 --shard 0/4"},
      .run = RunSuite};
}

}  // namespace qdlab
