#include "qdlab/core/hessian/hessian_model.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "qdlab/core/local/balance.h"
#include "qdlab/core/local/sign_split.h"
#include "qdlab/core/numeric/entrywise.h"

namespace qdlab {
namespace {

// Nobody knows in advance how many steps BFGS will need. So it goes on until its steps have cost
// about as much as exact ones would, if each costs this many gradients and this overhead.
constexpr double kGradientsPerStep = 4;
constexpr double kOverheadOfStep = 1e4;
// Where the QPs are dense, BFGS has the cheaper steps and seldom needs many more. So it gets this
// many, unless H is convex as it stands, or cones call for the dearer QPs anyway.
constexpr int kPatienceWithBfgs = 10;
// That test is made unless it costs more than this many of them.
constexpr double kStepsWorthATest = 50;
// The metric's eigenvalues stay within this factor of the first ones. It leaves room for any units,
// and is what the convergence argument needs.
constexpr double kWidestRange = 1e100;
// For is_late. Hardly a descent that converges takes as many steps.
constexpr int kLateStep = 2000;
// The first BFGS metric is uneven by this share. Under a multiple of the identity, the iterates
// would keep any symmetry of the start, and could end at a saddle that no gradient points away
// from.
constexpr double kUnevenness = 1e-9;
// The QP of a linear program is the problem itself, so its first step needs hardly any damping.
constexpr double kCautionInLinearProgram = 1e-8;
// A stop is tested by the exact Hessian in any case if a factor takes less than about a second.
constexpr double kAffordableTest = 2e9;

// Whether the gradients of the pieces alone make the QP dense. Those of equalities do not count:
// they are all active, which suits the sparse solver's one factor better than a pivot for each.
bool HasDenseRows(const LocalModel& model) {
  const std::vector<bool> of_equality =
      PiecesOfConstraints(model.shape(), /*equalities_only=*/true);
  double entries = 0;
  for (int i = 0; i < model.shape().groups(); ++i) {
    for (const int p : model.near(i))
      entries += of_equality[p] ? 0 : model.derivatives().gradient[p].size;
  }
  const auto n = static_cast<double>(model.shape().variables);
  return entries > n * n / 2 + 2 * n;
}

}  // namespace

bool HessianModel::MayBeExact() const {
  return (kind_ == HessianKind::kAuto || kind_ == HessianKind::kExact) &&
         run_.problem().shape().offers == Access::kHessians;
}

NewtonMetric& HessianModel::Newton() {
  if (!newton_) newton_ = std::make_unique<NewtonMetric>(run_);
  return *newton_;
}

void HessianModel::StartBfgs() {
  bfgs_ = {};
  if (kind_ == HessianKind::kIdentity) return;
  Vector scales(run_.current().x.size());
  for (std::size_t k = 0; k < scales.size(); ++k) {
    const double uneven = kUnevenness * static_cast<double>(DeriveSeed(0, k)) * 0x1p-64;
    scales[k] = (1 + uneven) / std::sqrt(first_curvature_);
  }
  bfgs_.Reset(scales);
}

void HessianModel::Start(const LocalModel& model, double share) {
  first_curvature_ = Slope(model) / (share * LengthScale(run_.current().x));
  exact_ = nullptr;
  newton_.reset();
  price_ = 0;
  steps_ = 0;
  waits_ =
      kind_ == HessianKind::kAuto && MayBeExact() && HasDenseRows(model) && !model.deltas().cones;
  adopted_ = false;
  StartBfgs();
}

bool HessianModel::Learn(const Secant& secant, const StepRecord& record) {
  if (std::exchange(adopted_, false)) return false;
  if (exact_ != nullptr) return newton_->Learn(secant.step, record.t, record.fall, record.promised);
  if (kind_ == HessianKind::kIdentity) {
    bfgs_ = {};
  } else {
    change_ = secant.change;
    Rescale(record.sharpening, change_);
    bfgs_.Update(secant.step, record.scaled, change_, record.t);
  }
  return false;
}

void HessianModel::Update(const LocalModel& model, ConstSpan multipliers, double scale) {
  const bool was_exact = std::exchange(exact_, nullptr) != nullptr;
  ++steps_;
  credit_ += credit_per_step_;
  waits_ = waits_ && steps_ <= kPatienceWithBfgs;
  if (MayBeExact() && Pays()) TryExact(model, multipliers, scale);
  const double lowest = first_curvature_ / kWidestRange;
  const double highest = first_curvature_ * kWidestRange;
  if (exact_ != nullptr && !newton_->hessian().IsWithin(lowest, highest)) exact_ = nullptr;
  if (exact_ == nullptr && (was_exact || !bfgs_.IsWithin(lowest, highest))) StartBfgs();
}

bool HessianModel::is_late() const { return steps_ > kLateStep; }

bool HessianModel::Pays() const {
  return kind_ == HessianKind::kExact || (!waits_ && price_ <= credit_);
}

void HessianModel::TryExact(const LocalModel& model, ConstSpan multipliers, double scale) {
  model.Carry(multipliers, carried_);
  scale = std::max(scale, std::abs(run_.current().f()));
  if (!std::isnormal(scale)) scale = Slope(model) * LengthScale(run_.current().x);
  if (!Newton().Evaluate(model, carried_, scale)) return;
  ConvexifiedHessian& hessian = newton_->hessian();
  // From the second point on there are multipliers, which show the active rows.
  if (kind_ == HessianKind::kAuto && steps_ > 1 && !fill_work_) fill_work_ = hessian.FillWork();
  price_ = std::max(hessian.factor_work(), fill_work_.value_or(0));
  credit_per_step_ = kOverheadOfStep + kGradientsPerStep * hessian.gradient_work();
  credit_ = std::max(credit_, steps_ * credit_per_step_);
  if (kind_ == HessianKind::kAuto && steps_ == 1 && hessian.dense() && !model.deltas().cones) {
    // Across a ridge H says nothing, and the longer steps of BFGS find more.
    const bool convex = model.choices().empty() && price_ <= kStepsWorthATest * credit_per_step_ &&
                        newton_->NeedsNoDamping();
    waits_ = !convex;
    if (convex) credit_ = std::max(credit_, 2 * price_);
  }
  // Such an H says nothing of how far to go, and its damping would do no better than BFGS.
  if (kind_ == HessianKind::kAuto && steps_ == 1 && hessian.IsConcave()) waits_ = true;
  const bool linear_program =
      hessian.is_zero() && model.choices().empty() && model.shape().additive;
  const double caution = linear_program ? kCautionInLinearProgram : 1;
  if (Pays()) exact_ = newton_->Build(/*may_hold=*/!is_late(), caution * first_curvature_);
}

void HessianModel::ReleaseRows() {
  exact_ = newton_->Build(/*may_hold=*/false, first_curvature_);
  if (exact_ == nullptr) StartBfgs();
}

bool HessianModel::WantsExactTest(double factor_work) const {
  return MayBeExact() && (kind_ == HessianKind::kExact ||
                          std::max(factor_work, price_) <= std::max(credit_, kAffordableTest));
}

ConvexifiedHessian& HessianModel::Lend() {
  if (std::exchange(exact_, nullptr) != nullptr) StartBfgs();
  return Newton().hessian();
}

void HessianModel::AdoptExact() {
  adopted_ = true;
  waits_ = false;
  credit_ = std::max(credit_, kAffordableTest);
  Newton().DropDamping();
}

void HessianModel::Adopt(ConstSpan scales, std::span<const Secant> secants) {
  adopted_ = true;
  exact_ = nullptr;
  bfgs_.Reset(scales, secants);
}

}  // namespace qdlab
