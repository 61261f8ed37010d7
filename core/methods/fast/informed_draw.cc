#include "qdlab/core/methods/fast/informed_draw.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace qdlab {
namespace {

// With up to this many variables the probes are the columns of J, and their sum is exact. With
// more they are random combinations, and it is within a factor of 2 for six flips in seven.
constexpr std::size_t kProbes = 8;
// The multiplications that a ranking may spend on exact values, and a chain on its flips.
constexpr double kEffort = 3e5;
// Swaps in a subset are formed between this many of its lowest members and highest outsiders.
constexpr std::size_t kSwapCandidates = 12;
// A chain ends after this many flips that do not improve on its best prefix.
constexpr std::size_t kLongestPlateau = 64;
// Or once it has lost this many times what its first flip stood to gain or lose.
constexpr double kDeepestValley = 4;
// A long chain is tried if a flip moves at most one variable in this many. It has so many times the
// flips and the plateau of a short one, and the square of that for its effort: some ten
// milliseconds.
constexpr std::size_t kLongChain = 16;

using Probed = std::array<double, kProbes>;

// sum += factor times the row's products with the probes.
void AddProbed(double factor, const Row& row, const Vector& probes, Probed& sum) {
  factor *= row.scale;
  for (int k = 0; k < row.size; ++k) {
    const double* entries = &probes[kProbes * (row.indices != nullptr ? row.indices[k] : k)];
    const double value = factor * row.values[k];
    for (std::size_t l = 0; l < kProbes; ++l) sum[l] += value * entries[l];
  }
}

// The multiplications of J'v for a v with this many entries.
double ScalingWork(const Metric& metric, std::size_t n, std::size_t entries) {
  return static_cast<double>(metric.is_dense() ? (entries + 1) * n : 2 * metric.s.size() + 2 * n);
}

// A strict order, so that the result does not depend on the library's sort.
bool IsHigher(const InformedDraw::Flip& u, const InformedDraw::Flip& v) {
  if (u.bound != v.bound) return u.bound > v.bound;
  return u.choice != v.choice ? u.choice < v.choice : u.position < v.position;
}

// Keeps the kSwapCandidates positions with the least keys.
template <typename Key>
void KeepLeast(std::vector<int>& positions, Key key) {
  std::vector<std::pair<decltype(key(0)), int>> keyed;
  keyed.reserve(positions.size());
  for (const int j : positions) keyed.emplace_back(key(j), j);
  positions.resize(std::min(positions.size(), kSwapCandidates));
  std::ranges::partial_sort(keyed, keyed.begin() + std::ssize(positions));
  for (std::size_t k = 0; k < positions.size(); ++k) positions[k] = keyed[k].second;
}

}  // namespace

bool HasFewFlips(const LocalModel& model) {
  if (!model.subsets().empty() || model.choices().size() > InformedDraw::kExactFlips) return false;
  std::size_t flips = 0;
  for (const Choice& choice : model.choices()) flips += choice.size - 1;
  return flips <= InformedDraw::kExactFlips;
}

bool InformedDraw::Ahead(const LocalModel& model, const Proposal& held, Tuple& tuple) {
  path_.Start(model, held.direction.d);
  path_.TupleAt(1, tuple);
  return tuple != held.tuple;
}

// One pass over the near pieces picks the best flips by an estimate that costs a few products with
// each gradient. Only those are scaled by the metric, and sorted.
void InformedDraw::Rank(const LocalModel& model, const Metric& metric, const Proposal& held) {
  model_ = &model;
  metric_ = &metric;
  held_ = &held;
  Rank(kFlipsKept, kEffort);
}

void InformedDraw::Rank(std::size_t kept, double exact_effort) {
  const LocalModel& model = *model_;
  kept_ = kept;
  flips_.clear();
  flips_.reserve(std::min(model.choices().size(), 2 * kept));
  lowest_kept_ = -kInfinity;
  dense_.resize(model.shape().variables);
  scaled_.resize(model.shape().variables);
  // An estimate only serves to choose the flips that are worth an exact value.
  probes_.clear();
  if (!HasFewFlips(model)) MakeProbes();
  ListFlips();
  if (!model.subsets().empty()) {
    path_.Start(model, held_->direction.d);
    static_cast<void>(path_.Change(1));
    for (const Subset& subset : model.subsets()) ListSwaps(subset);
  }
  KeepBest();
  MakeExact(exact_effort);
}

void InformedDraw::MakeProbes() {
  const auto n = static_cast<std::size_t>(model_->shape().variables);
  probes_.assign(n * kProbes, 0);
  // Fixed signs, so that ranking takes no draw from the run's generator.
  if (signs_.size() != n) {
    signs_.resize(n);
    for (std::size_t k = 0; k < n; ++k) signs_[k] = DeriveSeed(0, k);
  }
  const double size = 1 / std::sqrt(double{kProbes});
  for (std::size_t l = 0; l < std::min(n, kProbes); ++l) {
    for (std::size_t k = 0; k < n; ++k) {
      scaled_[k] = n <= kProbes ? (k == l ? 1 : 0) : (((signs_[k] >> l) & 1U) != 0 ? size : -size);
    }
    metric_->Unscale(scaled_, dense_);
    for (std::size_t k = 0; k < n; ++k) probes_[k * kProbes + l] = dense_[k];
  }
}

void InformedDraw::ListFlips() {
  const ConstSpan d = held_->direction.d;
  const Vector& gaps = model_->gaps();
  for (int c = 0; c < std::ssize(model_->choices()); ++c) {
    if (model_->choices()[c].slots > 0) continue;
    const std::span<const std::int32_t> pieces = model_->near(model_->choices()[c].group);
    const int from = pieces[0];
    const double weight = std::min(held_->multipliers[from], 0.0);
    const double level = gaps[from] + Dot(Gradient(from), d);
    for (int position = 1; position < std::ssize(pieces); ++position) {
      const int to = pieces[position];
      Offer({c, position, from, to, weight, 0, weight * (level - gaps[to] - Dot(Gradient(to), d))});
    }
  }
}

// In a sum every member has the group's weight. A kth largest is a row of the QP, whose multiplier
// can pass to the piece that takes its place among the rows.
void InformedDraw::ListSwaps(const Subset& subset) {
  const std::span<const std::int32_t> near = model_->near(subset.group);
  const Vector& multipliers = held_->multipliers;
  const bool left_out = subset.members < model_->shape().ranking(subset.group).k;
  const auto value = [&](int j) {
    const double at_end = path_.PieceAt(near[j], 1);
    return std::isnan(at_end) ? 0 : at_end;
  };
  std::vector<int> members(subset.slots);
  std::vector<int> outsiders(model_->choices()[subset.first_choice].size - 1);
  std::iota(members.begin(), members.end(), subset.members - subset.slots);
  std::iota(outsiders.begin(), outsiders.end(), subset.members);
  KeepLeast(members,
            [&](int j) { return std::pair(left_out ? 0 : multipliers[near[j]], value(j)); });
  KeepLeast(outsiders,
            [&](int j) { return std::pair(left_out ? -multipliers[near[j]] : 0, -value(j)); });
  for (const int i : members) {
    for (const int j : outsiders) {
      const double weight = std::min(left_out ? -multipliers[near[j]] : multipliers[near[i]], 0.0);
      if (weight == 0) continue;
      Offer({subset.first_choice + subset.members - 1 - i, j - subset.members + 1, near[i], near[j],
             weight, 0, weight * (value(i) - value(j))});
    }
  }
}

inline void InformedDraw::Offer(Flip flip) {
  if (!probes_.empty()) {
    Probed products = {};
    AddProbed(flip.weight, Gradient(flip.to), probes_, products);
    AddProbed(-flip.weight, Gradient(flip.from), probes_, products);
    for (const double product : products) flip.self += product * product / 2;
    if (!std::isfinite(flip.self)) flip.self = 0;
    flip.bound += flip.self;
  }
  if (!(flip.bound > lowest_kept_)) return;
  flips_.push_back(flip);
  if (flips_.size() == 2 * kept_) KeepBest();
}

void InformedDraw::KeepBest() {
  if (flips_.size() <= kept_) return;
  std::ranges::nth_element(flips_, flips_.begin() + static_cast<std::ptrdiff_t>(kept_) - 1,
                           IsHigher);
  flips_.resize(kept_);
  lowest_kept_ = flips_.back().bound;
}

void InformedDraw::MakeExact(double effort) {
  const std::size_t n = scaled_.size();
  const bool few = flips_.size() <= kExactFlips;
  const bool probed_exactly = !probes_.empty() && n <= kProbes;
  scaled_changes_.resize(few && !probed_exactly && metric_->is_dense() ? flips_.size() * n : 0);
  if (probed_exactly || !few) std::ranges::sort(flips_, IsHigher);
  if (probed_exactly) return;
  changes_.Clear(flips_.size());
  for (std::size_t k = 0; k < flips_.size() && (k < kExactFlips || effort > 0); ++k) {
    Flip& flip = flips_[k];
    flip.place = static_cast<std::int32_t>(k);
    const Row& change = changes_.Add(flip.weight, Gradient(flip.to), Gradient(flip.from));
    effort -= ScalingWork(*metric_, n, change.size);
    const double self =
        Scale(change, scaled_changes_.empty() ? scaled_ : Span(scaled_changes_).subspan(k * n, n));
    if (!std::isfinite(self)) continue;
    flip.bound += self - flip.self;
    flip.self = self;
  }
  std::ranges::sort(flips_, IsHigher);
}

double InformedDraw::Scale(const Row& change, Span scaled) {
  if (metric_->is_dense()) {
    const std::size_t n = scaled.size();
    std::ranges::fill(scaled, 0);
    ForEachEntry(change,
                 [&](int k, double v) { Axpy(v, ConstSpan(&metric_->dense[k * n], n), scaled); });
  } else {
    std::ranges::fill(dense_, 0);
    Axpy(1, change, dense_);
    metric_->Scale(dense_, scaled);
  }
  return Dot(scaled, scaled) / 2;
}

// A flip moves the dual's d by -J J' (its change of w), and so raises each other flip's bound by
// the product of the two changes in the metric.
double InformedDraw::FindRises(std::size_t flip) {
  if (scaled_changes_.empty()) {
    const double self = Scale(changes_.rows()[flip], scaled_);
    metric_->Unscale(scaled_, dense_);
    Products(changes_.rows(), dense_, rises_);
    return self;
  }
  const std::size_t n = scaled_.size();
  products_.resize(flips_.size());
  Products(scaled_changes_.data(), ConstSpan(scaled_changes_).subspan(flips_[flip].place * n, n),
           products_);
  for (std::size_t k = 0; k < rises_.size(); ++k) rises_[k] = products_[flips_[k].place];
  return rises_[flip] / 2;
}

int InformedDraw::BestAfter(const Flip& made) {
  int best = -1;
  double highest = -kInfinity;
  for (int k = 0, count = static_cast<int>(flips_.size()); k < count; ++k) {
    if (bounds_[k] == -kInfinity) continue;
    const bool closed = flips_[k].choice == made.choice || flips_[k].to == made.to;
    bounds_[k] = closed || !std::isfinite(rises_[k]) ? -kInfinity : bounds_[k] + rises_[k];
    if (!(bounds_[k] > highest)) continue;
    highest = bounds_[k];
    best = k;
  }
  return best;
}

bool InformedDraw::Chain(double needed, Tuple& tuple) {
  return Chain(kEffort, kLongestPlateau, needed, tuple);
}

bool InformedDraw::LongChain(double needed, Tuple& tuple) {
  double entries = 0;
  for (const Flip& flip : flips_) entries += Gradient(flip.to).size;
  const bool local = kLongChain * entries <= static_cast<double>(flips_.size() * dense_.size());
  if (!local || flips_.size() <= kLongestPlateau) return false;
  const double effort = kLongChain * kLongChain * kEffort;
  Rank(kLongChain * kFlipsKept, effort);
  const bool found = Chain(effort, kLongChain * kLongestPlateau, needed, tuple);
  found_long_chain_ = found_long_chain_ || found;
  return found;
}

bool InformedDraw::Chain(double effort, std::size_t plateau, double needed, Tuple& tuple) {
  tuple = held_->tuple;
  if (flips_.empty()) return false;
  bounds_.resize(flips_.size());
  std::ranges::transform(flips_, bounds_.begin(), &Flip::bound);
  rises_.resize(flips_.size());
  auto work = static_cast<double>(scaled_changes_.size());
  if (scaled_changes_.empty()) {
    work = 2 * ScalingWork(*metric_, dense_.size(), dense_.size());
    changes_.Clear(flips_.size());
    for (const Flip& flip : flips_)
      work += changes_.Add(flip.weight, Gradient(flip.to), Gradient(flip.from)).size;
  }

  const double deepest = -kDeepestValley * (flips_[0].self + std::abs(flips_[0].bound));
  made_.clear();
  made_.reserve(flips_.size());
  std::size_t best_length = 0;
  double total = 0;
  for (int next = 0; next >= 0 && made_.size() < best_length + plateau && effort > 0;
       effort -= work) {
    const Flip& flip = flips_[next];
    const double self = FindRises(next);
    total += bounds_[next] + (self - flip.self);
    if (!(total >= deepest)) break;
    made_.push_back(&flip);
    if (total > needed) {
      needed = total * (1 + kLevelOverScale);  // A longer one must be better by more than rounding.
      best_length = made_.size();
    }
    next = BestAfter(flip);
  }
  for (const Flip* flip : std::span(made_).first(best_length)) tuple[flip->choice] = flip->position;
  return best_length > 0;
}

bool InformedDraw::DrawFlip(Rng& rng, Tuple& tuple) const {
  const auto useful =
      std::count_if(flips_.begin(), flips_.end(), [](const Flip& flip) { return flip.bound > 0; });
  if (useful == 0) return false;
  const Flip& flip = flips_[rng.Below(1 + rng.Below(useful))];
  tuple = held_->tuple;
  tuple[flip.choice] = flip.position;
  return true;
}

}  // namespace qdlab
