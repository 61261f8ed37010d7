#include "qdlab/fit/solve/row_cells.h"

#include <algorithm>
#include <numeric>
#include <queue>
#include <utility>
#include <vector>

#include "qdlab/fit/problems/clustering.h"

namespace qdlab {
namespace {

struct RowCell {
  std::vector<std::size_t> rows;
  Vector mean;
  double mass = 0;
  double within = 0;         // The rows' weighted squared distances from the mean.
  std::size_t farthest = 0;  // The row that is farthest from the mean.
};

RowCell CellOf(const WeightedPoints& table, std::vector<std::size_t> rows) {
  RowCell cell = {std::move(rows)};
  cell.mean = MeanOfRows(table.points, table.weights, cell.rows);
  double largest = -1;
  for (const std::size_t i : cell.rows) {
    const double distance = SquaredDistance(table.points.row(i), cell.mean);
    cell.mass += table.weights[i];
    cell.within += table.weights[i] * distance;
    if (distance > largest) cell.farthest = i;
    largest = std::max(largest, distance);
  }
  return cell;
}

}  // namespace

Vector MeanOfRows(const Matrix& points, ConstSpan weights, const std::vector<std::size_t>& rows) {
  const ConstSpan first = points.row(rows.front());
  Vector mean(first.size());
  double mass = 0;
  for (const std::size_t i : rows) {
    mass += weights[i];
    for (std::size_t c = 0; c < mean.size(); ++c) mean[c] += weights[i] * (points(i, c) - first[c]);
  }
  for (std::size_t c = 0; c < mean.size(); ++c) mean[c] = first[c] + mean[c] / mass;
  return mean;
}

WeightedPoints GatherIntoCells(const WeightedPoints& rows, std::size_t count) {
  std::vector<std::size_t> all(rows.points.rows);
  std::iota(all.begin(), all.end(), 0);
  std::vector<RowCell> cells = {CellOf(rows, std::move(all))};
  std::priority_queue<std::pair<double, std::size_t>> widest;
  widest.emplace(cells[0].within, 0);
  while (cells.size() < count && !widest.empty()) {
    const std::size_t place = widest.top().second;
    widest.pop();
    // The cut goes through the mean, across the direction of the farthest row.
    const RowCell& cell = cells[place];
    Vector direction = Scaled(cell.mean, -1);
    Axpy(1, rows.points.row(cell.farthest), direction);
    std::vector<std::size_t> near;
    std::vector<std::size_t> far;
    for (const std::size_t i : cell.rows) {
      double along = 0;
      for (std::size_t c = 0; c < direction.size(); ++c) {
        along += (rows.points(i, c) - cell.mean[c]) * direction[c];
      }
      (along > 0 ? far : near).push_back(i);
    }
    if (near.empty() || far.empty()) continue;
    cells[place] = CellOf(rows, std::move(near));
    cells.push_back(CellOf(rows, std::move(far)));
    widest.emplace(cells[place].within, place);
    widest.emplace(cells.back().within, cells.size() - 1);
  }
  WeightedPoints means = {Matrix(0, rows.points.columns), {}, /*uniform=*/false};
  for (const RowCell& cell : cells) {
    means.points.Append(cell.mean);
    means.weights.push_back(cell.mass);
  }
  return means;
}

}  // namespace qdlab
