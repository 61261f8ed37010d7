#pragma once

#include <optional>

#include "qdlab/core/methods/baselines/black_box.h"
#include "qdlab/core/methods/baselines/cuts.h"

namespace qdlab {

inline constexpr int kUsualBundleSize = 100;

struct BundleOptions {
  // The method stops when its model predicts a decrease of at most this share of ScaleOfF.
  double tolerance;
  int size;     // The most cuts that are kept, at least 2.
  bool convex;  // f is known to be convex, so a far cut is as good as a near one.
};

// Kiwiel's proximal bundle method. Each iteration minimizes the maximum of the cuts plus
// u |d|^2 / 2, where u is the proximal weight, and tries the step d from the centre. A serious step
// moves the centre; a null step only adds a cut.
class ProximalBundle {
 public:
  enum class Outcome { kSerious, kNull, kConverged, kStuck };

  // `start` has its subgradient.
  ProximalBundle(BlackBoxFunction& function, const Probe& start, const BundleOptions& options);

  [[nodiscard]] Outcome Iterate();

  [[nodiscard]] const Probe& centre() const { return centre_; }
  [[nodiscard]] double predicted_decrease() const { return decrease_; }
  [[nodiscard]] const Step& last_step() const { return step_; }

  // Goes on with a function that differs from the last by an affine one of this slope, and has
  // this value at the centre. The cuts stay valid.
  void Tilt(ConstSpan slope, double value);

 private:
  void ChooseGamma();
  [[nodiscard]] std::optional<Outcome> TestStop(double slope);
  [[nodiscard]] bool MakesHeadway(double dual_value);
  [[nodiscard]] Outcome Search(const Vector& d);
  void TakeSeriousStep();
  void TakeNullStep();
  [[nodiscard]] double InterpolatedWeight() const;
  void SetWeight(double weight);

  BlackBoxFunction& function_;
  const BundleOptions options_;
  const ScaleOfF scale_;
  Probe centre_;
  Probe trial_;
  Cuts cuts_;
  Step step_;
  double weight_;        // u.
  double decrease_ = 0;  // What the model predicts for the step: Kiwiel's -v.
  double gamma_ = 0;     // See Locality.
  bool seen_concave_ = false;

  // Proximity control. The streak counts serious steps upward and null steps downward since the
  // weight last changed, and the variation estimates by how much f varies near the centre.
  int streak_ = 0;
  double variation_ = kInfinity;

  // Since the last serious step: the null steps, those that raised f at the present weight, and the
  // QPs whose value the new cut did not improve.
  int null_steps_ = 0;
  int overshoots_ = 0;
  int setbacks_ = 0;
  double last_dual_value_ = kInfinity;

  // The times that the stop test has passed since f last fell by more than the tolerance.
  int passes_ = 0;
  double f_at_first_pass_ = kInfinity;
  double weight_at_first_pass_ = 0;
  bool tried_longer_step_ = false;  // Since the first of them.
};

}  // namespace qdlab
