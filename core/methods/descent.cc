// Kiwiel (1984b), and Algorithm 2.1 of Kiwiel (1984) with Step 4 or Step 4'.

#include "qdlab/core/methods/descent.h"

#include <algorithm>

#include "qdlab/core/method.h"

namespace qdlab {
namespace {

// Step 4, or Step 4' with its r^k.
class HalvingSearch final : public DirectionSearch {
 public:
  HalvingSearch(Run& run, const DescentOptions& options, const StepSearch::Merit& merit)
      : run_(run),
        radius_(options.radius),
        has_merit_(merit != nullptr),
        search_(options.m, merit) {}

  void Clear() override { search_.Clear(); }
  void Add(const Direction& direction, Winner source) override {
    search_.Add(direction.d, source);
    // Feasible directions near a vertex never reach it, so f falls by about |d| long after |d|^2
    // has passed below rounding level.
    if (has_merit_ && source == Winner::kDescent) search_.Expect(direction.decrease());
  }
  Point& point() override { return search_.point(); }

  std::optional<Step> Find(double length, double smallest_t) override {
    // The paper asks only that r^k tend to 0. With radius / k alone, the perturbation swamps d.
    const auto k = static_cast<double>(run_.counts().iterations + 1);
    return search_.Find(run_, radius_ * std::min(1 / k, length * length), smallest_t);
  }

 private:
  Run& run_;
  double radius_;
  bool has_merit_;
  StepSearch search_;
};

Status DescendAsPublished(Run& run, const DescentOptions& options) { return Descend(run, options); }

}  // namespace

DescentOptions DeclareDescent(OptionReader& option, double directions,
                              std::optional<double> radius) {
  return {.rule = DeclareRule(option, directions),
          .m = option.Real("m", "a step t must lower f by m t^2 max |d|^2", 0.1, 1e-300, 1e300),
          .radius = radius ? option.Real("radius",
                                         "r^k of Step 4' is radius min(1/k, |d|^2); 0 gives Step 4",
                                         *radius, 0, 0.5)
                           : 0};
}

Status Descend(Run& run, const DescentOptions& options, const Goal& goal) {
  const auto solve = [&](const Tuple& tuple) -> const Direction& {
    const Direction& direction = run.Solve(tuple);
    if (goal.solved) goal.solved(tuple);
    return direction;
  };
  HalvingSearch search(run, options, goal.merit);
  DirectionRule rule(run, options.rule, solve, search);
  const Deltas deltas = options.rule.deltas;

  while (run.Continues()) {
    const LocalModel& model = goal.linearize ? goal.linearize(deltas) : run.Linearize(deltas);
    if (TooManyTuples(model, options.rule, run)) return Status::kEnumerationLimit;
    rule.FindDescentDirection(model);  // Step 1
    std::optional<Step> step;
    if (!rule.stationary()) {                // Step 2
      rule.AddAnticipatedDirections(model);  // Step 3
      step = search.Find(rule.length(), 0);  // Step 4 or 4'
    }
    if (!step && options.rule.stop_check) step = rule.CheckBeforeStopping(model);
    if (!step) return rule.StatusWithoutStep();
    run.Accept(search.point(), *step);
  }
  return run.status();
}

const Method& FullMethod() {
  static const Method kMethod = DescentMethod(
      [](OptionReader& option) { return DeclareDescent(option, /*directions=*/kInfinity); },
      DescendAsPublished,
      {.name = "full",
       .description = "Kiwiel (1984b): a QP for every w in B(x, delta)",
       .version = 3,
       // Its stop check never samples, since the method itself stops at that size.
       .randomized = false});
  return kMethod;
}

const Method& RandomMethod() {
  static const Method kMethod =
      DescentMethod([](OptionReader& option) { return DeclareDescent(option, /*directions=*/2); },
                    DescendAsPublished,
                    {.name = "random",
                     .description = "Algorithm 2.1: two directions, one drawn at random",
                     .version = 3});
  return kMethod;
}

const Method& CurvilinearMethod() {
  static const Method kMethod = DescentMethod(
      [](OptionReader& option) {
        return DeclareDescent(option, /*directions=*/2, /*radius=*/0.05);
      },
      DescendAsPublished,
      {.name = "curvilinear",
       .description = "Algorithm 2.1 with the randomized search of Step 4'",
       .version = 3});
  return kMethod;
}

}  // namespace qdlab
