#include "qdlab/core/transform/disguised_problem.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "qdlab/core/numeric/entrywise.h"

namespace qdlab {
namespace {

// A seen point's scratch holds the true objective and violation, and then the true x, pieces,
// maxima and scratch.
constexpr std::size_t kVerdictSize = 2;

double DrawFactorOfF(const Transformation& transformation) {
  if (transformation.f_spread == 1) return transformation.f_scale;
  Rng rng(DeriveSeed(transformation.seed, "scale of f"));
  return transformation.f_scale * LogUniform(transformation.f_spread, rng);
}

// A negative factor would turn maxima into minima.
double NoiseFactor(double deviation, Rng& rng) { return std::abs(1 + deviation * rng.Normal()); }

// The row with each entry times the factor of its position. No factors leave it as it is.
Row WithFactors(const Row& row, ConstSpan factors, Derivatives& memory) {
  if (factors.empty() || row.size == 0) return row;
  const Span values = memory.Allocate(row.size);
  for (int entry = 0; entry < row.size; ++entry) {
    values[entry] = row.values[entry] * factors[row.indices ? row.indices[entry] : entry];
  }
  return {values.data(), row.indices, row.size, row.scale};
}

bool ShareEntries(const Row& u, const Row& v) {
  return u.values == v.values && u.indices == v.indices && u.size == v.size;
}

}  // namespace

DisguisedProblem::DisguisedProblem(const Problem& truth, ConstSpan start,
                                   const Transformation& transformation)
    : truth_(truth),
      map_(truth.shape().variables, transformation),
      f_factor_(DrawFactorOfF(transformation)),
      noise_(transformation.noise),
      noise_seed_(DeriveSeed(transformation.seed, "noise")),
      true_start_(start.begin(), start.end()),
      seen_start_(map_.Seen(start)),
      shape_(truth.shape()),
      is_bound_(shape_.groups()),
      group_units_(shape_.groups(), 1) {
  DisguiseBounds();
}

void DisguisedProblem::DisguiseBounds() {
  for (Shape::ConstraintGroup& constraint : shape_.constraint_groups) {
    if (constraint.variable < 0) continue;
    is_bound_[constraint.group] = true;
    group_units_[constraint.group] = map_.unit(constraint.variable);
    constraint.variable = map_.rotates() ? -1 : map_.place(constraint.variable);
  }
  if (shape_.lower.empty()) return;
  shape_.lower = map_.rotates() ? Vector() : map_.Seen(shape_.lower);
  shape_.upper = map_.rotates() ? Vector() : map_.Seen(shape_.upper);
}

void DisguisedProblem::MakeTrueMultipliers(Span multipliers) const {
  for (std::size_t c = 0; c < multipliers.size(); ++c) {
    multipliers[c] /= f_factor_ * group_units_[shape_.constraint_groups[c].group];
  }
}

// Rounding must not move the start, which may lie on a kink, nor carry a point across a bound,
// beyond which f may be undefined.
Vector DisguisedProblem::TrueX(const Vector& z) const {
  if (z == seen_start_) return true_start_;
  Vector x = map_.True(z);
  const Shape& own = truth_.shape();
  for (int k = 0; k < std::ssize(shape_.lower); ++k) {
    const int j = map_.place(k);
    if (z[j] == shape_.lower[j]) {
      x[k] = own.lower[k];
    } else if (z[j] == shape_.upper[j]) {
      x[k] = own.upper[k];
    } else if (z[j] > shape_.lower[j] && z[j] < shape_.upper[j]) {
      x[k] = std::clamp(x[k], own.lower[k], own.upper[k]);
    }
  }
  return x;
}

std::uint64_t DisguisedProblem::NoiseSeed(ConstSpan z) const {
  std::uint64_t seed = noise_seed_;
  // Adding 0 turns -0 into 0.
  for (const double entry : z) seed = DeriveSeed(seed, std::bit_cast<std::uint64_t>(entry + 0));
  return seed;
}

double DisguisedProblem::ValueNoise(ConstSpan z) const {
  if (noise_ == 0) return 1;
  Rng rng(DeriveSeed(NoiseSeed(z), "values"));
  return NoiseFactor(noise_, rng);
}

Vector DisguisedProblem::DerivativeNoise(ConstSpan z) const {
  if (noise_ == 0) return {};
  Rng rng(DeriveSeed(NoiseSeed(z), "derivatives"));
  Vector factors(z.size());
  for (double& factor : factors) factor = NoiseFactor(noise_, rng);
  return factors;
}

double DisguisedProblem::GroupFactor(int group, double noise) const {
  return is_bound_[group] ? 1 / group_units_[group] : noise;
}

void DisguisedProblem::Evaluate(Point& point) const {
  const double noise = ValueNoise(point.x);
  Point truth = MakePoint(truth_.shape(), TrueX(point.x));
  truth.lifted = point.lifted;
  for (int i = 0; point.lifted && i < shape_.groups(); ++i) {
    truth.maxima[i] = point.maxima[i] / GroupFactor(i, noise);
  }
  truth_.Evaluate(truth);
  Disguise(truth, noise, point);
}

void DisguisedProblem::EvaluateAsWritten(Point& point) const {
  Point truth = TruePoint(point);
  truth_.EvaluateAsWritten(truth);
  Disguise(truth, ValueNoise(point.x), point);
}

void DisguisedProblem::Disguise(const Point& truth, double noise, Point& point) const {
  for (int i = 0; i < shape_.groups(); ++i) {
    const double factor = GroupFactor(i, noise);
    if (!point.lifted) point.maxima[i] = factor * truth.maxima[i];
    for (int p = shape_.group_start[i]; p < shape_.group_start[i + 1]; ++p) {
      point.pieces[p] = factor * truth.pieces[p];
    }
  }
  point.objective = f_factor_ * noise * truth.objective;
  point.violation = truth.violation;
  for (const Shape::ConstraintGroup& constraint : shape_.constraint_groups) {
    const double factor = GroupFactor(constraint.group, noise);
    if (factor != 1) point.violation += (factor - 1) * truth.maxima[constraint.group];
  }
  point.scratch = {truth.objective, truth.violation};
  for (const Vector* part : {&truth.x, &truth.pieces, &truth.maxima, &truth.scratch}) {
    point.scratch.insert(point.scratch.end(), part->begin(), part->end());
  }
}

Verdict DisguisedProblem::Judge(const Point& point) const {
  if (point.scratch.empty()) return {};  // It was never evaluated.
  return {point.scratch[0], point.scratch[1]};
}

Point DisguisedProblem::TruePoint(const Point& point) const {
  ConstSpan rest = ConstSpan(point.scratch).subspan(kVerdictSize);
  const auto take = [&](std::size_t size) {
    const ConstSpan part = rest.first(size);
    rest = rest.subspan(size);
    return Vector(part.begin(), part.end());
  };
  const Verdict verdict = Judge(point);
  Point truth;
  truth.lifted = point.lifted;
  truth.objective = verdict.objective;
  truth.violation = verdict.violation;
  truth.x = take(shape_.variables);
  truth.pieces = take(shape_.pieces());
  truth.maxima = take(shape_.groups());
  truth.scratch = take(rest.size());
  return truth;
}

void DisguisedProblem::Complete(const Point& point, Span x) const {
  if (point.scratch.empty()) {
    std::ranges::copy(TrueX(point.x), x.begin());
  } else {
    truth_.Complete(TruePoint(point), x);
  }
}

// For a gradient of the objective.
void DisguisedProblem::MakeSeenGradient(ConstSpan noise, Vector& gradient) const {
  map_.MakeSeenGradient(gradient);
  MultiplyEntries(noise, gradient);
  Rescale(f_factor_, gradient);
}

void DisguisedProblem::Differentiate(const Point& point, std::span<const std::int32_t> pieces,
                                     Derivatives& out) const {
  truth_.Differentiate(TruePoint(point), pieces, out);
  const Vector noise = DerivativeNoise(point.x);
  MakeSeenGradient(noise, out.b);
  MultiplyEntries(group_units_, out.a);
  Rescale(f_factor_, out.a);

  int group = 0;
  Row last_true;  // Of this group. The two pieces of |r| go on sharing their entries.
  Row last_seen;
  for (const int piece : pieces) {
    for (; piece >= shape_.group_start[group + 1]; ++group) last_true = last_seen = {};
    Row& row = out.gradient[piece];
    if (!ShareEntries(row, last_true)) {
      last_true = row;
      last_seen = map_.SeenGradient(row, out);
      if (!is_bound_[group]) last_seen = WithFactors(last_seen, noise, out);
    }
    last_seen.scale = row.scale / group_units_[group];
    row = last_seen;
    if (!shape_.nested) continue;
    out.inner[piece] = WithFactors(out.inner[piece], group_units_, out);
    out.inner[piece].scale /= group_units_[group];
  }
}

void DisguisedProblem::DifferentiateTwice(const Point& point, double objective_weight,
                                          ConstSpan multipliers, SecondDerivatives& out) const {
  Vector true_multipliers(multipliers.begin(), multipliers.end());
  for (int i = 0; i < shape_.groups(); ++i) {
    for (int p = shape_.group_start[i]; p < shape_.group_start[i + 1]; ++p) {
      true_multipliers[p] /= group_units_[i];
    }
  }
  truth_.DifferentiateTwice(TruePoint(point), f_factor_ * objective_weight, true_multipliers, out);
  // The forms of a term of weight 0 must not be read.
  std::vector<bool> used(out.forms.size());
  for (const SecondDerivatives::Term& term : out.terms) {
    if (term.weight != 0) used[term.u] = used[term.v] = true;
  }
  const Vector noise = DerivativeNoise(point.x);
  for (std::size_t k = 0; k < out.forms.size(); ++k) {
    if (!used[k]) continue;
    SecondDerivatives::Form& form = out.forms[k];
    form.x = WithFactors(map_.SeenGradient(form.x, out.memory), noise, out.memory);
    form.y = WithFactors(form.y, group_units_, out.memory);
  }
}

bool DisguisedProblem::SplitDc(const Point& point, DcParts& out) const {
  if (!truth_.SplitDc(TruePoint(point), out)) return false;
  const double factor = f_factor_ * ValueNoise(point.x);
  out.f1 *= factor;
  out.f2 *= factor;
  const Vector noise = DerivativeNoise(point.x);
  MakeSeenGradient(noise, out.g1);
  MakeSeenGradient(noise, out.g2);
  return true;
}

std::string DisguisedProblem::DescribeConstraint(int constraint) const {
  const int variable = truth_.shape().constraint_groups[constraint].variable;
  return variable < 0 ? truth_.DescribeConstraint(constraint)
                      : fmt::format("a bound on variable {}", variable + 1);
}

std::string DisguisedProblem::FindHiddenKink(const Point& point, const Point& nearby) const {
  return truth_.FindHiddenKink(TruePoint(point), TruePoint(nearby));
}

}  // namespace qdlab
