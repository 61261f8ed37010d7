#include "qdlab/core/composite.h"

#include <utility>

#include "qdlab/core/ranking.h"

namespace qdlab {

Composite::Composite(Shape shape) : shape_(std::move(shape)) {}

void Composite::Evaluate(Point& point) const {
  Pieces(point.x, point.pieces);
  if (!point.lifted) GroupValues(shape_, point.pieces, point.maxima);
  point.objective = Outer(point.x, point.maxima);
}

void Composite::Differentiate(const Point& point, std::span<const std::int32_t> pieces,
                              Derivatives& out) const {
  OuterGradient(point.x, point.maxima, out.b, out.a);
  int i = 0;
  for (const int piece : pieces) {
    while (piece >= shape_.group_start[i + 1]) ++i;
    out.gradient[piece] = PieceGradient(point.x, i, piece - shape_.group_start[i], out);
  }
}

}  // namespace qdlab
