#pragma once

#include <functional>
#include <memory>
#include <string>

#include "qdlab/core/direction.h"
#include "qdlab/core/local_model.h"
#include "qdlab/core/metric.h"
#include "qdlab/core/options.h"
#include "qdlab/core/oracle.h"
#include "qdlab/core/rng.h"

namespace qdlab {

class Subproblem;

// What a descent method works with: a current point, the model there, and its QPs. All work is
// counted by the Oracle underneath.
//
//   while (run.Continues()) {
//     const LocalModel& model = run.Linearize(delta);
//     const Direction& direction = run.Solve(Tuple(model.choices().size(), 0));
//     ...
//     if (run.Evaluate(direction.d, t, trial) < enough) run.Accept(trial, {t, norm});
//   }
//   return run.status();
//
// A call that would pass the budget, or that meets a gradient which is not finite, ends the run by
// throwing RunEnded. Methods let it through.
class Run {
 public:
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run();

  // For its shape and its names. Evaluating it directly would go uncounted.
  [[nodiscard]] const Problem& problem() const { return oracle_.problem_; }
  [[nodiscard]] const Point& current() const { return current_; }
  [[nodiscard]] const Counts& counts() const { return oracle_.counts(); }
  [[nodiscard]] Rng& rng() { return rng_; }

  // False once the target is met, f is unbounded, or the budget is spent; status() says which.
  [[nodiscard]] bool Continues();
  [[nodiscard]] Status status() const { return summary_.status; }

  // One f_eval at x + t d, or at trial.x. An empty Point will do, and is best reused. Returns
  // Point::f, or infinity where that is NaN, so that comparisons reject the point.
  double Evaluate(ConstSpan d, double t, Point& trial);
  double Evaluate(Point& trial);

  // One grad_eval: the model at the current point, valid until the next call.
  const LocalModel& Linearize(double delta,
                              LocalModel::BadPieces bad_pieces = LocalModel::BadPieces::kFail);
  const LocalModel& Linearize(Deltas deltas,
                              LocalModel::BadPieces bad_pieces = LocalModel::BadPieces::kFail);
  // One grad_eval: the model, for Solve, of an adapter that stands for this run's problem, at a
  // point with the adapter's values. Only a model at the current x counts towards the summary's
  // |B|.
  const LocalModel& Linearize(const Problem& view, const Point& point, Deltas deltas,
                              LocalModel::BadPieces bad_pieces = LocalModel::BadPieces::kFail);
  // The same, except that a gradient which is not finite gives null, and the run goes on. Pieces
  // below their maximum with such a gradient are left out.
  const LocalModel* TryLinearize(Deltas deltas);
  // One grad_eval: builds in `model` the model at another evaluated point, and leaves the current
  // one as it is. A gradient that is not finite shows in model.fault(), and does not end the run.
  void LinearizeAt(const Point& point, Deltas deltas, LocalModel& model);
  // One grad_eval, for methods that have no use for the model.
  void Differentiate(const Point& point, std::span<const std::int32_t> pieces, Derivatives& out);

  // For methods that treat the problem as a black box. Each is one grad_eval at an evaluated point,
  // with Access::kSubgradients. The first gives a subgradient of Point::f, or false if that is not
  // finite. The second splits the objective as Oracle::Dc does, and holds until the next call.
  [[nodiscard]] bool Subgradient(const Point& point, Span gradient);
  const DcParts& Dc(const Point& point);

  // One hessian_eval, of the Lagrangian of f at the current point. `multipliers` is by piece.
  void DifferentiateTwice(ConstSpan multipliers, SecondDerivatives& out);

  // One QP: d(w) in the last model, valid until the next call. `gaps`, by piece, replace the
  // model's.
  const Direction& Solve(const Tuple& tuple, ConstSpan gaps = {});
  // The multipliers of the last QP, by piece.
  void Multipliers(Vector& by_piece) const;
  // Replaces the identity until the next Linearize. Call it again after changing the metric.
  void UseMetric(const Metric& metric, QpTolerance tolerance = {});
  // From now on a large QP first tries to satisfy the linearized constraints, in place of paying
  // for their violation. A multiplier may then exceed its weight. It ends at the first QP that
  // cannot.
  void TakeConstraintsAsFirm(bool firm);

  // Moves to an evaluated point. `trial` gets the old point in exchange.
  void Accept(Point& trial, const Step& step);

  // For a method with Method::own_constraints: from now on f is this merit. It updates the current
  // point and its model for free, except that a change of Merit::has_objective needs a new model.
  void SetMerit(const Merit& merit);
  [[nodiscard]] const Merit& merit() const { return merit_; }

  // Runs a search for a step that a method makes just before it stops; true if it found one. If so,
  // its work is charged to qps and f_evals as a rescue, and otherwise to stop_qps and stop_evals.
  bool StopCheck(const std::function<bool()>& search);

  // Ends the run if its time is up or it was cancelled. Evaluations and QPs do this themselves.
  void CheckClock() { oracle_.CheckClock(); }
  // See Oracle::Count.
  void Count(std::string_view name, std::int64_t amount = 1) { oracle_.Count(name, amount); }

  // For the summary.
  void set_certificate(Certificate certificate) { summary_.certificate = certificate; }
  void set_stationarity(double measure) { summary_.stationarity = measure; }
  void set_message(std::string message) { oracle_.set_message(std::move(message)); }
  // As Summary::multipliers, but for the objective that is minimized.
  void set_multipliers(Vector multipliers) { summary_.multipliers = std::move(multipliers); }
  // The value of f below which Continues calls the problem unbounded.
  void set_floor(double floor) { floor_ = floor; }

 private:
  friend class Driver;
  friend class PenaltyLoop;

  explicit Run(Oracle& oracle);
  void BuildModel(const Point& point, Deltas deltas, LocalModel::BadPieces bad_pieces,
                  LocalModel& model);
  const LocalModel& AdoptModel(bool at_current_x = true);
  void Judge(Point& point) const;

  Oracle& oracle_;
  Summary& summary_;
  Rng rng_;
  Point current_;
  LocalModel model_;
  std::unique_ptr<Subproblem> subproblem_;
  Merit merit_;
  double floor_ = kUnboundedBelow;
  bool model_is_current_ = false;
  bool qp_failed_ = false;  // In the present model and metric.
  std::int64_t models_ = 0;
  double log2_tuples_ = 0;  // Of the last model at the current x.
  double log2_tuples_sum_ = 0;
  // Asked by Continues: true if the method should return, so that the penalty weight can rise.
  std::function<bool()> should_yield_;
};

// A change of f this small may be rounding: 8 epsilon max(1, |f|).
[[nodiscard]] double RoundingLevel(double f);

}  // namespace qdlab
