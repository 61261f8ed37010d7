// The calls that the classes Oracle and Problem share.

#include <algorithm>

#include "qdlab/experiments/outside/piece_jacobian.h"
#include "qdlab/python/binding/binding.h"

namespace qdlab {
namespace {

py::object SubgradientAt(Oracle& oracle, ConstSpan x) {
  Vector gradient(oracle.shape().variables);
  oracle.Subgradient(x, gradient);
  return CopyOf(gradient);
}

py::object JacobianAt(Oracle& oracle, ConstSpan x, bool dense) {
  const SparseRows rows = PieceJacobian(oracle, x);
  const int pieces = oracle.shape().pieces();
  if (dense) {
    Vector matrix(pieces * x.size());
    for (int row = 0; row < pieces; ++row) {
      for (std::int64_t k = rows.start[row]; k < rows.start[row + 1]; ++k) {
        matrix[row * x.size() + rows.columns[k]] = rows.values[k];
      }
    }
    return CopyOf(matrix).attr("reshape")(pieces, x.size());
  }
  return py::module_::import("scipy.sparse")
      .attr("csr_matrix")(
          py::make_tuple(CopyOf(rows.values), CopyOf(rows.columns), CopyOf(rows.start)),
          py::make_tuple(pieces, x.size()));
}

template <typename Question>
void DefineQuestion(py::class_<Answerer>& type, const char* name, Question question,
                    const char* doc) {
  type.def(
      name, [question](Answerer& self, py::handle x) { return self.Ask(x, question); },
      py::arg("x"), doc);
}

void DefineQuestions(py::class_<Answerer>& type) {
  DefineQuestion(
      type, "value", [](Oracle& oracle, ConstSpan x) { return py::float_(oracle.Value(x)); },
      "The objective to be minimized, without the constraints. NaN outside its domain.");
  DefineQuestion(type, "subgradient", SubgradientAt,
                 "The gradient of the objective with the first largest piece of each group.");
  DefineQuestion(
      type, "value_and_subgradient",
      [](Oracle& oracle, ConstSpan x) {
        const py::object gradient = SubgradientAt(oracle, x);
        return py::make_tuple(oracle.Value(x), gradient);
      },
      "Both, as a pair.");
  DefineQuestion(
      type, "dc_parts",
      [](Oracle& oracle, ConstSpan x) {
        const DcParts& parts = oracle.Dc(x);
        return py::make_tuple(py::make_tuple(parts.f1, CopyOf(parts.g1)),
                              py::make_tuple(parts.f2, CopyOf(parts.g2)));
      },
      "(f1, g1), (f2, g2), where the objective is f1 - f2, both are convex, and g1 and g2 are "
      "subgradients. It costs what `subgradient` does.");
  DefineQuestion(
      type, "pieces", [](Oracle& oracle, ConstSpan x) { return CopyOf(oracle.Pieces(x).pieces); },
      "The values of all smooth pieces, group after group: see `groups`.");
  type.def(
      "jacobian",
      [](Answerer& self, py::handle point, bool dense) {
        return self.Ask(
            point, [dense](Oracle& oracle, ConstSpan x) { return JacobianAt(oracle, x, dense); });
      },
      py::arg("x"), py::kw_only(), py::arg("dense") = false,
      "The pieces' gradients, as the rows of a SciPy CSR matrix, or with `dense` of an array.");
  DefineQuestion(
      type, "outer_gradient",
      [](Oracle& oracle, ConstSpan x) {
        const Derivatives& derivatives = oracle.Jacobian(x);
        return py::make_tuple(CopyOf(derivatives.b), CopyOf(derivatives.a));
      },
      "The pair dg/dx, dg/dy for the objective g(x, y), where y holds the groups' maxima.");
  DefineQuestion(
      type, "constraints",
      [](Oracle& oracle, ConstSpan x) {
        Vector values;
        oracle.Constraints(x, values);
        return CopyOf(values);
      },
      "The rows c(x), without the bounds. Each must be <= 0, or 0 where `equalities` is true.");
  DefineQuestion(
      type, "constraint_jacobian",
      [](Oracle& oracle, ConstSpan x) {
        Vector rows;
        oracle.ConstraintSubgradients(x, rows);
        const py::ssize_t count = x.empty() ? 0 : std::ssize(rows) / std::ssize(x);
        return CopyOf(rows).attr("reshape")(count, x.size());
      },
      "A subgradient of each constraint, as the rows of an array.");
}

void DefineShape(py::class_<Answerer>& type) {
  type.def_property_readonly(
      "n", [](const Answerer& self) { return self.shape().variables; }, "The number of variables.");
  type.def_property_readonly(
      "offers",
      [](const Answerer& self) { return Name(std::min(self.shape().offers, Access::kPieces)); },
      "The most that can be asked for: 'values', 'subgradients' or 'pieces'.");
  type.def_property_readonly(
      "bounds",
      [](const Answerer& self) {
        const Shape& shape = self.shape();
        const auto filled = [&](const Vector& bounds, double none) {
          return CopyOf(bounds.empty() ? Vector(shape.variables, none) : bounds);
        };
        return py::make_tuple(filled(shape.lower, -kInfinity), filled(shape.upper, kInfinity));
      },
      "The pair of arrays lower, upper. An entry is infinite where there is no bound.");
  type.def_property_readonly(
      "equalities",
      [](const Answerer& self) {
        Vector flags;
        for (const Shape::ConstraintGroup& constraint : self.shape().constraint_groups) {
          if (constraint.variable < 0) flags.push_back(constraint.equality ? 1 : 0);
        }
        return CopyOf(flags).attr("astype")("bool");
      },
      "For each constraint, whether it is an equality.");
  type.def_property_readonly(
      "groups",
      [](const Answerer& self) {
        const Shape& shape = self.shape();
        py::list groups;
        for (int group = 0; group < shape.groups(); ++group) {
          groups.append(py::slice(shape.group_start[group], shape.group_start[group + 1], 1));
        }
        return groups;
      },
      "For each group, the slice of `pieces` that it holds.");
  type.def_property_readonly(
      "ranks",
      [](const Answerer& self) {
        py::list ranks;
        for (int group = 0; group < self.shape().groups(); ++group) {
          const Ranking ranking = self.shape().ranking(group);
          ranks.append(py::make_tuple(ranking.k, ranking.sum));
        }
        return ranks;
      },
      "For each group, (k, True) if its value is the sum of its k largest pieces, and (k, False) "
      "if it is the kth largest. A plain maximum has k = 1.");
}

}  // namespace

void BindQuestions(py::module_& module) {
  py::class_<Answerer> answerer(module, "Answerer", "The calls of an Oracle and of a Problem.");
  DefineQuestions(answerer);
  DefineShape(answerer);
}

}  // namespace qdlab
