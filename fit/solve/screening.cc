#include "qdlab/fit/solve/screening.h"

#include <utility>

#include "qdlab/core/elementary.h"
#include "qdlab/core/method.h"

namespace qdlab {
namespace {

// For a problem whose value starts at 1, and whose curvature is about the identity.
Options OptionsIfScaled(const ScreenedProblem& near, bool crept) {
  // A run that gains this many of the problem's units has left the region in which it is the loss.
  constexpr double kFarGain = 8;
  // Where hundreds of kinks meet, as they do in rounded data, one run could take a minute to try
  // the combinations, and a fit makes many runs. Past this many, the status is stationary_sampled.
  constexpr double kMostTiedTuples = 1024;
  // The identity is then a better metric than one that is learned from kinks, and a detour would
  // leave that region.
  Options options = {.settings = {{"metric", 0}, {"detour", 0}, {"max_tuples", kMostTiedTuples}}};
  // But under it a step is as short as the slope is gentle, so a run can creep along a valley.
  // After one that takes this many steps for each variable, `fast` gets its own metric back.
  constexpr std::int64_t kCreep = 50;
  if (crept) {
    options.settings.erase("metric");
  } else {
    options.budget.iterations = kCreep * std::ssize(near.lengths);
  }
  if (!near.complete) options.target = 1 - kFarGain;
  return options;
}

}  // namespace

std::size_t RowsInDoubt(std::size_t rows, std::size_t coefficients) {
  return static_cast<std::size_t>(0.75 *
                                  Pow(static_cast<double>(rows * (coefficients + 2)), 2.0 / 3));
}

void DescendScreened(Screen&& screen, std::size_t size, std::uint64_t seed, Candidate& fit,
                     Cancel cancel) {
  // Each round lowers the loss or enlarges the problem, so only a fault could use these up.
  constexpr int kMostRounds = 1000;
  for (int round = 0; round < kMostRounds; ++round) {
    ScreenedProblem near = screen.Build(size, fit);
    near.options.seed = DeriveSeed(seed, round);
    near.options.cancel = cancel;
    const bool moves = !near.lengths.empty();
    const Summary run = Minimize(*near.problem, moves ? Vector(fit.x.size()) : fit.x, near.options);
    fit.work.counts += run.counts;
    fit.status = run.status;
    fit.message = run.message;
    Vector end = moves ? fit.x : run.x;
    for (std::size_t j = 0; j < near.lengths.size(); ++j) end[j] += near.lengths[j] * run.x[j];
    const Screen::Verdict verdict = screen.Judge(near, run, std::move(end), fit);
    if (verdict == Screen::Verdict::kDone || IsCancelled(cancel)) return;
    if (verdict == Screen::Verdict::kTooSmall) size *= 2;
  }
  fit.status = Status::kBudget;
  fit.message = "screening did not come to an end";
}

ScreenedProblem LocalScreen::Build(std::size_t size, Candidate& fit) {
  if (!std::exchange(has_value_, true)) {
    fit.f = value_(fit.x);
    fit.work.passes += 1;
  }
  fit.work.passes += 1;
  ScreenedProblem near = build_(fit.x, size);
  if (!near.lengths.empty()) near.options = OptionsIfScaled(near, crept_);
  return near;
}

Screen::Verdict LocalScreen::Judge(const ScreenedProblem& near, const Summary& run, Vector end,
                                   Candidate& fit) {
  // A run that gains less than this share of the loss has found no step. It is the tolerance of
  // `fast` itself.
  constexpr double kNoGain = 1e-11;
  const bool left_region = run.status == Status::kTarget;
  const bool gains = left_region || (run.f_start - run.f) * near.unit > kNoGain * fit.f;
  double f = fit.f;
  if (gains) {
    f = value_(end);
    fit.work.passes += 1;
  }
  const bool falls = f < fit.f;
  if (falls) {
    fit.x = std::move(end);
    fit.f = f;
  }
  // The limit on a creeping run is ours, and must not become the status of the fit.
  if (run.limit == Limit::kIterations && !near.lengths.empty() && !std::exchange(crept_, true))
    return Verdict::kAgain;
  if (!gains || near.complete) return Verdict::kDone;
  if (!falls) return Verdict::kTooSmall;
  if (run.status == Status::kBudget) return Verdict::kDone;
  return left_region ? Verdict::kTooSmall : Verdict::kAgain;
}

}  // namespace qdlab
