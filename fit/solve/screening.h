#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <utility>

#include "qdlab/core/options.h"
#include "qdlab/fit/problems/fit_problem.h"

// Near any one point, only a few rows of a table are close to a kink of their loss. Screening gives
// `fast` a small problem that holds those kinks, with one smooth term for all other rows.

namespace qdlab {

// How many rows a fit to a sample of as many leaves in doubt (Portnoy and Koenker, 1997).
[[nodiscard]] std::size_t RowsInDoubt(std::size_t rows, std::size_t coefficients);

// A screened problem. Its variables are the move from the point at which it was built, or if it has
// no `lengths`, the fit's own.
struct ScreenedProblem {
  std::shared_ptr<const Problem> problem;
  Vector lengths;         // What a unit of each of its variables is in the fit's.
  double unit = 1;        // What a unit of its value is in the loss.
  bool complete = false;  // It leaves out nothing, and so equals the loss everywhere.
  Options options;        // For `fast`.
};

// How one kind of loss is screened. Both steps add their passes over the table to the fit's work.
class Screen {
 public:
  enum class Verdict { kDone, kAgain, kTooSmall };

  virtual ~Screen() = default;

  // The problem at fit.x that holds about `size` kinks.
  [[nodiscard]] virtual ScreenedProblem Build(std::size_t size, Candidate& fit) = 0;
  // Looks at the point where a run on that problem ended, and moves the fit there if it should.
  [[nodiscard]] virtual Verdict Judge(const ScreenedProblem& near, const Summary& run, Vector end,
                                      Candidate& fit) = 0;
};

// Runs `fast` on one screened problem after another, and doubles their size whenever it is too
// small. The fit gets the status of the last run, and the work of all.
void DescendScreened(Screen&& screen, std::size_t size, std::uint64_t seed, Candidate& fit,
                     Cancel cancel);

// For a nonconvex loss. Each problem holds every kink that its point lies on, and so equals the
// loss around that point. The last, in which `fast` finds no step, therefore gives a status that
// holds for the loss itself.
//
// A problem with `lengths` must have a value that starts at 1, and a curvature of about the
// identity. This class sets its options.
class LocalScreen final : public Screen {
 public:
  using Builder = std::function<ScreenedProblem(ConstSpan x, std::size_t size)>;
  using Value = std::function<double(ConstSpan x)>;

  LocalScreen(Builder build, Value value) : build_(std::move(build)), value_(std::move(value)) {}

  [[nodiscard]] ScreenedProblem Build(std::size_t size, Candidate& fit) override;
  [[nodiscard]] Verdict Judge(const ScreenedProblem& near, const Summary& run, Vector end,
                              Candidate& fit) override;

 private:
  Builder build_;
  Value value_;
  bool has_value_ = false;  // The fit's value is one of `value_`, and so compares with the next.
  bool crept_ = false;      // A run has crept: see OptionsIfScaled.
};

}  // namespace qdlab
