#include "qdlab/fit/solve/near_borders.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

#include "qdlab/core/composite.h"
#include "qdlab/fit/solve/screening.h"

namespace qdlab {
namespace {

// What some rows would cost in one cluster, less what they cost now, in the scaled move u of its
// centre: level + <slope, u> + curvature |u|^2 / 2.
struct Paraboloid {
  std::size_t first = 0;  // The first variable of u.
  Vector slope;
  double level = 0;
  double curvature = 0;
};

// 1 + the sum of the least paraboloid of each group.
class BorderProblem final : public Composite {
 public:
  BorderProblem(const Shape& shape, std::vector<Paraboloid> pieces)
      : Composite(shape), pieces_(std::move(pieces)), positions_(shape.variables) {
    std::iota(positions_.begin(), positions_.end(), 0);
  }

 private:
  void Pieces(ConstSpan x, Span values) const override {
    for (std::size_t p = 0; p < values.size(); ++p) {
      const Paraboloid& piece = pieces_[p];
      const ConstSpan u = x.subspan(piece.first, piece.slope.size());
      values[p] = -(piece.level + Dot(piece.slope, u) + piece.curvature * Dot(u, u) / 2);
    }
  }

  [[nodiscard]] Row PieceGradient(ConstSpan x, int i, int j, Derivatives& out) const override {
    const Paraboloid& piece = pieces_[shape().group_start[i] + j];
    const Span gradient = out.Allocate(piece.slope.size());
    std::ranges::copy(piece.slope, gradient.begin());
    Axpy(piece.curvature, x.subspan(piece.first, gradient.size()), gradient);
    return {gradient.data(), &positions_[piece.first], static_cast<std::int32_t>(gradient.size()),
            -1};
  }

  [[nodiscard]] double Outer(ConstSpan /*x*/, ConstSpan y) const override {
    return 1 - std::accumulate(y.begin(), y.end(), 0.0);
  }

  void OuterGradient(ConstSpan /*x*/, ConstSpan /*y*/, Span /*b*/, Span a) const override {
    std::ranges::fill(a, -1);
  }

  std::vector<Paraboloid> pieces_;
  std::vector<std::int32_t> positions_;
};

// Each row's cluster, and how near it is to a border.
struct Borders {
  std::vector<std::size_t> owners;
  // (d2 - d1) / (d2 + d1), for the squared distances from the nearest centre and the next.
  Vector gaps;
  Vector masses;  // By cluster.
  double value = 0;
};

double RelativeGap(double own, double other) {
  return other == own ? 0 : other == kInfinity ? 1 : (other - own) / (other + own);
}

Borders FindBorders(const WeightedPoints& rows, ConstSpan centres) {
  CentreTable table(centres, rows.points.columns);
  Borders borders = {.masses = Vector(centres.size() / rows.points.columns)};
  for (std::size_t i = 0; i < rows.points.rows; ++i) {
    const TwoNearest nearest = FindTwoNearest(table.SquaredDistances(rows.points.row(i)));
    borders.owners.push_back(nearest.centre);
    borders.gaps.push_back(RelativeGap(nearest.first, nearest.second));
    borders.masses[nearest.centre] += rows.weights[i];
    borders.value += rows.weights[i] * nearest.first;
  }
  return borders;
}

// The unit of value is the loss itself. A centre's unit of length makes its curvature 1.
ScreenedProblem ScreenBorders(const WeightedPoints& rows, ConstSpan centres, std::size_t size) {
  const std::size_t n = rows.points.columns;
  const std::size_t k = centres.size() / n;
  const Borders borders = FindBorders(rows, centres);
  const double widest_gap = SortedAt(borders.gaps, std::min(size, borders.gaps.size()) - 1);
  const double unit = std::isnormal(borders.value) ? borders.value : 1;
  const double lightest = *std::ranges::min_element(rows.weights);
  Vector lengths(centres.size());
  for (std::size_t j = 0; j < lengths.size(); ++j) {
    lengths[j] = std::sqrt(unit / (2 * std::max(borders.masses[j / n], lightest)));
  }
  const auto add_row = [&](std::size_t i, Paraboloid& piece) {
    const double factor = 2 * rows.weights[i] * lengths[piece.first] / unit;
    for (std::size_t c = 0; c < n; ++c) {
      piece.slope[c] += factor * (centres[piece.first + c] - rows.points(i, c));
    }
    piece.curvature += factor * lengths[piece.first];
  };

  // The first k groups have one piece each, for all the rows that are tied to a centre.
  Shape shape = {.variables = static_cast<int>(centres.size()), .additive = true};
  std::vector<Paraboloid> pieces;
  for (std::size_t j = 0; j < k; ++j) {
    pieces.push_back({j * n, Vector(n)});
    shape.AddGroup(1);
  }
  CentreTable table(centres, n);
  for (std::size_t i = 0; i < rows.points.rows; ++i) {
    if (borders.gaps[i] > widest_gap || k == 1) {
      add_row(i, pieces[borders.owners[i]]);
      continue;
    }
    const ConstSpan distances = table.SquaredDistances(rows.points.row(i));
    const double own = distances[borders.owners[i]];
    for (std::size_t j = 0; j < k; ++j) {
      if (RelativeGap(own, distances[j]) > widest_gap) continue;
      pieces.push_back({j * n, Vector(n), rows.weights[i] * (distances[j] - own) / unit});
      add_row(i, pieces.back());
    }
    shape.AddGroup(static_cast<int>(pieces.size()) - shape.pieces());
  }
  const bool complete = k == 1 || pieces.size() == k + k * rows.points.rows;
  return {std::make_unique<BorderProblem>(shape, std::move(pieces)), std::move(lengths), unit,
          complete};
}

}  // namespace

void DescendNearBorders(const WeightedPoints& rows, std::uint64_t seed, Candidate& candidate,
                        Cancel cancel) {
  // A chain of rows that gain only by moving together has a few rows for each centre.
  constexpr std::size_t kRowsPerCentre = 8;
  const std::size_t k = candidate.x.size() / rows.points.columns;
  LocalScreen screen([&](ConstSpan x, std::size_t size) { return ScreenBorders(rows, x, size); },
                     [&](ConstSpan x) { return FindBorders(rows, x).value; });
  // With few of many rows, each problem would gain little for its passes over the table.
  const auto root = static_cast<std::size_t>(std::sqrt(static_cast<double>(rows.points.rows)));
  const std::size_t size =
      std::min(std::max(kRowsPerCentre * (k + 2), root), (rows.points.rows + 1) / 2);
  DescendScreened(std::move(screen), size, seed, candidate, cancel);
}

}  // namespace qdlab
