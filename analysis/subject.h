#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "qdlab/experiments/study.h"

namespace qdlab {

// A problem or a method, as a report names and selects it.
struct Subject {
  std::string group = {};                // The label without its settings, such as "kinks".
  std::vector<ShownSetting> shown = {};  // The settings in the label, such as n=4.
  std::string name = {};                 // Of the family or method behind the label.
  Settings settings = {};                // Every setting that is known, shown or not.
  std::string study = {};                // These four are for problems.
  int variables = 0;                     // 0 if unknown.
  bool maximize = false;
  std::vector<std::string> transforms = {};  // Settings that change only how methods see it.

  // A maximized objective is negated as its runs are read, so that lower is always better. This
  // turns a value from the one sense into the other.
  [[nodiscard]] double InUsersSense(double f) const { return maximize ? -f : f; }
  [[nodiscard]] std::string label() const { return LabelOf(group, shown); }
  [[nodiscard]] std::string LabelWithout(const std::vector<std::string>& names) const;
};

[[nodiscard]] std::vector<std::string> LabelsOf(const std::vector<Subject>& subjects);

// A subject that another solver's file names. Such a file can give settings only in the label, so
// trailing words such as "n=4" are read as settings, here and nowhere else.
[[nodiscard]] Subject OutsideSubject(std::string_view label);

inline constexpr std::array<std::string_view, 6> kRankedMethods = {"full", "random", "curvilinear",
                                                                   "fast", "dca",    "slsqp"};

// The place of a method in that list, which gives it its style. Any other name comes after them
// all.
[[nodiscard]] int MethodRank(std::string_view name);

}  // namespace qdlab
