#include "qdlab/core/local/lifted_qp.h"

#include <algorithm>
#include <cmath>

#include "qdlab/core/numeric/entrywise.h"
#include "qdlab/core/ranking.h"

namespace qdlab {
namespace {

// Weights follow multipliers. So where constraints depend on each other, a multiplier in the middle
// of its range would raise the weights at every step. That of an equality has 0 in the middle.
constexpr double kLeanOfInequality = 100;

// By Gauss and Jordan's elimination. Both matrices are held row after row.
Vector DenseInverse(ConstSpan matrix, std::size_t n) {
  Vector both(2 * n * n);
  const auto row = [&](std::size_t i) { return Span(both).subspan(2 * n * i, 2 * n); };
  for (std::size_t i = 0; i < n; ++i) {
    std::copy_n(&matrix[i * n], n, row(i).begin());
    row(i)[n + i] = 1;
    Rescale(1 / Norm(row(i).first(n)), row(i));  // So that no pivot is chosen for its units.
  }
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k; i < n; ++i) {
      if (std::abs(row(i)[k]) > std::abs(row(pivot)[k])) pivot = i;
    }
    if (pivot != k) std::ranges::swap_ranges(row(k), row(pivot));
    Rescale(1 / row(k)[k], row(k));
    for (std::size_t i = 0; i < n; ++i) {
      if (i != k) Axpy(-row(i)[k], row(k), row(i));
    }
  }
  Vector inverse(n * n);
  for (std::size_t i = 0; i < n; ++i) std::copy_n(&row(i)[n], n, &inverse[i * n]);
  return inverse;
}

}  // namespace

void LiftedQp::UseMetric(const Metric& metric, int variables) {
  variables_ = variables;
  inverse_factor_.clear();
  program_.shift = metric.shift;
  h_ = metric.matrix;
  if (h_ != nullptr) return;
  h_ = &own_h_;
  own_h_ = {.weights = metric.weights};
  const auto n = static_cast<std::size_t>(variables);
  if (metric.is_dense()) {
    inverse_factor_ = DenseInverse(metric.dense, n);
    Vector column(n);
    for (int j = 0; j < variables; ++j) {
      std::ranges::fill(column, 0);
      for (std::size_t k = 0; k < n; ++k) {
        Axpy(inverse_factor_[k * n + j], ConstSpan(&inverse_factor_[k * n], j + 1),
             Span(column).first(j + 1));
      }
      for (int i = 0; i <= j; ++i) own_h_.entries.push_back({i, j, column[i]});
    }
    return;
  }
  for (int k = 0; k < variables; ++k) {
    const double scale = metric.diagonal.empty() ? 1 : metric.diagonal[k];
    own_h_.diagonal.push_back(1 / (scale * scale));
  }
  for (std::size_t k = 0; k < metric.weights.size(); ++k) {
    own_h_.rows.push_back({&metric.columns[k * n], nullptr, variables});
  }
}

// The part's group if that is a cone, and else -1.
int LiftedQp::ConeOf(const ConvexPart& part) const {
  if (!model_->deltas().cones) return -1;
  const std::vector<std::int32_t>& start = model_->shape().group_start;
  const auto group =
      static_cast<int>(std::ranges::upper_bound(start, part.pieces[0]) - start.begin() - 1);
  return model_->is_cone(group) ? group : -1;
}

std::span<const std::int32_t> LiftedQp::Bounding(int group, double sign) const {
  return sign > 0 ? split_->selection().upper(group) : split_->selection().lower(group);
}

void LiftedQp::AskForLevels(std::span<const std::int32_t> pieces, double sign, double weight,
                            bool of_cone) {
  for (const int p : pieces.subspan(of_cone ? 1 : 0)) {
    ForEachEntry(model_->derivatives().inner[p], [&](int k, double c) {
      LevelOf(k, sign * c).weight += weight * std::abs(c);
      if (of_cone) LevelOf(k, -sign * c).weight += weight * std::abs(c);
    });
  }
}

void LiftedQp::FindNeededLevels() {
  levels_.assign(model_->shape().groups(), {});
  for (const ConvexPart& part : split_->parts()) {
    AskForLevels(part.pieces, part.sign, part.weight, ConeOf(part) >= 0);
  }
  for (int i = model_->shape().groups() - 1; i >= 0; --i) {
    for (const double sign : {1.0, -1.0}) {
      const double weight = LevelOf(i, sign).weight;
      if (weight > 0) AskForLevels(Bounding(i, sign), sign, weight, sign > 0 && model_->is_cone(i));
    }
  }
}

int LiftedQp::NewVariable() {
  program_.linear.push_back(0);
  return static_cast<int>(program_.linear.size()) - 1;
}

double LiftedQp::AddBound(int piece, double sign, double factor) {
  double value = sign * gaps_[piece];
  if (factor != 0) builder_.Add(factor * sign, model_->derivatives().gradient[piece]);
  if (!model_->shape().nested) return value;
  ForEachEntry(model_->derivatives().inner[piece], [&](int k, double c) {
    const Level& level = LevelOf(k, sign * c);
    value += std::abs(c) * level.value;
    if (factor != 0) builder_.Add(level.variable, factor * std::abs(c));
  });
  return value;
}

void LiftedQp::AddBoundToObjective(int piece, double sign, double weight) {
  Axpy(weight * sign, model_->derivatives().gradient[piece], program_.linear);
  if (!model_->shape().nested) return;
  ForEachEntry(model_->derivatives().inner[piece], [&](int k, double c) {
    program_.linear[LevelOf(k, sign * c).variable] += weight * std::abs(c);
  });
}

void LiftedQp::EndLimit(double offset, double weight) {
  program_.limits.push_back({builder_.Finish(), offset, weight});
}

void LiftedQp::AddPieceLimit(int piece, double sign, const Level& level) {
  limit_sources_.push_back({static_cast<int>(program_.limits.size()), piece, sign});
  const double value = AddBound(piece, sign);
  builder_.Add(level.variable, -1);
  EndLimit(value - level.value, level.weight);
}

LiftedQp::Level LiftedQp::LiftMaximum(std::span<const std::int32_t> pieces, double sign,
                                      double weight) {
  Level level = {weight, -kInfinity, NewVariable()};
  for (const int p : pieces) level.value = std::max(level.value, AddBound(p, sign, 0));
  // Rows in the same order as at the last point spare the solver a new analysis.
  sorted_.assign(pieces.begin(), pieces.end());
  std::ranges::sort(sorted_);
  for (const int p : sorted_) AddPieceLimit(p, sign, level);
  return level;
}

LiftedQp::Level LiftedQp::LiftCone(int group, double weight) {
  const double norm = model_->norm(group);
  const Shape& shape = model_->shape();
  ConeProgram::Cone cone = {.weight = weight,
                            .first = static_cast<int>(program_.components.size())};
  double squares = 0;
  for (int p = shape.group_start[group] + 1; p < shape.group_start[group + 1]; ++p, ++cone.size) {
    double value = norm;  // The gaps are measured from it.
    if (shape.nested && Norm(model_->derivatives().inner[p]) > 0) {
      // A component with a kink enters by a level above its magnitude.
      const int variable = NewVariable();
      value = std::max(AddBound(p, 1, 0) + norm, AddBound(p, -1, 0) - norm);
      for (const double sign : {1.0, -1.0})
        AddPieceLimit(p, sign, {weight, value - sign * norm, variable});
      builder_.Add(variable, 1);
    } else {
      component_sources_.push_back({cone.first + cone.size, p, 1});
      value += AddBound(p, 1);
    }
    program_.components.push_back({builder_.Finish(), value});
    squares += value * value;
  }
  cone.level = NewVariable();
  cone.offset = std::sqrt(squares);
  program_.cones.push_back(cone);
  return {weight, cone.offset - norm, cone.level};
}

// The sum of the k largest v_j is the least k t + the sum of max(0, v_j - t).
LiftedQp::Level LiftedQp::LiftSum(int group, double sign, double weight) {
  const std::span<const std::int32_t> pieces = Bounding(group, sign);
  const int k = model_->shape().ranking(group).k;
  const OpenRange open =
      sign > 0 ? model_->Open(group, k, model_->deltas().convex) : OpenRange{k, k};
  Level level = {weight, 0, NewVariable()};
  std::vector<std::pair<int, int>> addends = {{level.variable, -1}};
  if (open.first < k) {
    Vector values;
    for (int j = open.first; j < open.end; ++j) values.push_back(AddBound(pieces[j], 1, 0));
    const double threshold = KthLargest(k - open.first, values);
    const int t = NewVariable();
    addends.emplace_back(t, k - open.first);
    level.value += (k - open.first) * threshold;
    for (int j = open.first; j < open.end; ++j) {
      const double excess = std::max(values[j - open.first] - threshold, 0.0);
      const int variable = NewVariable();
      builder_.Add(t, -1);
      AddPieceLimit(pieces[j], 1, {weight, threshold + excess, variable});
      builder_.Add(variable, -1);
      EndLimit(-excess, weight);
      addends.emplace_back(variable, 1);
      level.value += excess;
    }
  }
  for (const int p : pieces.first(open.first)) {
    limit_sources_.push_back({static_cast<int>(program_.limits.size()), p, sign});
    level.value += AddBound(p, sign);
  }
  for (const auto& [variable, factor] : addends) builder_.Add(variable, factor);
  EndLimit(0, weight);
  return level;
}

void LiftedQp::LiftInnerGroups() {
  FindNeededLevels();
  for (int i = 0; i < model_->shape().groups(); ++i) {
    const Ranking ranking = model_->shape().ranking(i);
    for (const double sign : {1.0, -1.0}) {
      Level& level = LevelOf(i, sign);
      if (!(level.weight > 0)) continue;
      if (sign > 0 && model_->is_cone(i)) {
        level = LiftCone(i, level.weight);
      } else if (ranking.k > 1 && ranking.sum) {
        level = LiftSum(i, sign, level.weight);
      } else {
        level = LiftMaximum(Bounding(i, sign), sign, level.weight);
      }
      level.value -= sign * Baseline(*model_, i, gaps_);
    }
  }
}

void LiftedQp::AddToObjective(const Level& level) {
  program_.linear[level.variable] += level.weight;
  constant_ += level.weight * level.value;
}

// max(u, v) = u + max(0, v - u) needs no level.
void LiftedQp::AddPair(const ConvexPart& part) {
  const int row = static_cast<int>(program_.hinges.size());
  const auto is_zero_of_constraint = [&](int p) {
    const Derivatives& derivatives = model_->derivatives();
    return of_constraint_[p] && Norm(derivatives.gradient[p]) == 0 &&
           (!model_->shape().nested || derivatives.inner[p].size == 0);
  };
  const std::size_t place = is_zero_of_constraint(part.pieces[1]) ? 1 : 0;
  const int base = part.pieces[place];
  const int other = part.pieces[1 - place];
  if (!x_.empty() && (!model_->shape().nested || model_->derivatives().inner[other].size == 0)) {
    if (of_equality_[base]) return AddFirm(part, std::min(base, other), std::max(base, other));
    if (is_zero_of_constraint(base)) return AddFirm(part, other, base);
  }
  AddBoundToObjective(base, part.sign, part.weight);
  const double first = AddBound(base, part.sign, -1);
  const double second = AddBound(other, part.sign);
  program_.hinges.push_back({builder_.Finish(), second - first, part.weight, of_constraint_[base],
                             is_zero_of_constraint(base) ? kLeanOfInequality : 1});
  constant_ += part.weight * std::max(first, second);
  hinge_sources_.push_back({row, other, part.sign});
  rest_sources_.push_back({row, base, part.sign});
}

void LiftedQp::AddFirm(const ConvexPart& part, int piece, int other) {
  // Rounding in a sum of many terms grows beyond that of one.
  constexpr double kRoundingOfTerms = 4 * kEpsilon;
  const bool equality = of_equality_[piece];
  const Row& gradient = model_->derivatives().gradient[piece];
  const double offset = (gaps_[piece] - gaps_[other]) / (equality ? 2 : 1);
  std::vector<ConeProgram::Scalar>& rows = equality ? program_.equations : program_.limits;
  (equality ? firm_equations_ : firm_limits_)
      .push_back({static_cast<int>(rows.size()), piece, other});
  rows.push_back({gradient, offset, part.weight, /*stiff=*/true, kLeanOfInequality,
                  kRoundingOfTerms * (std::abs(offset) + TermSizes(gradient, x_))});
  constant_ += part.weight * std::max(gaps_[piece], gaps_[other]);
}

void LiftedQp::AddSum(const SumOfLargest& sum) {
  const std::span<const ConvexPart> parts =
      std::span(split_->parts()).subspan(sum.first, sum.parts);
  Vector values;
  for (const ConvexPart& part : parts) values.push_back(AddBound(part.pieces[0], 1, 0));
  const double threshold = KthLargest(sum.k, values);
  const double weight = parts[0].weight;
  const int t = NewVariable();
  AddToObjective({sum.k * weight, threshold, t});
  for (const ConvexPart& part : parts) {
    hinge_sources_.push_back({static_cast<int>(program_.hinges.size()), part.pieces[0], 1});
    const double excess = AddBound(part.pieces[0], 1) - threshold;
    builder_.Add(t, -1);
    program_.hinges.push_back({builder_.Finish(), excess, weight});
    constant_ += weight * (std::max(excess, 0.0) - part.baseline);
  }
}

double LiftedQp::Load(const LocalModel& model, const SignSplit& split, ConstSpan linear,
                      ConstSpan gaps, ConstSpan x) {
  x_ = x;
  model_ = &model;
  split_ = &split;
  gaps_ = gaps;
  if (of_constraint_.empty()) {
    of_constraint_ = PiecesOfConstraints(model.shape());
    of_equality_ = PiecesOfConstraints(model.shape(), /*equalities_only=*/true);
  }
  firm_limits_.clear();
  firm_equations_.clear();
  program_.equations.clear();
  builder_.Clear();
  program_.linear.assign(linear.begin(), linear.end());
  program_.hinges.clear();
  program_.limits.clear();
  program_.components.clear();
  program_.cones.clear();
  for (auto* sources : {&hinge_sources_, &rest_sources_, &limit_sources_, &component_sources_})
    sources->clear();
  // Long lists that grow by doubling would touch twice their memory.
  program_.hinges.reserve(split.parts().size());
  program_.limits.reserve(gaps.size());
  constant_ = 0;
  if (model.shape().nested) LiftInnerGroups();
  auto sum = split.sums().begin();
  for (int i = 0; i < std::ssize(split.parts()); ++i) {
    const ConvexPart& part = split.parts()[i];
    if (sum != split.sums().end() && sum->first == i) {
      AddSum(*sum);
      i += (sum++)->parts - 1;
    } else if (const int group = ConeOf(part); group >= 0) {
      AddToObjective(LiftCone(group, part.weight));
    } else if (part.pieces.size() == 2) {
      AddPair(part);
    } else {
      AddToObjective(LiftMaximum(part.pieces, part.sign, part.weight));
    }
  }
  return solver_.Load(program_, *h_);
}

void LiftedQp::TakeGuess(ConstSpan guess) {
  Vector& multipliers = solution_.multipliers;
  const std::size_t hinges = program_.hinges.size();
  const std::size_t bounded = hinges + program_.limits.size();
  multipliers.assign(guess.empty() ? 0 : bounded + program_.equations.size(), 0);
  if (guess.empty()) return;
  for (const Firm& firm : firm_limits_) multipliers[hinges + firm.row] = guess[firm.piece];
  for (const Firm& firm : firm_equations_)
    multipliers[bounded + firm.row] = guess[firm.piece] - guess[firm.other];
  const auto guessed = [&](const Source& source) { return guess[source.piece]; };
  for (const Source& source : limit_sources_) multipliers[hinges + source.row] = guessed(source);
  for (const Source& source : hinge_sources_) multipliers[source.row] = guessed(source);
  // A constraint's weight may have changed since the guess. Its net multiplier should not.
  const auto is_constant = [&](const Source& source) {
    return model_->derivatives().gradient[source.piece].size == 0;
  };
  for (const Source& base : rest_sources_) {
    double& multiplier = multipliers[base.row];
    const double missing = program_.hinges[base.row].weight - multiplier - guessed(base);
    multiplier += is_constant(base)                       ? 0
                  : is_constant(hinge_sources_[base.row]) ? missing
                                                          : missing / 2;
  }
  for (std::size_t j = 0; j < hinges; ++j)
    multipliers[j] = std::clamp(multipliers[j], 0.0, program_.hinges[j].weight);
}

QpOutcome LiftedQp::Solve(ConstSpan guess, QpTolerance tolerance, QpSolution& solution) {
  TakeGuess(guess);
  const QpOutcome outcome = solver_.Solve(tolerance, solution_);
  if (outcome == QpOutcome::kUnsuitable) return outcome;
  solution.d.assign(solution_.z.begin(), solution_.z.begin() + variables_);
  solution.scaled.resize(inverse_factor_.empty() ? 0 : variables_);
  if (!solution.scaled.empty()) Products(inverse_factor_.data(), solution.d, solution.scaled);
  solution.curvature = solution_.curvature;
  solution.model = constant_ + solution_.model;
  solution.gap = solution_.gap;
  return outcome;
}

void LiftedQp::AddMultipliers(Span by_piece) const {
  const auto add = [&](const std::vector<Source>& sources, ConstSpan by_row) {
    for (const auto& [row, piece, sign] : sources) by_piece[piece] += sign * by_row[row];
  };
  add(hinge_sources_, solution_.multipliers);
  add(rest_sources_, solution_.rests);
  const ConstSpan of_limits = ConstSpan(solution_.multipliers).subspan(program_.hinges.size());
  add(limit_sources_, of_limits);
  for (const auto& [row, piece, other] : firm_limits_) {
    by_piece[piece] = of_limits[row];
    by_piece[other] = std::max(program_.limits[row].weight - of_limits[row], 0.0);
  }
  for (const auto& [row, piece, other] : firm_equations_) {
    const double net = of_limits[program_.limits.size() + row];
    const double weight = std::max(program_.equations[row].weight, std::abs(net));
    by_piece[piece] = (weight + net) / 2;
    by_piece[other] = (weight - net) / 2;
  }
  add(component_sources_, solution_.component_multipliers);
}

}  // namespace qdlab
