#include "qdlab/core/qp/cone_solver.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "qdlab/core/local_model.h"
#include "qdlab/core/numeric/entrywise.h"

namespace qdlab {
namespace {

constexpr int kMostConeSteps = 100;
constexpr double kRelativeConeGap = 1e-10;
// Rounding may stop the method short of that. The program still counts as solved with this gap, or,
// since its value is 0 at a stationary point, with this share of the gap that it started from.
constexpr double kAcceptableConeGap = 1e-4;
constexpr double kAcceptableShareOfStart = 1e-10;
// Below this share of that gap, any step is lost in rounding.
constexpr double kLeastShareOfStart = 1e-28;
// Steps in a row that may fail to lower a gap that has already fallen by kAcceptableConeGap.
constexpr int kMostIdleSteps = 4;
// A start from a guess needs room to correct it. Its slacks allow this many times the guess's gap,
// and its multipliers keep this share of the central ones.
constexpr double kRoomOfWarmStart = 10;
constexpr double kCentreInWarmStart = 0.1;
// The gap of a start is only an estimate. If it was far too small, the steps jam at the boundary
// and leave most of the residual. The method then starts again, further inside.
constexpr int kStepsToJudgeStart = 5;
constexpr double kStillUnbalanced = 0.3;
constexpr double kWiderStart = 1e4;
// A shorter predictor says little about the second-order terms, which could then do harm.
constexpr double kTrustedPredictor = 0.3;
// Solves are refined once the gap has fallen to this share of the first.
constexpr double kRefinedShare = 1e-7;
// An equation gives way a little, so that the matrix stays regular where equations depend on each
// other. A change of its multiplier by its weight moves it by this share of a typical violation,
// or by this many times its rounding.
constexpr double kGiveOfEquation = 1e-9;
constexpr double kGiveOverNoise = 10;
// Constraints contradict each other, or all but, if a multiplier is this many times its weight.
constexpr double kRunawayMultiplier = 1e7;

}  // namespace

double ConeSolver::Load(const ConeProgram& program, const SymmetricMatrix& h) {
  program_ = &program;
  h_ = &h;
  hinges_ = program.hinges.size();
  bounded_ = hinges_ + program.limits.size();
  scalars_ = bounded_ + program.equations.size();
  pairs_ = static_cast<double>(bounded_ + program.cones.size());
  leans_.clear();
  for (const ConeProgram::Scalar& hinge : program.hinges) pairs_ += leans_.emplace_back(hinge.lean);
  loosening_.clear();
  for (const ConeProgram::Scalar& limit : program.limits)
    loosening_.push_back(limit.stiff ? limit.lean / limit.weight : 0);
  matrix_.diagonal = h.diagonal;
  matrix_.entries = h.entries;
  matrix_.rows.resize(scalars_);
  std::vector<bool> stiff(scalars_);
  for (std::size_t j = 0; j < scalars_; ++j) {
    matrix_.rows[j] = scalar(j).gradient;
    if (scalar(j).stiff) stiff[j] = true;
  }
  for (const ConeProgram::Component& component : program.components) {
    matrix_.rows.push_back(component.gradient);
  }
  first_cone_row_ = matrix_.rows.size();
  ListAxisRows();
  matrix_.weights.assign(matrix_.rows.size(), 0);
  matrix_.rows.insert(matrix_.rows.end(), h.rows.begin(), h.rows.end());
  matrix_.weights.insert(matrix_.weights.end(), h.weights.begin(), h.weights.end());
  diagonal_.assign(program.linear.size(), 0);
  h.AddDiagonal(diagonal_);
  const double work = system_.Analyze(matrix_, static_cast<int>(program.linear.size()), stiff);
  return pairs_ > 0 ? kUsualConeSteps * work : work;
}

// The row of a cone's axis combines those of its level and its components.
void ConeSolver::ListAxisRows() {
  static constexpr double kOne = 1;
  const std::vector<ConeProgram::Cone>& cones = program_->cones;
  axis_indices_.clear();
  axis_start_.assign(1, 0);
  for (const ConeProgram::Cone& cone : cones) {
    axis_indices_.push_back(cone.level);
    for (int j = cone.first; j < cone.first + cone.size; ++j) {
      const Row& row = program_->components[j].gradient;
      for (int k = 0; k < row.size; ++k)
        axis_indices_.push_back(row.indices != nullptr ? row.indices[k] : k);
    }
    const auto first = axis_indices_.begin() + static_cast<std::ptrdiff_t>(axis_start_.back());
    std::sort(first, axis_indices_.end());
    axis_indices_.erase(std::unique(first, axis_indices_.end()), axis_indices_.end());
    axis_start_.push_back(axis_indices_.size());
  }
  axis_values_.resize(axis_indices_.size());
  axes_.resize(program_->components.size() + cones.size());
  scalings_.resize(cones.size());
  for (std::size_t c = 0; c < cones.size(); ++c) {
    scalings_[c].axis = OfCone(c, axes_);
    matrix_.rows.push_back({&kOne, &cones[c].level, 1});
    matrix_.rows.push_back({&axis_values_[axis_start_[c]], &axis_indices_[axis_start_[c]],
                            static_cast<std::int32_t>(axis_start_[c + 1] - axis_start_[c])});
  }
}

double ConeSolver::GapAtOrigin(ConstSpan multipliers) {
  work_ = program_->linear;
  AddRows(1, std::span(matrix_.rows).first(scalars_), multipliers, work_);
  double gap = 0;
  for (std::size_t j = 0; j < scalars_; ++j) {
    const double offset = scalar(j).offset;
    const double violation = j < bounded_ ? std::max(offset, 0.0) : std::abs(offset);
    gap += std::abs(scalar(j).weight * violation - multipliers[j] * offset);
  }
  for (const ConeProgram::Cone& cone : program_->cones) {
    for (int j = cone.first; cone.offset > 0 && j < cone.first + cone.size; ++j) {
      const ConeProgram::Component& component = program_->components[j];
      Axpy(cone.weight * component.offset / cone.offset, component.gradient, work_);
    }
  }
  for (std::size_t k = 0; k < work_.size(); ++k) {
    if (diagonal_[k] > 0) gap += work_[k] * (work_[k] / diagonal_[k]) / 2;
  }
  return gap;
}

// What a level leaves unbalanced pulls on d through the limits that hold it, and GapAtOrigin does
// not see that. This is the most that it can be worth.
double ConeSolver::GapBehindLevels() const {
  double gap = 0;
  for (const ConeProgram::Scalar& limit : program_->limits) {
    if (limit.offset < 0 || limit.stiff) continue;
    ForEachEntry(limit.gradient, [&](int k, double slope) {
      if (diagonal_[k] > 0)
        gap += (limit.weight * slope) * (limit.weight * slope / diagonal_[k]) / 2;
    });
  }
  return gap;
}

// The largest share of its terms that the last GapAtOrigin left unbalanced in a level.
double ConeSolver::ImbalanceOfLevels(ConstSpan multipliers) const {
  if (program_->limits.empty()) return 0;
  Vector terms = program_->linear;
  for (double& term : terms) term = std::abs(term);
  for (std::size_t j = 0; j < scalars_; ++j) {
    ForEachEntry(scalar(j).gradient,
                 [&](int k, double slope) { terms[k] += std::abs(multipliers[j] * slope); });
  }
  double share = 0;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (diagonal_[k] == 0)
      share = std::max(share, terms[k] > 0 ? std::abs(work_[k]) / terms[k] : 1);
  }
  return share;
}

void ConeSolver::CentreForGap(double gap) {
  const double product = gap / std::max(pairs_ + static_cast<double>(scalars_ - bounded_), 1.0);
  point_.z.assign(program_->linear.size(), 0);
  point_.below.resize(bounded_);
  point_.multiplier.assign(scalars_, 0);
  for (Vector* part : {&point_.above, &point_.rest}) part->resize(hinges_);
  for (std::size_t j = bounded_; j < scalars_; ++j) {
    const double weight = scalar(j).weight;
    matrix_.weights[j] =
        weight / std::max(kGiveOfEquation * product / weight, kGiveOverNoise * scalar(j).noise);
  }
  for (std::size_t j = 0; j < bounded_; ++j) {
    const auto& [gradient, offset, weight, stiff, lean, noise] = scalar(j);
    const double room = lean * product / weight;
    point_.below[j] = std::max(-offset, 0.0) + room;
    point_.multiplier[j] = product / point_.below[j];
    if (j >= hinges_) continue;
    point_.above[j] = std::max(offset, 0.0) + room;
    const double share = weight / (point_.above[j] + lean * point_.below[j]);
    point_.multiplier[j] = share * point_.above[j];
    point_.rest[j] = share * lean * point_.below[j];
  }
  for (Vector* part : {&point_.s, &point_.y}) part->resize(axes_.size());
  for (std::size_t c = 0; c < scalings_.size(); ++c) {
    const ConeProgram::Cone& cone = program_->cones[c];
    const Span s = OfCone(c, point_.s);
    const Span y = OfCone(c, point_.y);
    for (int j = 0; j < cone.size; ++j) s[1 + j] = program_->components[cone.first + j].offset;
    const double length = Norm(s.subspan(1));
    s[0] = length + std::max(product / cone.weight, kRelativeConeGap * length);
    y[0] = cone.weight;
    for (int j = 1; j <= cone.size; ++j) y[j] = -cone.weight * s[j] / s[0];
  }
}

double ConeSolver::Start(ConstSpan guess) {
  Vector sharp(scalars_);
  for (std::size_t j = 0; j < bounded_; ++j) {
    sharp[j] = scalar(j).offset >= 0 ? scalar(j).weight : 0;
  }
  const double behind_levels = GapBehindLevels();
  const double cold = GapAtOrigin(sharp) + behind_levels;
  // Late in a run the last multipliers are nearly right, and most steps from the centre would only
  // find them again.
  double warm = kInfinity;
  if (guess.size() == scalars_ && scalings_.empty()) {
    warm = GapAtOrigin(guess);
    const double imbalance = ImbalanceOfLevels(guess);
    warm = kRoomOfWarmStart * (warm + imbalance * imbalance * behind_levels);
  }
  const double gap = std::max(std::min(cold, warm), 1e-200);
  CentreForGap(gap);
  for (std::size_t j = 0; warm < cold && j < scalars_; ++j) {
    point_.multiplier[j] = std::lerp(guess[j], point_.multiplier[j], kCentreInWarmStart);
    if (j < hinges_)
      point_.rest[j] = std::lerp(scalar(j).weight - guess[j], point_.rest[j], kCentreInWarmStart);
  }
  return gap;
}

double ConeSolver::Iterate::Complementarity() const {
  return Dot(below, multiplier) + Dot(above, rest) + Dot(s, y);
}

bool ConeSolver::Measure() {
  const Vector& z = point_.z;
  dual_residual_.assign(z.size(), 0);
  h_->AddProduct(z, dual_residual_);
  trial_.curvature = Dot(z, dual_residual_);
  trial_.model = Dot(program_->linear, z);
  trial_.gap = complementarity_ = point_.Complementarity();
  Axpy(1, program_->linear, dual_residual_);
  AddRows(1, std::span(matrix_.rows).first(scalars_), point_.multiplier, dual_residual_);
  values_.resize(first_cone_row_);
  Products(std::span(matrix_.rows).first(first_cone_row_), z, values_);
  bool runs_away = false;
  for (std::size_t j = 0; j < scalars_; ++j) {
    const auto& [gradient, offset, weight, stiff, lean, noise] = scalar(j);
    const double change = values_[j];
    const double value = values_[j] += offset;
    const double multiplier = std::abs(point_.multiplier[j]);
    if (j >= bounded_) {
      trial_.model += weight * (std::abs(value) - std::abs(offset));
    } else if (j < hinges_ || stiff) {
      trial_.model += weight * (offset > 0 ? std::max(change, -offset) : std::max(value, 0.0));
    }
    const double residual =
        value + (j < bounded_ ? point_.below[j] : 0) - (j < hinges_ ? point_.above[j] : 0);
    trial_.gap += (j < bounded_ ? multiplier : std::max(multiplier, weight)) *
                  std::max(std::abs(residual) - noise, 0.0);
    if (stiff && j >= hinges_ && j < bounded_) trial_.gap += weight * std::max(value - noise, 0.0);
    runs_away |= stiff && multiplier > kRunawayMultiplier * weight;
  }
  MeasureCones();
  trial_.gap += std::abs(Dot(dual_residual_, z));
  return !runs_away;
}

void ConeSolver::MeasureCones() {
  cone_residual_.resize(axes_.size());
  for (std::size_t c = 0; c < scalings_.size(); ++c) {
    const ConeProgram::Cone& cone = program_->cones[c];
    const ConstSpan s = OfCone(c, point_.s);
    const ConstSpan y = OfCone(c, point_.y);
    const Span residual = OfCone(c, cone_residual_);
    residual[0] = cone.offset + point_.z[cone.level] - s[0];
    dual_residual_[cone.level] -= y[0];
    for (int j = 0; j < cone.size; ++j) {
      const ConeProgram::Component& component = program_->components[cone.first + j];
      residual[1 + j] = component.offset + values_[scalars_ + cone.first + j] - s[1 + j];
      Axpy(-y[1 + j], component.gradient, dual_residual_);
    }
    trial_.gap += y[0] * std::abs(residual[0]);
  }
}

void ConeSolver::Weigh() {
  const auto& [z, multiplier, below, above, rest, s, y] = point_;
  for (std::size_t j = 0; j < hinges_; ++j)
    matrix_.weights[j] = 1 / (above[j] / rest[j] + below[j] / multiplier[j]);
  for (std::size_t j = hinges_; j < bounded_; ++j) matrix_.weights[j] = multiplier[j] / below[j];
  if (scalings_.empty()) return;
  scaled_y_ = point_.y;
  work_.assign(point_.z.size(), 0);
  for (std::size_t c = 0; c < scalings_.size(); ++c) WeighCone(c);
}

// The cone adds G' W^-2 G, where G has the rows of its level and components, and
// W^-2 = (2 J axis axis' J - J) / scale^2.
void ConeSolver::WeighCone(std::size_t c) {
  const ConeProgram::Cone& cone = program_->cones[c];
  ConeScaling& scaling = scalings_[c];
  scaling.Fit(OfCone(c, point_.s), OfCone(c, point_.y));
  scaling.Apply(OfCone(c, scaled_y_));
  const double weight = 1 / (scaling.scale * scaling.scale);
  work_[cone.level] = scaling.axis[0];
  for (int j = 0; j < cone.size; ++j) {
    matrix_.weights[scalars_ + cone.first + j] = weight;
    Axpy(-scaling.axis[1 + j], program_->components[cone.first + j].gradient, work_);
  }
  for (std::size_t k = axis_start_[c]; k < axis_start_[c + 1]; ++k) {
    axis_values_[k] = std::exchange(work_[axis_indices_[k]], 0);
  }
  matrix_.weights[first_cone_row_ + 2 * c] = -weight;
  matrix_.weights[first_cone_row_ + 2 * c + 1] = 2 * weight;
}

// Leaves in step_.y what the change in y would be if z stayed put.
void ConeSolver::AddConeRightSide(std::size_t c, double target, double trust) {
  const ConeProgram::Cone& cone = program_->cones[c];
  const ConeScaling& scaling = scalings_[c];
  const ConstSpan scaled_y = OfCone(c, scaled_y_);
  const Span ds = OfCone(c, step_.s);
  const Span dy = OfCone(c, step_.y);
  if (trust > 0) {
    scaling.ApplyInverse(ds);
    scaling.Apply(dy);
    ConeMultiply(ds, dy);
  }
  for (double& entry : dy) entry = trust > 0 ? -trust * entry : 0;
  dy[0] += target;
  ConeDivide(scaled_y, dy);
  std::ranges::copy(OfCone(c, cone_residual_), ds.begin());
  scaling.ApplyInverse(ds);
  for (std::size_t j = 0; j < dy.size(); ++j) dy[j] -= ds[j];
  scaling.ApplyInverse(dy);
  const ConstSpan y = OfCone(c, point_.y);
  for (std::size_t j = 0; j < dy.size(); ++j) dy[j] -= y[j];
  step_.z[cone.level] += dy[0];
  for (int j = 0; j < cone.size; ++j)
    Axpy(dy[1 + j], program_->components[cone.first + j].gradient, step_.z);
}

void ConeSolver::FindConeStep(std::size_t c) {
  const ConeProgram::Cone& cone = program_->cones[c];
  const ConstSpan axis = scalings_[c].axis;
  const ConstSpan residual = OfCone(c, cone_residual_);
  const Span ds = OfCone(c, step_.s);
  const Span dy = OfCone(c, step_.y);
  const double along_axis = forces_[first_cone_row_ + 2 * c + 1];
  ds[0] = residual[0] + step_.z[cone.level];
  dy[0] -= forces_[first_cone_row_ + 2 * c] + axis[0] * along_axis;
  for (int j = 0; j < cone.size; ++j) {
    ds[1 + j] = residual[1 + j] + Dot(program_->components[cone.first + j].gradient, step_.z);
    dy[1 + j] -= forces_[scalars_ + cone.first + j] - axis[1 + j] * along_axis;
  }
}

// Leaves in `below` and `above` what they would be if the multipliers stayed put.
void ConeSolver::AimAtProducts(double target, double trust) {
  for (std::size_t j = 0; j < hinges_; ++j) {
    const double second_order = trust * step_.multiplier[j];
    step_.below[j] = (target - second_order * step_.below[j]) / point_.multiplier[j];
    step_.above[j] = (leans_[j] * target + second_order * step_.above[j]) / point_.rest[j];
    forces_[j] = step_.above[j] - step_.below[j] - values_[j];
  }
  // Constraints may leave no interior, and their multipliers would then grow without bound. So each
  // is loosened in step with the products, which holds them at about weight / lean.
  for (std::size_t j = hinges_; j < bounded_; ++j) {
    step_.below[j] = (target - trust * step_.multiplier[j] * step_.below[j]) / point_.multiplier[j];
    forces_[j] = loosening_[j - hinges_] * target - step_.below[j] - values_[j];
  }
  for (std::size_t j = bounded_; j < scalars_; ++j) forces_[j] = -values_[j];
}

double ConeSolver::FindStep(double target, double trust, bool refine) {
  forces_.resize(matrix_.rows.size());
  std::fill(forces_.begin() + static_cast<std::ptrdiff_t>(scalars_), forces_.end(), 0);
  AimAtProducts(target, trust);
  std::ranges::transform(dual_residual_, step_.z.begin(), std::negate());
  for (std::size_t c = 0; c < scalings_.size(); ++c) AddConeRightSide(c, target, trust);
  system_.Solve(step_.z, forces_, refine);

  double longest = 2;
  const auto keep_positive = [&](double value, double change) {
    if (value < -longest * change) longest = value / -change;
    return change;
  };
  // Completes the change of a slack, given that of its multiplier, and returns the latter.
  const auto follow = [&](double slack, double& change, double multiplier, double force) {
    change = keep_positive(slack, change - slack * (1 + force / multiplier));
    return keep_positive(multiplier, force);
  };
  for (std::size_t j = 0; j < bounded_; ++j) {
    step_.multiplier[j] = follow(point_.below[j], step_.below[j], point_.multiplier[j], forces_[j]);
    if (j < hinges_)
      step_.rest[j] = follow(point_.above[j], step_.above[j], point_.rest[j], -forces_[j]);
  }
  for (std::size_t j = bounded_; j < scalars_; ++j) step_.multiplier[j] = forces_[j];
  for (std::size_t c = 0; c < scalings_.size(); ++c) {
    FindConeStep(c);
    longest = std::min({longest, LongestConeStep(OfCone(c, point_.s), OfCone(c, step_.s)),
                        LongestConeStep(OfCone(c, point_.y), OfCone(c, step_.y))});
  }
  return longest;
}

double ConeSolver::PredictAndCorrect(double wanted_share, bool refine) {
  double longest = FindStep(/*target=*/0, /*trust=*/0, /*refine=*/pairs_ == 0);
  const double t = std::min(1.0, longest);
  if (pairs_ == 0) return t;
  // The predictor's terms of first order take away the share t of each product.
  const double left = 1 - t + t * t * step_.Complementarity() / complementarity_;
  const double to_boundary = std::clamp(1 - left, 0.99, 0.9999);
  // A predictor that ends the solve needs no corrector.
  if (refine || !(2 * (left + 1 - to_boundary) < wanted_share)) {
    const double target = std::clamp(left * left * left, 1e-12, 1.0) * complementarity_ / pairs_;
    longest = FindStep(target, t > kTrustedPredictor ? 1 : t, refine);
  }
  return std::min(1.0, to_boundary * longest);
}

void ConeSolver::Advance(double t, bool keep) {
  if (keep) std::swap(point_, best_);
  for (const auto part : {&Iterate::z, &Iterate::below, &Iterate::multiplier, &Iterate::above,
                          &Iterate::rest, &Iterate::s, &Iterate::y}) {
    (point_.*part).resize((step_.*part).size());
    AddMultiple((keep ? best_ : point_).*part, t, step_.*part, point_.*part);
  }
}

void ConeSolver::HandOverBest(ConeSolution& solution) {
  solution.z.swap(best_.z);
  solution.multipliers.swap(best_.multiplier);
  solution.rests.swap(best_.rest);
  solution.component_multipliers.clear();
  for (std::size_t c = 0; c < scalings_.size(); ++c) {
    for (const double y : OfCone(c, best_.y).subspan(1))
      solution.component_multipliers.push_back(-y);
  }
}

QpOutcome ConeSolver::Solve(QpTolerance tolerance, ConeSolution& solution) {
  double first_gap = Start(solution.multipliers);
  const QpOutcome outcome = Converge(first_gap, tolerance, solution);
  // A variable with next to no curvature can inflate the estimate so much that its rounding is
  // still too large a gap. What is left of it is a better one.
  const bool inflated = tolerance.absolute > 0 && solution.gap > tolerance.absolute &&
                        solution.gap <= kLeastShareOfStart * first_gap;
  if (outcome == QpOutcome::kUnsuitable || !inflated) return outcome;
  first_gap = solution.gap;
  CentreForGap(first_gap);
  return Converge(first_gap, tolerance, solution);
}

QpOutcome ConeSolver::Converge(double& first_gap, QpTolerance tolerance, ConeSolution& solution) {
  step_ = point_;
  double value = 0;       // Of the objective at the best point, less the part of the shift.
  double unbalanced = 1;  // The share of the first residuals that is left.
  bool is_best = false;
  double milestone = 0;  // The gap when it had last halved.
  for (int steps = 0, since_start = 0, idle = 0, slow = 0; steps < kMostConeSteps; ++steps) {
    if (!Measure()) return QpOutcome::kUnsuitable;
    trial_.gap += unbalanced * unbalanced * first_gap;
    // The gap of the start is only an estimate, so the first step takes its place in any case.
    is_best = since_start++ <= 1 || trial_.gap < solution.gap;
    if (is_best) {
      solution.curvature = trial_.curvature;
      solution.model = trial_.model;
      solution.gap = trial_.gap;
      value = std::abs(trial_.model + (trial_.curvature - Dot(program_->shift, point_.z)) / 2);
      idle = 0;
    } else if (solution.gap < kAcceptableConeGap * first_gap && ++idle == kMostIdleSteps) {
      break;
    }
    if (since_start == 1 || trial_.gap < milestone / 2) {
      milestone = trial_.gap;
      slow = 0;
    } else if (++slow > kUsualConeSteps) {
      break;
    }
    const double wanted = std::max({std::max(kRelativeConeGap, tolerance.share) * value,
                                    tolerance.absolute, kLeastShareOfStart * first_gap});
    if (since_start > 1 && solution.gap <= wanted) break;
    if (pairs_ > 0 || steps == 0) {
      Weigh();
      system_.Factor({}, poll);
    }

    // Far from the solution, the next step makes up for what rounding has left.
    const bool refine = system_.is_augmented() || trial_.gap < kRefinedShare * first_gap;
    const double t = PredictAndCorrect(wanted / trial_.gap, refine);
    if (!AllFinite(step_.z) || !(t > 0)) break;
    Advance(t, std::exchange(is_best, false));
    unbalanced *= 1 - t;
    if (since_start == kStepsToJudgeStart && unbalanced > kStillUnbalanced) {
      first_gap = kWiderStart * std::max(first_gap, trial_.gap);
      CentreForGap(first_gap);
      unbalanced = 1;
      since_start = 0;
    }
  }
  if (is_best) std::swap(point_, best_);
  HandOverBest(solution);
  const bool closed =
      solution.gap <= std::max({std::max(kAcceptableConeGap, tolerance.share) * value,
                                tolerance.absolute, kAcceptableShareOfStart * first_gap});
  return closed ? QpOutcome::kSolved : QpOutcome::kFailed;
}

}  // namespace qdlab
