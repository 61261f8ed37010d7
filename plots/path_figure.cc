#include "qdlab/plots/path_figure.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace qdlab {
namespace {

// The objective as it is minimized; NaN where it is undefined.
class Surface {
 public:
  explicit Surface(const Instance& instance)
      : problem_(*instance.problem), point_(MakePoint(problem_.shape(), instance.start)) {}

  double operator()(double x1, double x2 = 0) {
    point_.x[0] = x1;
    if (point_.x.size() > 1) point_.x[1] = x2;
    problem_.Evaluate(point_);
    problem_.EvaluateAsWritten(point_);
    return point_.objective;
  }
  [[nodiscard]] double violation() const { return point_.violation; }

 private:
  const Problem& problem_;
  Point point_;
};

// The range of one coordinate. A run that goes off to infinity is followed only a short way, or
// nothing else would be visible.
Axis Window(const Instance& instance, const std::vector<Path>& paths, std::size_t variable) {
  Extent extent;
  for (const Path& path : paths) {
    const Vector& xs = variable == 0 ? path.x1 : path.x2;
    if (xs.empty()) continue;
    const double size = std::max(1.0, std::abs(xs[0]));
    const double reach = std::abs(path.f.back()) < 1e15 ? 1e6 * size : 1.5 * size;
    for (const double x : xs) {
      if (std::abs(x - xs[0]) <= reach) extent.Include(x);
    }
  }
  auto [low, high] = extent;
  if (low > high) low = high = instance.start[variable];
  const double size = std::max(1.0, std::abs(low));
  const double margin = high - low > 1e-6 * size ? 0.25 * (high - low) : size / 2;
  Axis axis{.label = instance.start.size() == 1 ? "x" : "x" + std::to_string(variable + 1),
            .low = low - margin,
            .high = high + margin};
  if (!instance.variable_names.empty()) axis.label = instance.variable_names[variable];
  return axis;
}

double Between(const Axis& axis, double fraction) {
  return axis.low + fraction * (axis.high - axis.low);
}

constexpr int kGridCells = 90;

// Adds the level set of values on the grid, as one segment for each triangle that it crosses.
void AddContour(const Vector& values, double level, const Panel& panel, Series& lines) {
  using Corner = std::array<int, 2>;
  const auto value = [&](Corner c) { return values[c[0] * (kGridCells + 1) + c[1]]; };
  const auto cross = [&](const std::array<Corner, 3>& corners) {
    if (!std::isfinite(value(corners[0]) + value(corners[1]) + value(corners[2]))) return;
    const std::size_t before = lines.x.size();
    for (int k = 0; k < 3; ++k) {
      const Corner a = corners[k];
      const Corner b = corners[(k + 1) % 3];
      if ((value(a) <= level) == (value(b) <= level)) continue;
      const double t = (level - value(a)) / (value(b) - value(a));
      lines.x.push_back(Between(panel.x, (a[0] + t * (b[0] - a[0])) / kGridCells));
      lines.y.push_back(Between(panel.y, (a[1] + t * (b[1] - a[1])) / kGridCells));
    }
    if (lines.x.size() == before) return;
    lines.x.push_back(kNan);
    lines.y.push_back(kNan);
  };
  for (int i = 0; i < kGridCells; ++i) {
    for (int j = 0; j < kGridCells; ++j) {
      cross({{{i, j}, {i + 1, j}, {i, j + 1}}});
      cross({{{i + 1, j + 1}, {i + 1, j}, {i, j + 1}}});
    }
  }
}

void AddContours(const Instance& instance, Panel& panel) {
  Surface surface(instance);
  Vector values;
  Series infeasible{.label = "infeasible", .mark = Mark::kShade};
  for (int i = 0; i <= kGridCells; ++i) {
    for (int j = 0; j <= kGridCells; ++j) {
      const double x1 = Between(panel.x, 1.0 * i / kGridCells);
      const double x2 = Between(panel.y, 1.0 * j / kGridCells);
      values.push_back(surface(x1, x2));
      if (surface.violation() > kFeasibility && i % 2 == 1 && j % 2 == 1) {
        infeasible.x.push_back(x1);
        infeasible.y.push_back(x2);
      }
    }
  }
  if (!infeasible.x.empty()) panel.series.push_back(std::move(infeasible));
  Vector sorted = values;
  std::erase_if(sorted, [](double value) { return !std::isfinite(value); });
  std::ranges::sort(sorted);
  // Levels that enclose areas growing as squares are evenly spaced around an optimum, however f is
  // scaled.
  constexpr std::size_t kLevels = 12;
  Series lines{.label = "", .mark = Mark::kGuide};
  for (std::size_t k = 1; k < kLevels && !sorted.empty(); ++k) {
    AddContour(values, sorted[sorted.size() * k * k / (kLevels * kLevels)], panel, lines);
  }
  panel.series.push_back(std::move(lines));
}

void AddGraph(const Instance& instance, Panel& panel) {
  constexpr int kPoints = 400;
  Surface surface(instance);
  Series graph{.label = "", .mark = Mark::kGuide};
  Extent extent;
  for (int k = 0; k <= kPoints; ++k) {
    graph.x.push_back(Between(panel.x, 1.0 * k / kPoints));
    graph.y.push_back(Sense(instance.problem->shape().maximize) * surface(graph.x.back()));
    if (std::isfinite(graph.y.back())) extent.Include(graph.y.back());
  }
  if (const auto [low, high] = extent; low < high) {
    panel.y.low = low - 0.08 * (high - low);
    panel.y.high = high + 0.08 * (high - low);
  }
  panel.series.push_back(std::move(graph));
}

Series Iterates(const Path& path, Mark mark, const Vector& x, const Vector& y) {
  return {
      .label = path.label, .mark = mark, .style = path.style, .x = x, .y = y, .method = path.label};
}

Panel Progress(const Instance& instance, const std::vector<Path>& paths) {
  Panel panel{.x = {"evaluations of f", Axis::Scale::kLog10}, .y = {"f"}};
  const bool known = instance.best_known.has_value();
  if (known) panel.y = {"|f − best known value|", Axis::Scale::kLog10};
  for (const Path& path : paths) {
    Vector y = path.f;
    for (double& f : y) {
      if (known) f = std::max(std::abs(f - instance.best_known.value_or(0)), kEpsilon);
    }
    // Markers on every one of thousands of iterates would make a blot.
    const Mark mark = y.size() <= 60 ? Mark::kLinePoints : Mark::kCurve;
    panel.series.push_back(Iterates(path, mark, path.evaluations, y));
  }
  return panel;
}

}  // namespace

void Path::Add(const Iteration& iteration) {
  evaluations.push_back(static_cast<double>(iteration.counts.f_evals));
  f.push_back(iteration.f);
  if (iteration.x.size() <= 2) x1.push_back(iteration.x[0]);
  if (iteration.x.size() == 2) x2.push_back(iteration.x[1]);
}

Figure PathFigure(const std::string& title, const Instance& instance,
                  const std::vector<Path>& paths) {
  const std::size_t variables = instance.start.size();
  Panel progress = Progress(instance, paths);
  if (variables > 2) {
    progress.title = title;
    return {.panels = {progress}};
  }
  Panel map{.title = title, .x = Window(instance, paths, 0), .y = {"f"}};
  if (variables == 1) {
    AddGraph(instance, map);
    progress.y = map.x;
    for (std::size_t k = 0; k < paths.size(); ++k) {
      map.series.push_back(Iterates(paths[k], Mark::kLinePoints, paths[k].x1, paths[k].f));
      progress.series[k].y = paths[k].x1;
    }
  } else {
    map.y = Window(instance, paths, 1);
    AddContours(instance, map);
    for (const Path& path : paths) {
      map.series.push_back(Iterates(path, Mark::kLinePoints, path.x1, path.x2));
    }
  }
  return {.columns = 2, .panels = {map, progress}, .panel_height = 165};
}

}  // namespace qdlab
