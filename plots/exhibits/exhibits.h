#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "qdlab/analysis/measures.h"
#include "qdlab/analysis/quantity.h"
#include "qdlab/analysis/sweeps.h"
#include "qdlab/experiments/registry.h"
#include "qdlab/plots/render/figure.h"
#include "qdlab/plots/render/prose.h"
#include "qdlab/plots/render/table.h"

// The figures that a comparison can give, and what they share with its tables and sentences.

namespace qdlab {

// A comparison as it is shown.
struct View : Comparison {
  Indices baselines = {};  // See Baselines.

  [[nodiscard]] Sample Of(const Indices& some, int method) const {
    return {*this, some, method, baselines[method]};
  }
  [[nodiscard]] View AtTolerance(double tolerance) const {
    return {Comparison::AtTolerance(tolerance), baselines};
  }
};

struct Exhibit {
  Prose caption;
  std::variant<Figure, Table> content;
  std::string name = {};    // Of its files.
  bool wide = false;        // It spans both columns of a page.
  std::string number = {};  // "Figure 2"; empty if the printed forms leave it out.

  // The caption after the number.
  [[nodiscard]] Prose NumberedCaption() const;
};
using Exhibits = std::vector<Exhibit>;

// "ERT in QPs".
[[nodiscard]] std::string TitleOf(Measure measure, const Cost& cost);
// "$10^{-6}$" for a power of ten that is long to write, and else the number.
[[nodiscard]] std::string Typeset(double value);
// An empty series with the method's label in the legend, and its style.
[[nodiscard]] Series SeriesOf(const std::string& method, Mark mark);
// From 0 to 1, with a little room, so that the frame hides no curve at either end.
[[nodiscard]] Axis ShareAxis(std::string label);

[[nodiscard]] Panel SuccessPanel(const View& view, const Indices& problems);
// Of one method or more, which count the cost.
[[nodiscard]] Panel ProfilePanel(ProfileKind kind, const View& view, const Indices& problems,
                                 const Indices& methods, const Cost& cost);
[[nodiscard]] std::string ProfileCaption(ProfileKind kind, const View& view, const Cost& cost);
// Sentences on what a profile of all problems leaves out, if it does: starts, and methods too.
[[nodiscard]] std::string MissingStarts(const View& view, const Cost& cost);
[[nodiscard]] std::string ProfileGaps(const View& view, const Cost& cost);
[[nodiscard]] std::vector<Panel> PairwisePanels(const View& view, const Cost& cost);
[[nodiscard]] std::vector<Panel> ScatterPanels(const View& view, const Cost& cost);
inline constexpr const char* kSuccessCaption =
    "Success rates with 95% intervals. Every problem has the same weight.";
inline constexpr const char* kPairwiseCaption =
    "Performance profiles of two methods at a time, since one of three or more does not rank the "
    "runners-up.";
inline constexpr const char* kScatterCaption =
    "Pairs of runs from one start. Below the diagonal, the method on the vertical axis is cheaper. "
    "Pairs with the same costs share a marker.";

// The error against the cost, as a median and a band between the quartiles.
[[nodiscard]] Panel ConvergencePanel(const View& view, int problem, const Cost& cost);
[[nodiscard]] std::string ConvergenceCaption();

// Without a scale, the axis is chosen to suit the sweep's values.
[[nodiscard]] Panel SweepPanel(const View& view, const Sweep& sweep, Measure measure,
                               const Cost& cost, std::optional<Axis::Scale> scale = {});
// "δ" for delta.
[[nodiscard]] std::string ParameterLabel(const std::string& parameter);
// What the bars of these measures mean.
[[nodiscard]] std::string DescribeBars(const std::vector<Measure>& measures);

// Result files hold no iterates, so the first run of each method is made again.
struct Replayer {
  const std::vector<Source>& sources;
  const Registry& registry;
  bool trust = false;  // Run the outside methods that the files name.
};
// Empty unless the problem has one or two variables, and this program reproduces one of its runs.
[[nodiscard]] std::vector<Panel> StoredPaths(const View& view, int problem,
                                             const Replayer& replayer);

// Gives each series that belongs to a method its style. A method, known by the label that readers
// see, has one style in all figures among these, and no other method has that style. As far as
// there are colours, methods that meet in a figure differ in colour too.
void AssignStyles(const std::vector<Exhibit*>& exhibits);

}  // namespace qdlab
