#pragma once

#include <string>
#include <vector>

#include "qdlab/analysis/tuning.h"
#include "qdlab/plots/exhibits/exhibits.h"

// The tables of a comparison. Those whose columns an author chooses come first.

namespace qdlab {

struct MeasureColumn {
  // All views of one table have the same problems and methods, and may differ in their tolerances
  // and budgets.
  const View* view = nullptr;
  Measure measure = Measure::kSuccess;
  Cost cost = Cost::kEvals;
  std::string title = {};    // If empty, the measure's own.
  std::string variant = {};  // What tells it from the same measure in another view.
};

// What the table of problems says of each, before the methods' columns.
enum class Fact { kVariables, kReference, kTuples };

// A row for each problem, and the columns under each method. The best of a row is in bold.
[[nodiscard]] Table ProblemsTable(const std::vector<Fact>& facts,
                                  const std::vector<MeasureColumn>& columns, bool intervals);
[[nodiscard]] std::string ProblemsCaption(const std::vector<MeasureColumn>& columns,
                                          bool intervals);

// "Each method on 18 problems, but B on 17."
[[nodiscard]] std::string DescribeScope(const View& view);

// A row for each method, over all problems or on each.
[[nodiscard]] Table MeasuresTable(const std::vector<MeasureColumn>& columns, bool pool,
                                  bool intervals);
[[nodiscard]] std::string MeasuresCaption(const std::vector<MeasureColumn>& columns,
                                          bool intervals);

// A measure as a table shows it. Its CSV fields are the value and, if it has a spread, its ends.
[[nodiscard]] Table::Entry MeasureEntry(Measure measure, const Cost& cost, const Sample& sample,
                                        bool intervals);
using NumberFormat = std::string (*)(double);
[[nodiscard]] NumberFormat FormatOf(Measure measure);

// Each method at its own tolerance and these others; or with several study tags, a row for each.
[[nodiscard]] Exhibit SummaryTable(const View& view, const Cost& cost, Vector tolerances);
[[nodiscard]] Exhibit RatesTable(const View& view);
[[nodiscard]] Exhibit TuningTable(const Tuning& tuning);
[[nodiscard]] Exhibit CostsTable(const View& view, const Cost& cost);
// Over all problems, or with a row for each.
[[nodiscard]] Exhibit RatiosTable(const View& view, const Cost& cost, bool by_problem);
[[nodiscard]] Exhibit ReferencesTable(const View& view);
// The runs that diverged, or ended with an error or without a feasible point, with their messages.
[[nodiscard]] Exhibit FailuresTable(const View& view);

}  // namespace qdlab
