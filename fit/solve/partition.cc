#include "qdlab/fit/solve/partition.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

#include "qdlab/fit/problems/clustering.h"

namespace qdlab {
namespace {

// Two doubles in one register, as every 64-bit processor has. The lanes never mix, so the bits are
// those of scalar code.
using Pair = double __attribute__((vector_size(16)));
constexpr std::size_t kCentresInBlock = 4;

Pair PairAt(const double* values) {
  Pair pair;
  std::memcpy(&pair, values, sizeof pair);
  return pair;
}

}  // namespace

// Without a branch, since the order of the distances is as good as random.
TwoNearest FindTwoNearest(ConstSpan distances) {
  TwoNearest nearest;
  for (std::size_t j = 0; j < distances.size(); ++j) {
    const double distance = distances[j];
    nearest.centre = distance < nearest.first ? j : nearest.centre;
    nearest.second = std::min(nearest.second, std::max(nearest.first, distance));
    nearest.first = std::min(nearest.first, distance);
  }
  return nearest;
}

CentreTable::CentreTable(ConstSpan centres, std::size_t columns)
    : count_(centres.size() / columns),
      columns_(columns),
      distances_((count_ + kCentresInBlock - 1) / kCentresInBlock * kCentresInBlock) {
  blocks_.resize(distances_.size() * columns);
  for (std::size_t j = 0; j < count_; ++j) Set(j, centres.subspan(j * columns, columns));
}

void CentreTable::Set(std::size_t centre, ConstSpan coordinates) {
  const std::size_t lane = centre % kCentresInBlock;
  for (std::size_t c = 0; c < columns_; ++c) {
    blocks_[(centre - lane) * columns_ + c * kCentresInBlock + lane] = coordinates[c];
  }
}

ConstSpan CentreTable::SquaredDistances(ConstSpan point) {
  const double* block = blocks_.data();
  for (std::size_t first = 0; first < distances_.size(); first += kCentresInBlock) {
    Pair low = {0, 0};
    Pair high = {0, 0};
    for (const double coordinate : point) {
      const Pair u = PairAt(block) - coordinate;
      const Pair v = PairAt(block + 2) - coordinate;
      low += u * u;
      high += v * v;
      block += kCentresInBlock;
    }
    std::memcpy(&distances_[first], &low, sizeof low);
    std::memcpy(&distances_[first + 2], &high, sizeof high);
  }
  return ConstSpan(distances_).first(count_);
}

Partition::Partition(const WeightedPoints& rows, ConstSpan centres)
    : rows_(rows),
      columns_(rows.points.columns),
      centres_(centres.begin(), centres.end()),
      owners_(rows.points.rows),
      distances_(rows.points.rows, kInfinity),
      margins_(rows.points.rows, kInfinity) {
  if (centres.empty()) return;
  CentreTable table(centres, columns_);
  for (std::size_t i = 0; i < owners_.size(); ++i) {
    const TwoNearest least = FindTwoNearest(table.SquaredDistances(rows_.points.row(i)));
    owners_[i] = static_cast<std::int32_t>(least.centre);
    distances_[i] = least.first;
    margins_[i] = std::sqrt(least.second) - std::sqrt(least.first);
  }
  distances_computed_ += static_cast<double>(owners_.size() * clusters());
}

void Partition::Resize(std::size_t k, Rng& rng) {
  DropEmptyClusters();
  // A new centre is a row that lies apart from the others, so its cluster is never empty. It may
  // empty an older one, which is rare enough for a few rounds to do.
  for (std::size_t added = 0; clusters() < k; ++added) {
    AddCentre(rng);
    if (clusters() == k && added < 2 * k) DropEmptyClusters();
  }
  clocked_centres_ = centres_;
  MoveCentresToMeans();
  if (clusters() > k) MergeCheapestPairs(k);
}

void Partition::DropEmptyClusters() {
  if (centres_.empty()) return;
  std::vector<std::int32_t> places(clusters());
  for (const std::int32_t owner : owners_) places[owner] = 1;
  Vector kept;
  for (std::size_t j = 0; j < places.size(); ++j) {
    if (std::exchange(places[j], kept.size() / columns_) == 0) continue;
    kept.insert(kept.end(), Centre(j).begin(), Centre(j).end());
  }
  if (kept.size() == centres_.size()) return;
  centres_ = std::move(kept);
  for (std::int32_t& owner : owners_) owner = places[owner];
}

// The best of a few rows, each drawn in proportion to what it costs now: greedy k-means++ (Arthur
// and Vassilvitskii, 2007).
void Partition::AddCentre(Rng& rng) {
  const Matrix& points = rows_.points;
  const std::size_t tries = centres_.empty() ? 1 : kCentresInBlock;
  Vector sums(points.rows);
  double sum = 0;
  for (std::size_t i = 0; i < points.rows; ++i) {
    sums[i] = sum += rows_.weights[i] * (centres_.empty() ? 1 : distances_[i]);
  }
  std::vector<std::size_t> drawn(tries);
  for (std::size_t& row : drawn) {
    row = std::upper_bound(sums.begin(), sums.end() - 1, rng.Uniform() * sum) - sums.begin();
  }
  CentreTable table(Gather(points, drawn).values, columns_);
  Matrix distances(points.rows, tries);
  Vector costs(tries);
  for (std::size_t i = 0; i < points.rows; ++i) {
    const ConstSpan row = table.SquaredDistances(points.row(i));
    for (std::size_t t = 0; t < tries; ++t) {
      distances(i, t) = row[t];
      costs[t] += rows_.weights[i] * std::min(row[t], distances_[i]);
    }
  }
  distances_computed_ += static_cast<double>(points.rows * tries);

  const std::size_t best = std::ranges::min_element(costs) - costs.begin();
  const auto added = static_cast<std::int32_t>(clusters());
  centres_.insert(centres_.end(), points.row(drawn[best]).begin(), points.row(drawn[best]).end());
  for (std::size_t i = 0; i < points.rows; ++i) {
    const double distance = distances(i, best);
    const double margin = std::sqrt(distance) - std::sqrt(distances_[i]);
    margins_[i] = margin < 0 ? -margin : std::min(margins_[i], margin);
    if (!(distance < distances_[i])) continue;
    owners_[i] = added;
    distances_[i] = distance;
  }
}

void Partition::MoveCentresToMeans() {
  masses_.assign(clusters(), 0);
  sizes_.assign(clusters(), 0);
  Vector shifts(centres_.size());  // Sums about the old centres lose fewer digits.
  for (std::size_t i = 0; i < owners_.size(); ++i) {
    const std::size_t first = owners_[i] * columns_;
    masses_[owners_[i]] += rows_.weights[i];
    ++sizes_[owners_[i]];
    for (std::size_t c = 0; c < columns_; ++c) {
      shifts[first + c] += rows_.weights[i] * (rows_.points(i, c) - centres_[first + c]);
    }
  }
  for (std::size_t j = 0; j < centres_.size(); ++j) {
    if (sizes_[j / columns_] > 0) centres_[j] += shifts[j] / masses_[j / columns_];
  }
}

// Each merger is the one that raises the value least (Ward, 1963).
void Partition::MergeCheapestPairs(std::size_t k) {
  const std::size_t count = clusters();
  std::vector<std::int32_t> merged_into(count);
  std::iota(merged_into.begin(), merged_into.end(), 0);
  std::vector<std::size_t> alive(merged_into.begin(), merged_into.end());
  std::vector<std::pair<double, std::size_t>> partners(count);  // The cost, and with which.
  const auto find_partner = [&](std::size_t a) {
    partners[a] = {kInfinity, a};
    for (const std::size_t b : alive) {
      const double mass = masses_[a] * (masses_[b] / (masses_[a] + masses_[b]));
      if (b != a)
        partners[a] = std::min(partners[a], {mass * SquaredDistance(Centre(a), Centre(b)), b});
    }
    distances_computed_ += static_cast<double>(alive.size());
  };
  for (const std::size_t a : alive) find_partner(a);
  while (alive.size() > k) {
    const std::size_t a =
        *std::ranges::min_element(alive, {}, [&](std::size_t j) { return partners[j]; });
    const std::size_t b = partners[a].second;
    masses_[a] += masses_[b];
    for (std::size_t c = 0; c < columns_; ++c) {
      Centre(a)[c] += masses_[b] / masses_[a] * (Centre(b)[c] - Centre(a)[c]);
    }
    std::ranges::replace(merged_into, static_cast<std::int32_t>(b), static_cast<std::int32_t>(a));
    std::erase(alive, b);
    for (const std::size_t j : alive) {
      if (j == a || partners[j].second == a || partners[j].second == b) find_partner(j);
    }
  }
  for (std::int32_t& owner : owners_) owner = merged_into[owner];
  DropEmptyClusters();
  MoveCentresToMeans();
  clocked_centres_ = centres_;
  std::ranges::fill(margins_, 0);
}

void Partition::Settle(Cancel cancel, double goal) {
  // Every move lowers the value, so only rounding could use up these sweeps.
  constexpr int kMostSweeps = 100'000;
  // A centre's move seldom points straight at a row, so most sweeps count only this share of it.
  constexpr double kHastyCaution = 0.3;
  // The rest of a settling seldom gains more than this many of its latest sweep.
  constexpr double kSweepsAhead = 300;
  double above_goal = goal < kInfinity ? Value() - goal : 0;
  CentreTable table(centres_, columns_);
  StartClocks();
  for (int sweep = 0; sweep < kMostSweeps && !IsCancelled(cancel); ++sweep) {
    AdvanceClocks(table);
    double gain = Sweep(kHastyCaution, table);
    if (gain == 0) gain = Sweep(1, table);
    above_goal -= gain;
    if (gain == 0 || kSweepsAhead * gain < above_goal) break;
  }
}

// So far the margins have compared plain distances. From here on they compare the square roots of
// what a row saves by leaving and costs by entering, which matters in small clusters.
void Partition::StartClocks() {
  stamps_.assign(owners_.size(), 0);
  clocks_.assign(clusters(), 0);
  reaches_.assign(clusters(), 0);
  entry_factors_.resize(clusters());
  for (std::size_t j = 0; j < clusters(); ++j) entry_factors_[j] = masses_[j] / (masses_[j] + 1);
  const double typical_mass = SortedAt(masses_, clusters() / 4);
  for (std::size_t i = 0; i < owners_.size(); ++i) {
    const std::size_t own = owners_[i];
    reaches_[own] = std::max(reaches_[own], distances_[i]);
    const double share = rows_.weights[i] / std::min(typical_mass, masses_[own]);
    margins_[i] -= 2 * share * std::sqrt(distances_[i]);
  }
}

void Partition::AdvanceClocks(CentreTable& table) {
  const std::size_t k = clusters();
  Vector moves(k);
  for (std::size_t j = 0; j < k; ++j) {
    moves[j] = std::sqrt(
        SquaredDistance(Centre(j), Span(clocked_centres_).subspan(j * columns_, columns_)));
  }
  clocked_centres_ = centres_;
  for (std::size_t a = 0; a < k; ++a) {
    const ConstSpan distances = table.SquaredDistances(Centre(a));
    // A centre that is more than twice as far as the farthest row takes no row away.
    double fastest = 0;
    for (std::size_t j = 0; j < k; ++j) {
      if (j != a && distances[j] <= 4 * reaches_[a]) fastest = std::max(fastest, moves[j]);
    }
    clocks_[a] += moves[a] + fastest;
  }
  distances_computed_ += static_cast<double>(k * k);
}

// A row of weight w saves w d M / (M - w) by leaving a cluster of mass M whose centre is at the
// squared distance d, and costs w d M / (M + w) by entering one. Returns the gain.
double Partition::Sweep(double caution, CentreTable& table) {
  // A move must gain this share, or rounding could send a row back and forth.
  constexpr double kLeastGain = 1e-10;
  const std::size_t k = clusters();
  double gain = 0;
  for (std::size_t i = 0; i < owners_.size(); ++i) {
    const std::size_t own = owners_[i];
    if (margins_[i] > caution * (clocks_[own] - stamps_[i])) continue;
    const double weight = rows_.weights[i];
    const ConstSpan distances = table.SquaredDistances(rows_.points.row(i));
    distances_computed_ += static_cast<double>(k);
    double cost = kInfinity;
    std::size_t best = own;
    for (std::size_t j = 0; j < k; ++j) {
      const double factor = rows_.uniform ? entry_factors_[j] : masses_[j] / (masses_[j] + weight);
      const double entry = j == own ? kInfinity : factor * distances[j];
      best = entry < cost ? j : best;
      cost = std::min(cost, entry);
    }
    const bool alone = sizes_[own] == 1 || !(masses_[own] > weight);
    const double saving = alone ? 0 : distances[own] * masses_[own] / (masses_[own] - weight);
    if (cost < saving * (1 - kLeastGain)) {
      reaches_[best] = std::max(reaches_[best], distances[best]);
      Move(i, best, table);
      gain += weight * (saving - cost);
    }
    margins_[i] = std::abs(std::sqrt(cost) - std::sqrt(saving));
    stamps_[i] = clocks_[owners_[i]];
  }
  return gain;
}

void Partition::Move(std::size_t row, std::size_t to, CentreTable& table) {
  const ConstSpan point = rows_.points.row(row);
  const auto change = [&](std::size_t j, int sign) {
    const double weight = sign * rows_.weights[row];
    sizes_[j] += sign;
    masses_[j] += weight;
    entry_factors_[j] = masses_[j] / (masses_[j] + 1);
    const Span centre = Centre(j);
    const double share = weight / masses_[j];
    for (std::size_t c = 0; c < columns_; ++c) centre[c] += share * (point[c] - centre[c]);
    table.Set(j, centre);
  };
  change(owners_[row], -1);
  change(to, 1);
  owners_[row] = static_cast<std::int32_t>(to);
}

double Partition::Value() const {
  double value = 0;
  for (std::size_t i = 0; i < owners_.size(); ++i) {
    const ConstSpan centre = ConstSpan(centres_).subspan(owners_[i] * columns_, columns_);
    value += rows_.weights[i] * SquaredDistance(rows_.points.row(i), centre);
  }
  return value;
}

double Partition::Passes(std::size_t k) const {
  return (distances_computed_ / static_cast<double>(owners_.size()) + 1) / static_cast<double>(k);
}

}  // namespace qdlab
