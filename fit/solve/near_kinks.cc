#include "qdlab/fit/solve/near_kinks.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>

#include "qdlab/fit/problems/ramp_problem.h"
#include "qdlab/fit/solve/screening.h"

namespace qdlab {
namespace {

// A prediction lies on a kink if they differ by this share of the terms that make it up.
constexpr double kOnKink = 1e-13;

// A kink of one row, as seen from the present point.
struct NearKink {
  std::size_t row;
  double offset;  // From the prediction to the kink; 0 if the prediction lies on it.
  double jump;
};

// Builds the screened problem at one point. The distance to a kink is the length of the shortest
// move that reaches it. The problem's unit of length is the radius within which all kinks are kept,
// and its unit of value makes the identity the curvature that the convex kinks give on average.
class KinkScreen {
 public:
  KinkScreen(const KinkedLoss& loss, ConstSpan z, std::size_t size)
      : loss_(loss), predictions_(Multiply(loss.basis, z)), rounding_(kOnKink * Norm(z)) {
    if (loss.trims()) FindTrimmingLevels();
    ChooseRadius(size);
    SortRows();
    MergeEqualKinks();
  }

  [[nodiscard]] ScreenedProblem Build() const {
    const double unit = UnitOfValue();
    std::vector<std::size_t> rows;
    for (const NearKink& kink : kinks_) rows.push_back(kink.row);
    rows.insert(rows.end(), band_.begin(), band_.end());
    const double slope_unit = radius_ / unit;
    auto problem = std::make_unique<RampProblem>(
        Gather(loss_.basis, rows), Scaled(MultiplyTransposed(loss_.basis, slopes_), slope_unit));
    for (std::size_t k = 0; k < kinks_.size(); ++k) {
      // The ramp is 0 on the present side, since the tilt holds the slope here.
      const std::array<Ramp, 2> ramps = {{{0, 0}, {kinks_[k].offset < 0 ? -1.0 : 1.0, 0}}};
      problem->AddRamps(k, kinks_[k].offset / radius_, ramps);
      problem->CloseGroup(kinks_[k].jump * slope_unit);
    }
    AddBand(unit, *problem);
    problem->AddConstant(1);  // What the stopping test measures a gain against.
    return {std::move(problem), Vector(loss_.basis.columns, radius_), unit, complete_};
  }

 private:
  [[nodiscard]] double Offset(std::size_t row, double at) const {
    const double offset = at - predictions_[row];
    return std::abs(offset) <= rounding_ * loss_.leverages[row] ? 0 : offset;
  }

  void FindTrimmingLevels() {
    sizes_ = loss_.Sizes(predictions_);
    trimmed_ = loss_.Trimmed(sizes_);
    double fastest = 0;
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      if (trimmed_[i]) least_trimmed_ = std::min(least_trimmed_, sizes_[i]);
      if (!trimmed_[i]) largest_kept_ = std::max(largest_kept_, sizes_[i]);
      fastest = std::max(fastest, WeightOf(loss_.weights, i) * loss_.leverages[i]);
    }
    size_rounding_ = rounding_ * fastest;
  }

  // The distance at which a row would change places with one on the other side of the trimming.
  [[nodiscard]] double DistanceToSwap(std::size_t i) const {
    const double gap = trimmed_[i] ? sizes_[i] - largest_kept_ : least_trimmed_ - sizes_[i];
    return gap <= size_rounding_ ? 0 : gap / (WeightOf(loss_.weights, i) * loss_.leverages[i]);
  }

  // The radius holds `size` kinks besides those at distance 0.
  void ChooseRadius(std::size_t size) {
    Vector distances;
    distances.reserve(3 * predictions_.size());
    const auto add = [&](double distance) {
      if (distance > 0 && distance < kInfinity) distances.push_back(distance);
    };
    for (std::size_t i = 0; i < predictions_.size(); ++i) {
      for (const Kink& kink : loss_.rows[i].kinks) {
        add(std::abs(Offset(i, kink.at)) / loss_.leverages[i]);
      }
      if (loss_.trims()) add(DistanceToSwap(i));
    }
    complete_ = distances.size() <= size;
    // The farthest of all kinks may be a gross outlier's, which is no measure of the others.
    const std::size_t place = complete_ ? distances.size() / 2 : size - 1;
    if (!distances.empty()) radius_ = SortedAt(std::move(distances), place);
  }

  // Lists the near kinks and the band, and finds the slope of each row at the present point.
  void SortRows() {
    const double reach = complete_ ? kInfinity : radius_;
    if (loss_.trims()) ChooseBand(reach);
    slopes_.resize(predictions_.size());
    auto next_in_band = band_.begin();
    for (std::size_t i = 0; i < predictions_.size(); ++i) {
      const bool in_band = next_in_band != band_.end() && *next_in_band == i;
      next_in_band += in_band ? 1 : 0;
      if (loss_.trims() && trimmed_[i] && !in_band) continue;
      slopes_[i] = loss_.rows[i].lowest_slope;
      for (const Kink& kink : loss_.rows[i].kinks) {
        const double offset = Offset(i, kink.at);
        slopes_[i] += offset < 0 ? kink.jump : 0;
        if (kink.jump != 0 && std::abs(offset) / loss_.leverages[i] <= reach) {
          kinks_.push_back({i, offset, kink.jump});
        }
      }
    }
  }

  // The band is the rows that may or may not be trimmed. It needs rows of both kinds.
  void ChooseBand(double reach) {
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      if (!(DistanceToSwap(i) <= reach)) continue;
      band_.push_back(i);
      trimmed_in_band_ += trimmed_[i] ? 1 : 0;
    }
    if (trimmed_in_band_ == 0 || trimmed_in_band_ == std::ssize(band_)) band_.clear();
  }

  // Rows with the same predictors and a kink at the same place act as one. With discrete predictors
  // there are hundreds of them, and as groups of their own they would tie in every combination.
  void MergeEqualKinks() {
    const auto before = [&](const NearKink& u, const NearKink& v) {
      if (u.offset != v.offset) return u.offset < v.offset;
      return std::ranges::lexicographical_compare(loss_.basis.row(u.row), loss_.basis.row(v.row));
    };
    std::ranges::stable_sort(kinks_, before);
    std::vector<NearKink> merged;
    for (const NearKink& kink : kinks_) {
      if (merged.empty() || before(merged.back(), kink)) {
        merged.push_back(kink);
      } else {
        merged.back().jump += kink.jump;
      }
    }
    std::erase_if(merged, [](const NearKink& kink) { return kink.jump == 0; });
    kinks_ = std::move(merged);
  }

  // Spread evenly through the radius R, a convex kink of leverage l adds jump l / 2R to the trace
  // of the curvature. The unit is the mean curvature times R^2.
  [[nodiscard]] double UnitOfValue() const {
    double convex = 0;
    double all = 0;
    for (const NearKink& kink : kinks_) {
      convex += std::max(kink.jump, 0.0) * loss_.leverages[kink.row];
      all += std::abs(kink.jump) * loss_.leverages[kink.row];
    }
    const double unit =
        (convex > 0 ? convex : all) * radius_ / (2 * static_cast<double>(loss_.basis.columns));
    return std::isnormal(unit) ? unit : radius_;
  }

  // Subtracts the largest sizes in the band. They are measured from the largest size that is kept.
  void AddBand(double unit, RampProblem& problem) const {
    if (band_.empty()) return;
    for (std::size_t k = 0; k < band_.size(); ++k) {
      const std::size_t i = band_[k];
      const double slope = WeightOf(loss_.weights, i) * radius_ / unit;
      const double offset = Offset(i, loss_.response[i]);
      const auto level = [&](double size) {
        return std::abs(size - largest_kept_) <= size_rounding_ ? 0 : (size - largest_kept_) / unit;
      };
      const std::array<Ramp, 2> ramps = {{{offset < 0 ? slope : -slope, level(sizes_[i])},
                                          {offset < 0 ? -slope : slope, level(-sizes_[i])}}};
      // The other sign of the residual matters only if its kink is kept too.
      const bool both = complete_ || std::abs(offset) / loss_.leverages[i] <= radius_;
      problem.AddRamps(kinks_.size() + k, 0, std::span(ramps).first(both ? 2 : 1));
      if (trimmed_[i]) problem.AddConstant(ramps[0].level);
    }
    problem.CloseGroup(-1, {.k = trimmed_in_band_});
  }

  const KinkedLoss& loss_;
  Vector predictions_;
  double rounding_;  // Of a prediction, for each unit of leverage.
  double radius_ = 1;
  bool complete_ = false;
  Vector slopes_;  // By row.
  std::vector<NearKink> kinks_;

  // For the trimmed loss.
  Vector sizes_;
  std::vector<bool> trimmed_;
  double largest_kept_ = 0;
  double least_trimmed_ = kInfinity;
  double size_rounding_ = 0;
  std::vector<std::size_t> band_;
  int trimmed_in_band_ = 0;
};

}  // namespace

void DescendNearKinks(const KinkedLoss& loss, std::uint64_t seed, Candidate& candidate,
                      Cancel cancel) {
  // Neighbouring local minima lie a few kinks apart for each variable, however many rows there are.
  constexpr std::size_t kKinksPerVariable = 32;
  LocalScreen screen(
      [&](ConstSpan z, std::size_t size) { return KinkScreen(loss, z, size).Build(); },
      [&](ConstSpan z) { return loss.ValueAt(z); });
  DescendScreened(std::move(screen), kKinksPerVariable * (loss.basis.columns + 1), seed, candidate,
                  cancel);
}

}  // namespace qdlab
