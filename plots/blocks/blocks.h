#pragma once

#include <limits>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/plots/exhibits/tables.h"

// What an author asks of a report in [style], [report], [[figure]], [[table]] and [[text]].
// docs/figures.md describes every key.

namespace qdlab {

struct Style {
  Typography typography;
  bool two_columns = false;  // Of the page.
  std::map<std::string, std::string> labels;
  std::vector<std::string> formats = {"svg", "pdf", "png", "tex"};

  // For an exhibit of one column, or of both.
  [[nodiscard]] Typography For(bool wide) const;
};

// Which runs to show and how to judge them. An empty list leaves the choice to the command line.
struct Query {
  Selection selection = {.as_listed = true};
  std::vector<Cost> costs;
  Vector tolerances;
  std::vector<CostLimits> budgets;
  std::optional<Criterion::Test> test;
  std::string baseline;

  bool operator==(const Query&) const = default;
};

struct ColumnRequest {
  Quantity quantity;
  std::optional<double> tolerance = {};
  std::optional<CostLimits> budget = {};
  std::string label = {};
};

struct AxisRequest {
  std::optional<std::string> label;
  std::optional<Axis::Scale> scale;
  double low = kNan;
  double high = kNan;
};

struct CurveRequest {
  std::string formula;
  std::string label;
  int panel = 0;  // From 1; 0 for all.
};

// A number for {name} in prose.
struct ValueRequest {
  std::string place;  // "file:line".
  std::string name;
  Query query;
  Quantity quantity;
};

struct Block {
  enum class Kind {
    kText,
    kFindings,
    kTest,
    kNotes,
    kProfile,  // The figures begin here.
    kPairwise,
    kDataProfile,
    kEcdf,
    kConvergence,
    kSweep,
    kScatter,
    kSuccess,
    kPath,
    kProblems,  // The tables begin here.
    kMethods,
    kSummary,
    kRates,
    kTuning,
    kRatios,
    kCosts,
    kReferences,
    kFailures,
    kWritten,
  };

  enum class Each { kStudy, kCost, kSetting };

  Kind kind = Kind::kText;
  std::string place;
  int line = 0;
  std::string name;
  std::string heading;
  Prose text;
  Prose caption;
  bool wide = false;
  Query query;
  std::optional<bool> pool;
  std::vector<ColumnRequest> measures;  // A sweep's `y`, or a table's `columns`.

  // The block is copied for each of these.
  std::set<Each> each;
  bool optional = false;  // It is left out if the runs give it nothing to show.
  std::string fold;       // The heading under which the page folds it away.
  bool printed = false;   // The forms that cannot fold hold that fold too.
  bool lead = false;      // It moves to the page's opening.

  // Of figures.
  std::string x;
  AxisRequest x_axis;
  AxisRequest y_axis;
  int columns = 0;
  std::size_t most = std::numeric_limits<std::size_t>::max();  // Problems, or families of them.
  double height = 0;
  std::vector<std::string> titles;
  std::vector<CurveRequest> curves;

  // Of tables.
  std::vector<Fact> facts = {Fact::kVariables, Fact::kReference};
  std::optional<bool> intervals;
  Table written;

  [[nodiscard]] bool is_text() const { return kind < Kind::kProfile; }
  [[nodiscard]] bool is_profile() const { return kind >= Kind::kProfile && kind <= Kind::kEcdf; }
  [[nodiscard]] bool is_table() const { return kind >= Kind::kProblems; }
};

// The keys of [report].
struct Opening {
  std::string place;  // Empty if there is none.
  std::string title;
  Prose summary;
  std::string markdown = "report.md";
  std::string tune;  // The tag of the problems on which settings are chosen.
};

struct Blocks {
  std::optional<Style> style;
  Opening report;
  std::vector<Block> blocks;  // In the order of the file.
  std::vector<ValueRequest> values;

  // Adds another file's blocks after these. Its style and [report] count only if there are none.
  void Join(Blocks more);
  [[nodiscard]] bool HasExhibits() const;
};

// Reads the blocks of a suite, whose other keys it ignores, or of a file that holds only blocks.
// Throws InputError with the file and the line.
[[nodiscard]] Blocks ReadBlocks(std::string_view text, const std::string& file,
                                bool in_suite = true, const CountNames& counts = {});

}  // namespace qdlab
