#include "qdlab/fit/problems/ramp_problem.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "qdlab/core/ranking.h"

namespace qdlab {

RampProblem::RampProblem(Matrix design, Vector tilt)
    : design_(std::move(design)), tilt_(std::move(tilt)) {
  shape_.variables = static_cast<int>(design_.columns);
  shape_.additive = true;
  pieces_.reserve(2 * design_.rows);
}

void RampProblem::AddRamps(std::size_t row, double origin, std::span<const Ramp> ramps) {
  for (const Ramp& ramp : ramps) pieces_.push_back({row, origin, ramp});
}

void RampProblem::CloseGroup(double factor, Ranking ranking) {
  shape_.AddGroup(static_cast<int>(pieces_.size()) - shape_.pieces(), ranking);
  factors_.push_back(factor);
}

void RampProblem::Evaluate(Point& point) const {
  Vector& z = point.scratch;
  z.resize(design_.rows);
  Products(design_.values.data(), point.x, z);
  for (std::size_t j = 0; j < pieces_.size(); ++j) {
    const Piece& piece = pieces_[j];
    point.pieces[j] = piece.ramp.slope * (z[piece.row] - piece.origin) + piece.ramp.level;
  }
  if (!point.lifted) GroupValues(shape_, point.pieces, point.maxima);
  point.objective = value_ && !point.lifted ? value_(z) : constant_ + Dot(factors_, point.maxima);
  if (!tilt_.empty()) point.objective += Dot(tilt_, point.x);
}

void RampProblem::Differentiate(const Point& /*point*/, std::span<const std::int32_t> pieces,
                                Derivatives& out) const {
  std::ranges::copy(tilt_, out.b.begin());
  std::ranges::copy(factors_, out.a.begin());
  for (const std::int32_t j : pieces) {
    const Piece& piece = pieces_[j];
    if (piece.ramp.slope == 0) continue;
    out.gradient[j] = {.values = design_.row(piece.row).data(),
                       .size = shape_.variables,
                       .scale = piece.ramp.slope};
  }
}

std::string RampProblem::DescribePiece(int piece) const {
  return fmt::format("the prediction for row {}", pieces_[piece].row + 1);
}

}  // namespace qdlab
