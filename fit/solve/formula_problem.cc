#include "qdlab/fit/solve/formula_problem.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "qdlab/core/ranking.h"
#include "qdlab/fit/solve/kinked_loss.h"

namespace qdlab {
namespace {

using ampl::Affine;
using ampl::NodeId;

// The ramps of a maximum, as nodes that depend on the prediction z.
std::vector<NodeId> RampNodes(ampl::Graph& graph, const RampMaximum& maximum, double origin,
                              NodeId z) {
  std::vector<NodeId> nodes;
  for (const Ramp& ramp : maximum.ramps()) {
    Affine piece = {.constant = -ramp.slope * origin + ramp.level};
    if (ramp.slope != 0) graph.AddTo(piece, z, ramp.slope);
    nodes.push_back(graph.Linear(std::move(piece)));
  }
  return nodes;
}

// `near`, plus the sum of the losses of the rows under `weights`, as one term of g. Its value is
// exact everywhere, but it shows none of its kinks, so it is for rows that are far from theirs.
class FarRowsProblem final : public Problem {
 public:
  FarRowsProblem(std::shared_ptr<const Problem> near, const Formula& formula, ConstSpan response,
                 const Loss& loss, Vector weights)
      : near_(std::move(near)),
        shape_(near_->shape()),
        columns_(formula.columns()),
        response_(response),
        loss_(loss),
        weights_(std::move(weights)) {
    // The far rows curve mostly by their kinks, which steps show and a Hessian does not.
    shape_.offers = Access::kPieces;
  }

  [[nodiscard]] const Shape& shape() const override { return shape_; }

  void Evaluate(Point& point) const override {
    near_->Evaluate(point);
    point.objective += LossValue(loss_, response_, columns_.Values(point.x), weights_);
  }

  void Differentiate(const Point& point, std::span<const std::int32_t> pieces,
                     Derivatives& out) const override {
    near_->Differentiate(point, pieces, out);
    columns_.ForEachTangent(point.x, [&](const RowTangent& z) {
      if (weights_[z.row] == 0) return;
      const RowLoss row = LossOfRow(loss_, response_[z.row], weights_[z.row]);
      Axpy(row.ActiveAt(z.value).slope, z.gradient, out.b);
    });
  }

  [[nodiscard]] std::string DescribePiece(int piece) const override {
    return near_->DescribePiece(piece);
  }
  [[nodiscard]] std::string FindHiddenKink(const Point& point, const Point& nearby) const override {
    return near_->FindHiddenKink(point, nearby);
  }

 private:
  std::shared_ptr<const Problem> near_;
  Shape shape_;
  const ColumnGraph& columns_;
  ConstSpan response_;
  Loss loss_;
  Vector weights_;
};

// By row, the shortest move from x to a kink. Under linf, the larger a row's loss, the nearer it
// is. Also marks the rows that are trimmed at x.
Vector DistancesToKinks(const Formula& formula, const FitData& data, const Loss& loss, ConstSpan x,
                        std::vector<bool>& trimmed) {
  Vector distances(data.y.size());
  Vector sizes(data.y.size());
  Vector rates(data.y.size());  // How fast a move can change each size.
  formula.columns().ForEachTangent(x, [&](const RowTangent& z) {
    const double weight = WeightOf(data.weights, z.row);
    const double leverage = Norm(z.gradient);
    sizes[z.row] = weight * std::abs(data.y[z.row] - z.value);
    rates[z.row] = weight * leverage;
    double distance = std::isfinite(leverage) ? z.kink_distance : 0;
    for (const Kink& kink : KinksOf(LossOfRow(loss, data.y[z.row])).kinks) {
      distance = std::fmin(distance, std::abs(kink.at - z.value) / leverage);
    }
    distances[z.row] = loss.kind == Loss::Kind::kLinf ? -sizes[z.row] : distance;
  });
  const int count = static_cast<int>(sizes.size()) - loss.keep;
  if (loss.kind != Loss::Kind::kTrimmed || count == 0) return distances;
  // A row is also near a kink if it would soon change places with one across the trimming.
  ForEachOfLargest(count, sizes, [&](int i) { trimmed[i] = true; });
  const double level = KthLargest(count, sizes);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    distances[i] = std::fmin(distances[i], std::abs(sizes[i] - level) / rates[i]);
  }
  return distances;
}

}  // namespace

std::shared_ptr<const Problem> FormulaProblem(const Formula& formula, const FitData& data,
                                              const Loss& loss, std::span<const std::size_t> rows) {
  ampl::Graph graph(formula.variables());
  const std::vector<NodeId> predictions = formula.Expand(rows, graph);
  Affine total;
  std::vector<NodeId> ramps;  // Of all rows.
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const RowLoss row = LossOfRow(loss, data.y[rows[k]], WeightOf(data.weights, rows[k]));
    for (const RampMaximum* maximum : {&row.convex, &row.concave}) {
      if (maximum->size == 0) continue;
      const std::vector<NodeId> pieces = RampNodes(graph, *maximum, row.origin, predictions[k]);
      ramps.insert(ramps.end(), pieces.begin(), pieces.end());
      if (loss.kind != Loss::Kind::kLinf) graph.AddTo(total, graph.Max(pieces, 0), maximum->factor);
    }
    total.constant += row.constant;
  }
  if (loss.kind == Loss::Kind::kLinf) graph.AddTo(total, graph.Max(ramps, 0), 1);
  if (loss.kind == Loss::Kind::kTrimmed) {
    const int trimmed = static_cast<int>(rows.size()) - loss.keep;
    graph.AddTo(total, graph.SumLargest(ramps, trimmed, 0), -1);
  }
  return formula.Minimizing(std::move(graph), std::move(total));
}

ScreenedProblem ScreenFormula(const Formula& formula, const FitData& data, const Loss& loss,
                              ConstSpan x, std::size_t size) {
  std::vector<bool> trimmed(data.y.size());
  const Vector distances = DistancesToKinks(formula, data, loss, x, trimmed);
  const double radius = SortedAt(distances, std::min(size, distances.size()) - 1);
  std::vector<std::size_t> near;
  Loss near_loss = loss;
  near_loss.keep = 0;
  Vector far_weights(distances.size());
  for (std::size_t i = 0; i < distances.size(); ++i) {
    if (distances[i] <= radius) {
      near.push_back(i);
      near_loss.keep += trimmed[i] ? 0 : 1;
    } else if (!trimmed[i]) {
      far_weights[i] = WeightOf(data.weights, i);
    }
  }
  ScreenedProblem screened = {.problem = FormulaProblem(formula, data, near_loss, near),
                              .complete = near.size() == distances.size()};
  // Under linf the far rows are those below the maximum, and cost nothing.
  if (screened.complete || loss.kind == Loss::Kind::kLinf) return screened;
  screened.problem = std::make_shared<FarRowsProblem>(
      screened.problem, formula, data.y, loss.kind == Loss::Kind::kTrimmed ? Loss{} : loss,
      std::move(far_weights));
  return screened;
}

}  // namespace qdlab
