#include "qdlab/core/hessian/quasi_newton.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "qdlab/core/elementary.h"
#include "qdlab/core/numeric/entrywise.h"

namespace qdlab {
namespace {

// For Patience: it is 0 up to this many variables, 25 steps at 100, and about 370 at 300.
constexpr double kAlwaysDense = 30;
constexpr double kScaleOfPatience = 14;
constexpr std::size_t kMemory = 5;
// A change of the gradient below this share of what H predicts shows no curvature at all.
constexpr double kFlat = 1e-5;
// One step may soften all of H to this share, and the first step, which starts from a guess, to
// the second.
constexpr double kSoftest = 0.02;
constexpr double kSoftestAtFirst = 0.01;

// Powell's damping lets an update lower the curvature along a full step to a fifth. A step that the
// search cut to t shows that the metric was too soft, whatever the Lagrangian's curvature, so the
// floor rises in proportion. Without that, a flat curved valley is crossed in ever shorter steps.
double LeastShare(double t) { return std::min(0.2 / t, 10.0); }

// The steps after which the limited form gives way to the dense one. That saves steps where the
// problem is badly conditioned, but each costs more, and the more so the larger n is. A gradual
// rule leaves no size at which the time jumps.
double Patience(std::size_t n) {
  const double excess = std::max(static_cast<double>(n) - kAlwaysDense, 0.0) / kScaleOfPatience;
  return excess * excess;
}

// Of the determinant of diag(scales)^-2, within two units for each entry.
double Log2OfDiagonal(ConstSpan scales) {
  double sum = 0;
  for (const double scale : scales) sum -= 2.0 * std::ilogb(scale);
  return sum;
}

// Moves y toward Hs until s'y is at least `least` times s'Hs, and returns s'y.
double Damp(ConstSpan s, ConstSpan hs, double least, Span y) {
  const double shs = Dot(s, hs);
  const double sy = Dot(s, y);
  if (sy >= least * shs) return sy;
  const double kept = least < 1 ? (1 - least) * shs / (shs - sy) : 1;
  const double added = least - kept * sy / shs;
  for (std::size_t k = 0; k < y.size(); ++k) y[k] = kept * y[k] + added * hs[k];
  return least * shs;
}

}  // namespace

void QuasiNewton::Reset(ConstSpan scales, std::span<const Secant> secants) {
  const std::size_t n = scales.size();
  updates_ = 0;
  metric_ = {};
  if (Patience(n) > 0 || !secants.empty()) {
    metric_.diagonal.assign(scales.begin(), scales.end());
    for (const Secant& secant : secants) {
      metric_.s.insert(metric_.s.end(), secant.step.begin(), secant.step.end());
      metric_.columns.insert(metric_.columns.end(), secant.change.begin(), secant.change.end());
      metric_.columns.resize(2 * metric_.s.size());
    }
    RebuildFromPairs();
    updates_ = static_cast<int>(secants.size());
    if (Patience(n) == 0) MakeDense();
    return;
  }
  log2_determinant_ = Log2OfDiagonal(scales);
  metric_.dense.assign(n * n, 0);
  for (std::size_t k = 0; k < n; ++k) metric_.dense[k * n + k] = scales[k];
}

void QuasiNewton::Update(ConstSpan step, ConstSpan scaled_step, ConstSpan change, double t) {
  if (metric_.dense.empty()) {
    UpdateLimited(step, change, t);
    if (updates_ >= Patience(step.size())) MakeDense();
  } else {
    UpdateDense(scaled_step, change, t);
  }
  ++updates_;
}

void QuasiNewton::MakeDense() {
  const std::size_t n = metric_.diagonal.size();
  Vector dense(n * n);
  work_.assign(n, 0);
  for (std::size_t k = 0; k < n; ++k) {
    work_[k] = 1;
    metric_.Scale(work_, Span(&dense[k * n], n));
    work_[k] = 0;
  }
  log2_determinant_ = Log2OfLimitedDeterminant();
  metric_ = {.dense = std::move(dense)};
}

// Each update multiplies the determinant by s'y / s'Hs.
double QuasiNewton::Log2OfLimitedDeterminant() const {
  double sum = Log2OfDiagonal(metric_.diagonal);
  for (std::size_t k = 0; k < metric_.weights.size(); k += 2)
    sum += Log2(-metric_.weights[k + 1] / metric_.weights[k]);
  return sum;
}

bool QuasiNewton::IsWithin(double lowest, double highest) const {
  if (metric_.is_dense()) {
    const double n = std::sqrt(static_cast<double>(metric_.dense.size()));
    return lowest * Dot(metric_.dense, metric_.dense) <= 1 &&
           log2_determinant_ <= n * Log2(highest);
  }
  // The usual conditions for a limited memory: each pair and the diagonal are within the range.
  const auto curvature_is_within = [&](double scale) {
    return lowest * scale * scale <= 1 && highest * scale * scale >= 1;
  };
  const std::size_t n = metric_.diagonal.size();
  for (std::size_t k = 0; k < metric_.weights.size(); k += 2) {
    const ConstSpan s(&metric_.s[k / 2 * n], n);
    const ConstSpan y(&metric_.columns[k * n], n);
    if (!(Dot(y, y) * metric_.weights[k] <= highest &&
          lowest * Dot(s, s) * metric_.weights[k] <= 1))
      return false;
  }
  return std::ranges::all_of(metric_.diagonal, curvature_is_within);
}

void QuasiNewton::UpdateDense(ConstSpan scaled_step, ConstSpan change, double t) {
  const std::size_t n = change.size();
  s_.assign(scaled_step.begin(), scaled_step.end());
  y_.resize(n);
  metric_.Scale(change, y_);
  const double ss = Dot(s_, s_);
  const double yy = Dot(y_, y_);
  if (!(ss > 0) || !std::isfinite(ss + yy)) return;
  // In the scaled variables H is the identity. If a full step met less curvature than that, so
  // probably will steps in other directions, and all of H is softened first.
  const double seen = std::sqrt(std::sqrt(yy / ss) * std::abs(Dot(s_, y_)) / ss);
  double factor = t < 1 ? 1 : std::clamp(seen, kSoftest, 1.0);
  if (updates_ == 0 && Dot(s_, y_) > 0) factor = std::max(Dot(s_, y_) / ss, kSoftestAtFirst);
  Rescale(1 / std::sqrt(factor), metric_.dense);
  Rescale(1 / std::sqrt(factor), y_);
  Rescale(std::sqrt(factor), s_);
  const double sy = Damp(s_, s_, LeastShare(t), y_);
  log2_determinant_ += static_cast<double>(n) * Log2(factor) + Log2(sy / Dot(s_, s_));
  // The BFGS formula on the factor: J += (J s) (s / (|s| sqrt(sy)) - y / sy)'.
  work_.resize(n);
  metric_.Unscale(s_, work_);
  SubtractQuotients(s_, std::sqrt(sy) * Norm(s_), y_, sy, y_);
  for (std::size_t k = 0; k < n; ++k) Axpy(work_[k], y_, Span(&metric_.dense[k * n], n));
}

void QuasiNewton::UpdateLimited(ConstSpan step, ConstSpan change, double t) {
  const std::size_t n = step.size();
  work_.resize(n);
  metric_.Multiply(step, work_);
  if (!(Dot(step, work_) > 0) || !std::isfinite(Dot(change, change))) return;
  // Where nothing is curved, as in a linear program, there is only a step length to learn.
  if (metric_.s.empty() && t == 1 && Norm(change) <= kFlat * Norm(work_)) {
    return Rescale(1 / std::sqrt(kSoftest), metric_.diagonal);
  }
  while (metric_.s.size() >= kMemory * n) ForgetPair(0);
  metric_.s.reserve(kMemory * n);
  metric_.q.reserve(kMemory * n);
  metric_.columns.reserve(2 * kMemory * n);
  metric_.s.insert(metric_.s.end(), step.begin(), step.end());
  metric_.columns.insert(metric_.columns.end(), change.begin(), change.end());
  const Span y = Span(metric_.columns).last(n);
  const double newest = Damp(step, work_, LeastShare(t), y);
  double yy = 0;
  for (std::size_t k = 0; k < n; ++k) {
    yy += (y[k] * metric_.diagonal[k]) * (y[k] * metric_.diagonal[k]);
  }
  Rescale(std::sqrt(newest / yy), metric_.diagonal);
  RebuildFromPairs();
}

void QuasiNewton::ForgetPair(std::ptrdiff_t pair) {
  const auto erase = [pair](Vector& part, std::ptrdiff_t each) {
    part.erase(part.begin() + pair * each, part.begin() + (pair + 1) * each);
  };
  erase(metric_.s, std::ssize(metric_.diagonal));
  erase(metric_.columns, 2 * std::ssize(metric_.diagonal));
}

// The diagonal has changed, so each pair's Hs and q are computed again, from the oldest on.
void QuasiNewton::RebuildFromPairs() {
  const std::size_t n = metric_.diagonal.size();
  metric_.q.resize(metric_.s.size());
  metric_.columns.resize(2 * metric_.s.size());
  metric_.weights.clear();  // Multiply uses only the columns that have a weight.
  for (std::size_t pair = 0; pair * n < metric_.s.size();) {
    const ConstSpan s(&metric_.s[pair * n], n);
    const ConstSpan y(&metric_.columns[2 * pair * n], n);
    const Span hs(&metric_.columns[(2 * pair + 1) * n], n);
    metric_.Multiply(s, hs);
    double shs = Dot(s, hs);
    if (!(shs > 0)) {
      // H is so flat along s that its terms have cancelled. The pair is what shows that it is not.
      std::ranges::copy(y, hs.begin());
      Rescale(kEpsilon, hs);
      shs = Dot(s, hs);
    }
    const double sy = Dot(s, y);
    if (!(shs > 0 && sy > 0)) {  // Only rounding brings this about.
      ForgetPair(static_cast<std::ptrdiff_t>(pair));
      continue;
    }
    SubtractQuotients(hs, std::sqrt(sy) * std::sqrt(shs), y, sy, Span(&metric_.q[pair * n], n));
    metric_.weights.insert(metric_.weights.end(), {1 / sy, -1 / shs});
    ++pair;
  }
  metric_.q.resize(metric_.s.size());
}

}  // namespace qdlab
