#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "qdlab/analysis/comparison.h"

namespace qdlab {

// Cells of a comparison that differ in one parameter, of the problem or of the method.
struct Sweep {
  struct Stop {
    double value = 0;
    Indices problems;
    int method = 0;
  };
  struct Curve {
    std::string label;
    std::vector<Stop> stops;  // By increasing value.
  };

  std::string parameter;
  std::string title;  // The problem, without the parameter.
  std::vector<Curve> curves;
  bool of_tolerance = false;  // The values are tolerances, at which the caller judges the runs.
  std::map<double, std::string> words = {};  // What values stand for, if the setting is a word.

  [[nodiscard]] std::set<double> Values() const;
  // Whether some curve has more than one point.
  [[nodiscard]] bool Varies() const;
};

// Parameters that are no settings.
inline constexpr const char* kTuplesParameter = "tuples";  // The size of B(x, delta).
inline constexpr const char* kToleranceParameter = "tolerance";
inline constexpr const char* kVariablesParameter = "n";  // Unless the problem has such a setting.

// What a sweep may run along: the settings that labels show, and then the size of B.
[[nodiscard]] std::vector<std::string> ShownSettings(const Comparison& comparison);

// The sweeps along `x`: a setting, one of the parameters above, or a formula in those. There is one
// for each family of problems, or with `pool` one for all, in which problems with equal x share a
// stop. A method without the setting gets a stop at every value. Throws InputError if no cell has
// such a setting.
[[nodiscard]] std::vector<Sweep> SweepsAlong(const Comparison& comparison, const std::string& x,
                                             bool pool);

// Every method on these problems, at each tolerance.
[[nodiscard]] Sweep ToleranceSweep(const Comparison& comparison, const Indices& problems,
                                   Vector tolerances);

// A problem's size of B: the largest of its methods' median peaks. NaN if none builds a model.
[[nodiscard]] double TuplesOf(const Comparison& comparison, int problem);

// The formula's value on each row of `values`, whose columns are `names`. Throws InputError.
[[nodiscard]] Vector FormulaValues(std::string_view formula, const std::vector<std::string>& names,
                                   ConstSpan values);

}  // namespace qdlab
