// k-means, on points that are moved to the origin.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <set>

#include "qdlab/core/error.h"
#include "qdlab/fit/problems/clustering.h"
#include "qdlab/fit/problems/fit_problem.h"
#include "qdlab/fit/solve/near_borders.h"
#include "qdlab/fit/solve/partition.h"
#include "qdlab/fit/solve/row_cells.h"
#include "qdlab/fit/solve/search.h"

namespace qdlab {
namespace {

// Every distance to every centre has a gradient, and they must fit in memory.
constexpr double kMostGradientEntries = 1e8;

// With the equivalent of 8 more for the bookkeeping of each.
double GradientEntries(const Matrix& points, std::size_t k) {
  return static_cast<double>(points.rows * (points.columns + 8)) * static_cast<double>(k);
}

void RequireClusterable(const Matrix& points, int k) {
  std::set<Vector> distinct;
  for (std::size_t i = 0; i < points.rows && std::ssize(distinct) < k; ++i) {
    distinct.emplace(points.row(i).begin(), points.row(i).end());
  }
  if (std::ssize(distinct) < k) {
    throw InputError(fmt::format("k = {} is more than the {} distinct rows", k, distinct.size()));
  }
  if (GradientEntries(points, k) > kMostGradientEntries) {
    throw InputError(fmt::format("k times rows times (columns + 8) is past the limit of {:g}",
                                 kMostGradientEntries));
  }
}

// A row and its weight may each be in range while their product is not.
void RequireFiniteLoss(const WeightedPoints& rows) {
  const double width = 2 * std::ranges::max(RowNorms(rows.points));
  const double mass = std::accumulate(rows.weights.begin(), rows.weights.end(), 0.0);
  if (!std::isfinite(mass * width * width)) {
    throw InputError("the weights times the squared distances overflow; scale the weights down");
  }
}

// The solver leaves each centre within its tolerance of its cluster's mean. We report the mean.
void DescribeClusters(const FitData& data, const WeightedPoints& moved, ConstSpan x,
                      FitResult& result) {
  const std::size_t n = data.x.columns;
  const std::size_t k = x.size() / n;
  std::vector<std::vector<std::size_t>> members(k);
  CentreTable table(x, n);
  for (std::size_t i = 0; i < data.x.rows; ++i) {
    members[FindTwoNearest(table.SquaredDistances(moved.points.row(i))).centre].push_back(i);
  }
  std::vector<Vector> means;
  for (const std::vector<std::size_t>& rows : members) {
    if (!rows.empty()) means.push_back(MeanOfRows(data.x, moved.weights, rows));
  }
  if (means.size() < k)
    result.warnings.emplace_back("a cluster is empty, so its centre repeats another");
  means.resize(k, means[0]);
  std::sort(means.begin(), means.end());
  result.names = data.names;
  for (const Vector& mean : means)
    result.coefficients.insert(result.coefficients.end(), mean.begin(), mean.end());
  result.objective = 0;
  table = CentreTable(result.coefficients, n);
  for (std::size_t i = 0; i < data.x.rows; ++i) {
    const std::size_t cluster = FindTwoNearest(table.SquaredDistances(data.x.row(i))).centre;
    result.fitted.push_back(static_cast<double>(cluster));
    result.objective += moved.weights[i] * SquaredDistance(data.x.row(i), means[cluster]);
  }
}

// Pairs each centre of `first` in turn with the nearest one of `second` that is left, and takes one
// of each pair at random (after Gribel and Vidal, 2019).
Vector CrossCentres(ConstSpan first, ConstSpan second, std::size_t n, Rng& rng) {
  Vector child(first.begin(), first.end());
  CentreTable table(second, n);
  std::vector<bool> taken(second.size() / n);
  for (std::size_t from = 0; from < child.size(); from += n) {
    const ConstSpan distances = table.SquaredDistances(first.subspan(from, n));
    std::size_t mate = std::find(taken.begin(), taken.end(), false) - taken.begin();
    for (std::size_t j = mate; j < taken.size(); ++j) {
      if (!taken[j] && distances[j] < distances[mate]) mate = j;
    }
    taken[mate] = true;
    if (rng.Below(2) == 0) std::copy_n(&second[mate * n], n, &child[from]);
  }
  return child;
}

// A long search finds the region of each centre, and for that a summary of a large table does as
// well as its rows. So the first start is the end of a search on cells of rows, and few follow it.
class KmeansFit final : public FitProblem {
 public:
  KmeansFit(const FitData& data, const FitSpec& spec, const FitOptions& options)
      : data_(data),
        cancel_(options.cancel),
        jobs_(options.jobs),
        k_(spec.loss.k),
        origin_(data.x.columns) {
    constexpr std::size_t kCellsPerCentre = 300;
    RequireClusterable(data.x, spec.loss.k);
    for (std::size_t c = 0; c < origin_.size(); ++c)
      origin_[c] = RoughMedian(data.x.rows, [&](std::size_t i) { return data.x(i, c); });
    moved_ = {data.x, data.weights, data.weights.empty()};
    moved_.points.values = Variables(data.x.values);
    moved_.weights.resize(data.x.rows, 1);
    RequireFiniteLoss(moved_);
    if (data.x.rows <= 2 * kCellsPerCentre * k_) return;
    cells_ = GatherIntoCells(moved_, kCellsPerCentre * k_);
    cell_table_ = {.x = cells_.points, .weights = cells_.weights};
    of_cells_ = std::make_unique<KmeansFit>(cell_table_, spec, options);
  }

  [[nodiscard]] Instance instance() const override {
    const auto k = static_cast<int>(k_);
    Partition spread(moved_, {});
    Rng rng(0);
    spread.Resize(k_, rng);
    Instance instance = {.problem = ClusteringProblem(moved_.points, k, data_.weights),
                         .start = spread.centres()};
    SetBoxAround(moved_.points, k, instance);
    return instance;
  }

  // A varied start relocates one centre, so a search needs some of them for each. The pool starts
  // out full of fresh starts, and after that a rare one keeps it from becoming all alike.
  [[nodiscard]] SearchPlan plan() const override {
    constexpr double kPatiencePerCentre = 30;
    constexpr double kMostOverPatience = 4;
    // GradientEntries, summed over the starts, that take about half a minute; and those that are
    // worth spending after the search on cells.
    constexpr double kAffordable = 2e10;
    constexpr double kAffordableAfterCells = 5e7;
    constexpr int kPool = 16;
    const double patience = kPatiencePerCentre * static_cast<double>(k_ + 2);
    const double fewest = of_cells_ ? 1 + SearchPlan().round : 2 * kPool;
    const double most =
        std::clamp((of_cells_ ? kAffordableAfterCells : kAffordable) / GradientEntries(data_.x, k_),
                   fewest, kMostOverPatience * patience);
    return {.most = static_cast<int>(most),
            .patience = static_cast<int>(patience),
            .agreement = 3 * kPool / 4,
            .pool = kPool,
            .fresh_first = 1 + kPool,
            .fresh_every = 2 * kPool};
  }

  [[nodiscard]] Candidate FirstStart(ConstSpan coefficients, Rng& rng) const override {
    if (!of_cells_ || !coefficients.empty()) return Settled(moved_, Variables(coefficients), rng);
    const FitResult coarse =
        SearchFromManyStarts(*of_cells_, {.seed = rng.Bits(), .jobs = jobs_, .cancel = cancel_});
    return FromCells(
        {.x = coarse.coefficients, .work = {coarse.counts, static_cast<double>(coarse.passes)}},
        kInfinity, rng);
  }

  [[nodiscard]] Candidate FreshStart(double best, Rng& rng) const override {
    if (!of_cells_) return Settled(moved_, {}, rng);
    return FromCells(Settled(cells_, {}, rng), best, rng);
  }

  // Two good clusterings are often good in different regions, and a centre that is moved to where
  // rows are far from the rest leaves most of one intact. A third of the starts pool two
  // clusterings, a third cross two and move a centre, and a third only move one.
  [[nodiscard]] Candidate VariedStart(std::span<const Candidate> pool, Rng& rng) const override {
    const std::size_t n = origin_.size();
    const auto parent = [&]() -> const Vector& {  // The better of two.
      const std::uint64_t one = rng.Below(pool.size());
      return pool[std::min(one, rng.Below(pool.size()))].x;
    };
    const double goal = of_cells_ ? pool.front().f : kInfinity;
    Vector centres = parent();
    const Vector& mate = parent();
    if (mate != centres && rng.Below(3) == 0) {
      centres.insert(centres.end(), mate.begin(), mate.end());
      return Settled(moved_, centres, rng, goal);
    }
    if (rng.Below(2) == 0) centres = CrossCentres(centres, mate, n, rng);
    const auto removed = centres.begin() + static_cast<std::ptrdiff_t>(n * rng.Below(k_));
    centres.erase(removed, removed + static_cast<std::ptrdiff_t>(n));
    return Settled(moved_, centres, rng, goal);
  }

  void Finish(Candidate& candidate, std::uint64_t seed) const override {
    DescendNearBorders(moved_, seed, candidate, cancel_);
  }

  void Describe(ConstSpan x, FitResult& result) const override {
    DescribeClusters(data_, moved_, x, result);
  }

 private:
  [[nodiscard]] Vector Variables(ConstSpan centres) const {
    Vector x(centres.begin(), centres.end());
    for (std::size_t j = 0; j < x.size(); ++j) x[j] -= origin_[j % origin_.size()];
    return x;
  }

  // The start that grows out of any number of centres. It may be given up above `goal`.
  [[nodiscard]] Candidate Settled(const WeightedPoints& rows, ConstSpan centres, Rng& rng,
                                  double goal = kInfinity) const {
    Partition partition(rows, centres);
    partition.Resize(k_, rng);
    partition.Settle(cancel_, goal);
    return {partition.centres(), partition.Value(), {.passes = partition.Passes(k_)}};
  }

  // Takes a start from the cells to the rows.
  [[nodiscard]] Candidate FromCells(Candidate coarse, double goal, Rng& rng) const {
    coarse.work.passes *=
        static_cast<double>(cell_table_.x.rows) / static_cast<double>(data_.x.rows);
    Candidate start = Settled(moved_, coarse.x, rng, goal);
    start.work += coarse.work;
    return start;
  }

  const FitData& data_;
  Cancel cancel_;
  int jobs_;
  std::size_t k_;
  Vector origin_;
  WeightedPoints moved_;
  // For a large table: its cells, the same as a table, and their fit.
  WeightedPoints cells_;
  FitData cell_table_;
  std::unique_ptr<KmeansFit> of_cells_;
};

}  // namespace

std::unique_ptr<FitProblem> KmeansFitProblem(const FitData& data, const FitSpec& spec,
                                             const FitOptions& options) {
  return std::make_unique<KmeansFit>(data, spec, options);
}

}  // namespace qdlab
