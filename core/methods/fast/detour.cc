#include "qdlab/core/methods/fast/detour.h"

#include <algorithm>
#include <cmath>

#include "qdlab/core/methods/fast/arc_search.h"

namespace qdlab {
namespace {

// A detour only has to reach another basin, where a descent takes over. So it ends once a step
// promises less than this share of the gain so far and of the value.
constexpr double kShareWorthAStep = 1e-3;

bool IsConstant(const LocalModel& model, int piece) {
  bool constant = true;
  const auto varies = [&](int /*index*/, double /*value*/) { constant = false; };
  ForEachEntry(model.derivatives().gradient[piece], varies);
  if (model.shape().nested) ForEachEntry(model.derivatives().inner[piece], varies);
  return constant;
}

// The caps of an additive problem, as far as one model shows them: pieces without a gradient, in
// groups that have other near pieces with one. Empty if none of them holds at the model's point.
std::vector<Cap> FindHoldingCaps(const LocalModel& model) {
  if (!model.shape().additive) return {};
  std::vector<Cap> caps;
  bool holds = false;
  const auto is_constant = [&](int p) { return IsConstant(model, p); };
  for (const Choice& choice : model.choices()) {
    const double weight = model.derivatives().a[choice.group];
    const std::span<const std::int32_t> near = model.near(choice.group);
    if (choice.slots > 0 || !(weight < 0) || std::ranges::count_if(near, is_constant) != 1)
      continue;
    caps.push_back({choice.group, *std::ranges::find_if(near, is_constant), weight});
    holds = holds || (choice.ties == 1 && caps.back().piece == near[0]);
  }
  return holds ? caps : std::vector<Cap>();
}

// The held tuple, except that each cap gives way to the highest other piece of its group.
Tuple Uncapped(const LocalModel& model, const std::vector<Cap>& caps) {
  Tuple tuple(model.choices().size(), 0);
  for (std::size_t c = 0; c < tuple.size(); ++c) {
    const int group = model.choices()[c].group;
    const auto cap = std::ranges::lower_bound(caps, group, {}, &Cap::group);
    if (cap == caps.end() || cap->group != group) continue;
    const std::span<const std::int32_t> near = model.near(group);
    const auto height = [&](int p) { return p == cap->piece ? -kInfinity : model.gaps()[p]; };
    tuple[c] = static_cast<int>(std::ranges::max_element(near, {}, height) - near.begin());
  }
  return tuple;
}

class Detour {
 public:
  Detour(Run& run, const FastOptions& options, const std::vector<Cap>& caps)
      : run_(run),
        options_(options),
        caps_(caps),
        first_value_(run.current().f() + Excess(run.current())),
        // The problem knows no Hessian of f without its caps.
        metric_(run,
                options.hessian == HessianKind::kIdentity ? options.hessian : HessianKind::kBfgs) {}

  void Take(BestPassed& passed) {
    const std::size_t n = run_.current().x.size();
    Vector before(n);
    Vector after(n);
    Secant secant;
    for (int steps = 0; run_.Continues(); ++steps) {
      const LocalModel* const model = run_.TryLinearize({options_.deltas.convex, kInfinity});
      if (model == nullptr) break;
      if (steps == 0) {
        metric_.Start(*model, /*share=*/1);
      } else {
        model->LagrangianGradient(move_.multipliers, after);
        secant.Measure(move_.point, run_.current(), before, after);
        metric_.Learn(secant, {move_.scaled, move_.step.t});
      }
      if (!FindStep(*model)) break;
      model->LagrangianGradient(move_.multipliers, before);
      run_.Accept(move_.point, move_.step);
      if (run_.current().violation == 0) passed.Note(run_.current());
    }
  }

 private:
  // What taking the caps away adds to f.
  [[nodiscard]] double Excess(const Point& point) const {
    const std::vector<std::int32_t>& start = run_.problem().shape().group_start;
    double excess = 0;
    for (const Cap& cap : caps_) {
      double highest = -kInfinity;
      for (int p = start[cap.group]; p < start[cap.group + 1]; ++p) {
        if (p != cap.piece) highest = std::max(highest, point.pieces[p]);
      }
      excess += cap.weight * (highest - point.maxima[cap.group]);
    }
    return excess;
  }

  bool FindStep(const LocalModel& model) {
    run_.UseMetric(metric_.metric());
    proposal_.tuple = Uncapped(model, caps_);
    proposal_.Solve(run_, Winner::kRescue);
    const Direction& direction = proposal_.direction;
    const double value = run_.current().f() + Excess(run_.current());
    const double needed = kShareWorthAStep * std::min(first_value_ - value, std::abs(value));
    double t = 1;
    for (int trial = 0; trial < kMaxTrials && -t * direction.model > needed; ++trial, t /= 2) {
      Point& point = move_.point;
      point.x = run_.current().x;
      Axpy(t, direction.d, point.x);
      MoveInsideBounds(model.shape(), point.x);
      const double f = run_.Evaluate(point);
      if (!(f + Excess(point) <= value + options_.m * t * direction.model)) continue;
      move_.step = {t, Norm(direction.d), Winner::kRescue};
      move_.scaled.assign(direction.scaled.size(), 0);
      Axpy(t, direction.scaled, move_.scaled);
      move_.multipliers = proposal_.multipliers;
      return true;
    }
    return false;
  }

  Run& run_;
  const FastOptions& options_;
  const std::vector<Cap>& caps_;  // By increasing group.
  const double first_value_;      // Of f without its caps.
  HessianModel metric_;
  Proposal proposal_;
  Move move_;
};

}  // namespace

std::vector<Cap> CapsWorthADetour(Run& run, const LocalModel& model, double negligible) {
  std::vector<Cap> caps = FindHoldingCaps(model);
  if (!caps.empty() && !(-run.Solve(Uncapped(model, caps)).model > negligible)) caps.clear();
  return caps;
}

void TakeDetour(Run& run, const FastOptions& options, const std::vector<Cap>& caps,
                BestPassed& passed) {
  Detour(run, options, caps).Take(passed);
}

}  // namespace qdlab
