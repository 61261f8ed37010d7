#include <algorithm>
#include <cmath>
#include <map>

#include "qdlab/analysis/named_cells.h"
#include "qdlab/analysis/readers.h"

namespace qdlab {

void AddCostTable(const std::filesystem::path& path, const ImportOptions& options,
                  Dataset& dataset) {
  NamedCells cells(path, options.encoding, {"problem"},
                   {"study", "variables", "n", "replicate", "instance", "start"}, /*totals=*/true);
  dataset.sources.push_back({path});
  std::vector<int> problems;            // By row.
  std::map<std::string, Vector> costs;  // By method and then row; NaN for a failure.
  double least = 1;                     // A cost of 0 has no ratio, and so counts as this.
  while (cells.Next()) {
    Subject problem = OutsideSubject(cells.Label("problem"));
    problem.study = cells.Text("study");
    problem.variables = static_cast<int>(cells.Index("variables", cells.Index("n", 0)));
    problems.push_back(dataset.AddProblem(problem));
    for (const std::string& method : cells.unknown()) {
      const std::optional<double> cost = cells.NumberOrText(method);
      if (!cost || *cost < 0) {
        cells.Refuse(method,
                     "a cost, or an empty cell for a failure (a table without the columns method "
                     "and f is one of costs)");
      }
      costs[method].push_back(std::isinf(*cost) ? kNan : *cost);
      if (*cost > 0) least = std::min(least, *cost);
    }
  }
  for (const std::string& note : cells.Warnings()) dataset.Note(note);
  if (options.table_cost != Cost::kUnnamed) dataset.counts.emplace(options.table_cost.key());

  for (const std::string& method : cells.unknown()) {
    RunLog& log = dataset.AddOutsideLog(method, {problems.begin(), problems.end()});
    std::map<int, int> starts;
    for (std::size_t row = 0; row < problems.size(); ++row) {
      const double cost = costs[method][row] == 0 ? least : costs[method][row];
      const bool solved = !std::isnan(cost);
      const RunCourse course = {.foreign_status = solved ? "solved" : "failed",
                                .f = {solved ? 0 : kNan},
                                .amounts = {{options.table_cost, {cost, cost}}}};
      LoggedRun& run = dataset.runs.emplace_back(log.Add(course, {}, {}));
      run.problem = problems[row];
      run.start = run.start_number = starts[run.problem]++;
      run.reference_kind = ReferenceKind::kGiven;
    }
  }
}

}  // namespace qdlab
