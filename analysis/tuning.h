#pragma once

#include <string>
#include <vector>

#include "qdlab/analysis/measures.h"

// Fair tuning: every method's setting is chosen on one part of the problems, and shown on the rest.
// To choose and show on the same runs would flatter the method with the largest grid.

namespace qdlab {

struct SettingScore {
  Subject method;
  Estimate rate;
  double ert = kNan;
  bool chosen = false;
};

struct Tuning {
  std::string tag;  // Of the problems on which the settings were chosen; empty if none were.
  Cost cost = {};
  std::vector<SettingScore> scores = {};  // Of the methods that had several settings.
};

// Those of the methods whose labels differ only in their settings compete on `training`. The
// highest share solved wins, then the lowest ERT, then the first. Throws InputError unless they all
// ran on the same problems there.
[[nodiscard]] std::vector<SettingScore> ScoreSettings(const std::vector<Subject>& methods,
                                                      const Comparison& training, const Cost& cost);

// Chooses the settings on `training`, the comparison of all runs with the tag. Removes from the
// dataset those runs and the ones of the other settings, which invalidates `training`. Throws
// InputError if a tagged run is among the rest too.
[[nodiscard]] Tuning Tune(const std::string& tag, const Comparison& training, const Cost& cost,
                          Dataset& dataset);

}  // namespace qdlab
