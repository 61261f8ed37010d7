#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "qdlab/core/kernels.h"
#include "qdlab/plots/render/typography.h"

// A figure as plain data. Any text is safe in it: labels are drawn as written but for their TeX
// math, and are wrapped or shortened to fit. Ranges, ticks, margins and the legend are worked out
// from the data.

namespace qdlab {

enum class Mark {
  kLine,        // A plain line.
  kPoints,      // Markers alone. They shrink when there are many.
  kLinePoints,  // A line with a marker at every point; `low` and `high` add vertical bars.
  kCurve,       // A line with a few markers; `low` and `high` add a band.
  kSteps,       // A curve that holds each y until the next x.
  kIntervals,   // Markers with horizontal bars from `low` to `high`.
  kGuide,       // A thin grey line, such as a diagonal or a contour. It does not widen the axes.
  kTheory,      // A dark grey line, whose style chooses only its dash.
  kShade,       // Small grey dots, which shade a region.
};

struct Series {
  std::string label;  // One legend serves all panels. An empty label is left out of it.
  Mark mark = Mark::kLine;
  int style = 0;  // Each number from 0 up has a colour, dash and marker of its own.
  // A point that is not finite, or not positive on a logarithmic axis, breaks the line.
  Vector x = {};
  Vector y = {};
  Vector low = {};  // Empty, or one for each point. An infinite end runs to the frame.
  Vector high = {};
  std::string method = {};  // If set, a report replaces `style` by that of the method.
};

// The least and the greatest of some numbers. With none, `low` is above `high`.
struct Extent {
  double low = kInfinity;
  double high = -kInfinity;

  void Include(double value) { *this = {std::min(low, value), std::max(high, value)}; }
};

struct Tick {
  double at = 0;
  std::string label;
};

struct Axis {
  enum class Scale { kLinear, kLog10, kLog2 };

  std::string label;
  Scale scale = Scale::kLinear;
  double low = kNan;  // An end that is NaN follows the data.
  double high = kNan;
  std::vector<Tick> ticks = {};  // If empty, round numbers are chosen.
  // If not empty, the axis is one of ranks: coordinate k stands for the value ranked[k].
  Vector ranked = {};
};

struct Panel {
  std::string title = {};
  Axis x;
  Axis y;
  std::vector<Series> series = {};  // Later ones are drawn on top.
  // Users' labels for y = 1, 2 and so on, in place of numbers.
  std::vector<std::string> rows = {};
  std::string if_empty = "no data";  // Shown where no point can be drawn.
};

struct Figure {
  int columns = 1;                 // There are fewer if the width has no room for them.
  std::vector<Panel> panels = {};  // Row by row.
  double panel_height = 0;         // Of the frame, in points. 0 chooses one to suit the width.
  Typography typography = {};
};

}  // namespace qdlab
