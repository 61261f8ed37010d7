#include "qdlab/core/methods/fast/constraint_weights.h"

#include <algorithm>
#include <cmath>

#include "qdlab/core/methods/fast/levels.h"
#include "qdlab/core/methods/fast/rounding.h"

namespace qdlab {
namespace {

// The penalty is exact for any weight above the multiplier. A much larger one would reject good
// steps for the curvature of the constraint.
constexpr double kMargin = 2;
// Weights are known only to an order of magnitude, so they rise by powers of this, at most this
// many times in a row. After that the objective is lost in the rounding of the violation.
constexpr double kRaise = 10;
constexpr int kMostRaises = 4;
// Higher weights may lengthen the step by this factor, or only by the margin after a poor step.
// Constraints that are nearly dependent would otherwise ask for ever longer steps, and get ever
// larger multipliers from the metric that these teach.
constexpr double kLongestStretch = 1e3;
// A constraint is satisfied within this share of its terms.
constexpr double kSatisfied = 1e-9;
// Weights stay within this factor of 1, so that their products with gradients cannot overflow.
constexpr double kHeaviest = 1e100;

}  // namespace

ConstraintWeights::ConstraintWeights(Run& run) : run_(run) {
  const Shape& shape = run.problem().shape();
  if (shape.constraint_groups.empty()) return;
  weights_.resize(shape.groups());
  std::vector<bool> listed(shape.groups());
  for (const Shape::ConstraintGroup& constraint : shape.constraint_groups) {
    if (!listed[constraint.group]) rows_.push_back({constraint});
    listed[constraint.group] = true;
  }
}

double ConstraintWeights::Multiplier(const Shape::ConstraintGroup& constraint,
                                     ConstSpan multipliers) const {
  const std::vector<std::int32_t>& start = run_.problem().shape().group_start;
  const int marked = start[constraint.group] + constraint.position;
  double others = 0;
  for (int p = start[constraint.group]; p < start[constraint.group + 1]; ++p) {
    if (p != marked) others += multipliers[p];
  }
  return constraint.equality ? multipliers[marked] - others : others;
}

double ConstraintWeights::Load(const WeightedRow& row, ConstSpan multipliers) const {
  return std::abs(Multiplier(row.constraint, multipliers)) / weights_[row.constraint.group];
}

// Zero if the constraint is too far from its limit to be in the model.
Row ConstraintWeights::Gradient(const LocalModel& model, const WeightedRow& row) const {
  const int piece = ConstraintPiece(model.shape(), row.constraint, run_.current());
  if (std::ranges::count(model.near(row.constraint.group), piece) == 0) return {};
  if (!model.shape().nested || model.derivatives().inner[piece].size == 0) {
    return model.derivatives().gradient[piece];
  }
  subgradient_.resize(model.shape().variables);
  model.PieceSubgradient(piece, subgradient_);
  return {subgradient_.data(), nullptr, model.shape().variables};
}

// The multiplier at which the row would pull on its variables as hard as everything else does: a
// geometric mean of ratios, taken from their exponents, in which every unit cancels. It is 0 if
// nothing pulls on those variables.
double ConstraintWeights::NaturalWeight(const LocalModel& model, const WeightedRow& row) const {
  double exponents = 0;
  int count = 0;
  ForEachEntry(Gradient(model, row), [&](int k, double slope) {
    if (!std::isnormal(balance_.sizes[k]) || !std::isnormal(slope)) return;
    exponents += std::ilogb(balance_.sizes[k]) - std::ilogb(slope);
    ++count;
  });
  return count == 0 ? 0 : std::ldexp(1.0, static_cast<int>(std::floor(exponents / count)));
}

void ConstraintWeights::Relax(const LocalModel& model, ConstSpan multipliers, bool at_once) {
  if (empty() || (settling_ && !multipliers.empty())) return;
  Vector net(multipliers.begin(), multipliers.end());
  if (net.empty()) {
    std::fill(weights_.begin(), weights_.end(), 0);
    Publish();
    insisted_ = 0;
    settling_ = false;
    net.resize(model.shape().pieces());
    balance_.sizes.resize(model.shape().variables);
    model.LagrangianGradient({}, balance_.sizes);
    for (double& size : balance_.sizes) size = std::abs(size);
  } else {
    Net(net, 0);
    // A bound only answers the pull of the rest. Counted as one, it would raise its own weight.
    Vector pulling = net;
    for (const WeightedRow& row : rows_) {
      if (row.constraint.variable < 0) continue;
      for (const int p : model.near(row.constraint.group)) pulling[p] = 0;
    }
    balance_.Compute(model, pulling);
  }
  const double slope = Norm(balance_.sizes) > 0 ? Norm(balance_.sizes) : 1;
  const bool satisfied = Satisfied(model);
  if (satisfied) insisted_ = 0;
  for (WeightedRow& row : rows_) {
    double& weight = weights_[row.constraint.group];
    const double violation = run_.current().maxima[row.constraint.group];
    row.unit = std::min(
        1.0, std::max({row.unit, violation, TermSizes(Gradient(model, row), run_.current().x)}));
    if (satisfied || multipliers.empty()) row.least = 0;
    const double multiplier = std::abs(Multiplier(row.constraint, net));
    if (row.constraint.variable >= 0 || (!consistent_ && !satisfied && weight > 0)) continue;
    // Without a multiplier it keeps a share of the natural weight, or steps could run far past it.
    double wanted = std::max(kMargin * multiplier, NaturalWeight(model, row) / kRaise);
    if (wanted == 0 && weight == 0) {
      const double length = Norm(Gradient(model, row));
      wanted = slope / (std::isnormal(length) ? length : 1);
    }
    // A weight that fell at once could rise again at once, and the run could go round in circles.
    if (wanted > 0) weight = wanted >= weight || at_once ? wanted : std::sqrt(wanted * weight);
    weight = std::clamp(std::max(weight, row.least), 1 / kHeaviest, kHeaviest);
  }
  WeighBounds(model);
  Publish();
}

// Each bound outweighs all that can pull on its variable.
void ConstraintWeights::WeighBounds(const LocalModel& model) {
  if (model.shape().lower.empty() || settling_) return;
  Vector pull = balance_.sizes;
  for (const WeightedRow& row : rows_) {
    if (row.constraint.variable >= 0) continue;
    const double weight = weights_[row.constraint.group];
    ForEachEntry(Gradient(model, row),
                 [&](int k, double slope) { pull[k] += weight * std::abs(slope); });
  }
  for (const WeightedRow& row : rows_) {
    const int k = row.constraint.variable;
    if (k < 0) continue;
    double& weight = weights_[row.constraint.group];
    if (pull[k] > 0 || weight == 0) weight = kRaise * (pull[k] > 0 ? pull[k] : Norm(pull));
    weight = std::clamp(weight > 0 ? weight : 1, 1 / kHeaviest, kHeaviest);
  }
}

// Violations that are only the rounding of the row's terms count as none.
double ConstraintWeights::ViolationAfter(const LocalModel& model, const Proposal& proposal,
                                         ConstSpan weights) {
  // The multiplier of such a row is its weight. A firm one, which the step satisfies, may have any.
  const auto gives_way = [&](const WeightedRow& row) {
    return kFarMore * std::abs(Load(row, proposal.multipliers) - 1) < 1;
  };
  if (std::ranges::none_of(rows_, gives_way)) return 0;
  const Point& point = run_.current();
  path_.Start(model, proposal.direction.d);
  static_cast<void>(path_.Change(1));
  double total = 0;
  for (const WeightedRow& row : rows_) {
    if (!gives_way(row)) continue;
    const int group = row.constraint.group;
    double change = -kInfinity;
    for (const int p : model.near(group)) change = std::max(change, path_.PieceAt(p, 1));
    const double violation = point.maxima[group] + change;
    const Row gradient = Gradient(model, row);
    const double noise =
        kSatisfied * (point.maxima[group] + TermSizes(gradient, proposal.direction.d)) +
        kRounding * TermSizes(gradient, point.x);
    if (violation > noise) total += weights[group] * violation;
  }
  return total;
}

bool ConstraintWeights::SolveOnce(const LocalModel& model, Proposal& proposal, Winner source) {
  run_.TakeConstraintsAsFirm(consistent_);
  proposal.Solve(run_, source);
  violation_after_ = ViolationAfter(model, proposal, weights_);
  return violation_after_ == 0;
}

void ConstraintWeights::Steer(const LocalModel& model, Proposal& proposal, double last_step) {
  consistent_ = violation_after_ == 0;
  futile_ = contradictory_ = false;
  const auto is_overloaded = [&](const WeightedRow& row) {
    return Load(row, proposal.multipliers) > 1 + kSatisfied;
  };
  const bool overloaded = std::ranges::any_of(rows_, is_overloaded);
  if (overloaded) CoverMultipliers(model, proposal.multipliers);
  if (consistent_ && overloaded)
    return model.shape().nested ? SolveAgain(model, proposal) : Reweigh(proposal);
  if (consistent_) return;
  run_.TakeConstraintsAsFirm(false);
  if (overloaded) {
    SolveAgain(model, proposal);
    violation_after_ = ViolationAfter(model, proposal, weights_);
    if ((consistent_ = violation_after_ == 0)) return;
  }
  const double after = violation_after_;
  const double before = WeightedViolation();
  const double stretch = last_step >= kEnoughProgress ? kLongestStretch : kMargin;
  const std::vector<Rung> rungs = Raise(model, proposal, {weights_, after}, stretch);
  if (consistent_) {
    // The same step is the solution for any weights above its multipliers.
    weights_ = rungs.front().weights;
    CoverMultipliers(model, proposal.multipliers);
    // A QP of the interior-point solver is worth saving, unless huge weights have cost it digits.
    const bool dear = proposal.direction.scaled.empty() && !model.shape().nested;
    if (dear && rungs.size() <= kMostRaises - 1) return Reweigh(proposal);
  } else {
    contradictory_ = Contradict(model, proposal, rungs.back().violation / before);
    // A step need make only a share of the progress that the highest weights would. Otherwise they
    // would rise without end.
    const double least = std::ranges::min(rungs, {}, &Rung::violation).violation;
    const double enough =
        least + (1 - kEnoughProgress) * std::max(before - least, 0.0) + kSatisfied * before;
    futile_ = rungs.size() > kMostRaises && after - least < after / kFarMore;
    const auto chosen = std::ranges::find_if(
        rungs, [&](const Rung& rung) { return futile_ || !(rung.violation > enough); });
    weights_ = (chosen != rungs.end() ? *chosen : rungs.back()).weights;
  }
  SolveAgain(model, proposal);
}

void ConstraintWeights::Publish() { run_.SetMerit({weights_, run_.merit().has_objective}); }

// The multipliers combine the rows into one that no step changes. If the step leaves most of the
// violation, and that is more than the combination's terms can excuse, it proves them inconsistent.
bool ConstraintWeights::Contradict(const LocalModel& model, const Proposal& proposal,
                                   double share_left) const {
  double violation = 0;
  double terms = 0;
  for (const WeightedRow& row : rows_) {
    const double multiplier = std::abs(Multiplier(row.constraint, proposal.multipliers));
    violation += multiplier * run_.current().maxima[row.constraint.group];
    terms += multiplier * TermSizes(Gradient(model, row), run_.current().x);
  }
  return share_left > 1 - kEnoughProgress && violation > kFeasibility * terms;
}

// For a step that satisfies the linearized constraints, and weights that cover its multipliers.
void ConstraintWeights::Reweigh(Proposal& proposal) {
  const std::vector<std::int32_t>& start = run_.problem().shape().group_start;
  for (const WeightedRow& row : rows_) {
    const int group = row.constraint.group;
    const double net = Multiplier(row.constraint, proposal.multipliers);
    const double weight = weights_[group];
    proposal.direction.model -=
        (weight - run_.merit().weights[group]) * run_.current().maxima[group];
    const int marked = start[group] + row.constraint.position;
    proposal.multipliers[marked] = row.constraint.equality ? (weight + net) / 2 : weight - net;
    if (row.constraint.equality)
      proposal.multipliers[start[group] + 1 - row.constraint.position] = (weight - net) / 2;
  }
  Publish();
}

void ConstraintWeights::EnsureDescent(const LocalModel& model, Proposal& proposal) {
  const double violation = WeightedViolation();
  const double decrease = proposal.direction.decrease();
  if (!consistent_ || model.shape().nested || !(decrease < kEnoughProgress * violation)) return;
  const double factor = kMargin * (1 - decrease / violation);
  if (!(factor <= kLongestStretch)) return;
  for (const WeightedRow& row : rows_) {
    double& weight = weights_[row.constraint.group];
    weight = std::min(factor * weight, kHeaviest);
  }
  Reweigh(proposal);
}

void ConstraintWeights::SolveAgain(const LocalModel& model, Proposal& proposal) {
  Publish();
  proposal.tuple.resize(model.choices().size());
  proposal.Solve(run_, proposal.source);
}

void ConstraintWeights::CoverMultipliers(const LocalModel& model, ConstSpan multipliers) {
  const auto cover = [&] {
    for (const WeightedRow& row : rows_) {
      double& weight = weights_[row.constraint.group];
      weight = std::clamp(kMargin * std::abs(Multiplier(row.constraint, multipliers)), weight,
                          kHeaviest);
    }
  };
  cover();
  WeighBounds(model);  // It follows the rows, and may leave a bound below its multiplier.
  cover();
}

// After the steering rules of Byrd, Nocedal and Waltz: raises all weights until the step satisfies
// the linearized constraints, grows too long, or is spoilt by rounding.
std::vector<ConstraintWeights::Rung> ConstraintWeights::Raise(const LocalModel& model,
                                                              Proposal& proposal, Rung first,
                                                              double stretch) {
  const double before = WeightedViolation();
  const double longest = stretch * stretch * proposal.direction.curvature;
  std::vector<Rung> rungs = {std::move(first)};
  for (double factor = kRaise; rungs.size() <= kMostRaises; factor *= kRaise) {
    for (const WeightedRow& row : rows_) {
      double& weight = weights_[row.constraint.group];
      weight = std::min(factor * weight, kHeaviest);
    }
    SolveAgain(model, proposal);
    const bool makes_progress = rungs.back().violation < before;
    const bool spoilt = proposal.direction.gap > kEnoughProgress * WeightedViolation();
    if (makes_progress && (proposal.direction.curvature > longest || spoilt)) break;
    rungs.push_back({weights_, ViolationAfter(model, proposal, rungs.front().weights)});
    consistent_ = rungs.back().violation == 0;
    if (consistent_) break;
  }
  return rungs;
}

bool ConstraintWeights::Satisfies(const LocalModel& model, const WeightedRow& row,
                                  double share) const {
  const double violation = run_.current().maxima[row.constraint.group];
  if (violation == 0) return true;
  // Where the terms vanish with x, their earlier sizes are all that gives a scale.
  const double terms = TermSizes(Gradient(model, row), run_.current().x);
  return violation <= std::max(share * terms, contradictory_ ? 0 : kRounding * row.unit);
}

bool ConstraintWeights::Feasible(const LocalModel& model) const {
  if (run_.current().violation > kFeasibility) return ViolatedByRounding(model);
  return !contradictory_ && (Satisfied(model) || NearlySatisfied(model));
}

bool ConstraintWeights::NearlySatisfied(const LocalModel& model) const {
  return std::ranges::all_of(rows_,
                             [&](const auto& row) { return Satisfies(model, row, kFeasibility); });
}

bool ConstraintWeights::ViolatedByRounding(const LocalModel& model) const {
  return std::ranges::all_of(rows_,
                             [&](const auto& row) { return Satisfies(model, row, kRounding); });
}

// A row whose own terms vanish still gets the rounding of the rows that share its variables.
bool ConstraintWeights::IsRoundingAsAWhole(const LocalModel& model) const {
  double terms = 0;
  for (const WeightedRow& row : rows_) {
    const int group = row.constraint.group;
    if (run_.current().maxima[group] > 0)
      terms += weights_[group] * TermSizes(Gradient(model, row), run_.current().x);
  }
  return WeightedViolation() <= kRounding * terms;
}

bool ConstraintWeights::Satisfied(const LocalModel& model) const {
  if (empty()) return true;
  const Point& point = run_.current();
  if (point.violation > kFeasibility / kRaise) return ViolatedByRounding(model);
  if (contradictory_) return false;
  if (IsRoundingAsAWhole(model)) return true;
  return futile_ || std::ranges::all_of(rows_, [&](const WeightedRow& row) {
           // A violation that is worth nothing in f may be larger, but not beside its own terms.
           const double violation = point.maxima[row.constraint.group];
           const bool worthless = weights_[row.constraint.group] * violation <=
                                  kFarMore * kRounding * std::abs(ObjectiveOf(run_, point));
           return Satisfies(model, row, worthless ? kFeasibility : kSatisfied);
         });
}

bool ConstraintWeights::NeedsNoMultipliers(const LocalModel& model) const {
  const Derivatives& derivatives = model.derivatives();
  return !empty() && derivatives.a == weights_ &&
         std::ranges::all_of(derivatives.b, [](double slope) { return slope == 0; }) &&
         Satisfied(model);
}

bool ConstraintWeights::Insist(const LocalModel& model) {
  if (insisted_ == kMostRaises || ViolatedByRounding(model)) return false;
  ++insisted_;
  for (WeightedRow& row : rows_) {
    double& weight = weights_[row.constraint.group];
    row.least = weight = std::min(kFarMore * weight, kHeaviest);
  }
  Publish();
  return true;
}

double ConstraintWeights::Excess(ConstSpan multipliers) const {
  double excess = 0;
  for (const WeightedRow& row : rows_) {
    const int group = row.constraint.group;
    const double multiplier = std::abs(Multiplier(row.constraint, multipliers));
    excess += std::max(weights_[group] - multiplier, 0.0) * run_.current().maxima[group];
  }
  return excess;
}

void ConstraintWeights::DropExcess(Vector& multipliers) const {
  Net(multipliers, 0);
  const std::vector<std::int32_t>& start = run_.problem().shape().group_start;
  for (const WeightedRow& row : rows_) {
    if (!row.constraint.equality)
      multipliers[start[row.constraint.group] + row.constraint.position] = 0;
  }
}

void ConstraintWeights::Net(Vector& multipliers, double noise) const {
  const std::vector<std::int32_t>& start = run_.problem().shape().group_start;
  for (const WeightedRow& row : rows_) {
    const int group = row.constraint.group;
    const Span own = Span(multipliers).subspan(start[group], start[group + 1] - start[group]);
    if (row.constraint.equality && own.size() == 2) {
      const double common = std::min(own[0], own[1]);
      for (double& multiplier : own) multiplier -= common;
    }
    for (double& multiplier : own) {
      if (std::abs(multiplier) < noise * weights_[group]) multiplier = 0;
    }
  }
}

double ConstraintWeights::Rounding(const LocalModel& model, ConstSpan multipliers) const {
  if (empty())
    return RoundingOfF(model, run_.current(), ObjectiveOf(run_, run_.current()), multipliers);
  Vector net(multipliers.begin(), multipliers.end());
  Net(net, 0);
  return RoundingOfF(model, run_.current(), ObjectiveOf(run_, run_.current()), net);
}

Vector ConstraintWeights::ForSummary(ConstSpan multipliers) const {
  const Shape& shape = run_.problem().shape();
  Vector rates;
  std::vector<bool> listed(empty() ? 0 : shape.groups());
  for (const Shape::ConstraintGroup& constraint : shape.constraint_groups) {
    // Of constraints that are one and the same, the first gets the multiplier.
    const double multiplier = listed[constraint.group] ? 0 : Multiplier(constraint, multipliers);
    listed[constraint.group] = true;
    rates.push_back(-constraint.orientation * multiplier);
  }
  return rates;
}

}  // namespace qdlab
