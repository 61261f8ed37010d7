#include "qdlab/core/qp/active_set.h"

#include <algorithm>
#include <cmath>

namespace qdlab {
namespace {

// A violation below this, relative to the terms that make it up, is rounding.
constexpr double kViolationTolerance = 4 * kEpsilon;
// The limit on pivots. Degenerate constraints can make the method cycle, and `fast` then does
// better to try another metric soon.
constexpr std::int64_t kSparePivots = 1000;
constexpr std::int64_t kPivotsPerRow = 50;
constexpr std::int64_t kPivotsPerRowWithConstraints = 2;
// In a QP with constraints, a row with less than this share outside the members' span counts as
// their combination, and the gaps may be wrong by this share of their terms.
constexpr double kNearlyDependent = 1e-9;
constexpr double kRoundingOfGaps = 256 * kEpsilon;

}  // namespace

QpOutcome ActiveSetSolver::Solve(const Qp& qp, const Metric& metric, QpSolution& solution) {
  Vector& multipliers = solution.multipliers;
  multipliers.resize(qp.rows.size());
  key_rates_.assign(qp.groups(), 0);
  set_.poll = &poll;
  set_.Reset(qp, metric, multipliers);
  for (int i = 0; i < qp.groups(); ++i) {
    const int key = set_.key(i);
    if (!(multipliers[key] > 0)) multipliers[key] = 1;
    double total = 0;
    for (int j = qp.start[i]; j < qp.start[i + 1]; ++j) {
      if (j != key && !(multipliers[j] > 0 && set_.TryAdd(j))) multipliers[j] = 0;
      if (static_cast<int>(set_.members().size()) > max_members) return QpOutcome::kUnsuitable;
      total += multipliers[j];
    }
    for (int j = qp.start[i]; j < qp.start[i + 1]; ++j) {
      if (multipliers[j] != 0) multipliers[j] = qp.weights[i] * (multipliers[j] / total);
    }
  }
  return SolveAgain(qp, metric, solution);
}

QpOutcome ActiveSetSolver::SolveAgain(const Qp& qp, const Metric& metric, QpSolution& solution) {
  std::int64_t pivots_left =
      kSparePivots + (qp.origin.empty() ? kPivotsPerRow : kPivotsPerRowWithConstraints) *
                         (qp.variables() + std::ssize(qp.rows));
  tolerance_ = kViolationTolerance;
  std::int64_t pivots = 0;
  double best_dual = -kInfinity;
  bool long_steps_tried = false;
  for (bool moved = true; moved;) {
    Restore(qp, metric, solution);
    RowValues(qp, solution.d, values_);
    if (pivots_left <= 0) break;
    const int wrong_pairs = Price(qp);
    if (!long_steps_tried && wrong_pairs > 2 * qp.variables() + 16 &&
        qp.variables() <= max_members) {
      long_steps_tried = true;
      long_steps_.Descend(qp, metric, set_, solution.multipliers);
      best_dual = -kInfinity;
      continue;
    }
    if (candidates_.empty()) break;
    // In exact arithmetic the dual rises with every round. If it does not, we are chasing rounding
    // errors and could cycle, so we become less strict.
    const double dual =
        Dot(qp.gaps, solution.multipliers) - Dot(solution.scaled, solution.scaled) / 2;
    if (!(dual > best_dual)) tolerance_ *= 4;
    best_dual = std::max(best_dual, dual);
    moved = false;
    for (int row = NextCandidate(qp, solution.d); row >= 0; row = NextCandidate(qp, solution.d)) {
      if (!Enter(qp, row, solution)) continue;
      if (static_cast<int>(set_.members().size()) > max_members) return QpOutcome::kUnsuitable;
      if (++pivots > max_pivots) return QpOutcome::kUnsuitable;
      moved = true;
      --pivots_left;
      if (candidates_.empty()) break;
      metric.Unscale(solution.scaled, solution.d);
      Reprice(qp, solution.d);
    }
  }
  solution.curvature = Dot(solution.scaled, solution.scaled);
  Assess(qp, values_, solution);
  const bool solved = pivots_left > 0 && std::isfinite(solution.curvature + solution.gap);
  return solved ? QpOutcome::kSolved : QpOutcome::kFailed;
}

// Moves the multipliers toward those of the working set's minimizer, dropping each row whose
// multiplier reaches zero on the way. It also clears the rounding errors of earlier pivots.
void ActiveSetSolver::Restore(const Qp& qp, const Metric& metric, QpSolution& solution) {
  for (;;) {  // Every round but the last drops a member.
    gradient_size_ = set_.Minimize(solution.scaled, member_rates_);
    for (std::size_t k = 0; k < member_rates_.size(); ++k) {
      member_rates_[k] -= solution.multipliers[set_.members()[k]];
    }
    const Block block = Advance(1, -1, solution.multipliers);
    if (block.row < 0) break;
    set_.Drop(block.row);
  }
  solution.d.resize(qp.variables());
  metric.Unscale(solution.scaled, solution.d);
  if (qp.origin.empty()) return;
  set_.Refine(solution.scaled, solution.d);
  terms_.assign(qp.rows.size(), kNan);
}

// Lists the rows that most exceed their keys, to be tried before all rows are priced again.
// Returns the number of groups of two rows that have the wrong key.
int ActiveSetSolver::Price(const Qp& qp) {
  candidates_.clear();
  int wrong_pairs = 0;
  for (int i = 0; i < qp.groups(); ++i) {
    const double level = values_[set_.key(i)];
    for (int j = qp.start[i]; j < qp.start[i + 1]; ++j) {
      if (values_[j] > level && !set_.Holds(j)) {
        candidates_.push_back({values_[j] - level, j});
        wrong_pairs += qp.start[i + 1] - qp.start[i] == 2;
      }
    }
  }
  const std::size_t keep = 8 + std::min(qp.variables(), 56);
  if (candidates_.size() > keep) {
    std::nth_element(candidates_.begin(), candidates_.begin() + static_cast<std::ptrdiff_t>(keep),
                     candidates_.end(), [](const Candidate& u, const Candidate& v) {
                       return u.violation != v.violation ? u.violation > v.violation
                                                         : u.row < v.row;
                     });
    candidates_.resize(keep);
  }
  return wrong_pairs;
}

void ActiveSetSolver::Reprice(const Qp& qp, ConstSpan d) {
  int key = -1;
  double level = 0;
  for (Candidate& candidate : candidates_) {
    if (key != set_.key(set_.group(candidate.row))) {
      key = set_.key(set_.group(candidate.row));
      level = qp.gaps[key] + Dot(qp.rows[key], d);
    }
    candidate.violation = qp.gaps[candidate.row] + Dot(qp.rows[candidate.row], d) - level;
  }
}

// Takes the most violated candidate off the list; -1 if none is violated beyond rounding.
int ActiveSetSolver::NextCandidate(const Qp& qp, ConstSpan d) {
  std::erase_if(candidates_, [](const Candidate& candidate) { return !(candidate.violation > 0); });
  while (!candidates_.empty()) {
    const auto best = std::max_element(
        candidates_.begin(), candidates_.end(), [](const Candidate& u, const Candidate& v) {
          return u.violation != v.violation ? u.violation < v.violation : u.row > v.row;
        });
    const Candidate taken = *best;
    candidates_.erase(best);
    const int key = set_.key(set_.group(taken.row));
    const double sizes = std::abs(qp.gaps[taken.row]) + std::abs(qp.gaps[key]) +
                         TermSizes(qp.rows[taken.row], d) + TermSizes(qp.rows[key], d);
    if (taken.violation > tolerance_ * sizes) return taken.row;
  }
  return -1;
}

// Raises the row's multiplier until the row is level with its key, or has replaced it. False if
// its violation turns out to be rounding.
bool ActiveSetSolver::Enter(const Qp& qp, int row, QpSolution& solution) {
  const int group = set_.group(row);
  ConstSpan difference;
  int key = -1;
  for (bool first = true;; first = false) {  // Every round but the last drops a member.
    if (key != set_.key(group)) {
      key = set_.key(group);
      difference = set_.Difference(row);
    }
    const double violation = qp.gaps[row] - qp.gaps[key] + Dot(difference, solution.scaled);
    const double norm = set_.Split();
    if (first && !(violation > tolerance_ * gradient_size_ * norm)) return false;
    set_.Combination(member_rates_);
    if (first && !qp.origin.empty() && norm <= kNearlyDependent * Norm(difference)) {
      const double error_of_step =
          2 * kViolationTolerance * gradient_size_ + kRoundingOfGaps * Norm(solution.scaled);
      if (FollowsFromMembers(qp, row, violation - error_of_step * Norm(difference), solution.d))
        return false;
    }
    for (double& rate : member_rates_) rate = -rate;
    const double level = norm > 0 ? std::max(violation, 0.0) / norm / norm : kInfinity;
    const Block block = Advance(level, group, solution.multipliers);
    if (block.row < 0 && norm == 0) return false;  // Only NaN gets here.
    solution.multipliers[row] += block.t;
    Axpy(-block.t, set_.residual(), solution.scaled);
    if (block.row < 0) {
      set_.Add(row);
      return true;
    }
    if (block.row == key && !set_.HasMembers(group)) {
      set_.ReplaceKey(row);
      solution.multipliers[row] = qp.weights[group];
      return true;
    }
    set_.Drop(block.row);
  }
}

// For a row that is the combination `member_rates_` of the members: whether its violation is only
// the rounding of their gaps. Constraints that depend on each other then seem to contradict each
// other, and a whole weight would be spent on making them agree.
bool ActiveSetSolver::FollowsFromMembers(const Qp& qp, int row, double violation, ConstSpan d) {
  const auto terms_of = [&](int j) {
    if (std::isnan(terms_[j]))
      terms_[j] =
          std::abs(qp.gaps[j]) + TermSizes(qp.rows[j], qp.origin) + TermSizes(qp.rows[j], d);
    return terms_[j];
  };
  const auto rounding = [&](int own) {
    return kRoundingOfGaps * (terms_of(own) + terms_of(set_.key(set_.group(own))));
  };
  double explained = rounding(row);
  for (std::size_t k = 0; k < member_rates_.size() && explained < violation; ++k) {
    explained += std::abs(member_rates_[k]) * rounding(set_.members()[k]);
  }
  return violation <= explained;
}

// Moves the members' multipliers at `member_rates_`, and the keys' so that each group keeps its
// sum while a row of `entering_group` rises at rate 1. Stops at `limit`, or where one reaches zero.
ActiveSetSolver::Block ActiveSetSolver::Advance(double limit, int entering_group,
                                                Vector& multipliers) {
  const std::vector<std::int32_t>& members = set_.members();
  if (entering_group >= 0) key_rates_[entering_group] = -1;
  for (std::size_t k = 0; k < members.size(); ++k)
    key_rates_[set_.group(members[k])] -= member_rates_[k];
  const auto each_rate = [&](auto visit) {
    for (std::size_t k = 0; k < members.size(); ++k) {
      visit(members[k], member_rates_[k]);
      visit(set_.key(set_.group(members[k])), key_rates_[set_.group(members[k])]);
    }
    if (entering_group >= 0) visit(set_.key(entering_group), key_rates_[entering_group]);
  };
  Block block = {limit, -1};
  each_rate([&](int row, double rate) {
    if (rate < 0 && multipliers[row] < -rate * block.t) block = {multipliers[row] / -rate, row};
  });
  each_rate([&](int row, double& rate) {
    multipliers[row] = std::max(multipliers[row] + block.t * rate, 0.0);
    rate = 0;  // A key is visited once for each member, and must move only once.
  });
  if (block.row >= 0) multipliers[block.row] = 0;
  return block;
}

}  // namespace qdlab
