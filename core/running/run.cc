#include "qdlab/core/run.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/core/local/subproblem.h"

namespace qdlab {

double RoundingLevel(double f) { return 8 * kEpsilon * std::max(1.0, std::abs(f)); }

Run::Run(Oracle& oracle)
    : oracle_(oracle), summary_(oracle.summary_), rng_(oracle.options().seed) {}

Run::~Run() = default;

bool Run::Continues() {
  return oracle_.Continues(current_, floor_) && !(should_yield_ && should_yield_());
}

double Run::Evaluate(ConstSpan d, double t, Point& trial) {
  if (d.size() != current_.x.size()) throw std::logic_error("Run::Evaluate needs a d of length n");
  trial.x = current_.x;
  Axpy(t, d, trial.x);
  return Evaluate(trial);
}

double Run::Evaluate(Point& trial) {
  if (trial.x.size() != current_.x.size())
    throw std::logic_error("Run::Evaluate needs an x of length n");
  oracle_.Evaluate(trial);
  Judge(trial);
  // The outer function could hide an undefined maximum, from which no model can be built.
  const bool defined = !std::isnan(trial.f()) && !AnyNan(trial.maxima);
  return defined ? trial.f() : kInfinity;
}

void Run::Judge(Point& point) const {
  point.merit.reset();
  // Outside the domain of the objective, a search for a feasible point has no use either.
  if (!merit_.weights.empty() && !std::isnan(point.objective)) point.merit = merit_.Of(point);
}

void Run::SetMerit(const Merit& merit) {
  model_is_current_ = model_is_current_ && merit.has_objective == merit_.has_objective;
  merit_ = merit;
  Judge(current_);
  if (!model_is_current_ || merit_.weights.empty()) return;
  model_.Weigh(merit_.weights);
  subproblem_->Reload();
}

void Run::BuildModel(const Point& point, Deltas deltas, LocalModel::BadPieces bad_pieces,
                     LocalModel& model) {
  oracle_.CountGradient(Access::kPieces);
  model.Build(problem(), point, deltas, bad_pieces, merit_);
}

const LocalModel& Run::Linearize(double delta, LocalModel::BadPieces bad_pieces) {
  return Linearize(Deltas{delta, delta}, bad_pieces);
}

const LocalModel& Run::Linearize(Deltas deltas, LocalModel::BadPieces bad_pieces) {
  BuildModel(current_, deltas, bad_pieces, model_);
  return AdoptModel();
}

const LocalModel& Run::Linearize(const Problem& view, const Point& point, Deltas deltas,
                                 LocalModel::BadPieces bad_pieces) {
  oracle_.CountGradient(Access::kPieces);
  model_.Build(view, point, deltas, bad_pieces);
  return AdoptModel(point.x == current_.x);
}

const LocalModel* Run::TryLinearize(Deltas deltas) {
  BuildModel(current_, deltas, LocalModel::BadPieces::kOmit, model_);
  if (model_.fault().empty()) return &AdoptModel();
  model_is_current_ = false;
  set_message(model_.fault());
  return nullptr;
}

void Run::LinearizeAt(const Point& point, Deltas deltas, LocalModel& model) {
  BuildModel(point, deltas, LocalModel::BadPieces::kOmit, model);
}

const LocalModel& Run::AdoptModel(bool at_current_x) {
  static const Metric kIdentity;
  if (!model_.fault().empty()) {
    set_message(model_.fault());
    oracle_.End(Status::kEvaluationError);
  }
  UseMetric(kIdentity);
  model_is_current_ = at_current_x;
  if (!at_current_x) return model_;
  log2_tuples_ = model_.log2_tuples();
  if (models_++ == 0) summary_.log2_tuples_first = summary_.log2_tuples_peak = model_.log2_tuples();
  log2_tuples_sum_ += model_.log2_tuples();
  summary_.log2_tuples_mean = log2_tuples_sum_ / static_cast<double>(models_);
  summary_.log2_tuples_peak = std::max(summary_.log2_tuples_peak, model_.log2_tuples());
  summary_.tied_points += model_.log2_tied() > 0;
  return model_;
}

void Run::Differentiate(const Point& point, std::span<const std::int32_t> pieces,
                        Derivatives& out) {
  oracle_.Differentiate(point, pieces, out);
}

bool Run::Subgradient(const Point& point, Span gradient) {
  oracle_.CountGradient(Access::kSubgradients);
  model_is_current_ = false;
  model_.Build(problem(), point, Deltas{}, LocalModel::BadPieces::kOmit, merit_);
  if (!model_.fault().empty()) return false;
  model_.LagrangianGradient({}, gradient);
  return AllFinite(gradient);
}

const DcParts& Run::Dc(const Point& point) {
  oracle_.Require(Access::kSubgradients);
  oracle_.Split(point);
  oracle_.CountGradient(Access::kSubgradients);
  return oracle_.dc_;
}

void Run::DifferentiateTwice(ConstSpan multipliers, SecondDerivatives& out) {
  oracle_.CountHessian();
  out.forms.clear();
  out.terms.clear();
  out.memory.Reset({}, {});
  problem().DifferentiateTwice(current_, merit_.has_objective ? 1 : 0, multipliers, out);
}

void Run::UseMetric(const Metric& metric, QpTolerance tolerance) {
  if (!subproblem_) subproblem_ = std::make_unique<Subproblem>([this] { CheckClock(); });
  subproblem_->Load(model_, metric, current_.x, tolerance);
  qp_failed_ = false;
}

void Run::TakeConstraintsAsFirm(bool firm) { subproblem_->set_firm(firm); }

const Direction& Run::Solve(const Tuple& tuple, ConstSpan gaps) {
  const std::vector<Choice>& choices = model_.choices();
  const auto in_range = [](int position, const Choice& choice) {
    return position >= 0 && position < choice.size;
  };
  if (models_ == 0 ||
      !std::equal(tuple.begin(), tuple.end(), choices.begin(), choices.end(), in_range)) {
    throw std::logic_error("Run::Solve needs a tuple of the model from Run::Linearize");
  }
  oracle_.CountQp();
  try {
    const Direction& direction = subproblem_->Solve(tuple, gaps.empty() ? model_.gaps() : gaps);
    qp_failed_ = qp_failed_ || (!direction.solved && gaps.empty());
    return direction;
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(fmt::format("the factor of a QP in {} variables, with up to {} rows",
                                  model_.shape().variables, model_.shape().pieces()));
  }
}

void Run::Multipliers(Vector& by_piece) const { subproblem_->Multipliers(by_piece); }

void Run::Accept(Point& trial, const Step& step) {
  std::swap(current_, trial);
  Judge(current_);
  model_is_current_ = false;
  summary_.anticipated_steps += step.winner == Winner::kAnticipated;
  summary_.certificate = Certificate::kNone;
  oracle_.Record(current_, step, log2_tuples_);
}

bool Run::StopCheck(const std::function<bool()>& search) {
  oracle_.BeginStopCheck();
  const bool found = search();
  oracle_.EndStopCheck(found);
  return found;
}

}  // namespace qdlab
