#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "qdlab/analysis/tuning.h"
#include "qdlab/plots/blocks/blocks.h"

namespace qdlab {

// Turns a dataset into views, under the author's style and the command line's defaults.
struct Viewer {
  const Dataset& dataset;
  Replayer replayer;
  Style style = {};
  Criterion criterion = {};
  CostLimits budget = {};
  std::vector<Cost> costs = {};
  std::string baseline = {};
  Tuning tuning = {};
  // By study tag, the view of all its runs. Most blocks ask for just that, and share it.
  std::map<std::string, std::shared_ptr<const View>> studies = {};

  // Fills in `studies`, once the fields above it are set. Throws InputError for an unknown
  // baseline.
  void ViewStudies();

  // Of the query's lists of tolerances and budgets, these two take the first. They throw InputError
  // if a pattern matches nothing, or the baseline is none of the methods.
  [[nodiscard]] Comparison Judged(const Query& query) const;
  // The methods have their baselines, and all subjects the author's labels.
  [[nodiscard]] std::shared_ptr<const View> Show(const Query& query) const;

  // The costs that were asked for, or else those that most methods count, with the budget's first.
  // Throws InputError if no method counts any.
  [[nodiscard]] std::vector<Cost> CostsToShow(const Comparison& comparison,
                                              std::vector<Cost> asked = {}) const;

  // Powers of ten from 0.1 down, in steps of this many, but none below a target that stopped the
  // runs.
  [[nodiscard]] Vector Tolerances(int step) const;
  // A loose one and a tight one, besides the comparison's own.
  [[nodiscard]] Vector OtherTolerances(const Comparison& comparison) const;
};

// The figure or table of a block. Panels that do not fit a page go on in figures named NAME-2 and
// so on. It is empty if no run is selected, or if the block is optional and the runs give it
// nothing to show. Throws InputError.
[[nodiscard]] Exhibits BlockExhibits(const Block& block, const Viewer& viewer);

// The sentences that a block of text computes from the runs.
[[nodiscard]] Prose BlockProse(const Block& block, const Viewer& viewer);

}  // namespace qdlab
