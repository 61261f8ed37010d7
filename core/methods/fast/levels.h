#pragma once

#include "qdlab/core/methods/fast/constants.h"
#include "qdlab/core/run.h"

namespace qdlab {

// The objective's part in f, which is 0 in a search for a feasible point.
[[nodiscard]] inline double ObjectiveOf(const Run& run, const Point& point) {
  return run.merit().has_objective ? point.objective : 0;
}

// The changes of f that `fast` treats as none. All three are in the unit of f.
class Levels {
 public:
  explicit Levels(double tolerance) : tolerance_(tolerance) {}

  // Call it after the first QP at each point, with RoundingOfF there. Where the constraints are
  // `satisfied`, what is left of their violation does not count toward the size of f.
  void Update(const LocalModel& model, const Run& run, double rounding_of_f, bool satisfied);

  // Near a minimum of 0, cancellation inside f may be all that is left, although neither its value
  // nor its gradient shows it. Such noise is believed up to this size.
  [[nodiscard]] double most_noise() const { return most_noise_; }
  void set_noise(double noise) { noise_ = noise; }

  // The method looks for no step that gains less.
  [[nodiscard]] double negligible() const { return negligible_; }
  // A stop is confirmed at once if f can lose no more than this.
  [[nodiscard]] double strict() const { return strict_; }
  // Or no more than this, once searches have found nothing.
  [[nodiscard]] double lenient() const { return lenient_; }

 private:
  double tolerance_;
  double first_objective_ = kNan;
  double unit_ = 0;
  double most_noise_ = 0;
  double noise_ = 0;
  double negligible_ = 0;
  double strict_ = 0;
  double lenient_ = 0;
};

}  // namespace qdlab
