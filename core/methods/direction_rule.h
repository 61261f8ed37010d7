#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "qdlab/core/run.h"

namespace qdlab {

// Where there are too many tuples to try them all, this many draws are made before a stop. They
// find a way out that one tuple in 64 offers with a chance of 98%.
inline constexpr int kDrawsBeforeStop = 256;

// Which tuples an iteration uses.
struct DirectionOptions {
  Deltas deltas;  // delta of (2.6).
  // How many tuples: 2 is Algorithm 2.1, and infinity is Kiwiel (1984b).
  double directions = 2;
  double tolerance = 0;  // A direction this short counts as zero.
  int max_tuples = 0;    // The most tuples to enumerate in an iteration.
  bool stop_check = false;
};

// The published methods share these options. They have one default each, so that a difference
// between two methods' results has one cause. `directions` is the default of that option; a method
// that gives infinity always uses every tuple, and does not have it.
[[nodiscard]] DirectionOptions DeclareRule(OptionReader& option, double directions,
                                           bool has_stop_check = true);

// The options `delta` and `delta_concave`.
[[nodiscard]] Deltas DeclareDeltas(OptionReader& option, double default_delta);

// What a method does with the directions of one iteration.
class DirectionSearch {
 public:
  virtual ~DirectionSearch() = default;

  virtual void Clear() = 0;
  virtual void Add(const Direction& direction, Winner source) = 0;
  // Looks for a step along the directions that were added. `length` is |d(w)| of the held tuple,
  // and steps below `smallest_t` need not be tried. The step's end is then in point().
  [[nodiscard]] virtual std::optional<Step> Find(double length, double smallest_t) = 0;
  [[nodiscard]] virtual Point& point() = 0;
};

// Steps 1 and 3 of Algorithm 2.1, for any number of directions: it chooses the tuples of an
// iteration, and hands their directions to a search. The *held* tuple is the w of Step 2, the one
// in B(x) with the longest direction.
class DirectionRule {
 public:
  // One counted QP, in the model that the other calls are given.
  using Solver = std::function<const Direction&(const Tuple&)>;

  DirectionRule(Run& run, const DirectionOptions& options, Solver solve, DirectionSearch& search);

  // Step 1. It clears the search first.
  void FindDescentDirection(const LocalModel& model);
  // Step 3.
  void AddAnticipatedDirections(const LocalModel& model);
  // Not in the paper. A tolerance in Step 2 would stop the method at the very jams that
  // anticipation is there to pass, so each other tuple of B(x, delta) is searched first.
  [[nodiscard]] std::optional<Step> CheckBeforeStopping(const LocalModel& model);

  // Why the run ends if this iteration found no step.
  [[nodiscard]] Status StatusWithoutStep() const;

  [[nodiscard]] double length() const { return length_; }  // |d(w)| of the held tuple.
  // Step 2 asks for d(w) = 0, which rounding never delivers.
  [[nodiscard]] bool stationary() const { return length_ <= options_.tolerance; }

 private:
  using Visit = std::function<bool(const Tuple&)>;
  bool AnyOfSample(const std::vector<Choice>& choices, const Visit& gives_step);

  Run& run_;
  const DirectionOptions options_;
  const Solver solve_;
  DirectionSearch& search_;
  Tuple held_;
  double length_ = 0;
  double decrease_ = 0;  // That the model predicts for the held tuple.
  bool solved_ = true;   // Every QP of Step 1.
  std::vector<Tuple> drawn_;
};

// |B(x, delta)|, which is exact below 2^40 and may be infinite.
[[nodiscard]] double TupleCount(const LocalModel& model);

// Whether so many directions take all of B(x, delta) without a draw. Algorithm 2.1 draws its second
// direction even where only one is left.
[[nodiscard]] bool UsesEveryTuple(const LocalModel& model, double directions);

// True, with the run's message set, if an iteration would need more than max_tuples QPs.
[[nodiscard]] bool TooManyTuples(const LocalModel& model, const DirectionOptions& options,
                                 Run& run);

// `count` different tuples, uniform on B(x, delta) less `held`, which must hold that many.
void DrawDistinctTuples(const std::vector<Choice>& choices, const Tuple& held, std::size_t count,
                        Rng& rng, std::vector<Tuple>& drawn);

}  // namespace qdlab
