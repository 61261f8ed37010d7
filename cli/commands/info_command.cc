#include <fmt/format.h>

#include "qdlab/cli/command.h"
#include "qdlab/cli/commands/run_display.h"
#include "qdlab/experiments/store/provenance.h"
#include "qdlab/experiments/store/run_source.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

void PrintInfo(const Arguments& arguments, const Registry& /*registry*/) {
  RunSource source(arguments.operands[0], kTableOnly);
  const ResultHeader& header = source.header();
  const Study& study = header.study;
  if (arguments.Has("suite")) return fmt::print("{}", study.text);
  std::vector<std::vector<std::string>> rows = {
      {"suite", study.name},
      {"format version", std::to_string(header.format)},
      {"seed", std::to_string(study.seed)},
      {"problems", std::to_string(study.problems.size())},
      {"finished", fmt::format("{} of {} runs", source.coverage().finished, study.runs())},
      {"stores", fmt::format("runs{}{}", study.storage.points ? ", points" : "",
                             study.storage.histories ? ", histories" : "")}};
  if (const std::string missing = DescribeMissing(header, source.coverage()); !missing.empty())
    rows.push_back({"missing", missing});
  for (const Execution& execution : header.executions) {
    rows.emplace_back();
    for (const std::string_view fact : kProvenanceFacts)
      rows.push_back({std::string(fact), execution.facts.at(std::string(fact))});
  }
  FailureTally failures(study);
  for (RunRecord run; source.Next(run);) failures.Add(run);
  fmt::print("{}{}", TextTable(rows), failures.Text());
}

}  // namespace

Command InfoCommand() {
  return {.name = "info",
          .summary = "show a result file's provenance, what is finished and what failed",
          .operands = "FILE.h5",
          .flags = {{"suite", "", "print the suite file that it was made from"}},
          .examples = {"info paper.h5"},
          .run = PrintInfo};
}

}  // namespace qdlab
