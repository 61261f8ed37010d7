// The losses of `qdlab fit` on random data.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/fit/problems/clustering.h"
#include "qdlab/fit/problems/regression.h"
#include "qdlab/testproblems/dc_split.h"
#include "qdlab/testproblems/generated.h"

namespace qdlab {
namespace {

constexpr int kMostOfFits = 10'000'000;  // Of each size.

struct DesignSize {
  int m = 0;  // Rows.
  int n = 0;  // Columns.
};

DesignSize DeclareDesign(OptionReader& option, int m, int n) {
  return {option.Integer("m", "rows", m, 1, kMostOfFits),
          option.Integer("n", "coefficients", n, 1, kMostOfFits)};
}

// A matrix of standard normal variates.
Matrix NormalDesign(std::string_view family, DesignSize sizes, Rng& rng) {
  RequireDataSize(family, static_cast<double>(sizes.m) * sizes.n);
  Matrix design(sizes.m, sizes.n);
  for (double& entry : design.values) entry = rng.Normal();
  return design;
}

// The predictions of standard normal coefficients, plus the residuals.
Vector NoisyResponse(const Matrix& design, const Vector& residuals, Rng& rng) {
  Vector response(design.rows);
  Products(design.values.data(), NormalVector(design.columns, 1, rng), response);
  Axpy(1, residuals, response);
  return response;
}

Instance LinearFitInstance(Matrix design, Vector response, const Loss& loss) {
  const Vector start(design.columns);
  return InBox(WithDcSplit(RegressionProblem(std::move(design), std::move(response), loss)), start,
               /*reach=*/2);
}

double RandomSign(Rng& rng) { return rng.Below(2) == 0 ? -1 : 1; }

// An l1 or l-infinity fit whose optimal residuals r are chosen first, with a subgradient u of the
// loss at r. Making the design's columns orthogonal to u then makes them optimal.
Instance PlantedFit(std::string_view family, Loss::Kind kind, DesignSize sizes, Rng& rng) {
  if (sizes.m <= sizes.n) {
    throw InputError(fmt::format("problem '{}': m must be greater than n = {}, got {}", family,
                                 sizes.n, sizes.m));
  }
  Matrix design = NormalDesign(family, sizes, rng);
  Vector r(design.rows);
  Vector u(design.rows);  // Up to a positive factor.
  for (std::size_t i = 0; i < design.rows; ++i) {
    const double sign = RandomSign(rng);
    const double size = rng.Uniform(0.1, 0.9);
    if (kind == Loss::Kind::kL1) {  // n rows are fitted exactly.
      const bool exact = i < design.columns;
      r[i] = exact ? 0 : sign * size;
      u[i] = exact ? sign * size : sign;
    } else {  // n + 1 rows have the largest residual.
      const bool extreme = i <= design.columns;
      r[i] = extreme ? sign : sign * size;
      u[i] = extreme ? sign * size : 0;
    }
  }
  Vector overlap(design.columns);
  AddCombination(1 / Dot(u, u), design.values.data(), u, overlap);
  for (std::size_t i = 0; i < design.rows; ++i) Axpy(-u[i], overlap, design.row(i));

  const Loss loss = {.kind = kind};
  Vector response = NoisyResponse(design, r, rng);
  Instance instance = LinearFitInstance(std::move(design), std::move(response), loss);
  instance.best_known = LossValue(loss, r, Vector(r.size()));
  return instance;
}

DrawInstance PlantedL1Fit(OptionReader& option) {
  return std::bind_front(PlantedFit, "l1-fit", Loss::Kind::kL1, DeclareDesign(option, 40, 5));
}

DrawInstance PlantedLinfFit(OptionReader& option) {
  return std::bind_front(PlantedFit, "linf-fit", Loss::Kind::kLinf, DeclareDesign(option, 40, 5));
}

Matrix DesignWithIntercept(std::string_view family, DesignSize sizes, Rng& rng) {
  Matrix design = NormalDesign(family, sizes, rng);
  for (std::size_t i = 0; i < design.rows; ++i) design(i, 0) = 1;
  return design;
}

DrawInstance RandomCappedFit(OptionReader& option) {
  const DesignSize sizes = DeclareDesign(option, 30, 3);
  const double cap = option.Real("cap", "the most that a row costs", 1, 1e-9, 1e9);
  return [=](Rng& rng) {
    Matrix design = DesignWithIntercept("capped-fit", sizes, rng);
    Vector residuals = NormalVector(design.rows, 0.3, rng);
    // Every fourth row is a gross outlier.
    for (std::size_t i = 3; i < design.rows; i += 4) residuals[i] = 3 * rng.Normal();
    Vector response = NoisyResponse(design, residuals, rng);
    return LinearFitInstance(std::move(design), std::move(response),
                             {.kind = Loss::Kind::kCapped, .cap = cap});
  };
}

DrawInstance RandomCensoredFit(OptionReader& option) {
  const DesignSize sizes = DeclareDesign(option, 40, 3);
  return [=](Rng& rng) {
    Matrix design = DesignWithIntercept("censored-fit", sizes, rng);
    Vector response = NoisyResponse(design, NormalVector(design.rows, 0.5, rng), rng);
    for (double& y : response) y = std::max(0.0, y);
    Instance instance =
        LinearFitInstance(std::move(design), std::move(response), {.kind = Loss::Kind::kCensored});
    instance.start[0] = 1;  // At 0, every row is on its concave kink.
    return instance;
  };
}

// Points with unit variance about k centres. The standard start is k of the points.
DrawInstance RandomClustering(OptionReader& option) {
  const int m = option.Integer("m", "points", 20, 1, kMostOfFits);
  const std::size_t n = option.Integer("n", "coordinates of a point", 2, 1, kMostOfFits);
  const int k = option.Integer("k", "centres", 3, 1, kMostOfFits);
  return [=](Rng& rng) {
    if (k > m) {
      throw InputError(fmt::format("problem 'clustering': k must be at most m = {}, got {}", m, k));
    }
    RequireDataSize("clustering", static_cast<double>(m * n) * k);
    Matrix points = NormalDesign("clustering", {m, static_cast<int>(n)}, rng);
    const Vector centres = NormalVector(k * n, 2, rng);
    for (std::size_t i = 0; i < points.rows; ++i) {
      Axpy(1, ConstSpan(centres).subspan(rng.Below(k) * n, n), points.row(i));
    }

    Instance instance;
    instance.start.assign(points.values.begin(), points.values.begin() + std::ssize(centres));
    SetBoxAround(points, k, instance);
    instance.problem =
        WithDcSplit(ClusteringProblem(std::move(points), k), PieceCurvature::kConcave);
    return instance;
  };
}

}  // namespace

std::vector<Family> RandomFitFamilies() {
  return {
      Generated({.name = "l1-fit",
                 .description = "linear l1 fit with a planted optimum",
                 .problem_class = "fit",
                 .seeded = true},
                PlantedL1Fit),
      Generated({.name = "linf-fit",
                 .description = "linear l-infinity fit with a planted optimum",
                 .problem_class = "fit",
                 .seeded = true},
                PlantedLinfFit),
      Generated({.name = "capped-fit",
                 .description = "sum of min(|r|, cap), with a quarter of the rows outliers",
                 .problem_class = "fit",
                 .seeded = true},
                RandomCappedFit),
      Generated({.name = "censored-fit",
                 .description = "Powell's l1 fit of a response that is censored at 0",
                 .problem_class = "fit",
                 .seeded = true},
                RandomCensoredFit),
      Generated({.name = "clustering",
                 .description = "k-means on overlapping normal clusters",
                 .problem_class = "fit",
                 .seeded = true},
                RandomClustering),
  };
}

}  // namespace qdlab
