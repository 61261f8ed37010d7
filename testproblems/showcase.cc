// Small functions that each isolate one behaviour of the methods.

#include <algorithm>
#include <memory>

#include "qdlab/core/lambda_problem.h"
#include "qdlab/testproblems/dc_split.h"
#include "qdlab/testproblems/generated.h"

namespace qdlab {
namespace {

// slope x[i] + offset.
Smooth Coordinate(int i, double slope, double offset = 0) {
  return {[=](ConstSpan x) { return slope * x[i] + offset; },
          [=](ConstSpan /*x*/, Span gradient) { gradient[0] = slope; },
          {i}};
}

// The sum of q[i] x[i]^2 / 2 + slope x[i].
Smooth DiagonalQuadratic(const Vector& q, double slope = 0) {
  return {[=](ConstSpan x) {
            double sum = 0;
            for (std::size_t i = 0; i < q.size(); ++i) sum += (q[i] * x[i] / 2 + slope) * x[i];
            return sum;
          },
          [=](ConstSpan x, Span gradient) {
            for (std::size_t i = 0; i < q.size(); ++i) gradient[i] = q[i] * x[i] + slope;
          }};
}

Instance FromTerms(const Vector& start, const std::vector<MaxTerm>& terms, const Smooth& smooth) {
  Instance instance;
  instance.problem = std::make_shared<LambdaProblem>(static_cast<int>(start.size()), terms, smooth);
  instance.start = start;
  return instance;
}

// For convex pieces and a convex smooth part.
Instance FromConvexTerms(const Vector& start, const std::vector<MaxTerm>& terms,
                         const Smooth& smooth) {
  Instance instance = FromTerms(start, terms, smooth);
  instance.problem = WithDcSplit(instance.problem);
  return instance;
}

DrawInstance PaperExample(OptionReader& /*option*/) {
  return [](Rng& /*rng*/) {
    const Smooth cube = {[](ConstSpan x) { return x[0] * x[0] * x[0]; },
                         [](ConstSpan x, Span gradient) { gradient[0] = 3 * x[0] * x[0]; }};
    Instance instance = FromTerms({0.1}, {{-1, PositivePart(Coordinate(0, -1))}}, cube);
    // Descent without anticipation jams from any start in (0, 1/3).
    instance.lower = {0};
    instance.upper = {0.2};
    return instance;
  };
}

int KinkCount(OptionReader& option) {
  return option.Integer("n", "variables, each with one concave kink", 10, 1, 1'000'000);
}

DrawInstance Kinks(OptionReader& option) {
  const int n = KinkCount(option);
  const double every_q = option.Real("q", "every q_i; 0 draws each from [0.6, 1.4]", 0, 0, 1e6);
  return [=](Rng& rng) {
    Vector q(n, every_q);
    std::vector<MaxTerm> terms;
    double optimum = 0;
    for (int i = 0; i < n; ++i) {
      if (q[i] == 0) q[i] = rng.Uniform(0.6, 1.4);
      terms.push_back({-0.25, Abs(Coordinate(i, 1))});
      optimum -= 1 / (8 * q[i]);
    }
    Instance instance = FromConvexTerms(Vector(n, 0.5), terms, DiagonalQuadratic(q, 0.25));
    instance.lower.assign(n, -1);
    instance.upper.assign(n, 1);
    instance.best_known = optimum;
    return instance;
  };
}

// Where x[i] > 0, the descent direction is exactly -x[i], so a full step lands on the kink at 0.
// With k such coordinates, Step 1 then has 2^k subproblems.
DrawInstance Ties(OptionReader& option) {
  const int n = KinkCount(option);
  return [=](Rng& /*rng*/) {
    std::vector<MaxTerm> terms(n);
    for (int i = 0; i < n; ++i) terms[i] = {-0.5, PositivePart(Coordinate(i, -1))};
    Instance instance = FromConvexTerms(Vector(n, 1), terms, DiagonalQuadratic(Vector(n, 1)));
    instance.best_known = -n / 8.0;
    return instance;
  };
}

// At the minimizer 0, the piece x[0] - 0.9 is anticipated if delta >= 0.9. Its direction stays
// long, and through the shared u^k it shortens every step.
DrawInstance SlowEnd(OptionReader& /*option*/) {
  return [](Rng& /*rng*/) {
    Instance instance = FromConvexTerms({-1, 0.5}, {{-1, PositivePart(Coordinate(0, 1, -0.9))}},
                                        DiagonalQuadratic({1, 2.8}));
    instance.best_known = 0;
    return instance;
  };
}

// x^2 / 4 - max(0, -x, -1, ..., -1). From x > 0 each descent step halves x, and so the method jams
// at 0. Only the piece -x leads on to the minimum at -2: it is the needle among the K - 1 pieces
// that Step 3 may draw. The others give the descent direction again, and so change nothing.
class Needle final : public Composite {
 public:
  explicit Needle(int pieces) : Composite(OneGroup(pieces)), needle_(pieces / 2) {}

 private:
  static Shape OneGroup(int pieces) {
    Shape shape;
    shape.variables = 1;
    shape.additive = true;
    shape.AddGroup(pieces);
    return shape;
  }

  void Pieces(ConstSpan x, Span values) const override {
    std::fill(values.begin(), values.end(), -1);
    values[0] = 0;
    values[needle_] = -x[0];
  }

  Row PieceGradient(ConstSpan /*x*/, int /*i*/, int j, Derivatives& /*out*/) const override {
    static constexpr double kSlope = -1;
    return j == needle_ ? Row{&kSlope, nullptr, 1} : Row{};
  }

  double Outer(ConstSpan x, ConstSpan y) const override { return x[0] * x[0] / 4 - y[0]; }

  void OuterGradient(ConstSpan x, ConstSpan /*y*/, Span b, Span a) const override {
    b[0] = x[0] / 2;
    a[0] = -1;
  }

  // In the middle, so that a search in order pays what it would on average in a random order.
  int needle_;
};

DrawInstance NeedleInstance(OptionReader& option) {
  const int pieces = option.Integer("K", "pieces of the maximum", 16, 2, 1'000'000);
  return [=](Rng& /*rng*/) -> Instance {
    // Random starts lie on the side of the jam too, so that a restart is no way round it.
    return {.problem = WithDcSplit(std::make_shared<Needle>(pieces)),
            .start = {0.5},
            .lower = {0},
            .upper = {1},
            .best_known = -1};
  };
}

}  // namespace

std::vector<Family> ShowcaseFamilies() {
  return {
      Generated({.name = "paper-example",
                 .description = "x^3 - max(0, -x): unbounded below, with a jam at 0",
                 .problem_class = "generated",
                 .source = "Kiwiel (1984), IIASA CP-84-56, Section 2"},
                PaperExample),
      Generated(
          {.name = "kinks",
           .description = "sum of q_i x_i^2 / 2 + (x_i - |x_i|) / 4: |B| = 2^n at delta = inf",
           .problem_class = "generated",
           .seeded = true},
          Kinks),
      Generated(
          {.name = "ties",
           .description = "sum of (x_i^2 - max(0, -x_i)) / 2: a full step lands on exact ties",
           .problem_class = "generated"},
          Ties),
      Generated({.name = "slow-end",
                 .description = "x_1^2 / 2 + 1.4 x_2^2 - max(0, x_1 - 0.9): sublinear at delta = 1",
                 .problem_class = "generated"},
                SlowEnd),
      Generated(
          {.name = "needle",
           .description = "x^2 / 4 - max(0, -x, idle pieces): one draw in K - 1 passes the jam",
           .problem_class = "generated"},
          NeedleInstance),
  };
}

}  // namespace qdlab
