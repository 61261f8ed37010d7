#include "qdlab/experiments/study.h"

#include <algorithm>

#include "qdlab/core/rng.h"

namespace qdlab {
namespace {

// For an outside method in a suite that limits neither evaluations nor time. It is ten for each of
// the iterations that our own methods get by default.
constexpr std::int64_t kDefaultOutsideEvals = 100'000;

}  // namespace

std::string LabelOf(std::string group, const std::vector<ShownSetting>& shown) {
  for (const ShownSetting& setting : shown) group += ' ' + setting.name + '=' + setting.text;
  return group;
}

Settings AllSettings(const ProblemCase& problem) {
  Settings all = problem.settings;
  all.insert(problem.defaults.begin(), problem.defaults.end());
  // A problem may have a parameter `noise` of its own.
  for (const auto& [key, value] : problem.transform) {
    all.emplace(all.contains(key) ? "transform_" + key : key, value);
  }
  return all;
}

Settings AllSettings(const MethodCase& method) {
  Settings all = method.settings;
  // Among these is `restart = false` as one point of a grid.
  for (const ShownSetting& setting : method.shown) all.emplace(setting.name, setting.value);
  if (!method.restart) return all;
  all.emplace("restart", 1);
  for (const auto& [name, most] : LimitsByName(*method.restart))
    all.emplace("restart_" + name, most);
  return all;
}

Settings LimitsByName(const Budget& budget) {
  Settings limits(budget.own.begin(), budget.own.end());
  for (const CountLimit& limit : kCountLimits) {
    if (budget.*limit.member != Budget::kUnlimited)
      limits.emplace(limit.name, budget.*limit.member);
  }
  if (budget.seconds < kInfinity) limits.emplace("seconds", budget.seconds);
  return limits;
}

Draw DrawOf(const Design& design, std::int64_t replicate) {
  if (design.together) return {replicate, replicate, replicate};
  return {replicate / design.repeats / design.starts, replicate / design.repeats % design.starts,
          replicate % design.repeats};
}

std::optional<std::int64_t> ReplicateOf(const Design& design, const Draw& draw) {
  if (draw.instance >= design.instances || draw.start >= design.starts ||
      draw.repeat >= design.repeats) {
    return std::nullopt;
  }
  if (!design.together) {
    return (draw.instance * design.starts + draw.start) * design.repeats + draw.repeat;
  }
  if (draw.start != draw.instance || draw.repeat != draw.instance) return std::nullopt;
  return draw.instance;
}

std::int64_t Study::runs() const {
  if (cells.empty()) return 0;
  return cells.back().first + problems[cells.back().problem].design.replicates();
}

int Study::CellAt(std::int64_t place) const {
  const auto after = std::partition_point(cells.begin(), cells.end(),
                                          [&](const Cell& cell) { return cell.first <= place; });
  return static_cast<int>(after - cells.begin()) - 1;
}

Budget Study::BudgetOf(int cell) const {
  Budget budget = ProblemOf(cell).budget;
  // An outside method may never improve, and so never end an iteration.
  if (MethodOf(cell).outside && budget.evals == Budget::kUnlimited && budget.seconds == kInfinity) {
    budget.evals = kDefaultOutsideEvals;
  }
  // Limits on QPs and own counts would never stop a method that counts none of them.
  const bool limits_qps = MethodOf(cell).counts_qps && budget.qps != Budget::kUnlimited;
  if ((!MethodOf(cell).counts_qps || !budget.own.empty()) && !limits_qps &&
      budget.iterations == Budget::kUnlimited && budget.evals == Budget::kUnlimited &&
      budget.seconds == kInfinity) {
    budget.iterations = Budget().iterations;
  }
  return budget;
}

// Each block of `count` consecutive runs is dealt out, one to a shard. The deal starts at a
// scrambled shard, or three methods on three shards would give one shard all runs of the slowest.
std::int64_t ShardOf(std::int64_t place, std::int64_t count) {
  if (count == 1) return 0;
  const auto shards = static_cast<std::uint64_t>(count);
  const std::uint64_t first = DeriveSeed(shards, place / count) % shards;
  return static_cast<std::int64_t>((first + place) % shards);
}

}  // namespace qdlab
