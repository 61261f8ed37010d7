#include "qdlab/fit/solve/search.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "qdlab/core/numeric/parallel.h"

namespace qdlab {
namespace {

// Values that differ by this share are taken for one minimum. It is well above what the solver's
// tolerance and the rounding of a long sum leave.
constexpr double kSameObjective = 1e-9;
// A smaller share is still kept, but does not prolong the search.
constexpr double kWorthwhileGain = 1e-6;
// Where fewer than one fresh start in this many ends at the best value, the minima are so many that
// a better one may well have been missed.
constexpr int kFreshPerAgreeing = 4;

class StartSearch {
 public:
  StartSearch(const FitProblem& problem, const FitOptions& options)
      : problem_(problem), options_(options), plan_(problem.plan()) {
    if (options.starts > 0) plan_.most = options.starts;
  }

  FitResult Run() {
    std::optional<SearchEnd> end;
    while (!end) {
      // The first start is a round of its own, and so keeps its place against equally good ones.
      std::vector<Candidate> round =
          Draw(made_ == 0 ? 1 : std::min(plan_.round, plan_.most - made_));
      FinishThoseInReach(round);
      for (Candidate& candidate : round) Record(std::move(candidate));
      if (options_.on_progress) options_.on_progress({made_, plan_.most, pool_.front().f});
      end = End();
    }
    return Result(*end);
  }

 private:
  [[nodiscard]] bool SameObjective(double f, double g) const {
    return std::abs(f - g) <= kSameObjective * std::min(f, g) + plan_.rounding;
  }

  [[nodiscard]] bool IsFresh(int start) const {
    return start < plan_.fresh_first || start % plan_.fresh_every == 0;
  }

  [[nodiscard]] std::vector<Candidate> Draw(int count) const {
    std::vector<Candidate> round(count);
    ParallelFor(count, options_.jobs, [&](std::int64_t k) {
      const int start = made_ + static_cast<int>(k);
      if (start > 0 && IsCancelled(options_.cancel)) return;
      Rng rng(DeriveSeed(DeriveSeed(options_.seed, "fit starts"), start));
      round[k] = start == 0       ? problem_.FirstStart(options_.from, rng)
                 : IsFresh(start) ? problem_.FreshStart(pool_.front().f, rng)
                                  : problem_.VariedStart(pool_, rng);
    });
    std::erase_if(round, [](const Candidate& skipped) { return skipped.x.empty(); });
    return round;
  }

  // A start with the value of one that was finished before is that start again, and gets its end.
  // On the plateau, equal values say nothing about the points.
  void FinishThoseInReach(std::vector<Candidate>& round) {
    double least = pool_.empty() ? kInfinity : pool_.front().f;
    for (const Candidate& candidate : round) least = std::min(least, candidate.f);
    std::vector<std::size_t> chosen;
    std::vector<std::pair<std::size_t, std::size_t>> repeats;  // In the round, and in `finished_`.
    for (std::size_t k = 0; k < round.size(); ++k) {
      const double f = round[k].f;
      const auto earlier = std::ranges::find_if(finished_, [&](const Finished& other) {
        return SameObjective(f, other.f_before) ||
               (ClaimsStationarity(other.end.status) && SameObjective(f, other.end.f));
      });
      if (earlier != finished_.end() && !SameObjective(f, plan_.plateau)) {
        repeats.emplace_back(k, earlier - finished_.begin());
      } else if (!(f > least * (1 + plan_.reach)) || SameObjective(f, least)) {
        chosen.push_back(k);
        finished_.push_back({f, {}});
      }
    }
    const std::size_t first = finished_.size() - chosen.size();
    ParallelFor(std::ssize(chosen), options_.jobs, [&](std::int64_t j) {
      Candidate& candidate = round[chosen[j]];
      problem_.Finish(candidate,
                      DeriveSeed(DeriveSeed(options_.seed, "fit runs"), made_ + chosen[j]));
      finished_[first + j].end = candidate;
    });
    for (const auto& [k, earlier] : repeats) {
      const FitWork own = round[k].work;
      round[k] = finished_[earlier].end;
      round[k].work = own;
    }
  }

  void Record(Candidate candidate) {
    const int start = made_++;
    work_ += candidate.work;
    const double f = std::isnan(candidate.f) ? kInfinity : candidate.f;
    candidate.f = f;
    ends_.push_back(f);
    if (start == 0 || f < f_at_gain_ * (1 - kWorthwhileGain) - plan_.rounding) {
      f_at_gain_ = f;
      made_at_gain_ = made_;
    }
    const auto same = std::ranges::find_if(
        pool_, [&](const Candidate& member) { return SameObjective(member.f, f); });
    if (same != pool_.end()) {
      if (!ClaimsStationarity(same->status) && ClaimsStationarity(candidate.status))
        *same = std::move(candidate);
      return;
    }
    pool_.insert(std::ranges::upper_bound(pool_, f, {}, &Candidate::f), std::move(candidate));
    if (std::ssize(pool_) > plan_.pool) pool_.pop_back();
  }

  [[nodiscard]] std::optional<SearchEnd> End() const {
    if (IsCancelled(options_.cancel)) return SearchEnd::kCancelled;
    if (options_.starts == 0) {
      int fresh = 0;
      int agreeing = 0;
      for (int start = 0; start < made_; ++start) {
        fresh += IsFresh(start) ? 1 : 0;
        agreeing += IsFresh(start) && SameObjective(ends_[start], pool_.front().f) ? 1 : 0;
      }
      if (!SameObjective(pool_.front().f, plan_.plateau) && agreeing >= plan_.agreement &&
          kFreshPerAgreeing * agreeing >= fresh)
        return SearchEnd::kAgreed;
      if (made_ - made_at_gain_ >= plan_.patience) return SearchEnd::kNoGain;
    }
    return made_ < plan_.most ? std::nullopt : std::optional(SearchEnd::kLimit);
  }

  [[nodiscard]] FitResult Result(SearchEnd end) const {
    const Candidate& best = pool_.front();
    const auto hits =
        std::ranges::count_if(ends_, [&](double f) { return SameObjective(f, best.f); });
    FitResult result = {.status = best.status,
                        .counts = work_.counts,
                        .starts = made_,
                        .hits = static_cast<int>(hits),
                        .passes = static_cast<std::int64_t>(std::ceil(work_.passes)),
                        .finished = static_cast<int>(finished_.size()),
                        .search_end = end};
    if (!best.message.empty() && end != SearchEnd::kCancelled)
      result.warnings.push_back("the solver stopped early: " + best.message);
    problem_.Describe(best.x, result);
    return result;
  }

  struct Finished {
    double f_before;
    Candidate end;
  };

  const FitProblem& problem_;
  const FitOptions& options_;
  SearchPlan plan_;
  std::vector<Candidate> pool_;  // Best first. The best is always one that was finished.
  std::vector<Finished> finished_;
  Vector ends_;  // Each start's last value.
  FitWork work_;
  int made_ = 0;
  int made_at_gain_ = 0;
  double f_at_gain_ = kInfinity;
};

}  // namespace

FitResult SearchFromManyStarts(const FitProblem& problem, const FitOptions& options) {
  return StartSearch(problem, options).Run();
}

}  // namespace qdlab
