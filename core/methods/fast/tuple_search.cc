#include "qdlab/core/methods/fast/tuple_search.h"

#include <algorithm>
#include <cmath>

#include "qdlab/core/elementary.h"
#include "qdlab/core/tuples.h"

namespace qdlab {
namespace {

// Up to this many tuples outside B(x), the stop check can afford to try all.
constexpr double kFewTuples = 256;
// The tuples that are drawn where nothing better is known, and beside the flips.
constexpr int kBlindSample = 64;
constexpr int kNearSample = 4;

// An iterate converges to a kink without landing on it, so pieces next to a tie are as good as
// tied.
bool TryNearTies(const LocalModel& model, double negligible, const TupleTest& gives_step) {
  Ties ties(model, kLocalLevels * negligible);
  if (ties.log2_tuples() == model.log2_tied()) return false;
  return ties.TestAll(kFewTuples, [&](const Tuple& tuple) {
    return !IsTied(model.choices(), tuple) && gives_step(tuple);
  }) == Ties::Outcome::kStopped;
}

}  // namespace

bool TryTiedTuples(const LocalModel& model, double most, Rng& rng, const TupleTest& gives_step,
                   bool* tried_all) {
  Ties ties(model, 0);
  Ties::Outcome outcome = ties.TestAll(std::min(most, kFewTuples), gives_step);
  if (outcome == Ties::Outcome::kTooMany) {
    // If some of many vertices descend, a sample is likely to meet one long before a walk would.
    const Tuple held(model.choices().size(), 0);
    Tuple tuple;
    for (int k = 0; k < kBlindSample; ++k) {
      ties.DrawVertex(rng, tuple);
      if (tuple != held && gives_step(tuple)) return true;
    }
    if (most > kFewTuples) outcome = ties.TestAll(most, gives_step);
  }
  if (tried_all != nullptr) *tried_all = outcome == Ties::Outcome::kCovered;
  return outcome == Ties::Outcome::kStopped;
}

bool FewTuples(const LocalModel& model) { return model.log2_tuples() <= Log2(kFewTuples); }

bool TryAnticipatedTuples(const LocalModel& model, InformedDraw* informed, double negligible,
                          Rng& rng, const TupleTest& gives_step) {
  const std::vector<Choice>& choices = model.choices();
  const Tuple held(choices.size(), 0);
  Tuple tuple;
  if (informed != nullptr && informed->Chain(negligible, tuple) && gives_step(tuple)) return true;
  const auto try_long_chain = [&] {
    return informed->LongChain(negligible, tuple) && gives_step(tuple);
  };
  // It is dear, and so goes before the single flips only where it has found something before.
  const bool long_first = informed != nullptr && informed->has_found_long_chain();
  if (long_first && try_long_chain()) return true;
  if (FewTuples(model)) {
    for (TupleWalk walk(choices, TupleWalk::Set::kNear); walk.Next();) {
      if (!IsTied(choices, walk.tuple()) && gives_step(walk.tuple())) return true;
    }
    return false;
  }
  for (std::size_t k = 0;
       informed != nullptr && k < std::min(informed->flips().size(), InformedDraw::kExactFlips);
       ++k) {
    const InformedDraw::Flip& flip = informed->flips()[k];
    // In a nested problem a flip also changes the groups inside, which the bound does not see.
    if (flip.bound <= negligible && !model.shape().nested) break;
    tuple = held;
    tuple[flip.choice] = flip.position;
    if (gives_step(tuple)) return true;
  }
  if (informed != nullptr && !long_first && try_long_chain()) return true;
  if (TryNearTies(model, negligible, gives_step)) return true;
  for (int k = 0; k < (informed != nullptr ? kNearSample : kBlindSample); ++k) {
    DrawOtherTuple(choices, held, rng, tuple);
    if (gives_step(tuple)) return true;
  }
  return false;
}

}  // namespace qdlab
