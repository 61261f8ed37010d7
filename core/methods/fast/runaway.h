#pragma once

#include "qdlab/core/run.h"

namespace qdlab {

// Whether a variable has grown enormously since `start`, in a direction where it has no bound.
[[nodiscard]] bool HasRunAway(const Run& run, ConstSpan start);

// The f below which the run's current point has run away from `start`. A value below
// kUnboundedBelow can be a true minimum in other units. So f must also be near overflow, or x
// must have run away.
[[nodiscard]] double FloorOfRunaway(const Run& run, ConstSpan start);

// Far out, rounding can stop a descent although f goes on falling along a ray.
class RayWatch {
 public:
  // Call it at each point of a descent.
  void Note(const Point& point);
  [[nodiscard]] bool has_come_far() const { return !older_.x.empty(); }
  // The same, with the step to this point, which has not been noted yet.
  [[nodiscard]] bool HasComeFarAt(const Point& point) const {
    return has_come_far() || (!newer_.x.empty() && Norm(point.x) >= next_length_);
  }
  // If the descent has come a long way, moves the run on along its ray, for as long as the
  // objective falls in proportion and the violation stays about what it was. Returns whether it
  // moved.
  [[nodiscard]] bool Follow(Run& run, ConstSpan start) const;

 private:
  struct Mark {
    Vector x;
    double objective = kNan;
  };
  // The last two points at which x had grown by another large factor. The ray begins at the older,
  // since the start itself may lie far to its side.
  Mark older_, newer_;
  double next_length_ = 0;
};

}  // namespace qdlab
