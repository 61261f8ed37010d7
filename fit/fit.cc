#include "qdlab/fit/fit.h"

#include <fmt/format.h>

#include <array>
#include <chrono>
#include <cmath>
#include <stdexcept>

#include "qdlab/core/error.h"
#include "qdlab/fit/problems/fit_problem.h"
#include "qdlab/fit/solve/search.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

void RequireWeights(const FitData& data) {
  if (!data.weights.empty() && data.weights.size() != data.x.rows) {
    throw InputError(
        fmt::format("there are {} weights for {} rows", data.weights.size(), data.x.rows));
  }
  for (std::size_t i = 0; i < data.weights.size(); ++i) {
    if (data.weights[i] > 0 && data.weights[i] <= kLargestFitValue) continue;
    throw InputError(fmt::format("row {}: a weight must be positive and finite, got {}",
                                 data.rows[i], data.weights[i]));
  }
}

void RequireCensoredResponse(const FitData& data, const FitSpec& spec) {
  const Loss& loss = spec.loss;
  const bool left = loss.censor == Loss::Side::kLeft;
  for (std::size_t i = 0; i < data.y.size(); ++i) {
    if (loss.Observed(data.y[i]) == data.y[i]) continue;
    throw InputError(fmt::format(
        "row {}: the response {} is {} {}, the level at which it is censored; see {} and {}",
        data.rows[i], data.y[i], left ? "below" : "above", loss.censor_at, spec.Option("censor_at"),
        spec.Option("censor")));
  }
}

void RequireFittable(const FitData& data, const FitSpec& spec) {
  const Loss& loss = spec.loss;
  Validate(loss);
  RequireWeights(data);
  if (loss.kind == Loss::Kind::kCensored) RequireCensoredResponse(data, spec);
  if (loss.kind == Loss::Kind::kTrimmed && loss.keep > std::ssize(data.y)) {
    throw InputError(fmt::format("{} is {}, but the fit has only {}", spec.Option("keep"),
                                 loss.keep, Plural(std::ssize(data.y), "row")));
  }
}

}  // namespace

std::string_view Name(SearchEnd end) {
  constexpr std::array<std::string_view, 5> kNames = {"none", "agreed", "no_gain", "limit",
                                                      "cancelled"};
  return kNames.at(static_cast<std::size_t>(end));
}

void RequireMinimum(const FitResult& fit) {
  if (ClaimsStationarity(fit.status) || fit.status == Status::kStalled) return;
  throw std::runtime_error(
      fmt::format("the fit failed with the status {}; its point is no minimum", Name(fit.status)));
}

double RoundingOfLoss(ConstSpan response, ConstSpan weights) {
  constexpr double kRoundingOfResidual = 64 * kEpsilon;
  const double typical = RoughMedian(
      response.size(), [&](std::size_t i) { return WeightOf(weights, i) * std::abs(response[i]); });
  return kRoundingOfResidual * typical * static_cast<double>(response.size());
}

void WarnOfTooFewRows(const FitData& data, const Loss& loss, std::size_t coefficients,
                      FitResult& result) {
  const std::size_t rows = loss.kind == Loss::Kind::kTrimmed ? loss.keep : data.y.size();
  if (rows > coefficients) return;
  result.warnings.push_back(fmt::format("{} cannot test a fit with {}",
                                        Plural(static_cast<std::int64_t>(rows), "row"),
                                        Plural(std::ssize(result.names), "coefficient")));
}

std::unique_ptr<FitProblem> MakeFitProblem(const FitData& data, const FitSpec& spec,
                                           const FitOptions& options) {
  RequireFittable(data, spec);
  if (spec.loss.kind == Loss::Kind::kKmeans) return KmeansFitProblem(data, spec, options);
  return spec.formula.empty() ? LinearFitProblem(data, spec, options.cancel)
                              : FormulaFitProblem(data, spec, options.cancel);
}

FitResult Fit(const FitData& data, const FitSpec& spec, const FitOptions& options) {
  const auto began = std::chrono::steady_clock::now();
  FitResult result;
  if (spec.loss.convex() && spec.formula.empty()) {
    RequireFittable(data, spec);
    result = ConvexLinearFit(data, spec, options.cancel);
  } else {
    result = SearchFromManyStarts(*MakeFitProblem(data, spec, options), options);
  }
  if (IsCancelled(options.cancel)) {
    result.status = Status::kBudget;
    result.search_end = SearchEnd::kCancelled;
  }
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return result;
}

}  // namespace qdlab
