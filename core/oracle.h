#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

#include "qdlab/core/local_model.h"
#include "qdlab/core/options.h"

namespace qdlab {

// Ends a run from inside a call, as when the budget is spent. Minimize catches it, and the summary
// says why. Methods let it through; one that does not gets it again from every later call.
struct RunEnded {};

// An accepted step, for the trace.
struct Step {
  double t = 1;
  double direction_norm = 0;
  Winner winner = Winner::kDescent;
};

// The one door to a problem during a run. It counts the work, enforces every budget and keeps the
// best point. An outside solver sees nothing else, and our own methods reach it through Run.
class Oracle {
 public:
  // The best point so far: feasible ones by their objective, and after them the others by their
  // violation. It is as the result shows it (see Problem::Judge), but minimized.
  struct Best {
    Vector x;
    double objective = kNan;
    double violation = kNan;
  };

  // Holds on to both. Minimize makes one for each run. One that is made outside a run counts and
  // keeps the budget, but judges no point.
  Oracle(const Problem& problem, const Options& options);
  Oracle(const Oracle&) = delete;
  Oracle& operator=(const Oracle&) = delete;

  [[nodiscard]] const Shape& shape() const { return problem_.shape(); }
  [[nodiscard]] const Counts& counts() const { return summary_.counts; }
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] const Best& best() const { return best_; }
  // The counts, the access and, once the run has ended, the status. Minimize fills in the rest.
  [[nodiscard]] const Summary& summary() const { return summary_; }
  [[nodiscard]] double Seconds() const;

  // The questions of an outside solver. The first at a point costs one f_eval, and the first for a
  // derivative there one grad_eval; asking again at the last point is free. Values are of the
  // objective to be minimized, without the constraints, and are NaN outside its domain. An x of the
  // wrong length or with an entry that is not finite throws InputError, and costs nothing. A
  // question for more than Shape::offers ends the run as Status::kNotApplicable.
  double Value(ConstSpan x);
  // The gradient with the first largest piece of each group; NaN where that is not finite.
  void Subgradient(ConstSpan x, Span gradient);
  // Both hold until the next question. The rows are those of every piece.
  const Point& Pieces(ConstSpan x);
  const Derivatives& Jacobian(ConstSpan x);
  // Costs what Subgradient does, and holds until the next question.
  const DcParts& Dc(ConstSpan x);
  // The rows c(x) <= 0 or c(x) = 0, in the order of Shape::constraint_groups without the bounds.
  void Constraints(ConstSpan x, Vector& values);
  // Their subgradients, one after another.
  void ConstraintSubgradients(ConstSpan x, Vector& rows);

  // For a solver of the epigraph form, where the maxima are variables too: one f_eval at point.x
  // with point.maxima as given, except that a NaN among them gets its true value. The run is judged
  // by the true values at x, which are returned.
  const Point& EvaluateLifted(Point& point);
  // One grad_eval at an evaluated point.
  void Differentiate(const Point& point, std::span<const std::int32_t> pieces, Derivatives& out);

  // Adds to a count of the method's own work, such as "null_steps". The name "qps" adds to
  // Counts::qps. Call it before the work, since it ends the run instead of passing the budget.
  // Throws InputError for a negative amount, a bad name, or more than kMostOwnCounts names.
  void Count(std::string_view name, std::int64_t amount = 1);

  // Ends the run if its time is up or it was cancelled. Call it while waiting or computing.
  void CheckClock();
  // For a solver in another process: the time in which that was made ready is not the method's.
  void ExcludeTime(double seconds) { excluded_seconds_ += seconds; }
  // Whether RunEnded has been thrown.
  [[nodiscard]] bool ended() const { return ended_; }
  void set_message(std::string message);
  // What the method says as it returns. If the run has ended, this follows the reason.
  void AddRemark(std::string_view text);

 private:
  friend class Run;
  friend class Driver;

  void Evaluate(Point& point);
  // Notes the access, or ends the run if the problem does not offer it.
  void Require(Access access);
  void CountEvals(std::int64_t evals);
  void CountGradient(Access access);
  void CountHessian();
  void CountQp(std::int64_t amount = 1);
  // The work of a stop check is set aside until it is known whether the check was the last.
  void BeginStopCheck();
  void EndStopCheck(bool found_step);
  void ChargeStopCheck();

  // Counts a step to `point`, unless it is the start; keeps it if it is the best; tells the caller.
  void Record(const Point& point, const Step& step, double log2_tuples);
  // False, with the status set, if the run is to end at `point`. `floor` is the f below which the
  // problem counts as unbounded.
  [[nodiscard]] bool Continues(const Point& point, double floor);
  [[nodiscard]] bool BeatsBest(const Verdict& verdict) const {
    return Standing(verdict.objective, verdict.violation) <
           Standing(best_.objective, best_.violation);
  }
  // Inside a run everything is minimized. This takes a value to the user's sense, or back.
  [[nodiscard]] double Signed(double value) const { return Sense(shape().maximize) * value; }
  [[noreturn]] void End(Status status);
  [[noreturn]] void End(Limit limit);

  // Makes x the last point, with its values.
  void Visit(ConstSpan x, Access access);
  void MoveLastTo(ConstSpan x);
  void JudgeLast();
  void CountGradientAtLast(Access access);
  void BuildModelAtLast(double delta);
  // Fills `dc_`, or ends the run if the problem has no such split.
  void Split(const Point& point);

  const Problem& problem_;
  const Options& options_;
  const std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  double excluded_seconds_ = 0;
  Summary summary_;
  Best best_;
  bool checking_ = false;
  bool ended_ = false;
  Vector completed_;

  // The last point that an outside solver asked about, and what it has paid for there.
  Point last_;
  std::int64_t repeats_ = 0;  // Questions about it, after the first.
  bool gradient_paid_ = false;
  bool has_jacobian_ = false;
  double model_delta_ = kNan;  // NaN if `model_` is of an earlier point.
  Derivatives jacobian_;
  DcParts dc_;
  LocalModel model_;
};

// The value of f below which a problem counts as unbounded.
inline constexpr double kUnboundedBelow = -1e20;

}  // namespace qdlab
