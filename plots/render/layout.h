#pragma once

#include <string>
#include <vector>

#include "qdlab/plots/render/figure.h"

// Where everything in a figure goes, from its top left corner. gnuplot guesses the sizes of text
// differently for each format, so we leave it nothing to place. The unit is an eighth of the size
// of the text, which is a point for 8-point text.

namespace qdlab {

// An axis with both ends and its ticks settled.
struct FittedAxis : Axis {
  bool powers = false;  // The labels are ours, in gnuplot's markup, such as 10^{-3}.

  [[nodiscard]] bool logarithmic() const { return scale != Scale::kLinear; }
  [[nodiscard]] bool Admits(double value) const;
  // Where a value lies, from 0 at `low` to 1 at `high`.
  [[nodiscard]] double Fraction(double value) const;
  [[nodiscard]] double At(double fraction) const;  // The inverse of Fraction.
  [[nodiscard]] double WidestLabel() const;        // In points.
};

// Fits `axis` to the values that it admits, with room for at most `most_ticks` ticks of its own.
[[nodiscard]] FittedAxis FitAxis(const Axis& axis, Vector values, int most_ticks);

// Blanks labels until none overlap along a horizontal axis of this length, in points.
void ThinLabels(FittedAxis& axis, double length);

struct PlacedText {
  std::string text;
  double x = 0;
  double y = 0;
  enum class Kind { kLeft, kCentre, kUpright, kRight } kind = Kind::kCentre;
};

struct PlacedPanel {
  FittedAxis x;
  FittedAxis y;
  double left = 0;
  double right = 0;
  double top = 0;
  double bottom = 0;
  std::vector<PlacedText> texts = {};
  std::vector<std::vector<std::string>> rows = {};  // The lines of each of Panel::rows.
};

struct LegendEntry {
  const Series* series = nullptr;
  double x = 0;  // The left end of the sample line.
  double y = 0;
  std::vector<PlacedText> texts = {};
};

inline constexpr double kSampleLength = 24;

struct Layout {
  double unit = 1;  // In points.
  int columns = 1;
  double width = 0;
  double height = 0;
  std::vector<PlacedPanel> panels;
  std::vector<LegendEntry> legend;
};

// How many panels read well side by side.
[[nodiscard]] int RoomyColumns(const Typography& typography);

// The result points into `figure`.
[[nodiscard]] Layout LayOut(const Figure& figure);

}  // namespace qdlab
