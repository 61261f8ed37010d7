#pragma once

#include <cstdint>
#include <vector>

#include "qdlab/core/local_model.h"

namespace qdlab {

// A model of f along the path x + t d + t^2 bend, with a polynomial in t for every near piece. One
// evaluation gives the value of every piece, so it shows where the kinks along the path lie, which
// no interpolation of f itself could.
class PathModel {
 public:
  // The first-order model along d. Holds on to `model`.
  void Start(const LocalModel& model, ConstSpan d);
  // Fits each piece's curvature to the point at t on the straight path.
  void FitCurvature(const Point& origin, const Point& point, double t);
  void Bend(ConstSpan bend);
  // Fits each piece's cubic term to the point at t on the bent path.
  void FitCubic(const Point& origin, const Point& point, double t);

  // The predicted f(t) - f(0).
  [[nodiscard]] double Change(double t);
  // The t in [low, high] with the lowest prediction, roughly.
  [[nodiscard]] double BestStep(double low, double high);

  // By piece: the gaps plus the error of the linearization at t, for a second-order correction.
  void CorrectedGaps(double t, Vector& gaps) const;
  // About how long a bend must be to undo the fitted curvature of the pieces.
  [[nodiscard]] double Bending() const;
  // About the most that this curvature can add to f at t = 1.
  [[nodiscard]] double CurvatureOfPieces() const;
  // The tuple of the pieces that are largest at t.
  void TupleAt(double t, Tuple& tuple);
  // A near piece's gap plus its change at t, which must be the t of the last call of Change.
  [[nodiscard]] double PieceAt(int piece, double t) const {
    const double value = model_->gaps()[piece] + Polynomial(piece, t);
    if (!model_->shape().nested) return value;
    return value + Dot(model_->derivatives().inner[piece], maxima_);
  }

 private:
  // Each has an entry for every piece and a last one for the outer function.
  void Slopes(ConstSpan d, Vector& slopes) const;
  void Errors(const Point& origin, const Point& point, double t, Vector& errors);
  [[nodiscard]] double Polynomial(std::size_t entry, double t) const {
    return t * (linear_[entry] + t * (quadratic_[entry] + t * cubic_[entry]));
  }
  // Valid until the next call of a method that is not const.
  [[nodiscard]] ConstSpan PiecesAt(std::span<const std::int32_t> pieces, double t);

  const LocalModel* model_ = nullptr;
  Vector linear_;
  Vector quadratic_;
  Vector cubic_;
  Vector maxima_;  // The change in each group's maximum.
  Vector work_;
};

}  // namespace qdlab
