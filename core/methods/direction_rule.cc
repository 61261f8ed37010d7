#include "qdlab/core/methods/direction_rule.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "qdlab/core/elementary.h"
#include "qdlab/core/step_search.h"
#include "qdlab/core/tuples.h"

namespace qdlab {

Deltas DeclareDeltas(OptionReader& option, double default_delta) {
  return {.convex = option.Real("delta", "pieces this close to their maximum enter the model",
                                default_delta, 0, kInfinity),
          .concave = option.Read(
              {.name = "delta_concave",
               .description = "delta for the concave groups alone, which make up B(x, delta)",
               .default_value = default_delta,
               .lowest = 0,
               .added_later = true,
               .default_from = "delta"})};
}

DirectionOptions DeclareRule(OptionReader& option, double directions, bool has_stop_check) {
  // The paper leaves delta open. This one keeps |B(x, delta)| within reach of `full` on small fits.
  constexpr double kDefaultDelta = 0.3;
  const Parameter how_many = {.name = "directions",
                              .description = "how many tuples an iteration uses; inf is all",
                              .kind = Parameter::Kind::kInteger,
                              .default_value = directions,
                              .lowest = 1,
                              .added_later = true,
                              .may_be_infinite = true};
  return {.deltas = DeclareDeltas(option, kDefaultDelta),
          .directions = directions < kInfinity ? option.Read(how_many) : kInfinity,
          .tolerance =
              option.Real("tolerance", "a direction this short counts as zero", 1e-8, 0, 1e300),
          .max_tuples = option.Integer("max_tuples", "the most tuples to enumerate in an iteration",
                                       65536, 1, 1 << 24),
          .stop_check =
              has_stop_check &&
              option.Switch("stop_check", "try the rest of B(x, delta) before stopping", true)};
}

double TupleCount(const LocalModel& model) { return std::round(std::exp2(model.log2_tuples())); }

bool UsesEveryTuple(const LocalModel& model, double directions) {
  return directions == kInfinity || (directions > 2 && directions >= TupleCount(model));
}

bool TooManyTuples(const LocalModel& model, const DirectionOptions& options, Run& run) {
  const bool all = UsesEveryTuple(model, options.directions);
  const double needed = all ? model.log2_tuples() : model.log2_tied();
  if (needed > 0 && needed > Log2(options.max_tuples)) {
    run.set_message(fmt::format("{} has 2^{:.4g} elements, more than max_tuples = {}",
                                all ? "B(x, delta)" : "B(x)", needed, options.max_tuples));
    return true;
  }
  if (!all && options.directions > std::max(2, options.max_tuples)) {
    run.set_message(fmt::format("directions = {} is more than max_tuples = {}", options.directions,
                                options.max_tuples));
    return true;
  }
  return false;
}

void DrawDistinctTuples(const std::vector<Choice>& choices, const Tuple& held, std::size_t count,
                        Rng& rng, std::vector<Tuple>& drawn) {
  drawn.resize(count);
  std::set<Tuple> seen;
  for (Tuple& tuple : drawn) {
    do {
      DrawOtherTuple(choices, held, rng, tuple);
    } while (count > 1 && !seen.insert(tuple).second);
  }
}

DirectionRule::DirectionRule(Run& run, const DirectionOptions& options, Solver solve,
                             DirectionSearch& search)
    : run_(run), options_(options), solve_(std::move(solve)), search_(search) {}

void DirectionRule::FindDescentDirection(const LocalModel& model) {
  const bool keep_all = UsesEveryTuple(model, options_.directions);
  search_.Clear();
  length_ = -1;
  solved_ = true;
  for (TupleWalk walk(model.choices(), TupleWalk::Set::kTied); walk.Next();) {
    const Direction& direction = solve_(walk.tuple());
    const double length = Norm(direction.d);
    solved_ = solved_ && direction.solved;
    const bool longest = !(length <= length_);  // NaN must not pass for a short direction.
    if (longest && !keep_all) search_.Clear();
    if (longest || keep_all) search_.Add(direction, Winner::kDescent);
    if (longest) {
      length_ = std::isnan(length) ? kInfinity : length;
      decrease_ = direction.decrease();
      held_ = walk.tuple();
    }
  }
  run_.set_stationarity(length_);
}

void DirectionRule::AddAnticipatedDirections(const LocalModel& model) {
  if (model.choices().empty()) return;
  if (UsesEveryTuple(model, options_.directions)) {
    for (TupleWalk walk(model.choices(), TupleWalk::Set::kNear); walk.Next();) {
      if (IsTied(model.choices(), walk.tuple())) continue;
      search_.Add(solve_(walk.tuple()), Winner::kAnticipated);
    }
  } else {
    const auto count = static_cast<std::size_t>(options_.directions) - 1;
    DrawDistinctTuples(model.choices(), held_, count, run_.rng(), drawn_);
    for (const Tuple& tuple : drawn_) search_.Add(solve_(tuple), Winner::kAnticipated);
  }
}

std::optional<Step> DirectionRule::CheckBeforeStopping(const LocalModel& model) {
  const std::vector<Choice>& choices = model.choices();
  std::optional<Step> step;
  const Visit gives_step = [&](const Tuple& tuple) {
    if (tuple == held_ || (stationary() && IsTied(choices, tuple))) return false;
    const Direction& direction = solve_(tuple);
    if (Norm(direction.d) <= options_.tolerance) return false;
    search_.Clear();
    search_.Add(direction, Winner::kRescue);
    // A much shorter step than cost / -model stays on this side of the tuple's kinks.
    step = search_.Find(length_, std::min(1.0, direction.cost / -direction.model / 4));
    return step.has_value();
  };
  const auto any_of_all = [&] {
    for (TupleWalk walk(choices, TupleWalk::Set::kNear); walk.Next();) {
      if (gives_step(walk.tuple())) return true;
    }
    return false;
  };
  const bool all = model.log2_tuples() <= Log2(options_.max_tuples);
  if (!run_.StopCheck([&] { return all ? any_of_all() : AnyOfSample(choices, gives_step); })) {
    run_.set_certificate(all ? Certificate::kAll : Certificate::kSample);
  }
  return step;
}

Status DirectionRule::StatusWithoutStep() const {
  if (!solved_) {
    run_.set_certificate(Certificate::kNone);
    run_.set_message("a QP at the last point could not be solved");
    return Status::kStalled;
  }
  return stationary() ? Status::kStationary : StatusOfFailedSearch(run_, decrease_, length_);
}

// The tuples that differ from the held one in a single index, and then some uniform draws.
bool DirectionRule::AnyOfSample(const std::vector<Choice>& choices, const Visit& gives_step) {
  // A ranked group of m terms has up to k (m - k) single swaps, so only those among this many of
  // its lowest members and highest outsiders are tried.
  constexpr int kNearestSwaps = 16;
  Tuple tuple = held_;
  for (std::size_t c = 0; c < choices.size(); ++c) {
    if (choices[c].slot >= kNearestSwaps) continue;
    const int size =
        choices[c].slots > 0 ? std::min(choices[c].size, 1 + kNearestSwaps) : choices[c].size;
    for (tuple[c] = 0; tuple[c] < size; ++tuple[c]) {
      if (gives_step(tuple)) return true;
    }
    tuple[c] = held_[c];
  }
  for (int k = 0; k < kDrawsBeforeStop; ++k) {
    DrawOtherTuple(choices, held_, run_.rng(), tuple);
    if (gives_step(tuple)) return true;
  }
  return false;
}

}  // namespace qdlab
