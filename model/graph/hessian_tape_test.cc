#include <fmt/format.h>
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <numeric>

#include "qdlab/core/rng.h"
#include "qdlab/model/testing.h"

namespace qdlab::model_testing {
namespace {

// The Lagrangian of a problem as a function of z = (x, y), where y holds the maxima.
class Lagrangian {
 public:
  Lagrangian(const Problem& problem, double objective_weight, Vector multipliers)
      : problem_(problem),
        objective_weight_(objective_weight),
        multipliers_(std::move(multipliers)) {}

  // (x, y) with the true maxima.
  [[nodiscard]] Vector Lift(Vector x) const {
    Point point = MakePoint(problem_.shape(), x);
    problem_.Evaluate(point);
    x.insert(x.end(), point.maxima.begin(), point.maxima.end());
    return x;
  }

  [[nodiscard]] Vector Gradient(ConstSpan z) const {
    const Shape& shape = problem_.shape();
    std::vector<std::int32_t> pieces(shape.pieces());
    std::iota(pieces.begin(), pieces.end(), 0);
    Derivatives first;
    first.Reset(shape, pieces);
    problem_.Differentiate(At(z), pieces, first);
    Vector gradient(z.size());
    const Span x = Span(gradient).first(shape.variables);
    const Span y = Span(gradient).subspan(shape.variables);
    Axpy(objective_weight_, first.b, x);
    Axpy(objective_weight_, first.a, y);
    for (const int piece : pieces) {
      Axpy(multipliers_[piece], first.gradient[piece], x);
      if (shape.nested) Axpy(multipliers_[piece], first.inner[piece], y);
    }
    return gradient;
  }

  [[nodiscard]] Vector HessianTimes(ConstSpan z, ConstSpan d) const {
    SecondDerivatives second;
    problem_.DifferentiateTwice(At(z), objective_weight_, multipliers_, second);
    const std::size_t n = problem_.shape().variables;
    Vector product(z.size());
    for (const SecondDerivatives::Term& term : second.terms) {
      if (term.weight == 0) continue;
      for (const auto& [j, k] : {std::pair(term.u, term.v), std::pair(term.v, term.u)}) {
        const SecondDerivatives::Form& u = second.forms[j];
        const SecondDerivatives::Form& v = second.forms[k];
        const double factor = term.weight / 2 * (Dot(v.x, d.first(n)) + Dot(v.y, d.subspan(n)));
        Axpy(factor, u.x, Span(product).first(n));
        Axpy(factor, u.y, Span(product).subspan(n));
      }
    }
    return product;
  }

 private:
  [[nodiscard]] Point At(ConstSpan z) const {
    const std::size_t n = problem_.shape().variables;
    Point point = MakePoint(problem_.shape(), z.first(n));
    point.lifted = true;
    std::ranges::copy(z.subspan(n), point.maxima.begin());
    problem_.Evaluate(point);
    return point;
  }

  const Problem& problem_;
  double objective_weight_;
  Vector multipliers_;
};

Vector NormalVector(std::size_t size, Rng& rng) {
  Vector vector(size);
  for (double& entry : vector) entry = rng.Normal();
  return vector;
}

void ExpectHessianAgreesWithDifferences(const Problem& problem, const Vector& x, Rng& rng) {
  constexpr double kStep = 1e-6;
  const Lagrangian lagrangian(problem, rng.Normal(), NormalVector(problem.shape().pieces(), rng));
  const Vector z = lagrangian.Lift(x);
  const Vector d = NormalVector(z.size(), rng);
  Vector ahead = z;
  Vector behind = z;
  Axpy(kStep, d, ahead);
  Axpy(-kStep, d, behind);
  Vector error = lagrangian.HessianTimes(z, d);
  const double size = Norm(error) + Norm(lagrangian.Gradient(z));
  Axpy(-0.5 / kStep, lagrangian.Gradient(ahead), error);
  Axpy(0.5 / kStep, lagrangian.Gradient(behind), error);
  EXPECT_LE(Norm(error), 1e-6 * (1 + size));
}

// Every operation occurs, with its operands kept inside its domain. `names` are the leaves.
std::string RandomText(int depth, const std::vector<std::string>& names, Rng& rng) {
  constexpr std::array kForms = {"({} + {})",
                                 "({} - 2 * {})",
                                 "({} * {})",
                                 "({} / (2 + sin({})))",
                                 "(3 / (2 + cos({} + {})))",
                                 "(2 + cos({}))^atan({})",
                                 "(2^tanh({}) + (1 + {}^2)^-1.5)",
                                 "atan2({}, 2 + sin({}))",
                                 "(exp(sin({})) + log(1 + {}^2))",
                                 "(log10(2 + sin({})) + sqrt(1 + {}^2))",
                                 "(tan(sin({})) + asin(sin({}) / 2))",
                                 "(acos(cos({}) / 2) + sinh(sin({})))",
                                 "(cosh(atan({})) + asinh({}))",
                                 "(acosh(3 + sin({})) + atanh(cos({}) / 2))",
                                 "(sin({})^3 - cos({})^5)",
                                 "max({}, {})",
                                 "abs({} - {})",
                                 "norm2({} - x[1] / 7, {}, x[4])",
                                 "sum_largest(2, {}, {}, x[2])"};
  if (depth == 0) return names[rng.Below(names.size())];
  const char* const form = kForms[rng.Below(kForms.size())];
  const std::string u = RandomText(depth - 1, names, rng);
  return "(" + fmt::format(fmt::runtime(form), u, RandomText(depth - 1, names, rng)) + ")";
}

TEST(Hessians, AgreeWithDifferencesOfGradientsOnRandomModels) {
  int with_hessians = 0;
  for (int seed = 0; seed < 400; ++seed) {
    Rng rng(seed);
    std::vector<std::string> names = {"x[1]", "x[2]", "x[3]",
                                      "x[4]", "0.5",  "(sum{i in 1..9} x[i] / i)"};
    std::string text = "var x{1..9}; var shared = " + RandomText(2, names, rng) + ";";
    names.emplace_back("shared");
    text += "maximize f: " + RandomText(3, names, rng) + ";";
    text += "s.t. c: " + RandomText(2, names, rng) + " <= 1;";
    text += "s.t. d: " + RandomText(1, names, rng) + " = shared;";
    SCOPED_TRACE(fmt::format("seed {}: {}", seed, text));
    const Instance instance = ReadModel(text).Instantiate();
    with_hessians += instance.problem->shape().offers == Access::kHessians ? 1 : 0;
    ExpectHessianAgreesWithDifferences(*instance.problem, NormalVector(9, rng), rng);
  }
  EXPECT_GT(with_hessians, 390);
}

TEST(Hessians, AreOfferedWhereverThereIsRoom) {
  const auto offers = [](const std::string& text) {
    return ReadModel(text).Instantiate().problem->shape().offers;
  };
  // That a linear model has no curvature is worth knowing too.
  EXPECT_EQ(offers("var x; var y; minimize f: abs(x) + max(x, y);"), Access::kHessians);
  EXPECT_EQ(offers("var x; var y; minimize f: abs(x) * y;"), Access::kHessians);
  // Each link of this chain depends on all the variables before it.
  EXPECT_EQ(offers("var x{1..9000}; var s{i in 0..9000} = if i > 0 then sin(s[i-1] + x[i]); "
                   "minimize f: s[9000];"),
            Access::kPieces);
}

TEST(Hessians, TheSquareOfALongSumIsOneTerm) {
  const Instance instance =
      ReadModel("var x{1..1000}; minimize f: (sum{i in 1..1000} x[i])^2;").Instantiate();
  Point point = MakePoint(instance.problem->shape(), instance.start);
  instance.problem->Evaluate(point);
  SecondDerivatives second;
  instance.problem->DifferentiateTwice(point, 3, {}, second);
  ASSERT_EQ(second.terms.size(), 1U);
  EXPECT_EQ(second.terms[0].weight, 6);
}

// Each expression is constant around the start, so f has the derivatives of a * h alone.
TEST(ZeroData, GiveFlatTermsAndNoKink) {
  for (const auto& [expression, value] :
       std::vector<std::pair<std::string, double>>{{"0^h", 0},
                                                   {"sqrt(a * dose^h)", 0},
                                                   {"(a * dose^h)^h", 0},
                                                   {"exp(h * log(dose))^0.3", 0},
                                                   {"(1 + (a / dose)^h)^-h", 0},
                                                   {"(dose / a)^h", 0},
                                                   {"exp(h * log(dose))", 0},
                                                   {"exp((h - 0.1) * log(dose / a))", 0},
                                                   {"a / (1 + exp(-h * log(dose / a)))", 0},
                                                   {"1 / (1 + (a / dose)^h)", 0},
                                                   {"(a / dose)^-h", 0},
                                                   {"1 / (1 + 10^((a - log10(dose)) * h))", 0},
                                                   {"1 / (1 + exp(logit))", 1},
                                                   {"atan2(dose, a)", 0}}) {
    SCOPED_TRACE(expression);
    const Instance instance =
        ReadModel(
            "param dose := 0; var a := 2; var h := 0.5; var logit = h * log(dose) - a;"
            "minimize f: a * h + " +
            expression + ";")
            .Instantiate();
    Point point = MakePoint(instance.problem->shape(), instance.start);
    instance.problem->Evaluate(point);
    EXPECT_EQ(point.objective, 1 + value);
    EXPECT_EQ(instance.problem->FindHiddenKink(point, point), "");
    const Lagrangian f(*instance.problem, 1, {});
    EXPECT_EQ(f.Gradient(instance.start), (Vector{0.5, 2}));
    EXPECT_EQ(f.HessianTimes(instance.start, Vector{3, 5}), (Vector{5, 3}));
  }
  const Instance steep = ReadModel("var x; var h := 1; minimize f: sqrt(x + 0^h);").Instantiate();
  Point tip = MakePoint(steep.problem->shape(), steep.start);
  steep.problem->Evaluate(tip);
  EXPECT_MENTIONS(steep.problem->FindHiddenKink(tip, tip), "infinite slope");
  EXPECT_MENTIONS(Refusal("var h; minimize f: h * log(0);"), "infinite");
  EXPECT_MENTIONS(Refusal("var h; minimize f: exp(max(h, log(0)));"), "infinite");
  EXPECT_MENTIONS(Refusal("var h; minimize f: exp(h * 0 * log(0));"), "undefined");
}

TEST(Hessians, AreFiniteAtTheTipOfANorm) {
  const Instance instance =
      ReadModel("var x; var y; minimize f: norm2(x, y) + (x^2 + y^2)^1.5;").Instantiate();
  const Lagrangian f(*instance.problem, 1, {1, 0, 0});
  for (const double x : {0.0, 1e-170}) {
    EXPECT_EQ(f.Gradient(f.Lift({x, 0})), (Vector{0, 0, 1}));
  }
  EXPECT_EQ(f.HessianTimes(Vector{0, 0, 0}, Vector{1, 1, 1}), (Vector{0, 0, 0}));
}

}  // namespace
}  // namespace qdlab::model_testing
