#pragma once

#include <cstdint>
#include <vector>

#include "qdlab/core/local/row_differences.h"
#include "qdlab/core/methods/fast/arc_search.h"
#include "qdlab/core/methods/fast/path_model.h"
#include "qdlab/core/metric.h"

namespace qdlab {

// Whether InformedDraw::Rank gives every flip of the model its exact bound, for little work.
[[nodiscard]] bool HasFewFlips(const LocalModel& model);

// Finds tuples that are worth a QP. The multipliers of the descent direction are feasible in the
// dual for every w, so they bound what each change of w can gain without solving anything.
class InformedDraw {
 public:
  // A change of one index: piece `to` takes the place of piece `from`.
  struct Flip {
    std::int32_t choice;
    std::int32_t position;
    std::int32_t from, to;
    double weight;  // The multiplier that moves with it, which is not positive.
    double self;    // |J'(change of w)|^2 / 2.
    double bound;   // On the gain over the held tuple. It includes `self`.
    // Its place in `scaled_changes_`, if those are kept.
    std::int32_t place = 0;
  };

  // Rank keeps this many flips. The rest are too dear to be drawn, or to be in a short chain.
  static constexpr std::size_t kFlipsKept = 256;
  // This many of them get exact bounds in any case, and a stop check tries them one by one.
  static constexpr std::size_t kExactFlips = 32;

  // The tuple that is active at the end of the descent direction, whose QP is at least as good.
  // False if that is the held tuple.
  bool Ahead(const LocalModel& model, const Proposal& held, Tuple& tuple);

  // Finds the best changes of one index from the tuple of zeros, which must be the held one. The
  // calls below use the result. Holds on to its arguments.
  void Rank(const LocalModel& model, const Metric& metric, const Proposal& held);
  // Highest bound first. Where scaling by the metric is dear, the later ones have an estimate for
  // `self`.
  [[nodiscard]] const std::vector<Flip>& flips() const { return flips_; }
  // Chains the best flips, through losses too, as Kernighan and Lin do, and keeps the best prefix.
  // False if no chain has a bound above `needed`.
  bool Chain(double needed, Tuple& tuple);
  // The same after ranking again, with many more flips, and through far longer losses. Where each
  // flip moves only a few variables, a gain may lie at the end of a row of neighbours that were all
  // dear at first. False at once where the flips are not like that.
  bool LongChain(double needed, Tuple& tuple);
  // Whether LongChain has found a tuple before.
  [[nodiscard]] bool has_found_long_chain() const { return found_long_chain_; }
  // A flip with a positive bound, the higher in rank the likelier; false if there is none.
  bool DrawFlip(Rng& rng, Tuple& tuple) const;

 private:
  [[nodiscard]] const Row& Gradient(int piece) const {
    return model_->derivatives().gradient[piece];
  }
  void Rank(std::size_t kept, double exact_effort);
  bool Chain(double effort, std::size_t plateau, double needed, Tuple& tuple);
  void MakeProbes();
  void ListFlips();
  void ListSwaps(const Subset& subset);
  // Completes a flip whose bound lacks `self`, from the probes, and keeps it if it is high enough.
  void Offer(Flip flip);
  void KeepBest();
  void MakeExact(double effort);
  // Sets `scaled` to J' change, and returns half its square.
  double Scale(const Row& change, Span scaled);
  // Sets `rises_` to what this flip adds to the bound of each, and returns its exact `self`.
  double FindRises(std::size_t flip);
  // Adds those rises to `bounds_`, and closes the flips that `made` rules out. Returns the best one
  // that is still open, or -1.
  int BestAfter(const Flip& made);

  const LocalModel* model_ = nullptr;
  const Metric* metric_ = nullptr;
  const Proposal* held_ = nullptr;
  PathModel path_;
  std::vector<Flip> flips_;
  std::size_t kept_ = 0;
  bool found_long_chain_ = false;
  double lowest_kept_ = -kInfinity;
  // |J'v|^2 is about the sum of the squares of v's products with the probes. Variable after
  // variable, each with an entry for every probe.
  Vector probes_;
  std::vector<std::uint64_t> signs_;  // By variable: a bit for each probe.
  RowDifferences changes_;            // Of w, by flip.
  // J' times each change, one after another. It is kept only for few flips and a dense metric.
  Vector scaled_changes_;
  Vector products_;
  Vector bounds_;                  // By flip, as a chain goes on.
  std::vector<const Flip*> made_;  // The chain so far.
  Vector rises_;
  Vector dense_;
  Vector scaled_;
};

}  // namespace qdlab
