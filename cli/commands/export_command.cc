#include <fmt/format.h>

#include <algorithm>

#include "qdlab/cli/command.h"
#include "qdlab/experiments/run/starts.h"
#include "qdlab/experiments/store/columns.h"
#include "qdlab/experiments/store/run_source.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

void PrintStarts(RunSource& source, const Registry& registry) {
  int width = 0;
  for (const ProblemCase& problem : source.header().study.problems) {
    width = std::max(width, problem.variables);
  }
  fmt::print("study,problem,replicate,instance,start,start_hash,f_start,variables");
  for (int j = 1; j <= width; ++j) fmt::print(",x{}", j);
  fmt::print("\n");
  VisitStarts(source, registry, [&](const ProblemCase& problem, const StoredStart& start) {
    std::string line =
        fmt::format("{},{},{},{},{},{},{},{}", CsvText(problem.study), CsvText(problem.label),
                    start.replicate, start.draw.instance, start.draw.start, HashText(start.hash),
                    CsvNumber(start.f), start.x.size());
    for (int j = 0; j < width; ++j) {
      line += j < std::ssize(start.x) ? ',' + CsvNumber(start.x[j]) : ",";
    }
    fmt::print("{}\n", line);
  });
}

void Export(const Arguments& arguments, const Registry& registry) {
  RunSource source(arguments.operands[0], kTableOnly);
  if (arguments.Has("starts")) return PrintStarts(source, registry);
  if (const std::string missing = DescribeMissing(source.header(), source.coverage());
      !missing.empty())
    Warn(missing);
  const std::vector<Column> columns = RunColumns(source.header().study, source.header().format);
  const auto print_line = [&](const auto& field) {
    std::string line;
    for (const Column& column : columns) line += field(column) + ',';
    line.back() = '\n';
    fmt::print("{}", line);
  };
  print_line([](const Column& column) { return CsvText(column.name); });
  for (RunRecord run; source.Next(run);)
    print_line([&](const Column& column) { return CsvValue(column.get(run)); });
}

}  // namespace

Command ExportCommand() {
  return {.name = "export",
          .summary = "print the runs of a result file as CSV",
          .operands = "FILE.h5",
          .description =
              "Prints one row for each finished run, in a fixed order. Only the last column, "
              "seconds, may differ between two executions of a suite.",
          .flags = {{"starts", "", "print every starting point instead, with its coordinates"}},
          .examples = {"export paper.h5 > runs.csv", "export paper.h5 --starts > starts.csv"},
          .run = Export};
}

}  // namespace qdlab
