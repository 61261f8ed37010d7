#include "qdlab/experiments/run/work_pool.h"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include "qdlab/core/numeric/parallel.h"
#include "qdlab/experiments/resume/segment.h"

namespace qdlab {
namespace {

using PoolClock = std::chrono::steady_clock;

// A kill loses the runs of at most this long, and those under way.
constexpr std::chrono::seconds kSaveEvery(1);
// Workers wait while this much is unsaved, so that memory stays bounded behind a slow disk.
constexpr std::size_t kLargestBatch = std::size_t{16} << 20U;

class WorkPool {
 public:
  explicit WorkPool(const Workload& work)
      : work_(work), study_(work.binding.study()), cells_(study_.cells.size()) {
    // One run of every cell goes first, which gives the estimate of the time left its footing.
    std::vector<std::int32_t> rest;
    for (int cell = 0; cell < std::ssize(cells_); ++cell) {
      const std::int64_t first = study_.cells[cell].first;
      const std::int64_t end = first + study_.ProblemOf(cell).design.replicates();
      for (std::int64_t place = first; place < end; ++place) {
        if (work.index.Has(place) || !work.options.shard.Holds(place)) continue;
        (cells_[cell].left++ == 0 ? places_ : rest).push_back(static_cast<std::int32_t>(place));
      }
    }
    places_.insert(places_.end(), rest.begin(), rest.end());
  }

  void Run() {
    const int jobs = work_.options.jobs > 0 ? work_.options.jobs : AvailableCores();
    working_ = threads_ = static_cast<int>(std::min<std::int64_t>(jobs, std::ssize(places_)));
    std::vector<std::jthread> threads;
    try {
      for (int k = 0; k < threads_; ++k) threads.emplace_back([this] { Work(); });
      Supervise();
    } catch (...) {
      Stop(std::current_exception());
    }
    threads.clear();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  struct Finished {
    std::int64_t place;
    std::size_t offset, length;
    RunNeeds needs;
  };
  struct Batch {
    std::string records;
    std::vector<Finished> runs;
  };
  struct CellTimes {
    std::int64_t left = 0, done = 0;
    double seconds = 0;
  };

  void Stop(const std::exception_ptr& failure) {
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = failure;
    stopping_ = true;
    changed_.notify_all();
  }

  void Work() {
    try {
      Binding binding = work_.binding;
      std::string record;
      for (std::size_t k = next_++; k < places_.size() && !stopping_; k = next_++) {
        const int cell = study_.CellAt(places_[k]);
        const PoolClock::time_point began = PoolClock::now();
        const RunRecord run =
            work_.guard.Make(binding, cell, places_[k] - study_.cells[cell].first, &stopping_);
        if (run.summary.limit == Limit::kCancelled) break;
        record.clear();
        PackRun(run, record);
        const std::chrono::duration<double> spent = PoolClock::now() - began;

        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return batch_.records.size() < kLargestBatch || stopping_; });
        batch_.runs.push_back(
            {places_[k], batch_.records.size(), record.size(), RunNeeds(run.summary)});
        batch_.records += record;
        cells_[cell] = {cells_[cell].left - 1, cells_[cell].done + 1,
                        cells_[cell].seconds + spent.count()};
        if (batch_.records.size() >= kLargestBatch) changed_.notify_all();
      }
    } catch (...) {
      Stop(std::current_exception());
    }
    const std::lock_guard lock(mutex_);
    --working_;
    changed_.notify_all();
  }

  [[nodiscard]] Progress Measure() const {
    Progress progress = {.total = std::ssize(places_)};
    double spent = 0;
    double expected = 0;
    double unseen = 0;
    for (const CellTimes& cell : cells_) {
      progress.done += cell.done;
      spent += cell.seconds;
      const auto left = static_cast<double>(cell.left);
      if (cell.done == 0) unseen += left;
      if (cell.done > 0) expected += left * cell.seconds / static_cast<double>(cell.done);
    }
    progress.seconds_left =
        (expected + unseen * spent / static_cast<double>(progress.done)) / threads_;
    return progress;
  }

  void Supervise() {
    PoolClock::time_point saved_at = PoolClock::now();
    Batch batch;  // It takes turns with the workers' one, so that neither has to grow again.
    for (bool last = false; !last;) {
      std::unique_lock lock(mutex_);
      const auto urgent = [&] { return working_ == 0 || batch_.records.size() >= kLargestBatch; };
      const bool due = changed_.wait_for(lock, std::chrono::milliseconds(100), urgent) ||
                       PoolClock::now() - saved_at >= kSaveEvery;
      if (IsCancelled(work_.options.cancel)) stopping_ = true;
      last = working_ == 0;
      const Progress progress = Measure();
      if (due) std::swap(batch, batch_);
      changed_.notify_all();
      lock.unlock();
      if (due) saved_at = PoolClock::now();
      Save(batch);
      batch.records.clear();
      batch.runs.clear();
      if (work_.options.on_progress) work_.options.on_progress(progress);
    }
  }

  void Save(const Batch& batch) {
    if (batch.runs.empty()) return;
    work_.before_saving();
    if (!segment_) {
      const std::filesystem::path path = work_.parts.NewSegmentPath();
      segment_.emplace(path);
      segment_number_ = work_.index.AddSegment(path);
    }
    const std::uint64_t offset = segment_->Append(batch.records);
    for (const Finished& run : batch.runs) {
      work_.index.Point(run.place, segment_number_, offset + run.offset, run.length, run.needs);
    }
  }

  const Workload& work_;
  const Study& study_;
  std::vector<std::int32_t> places_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool> stopping_ = false;
  int threads_ = 0;
  std::optional<SegmentWriter> segment_;  // Made for the first run that is saved.
  int segment_number_ = 0;

  std::mutex mutex_;  // Guards the rest.
  std::condition_variable changed_;
  Batch batch_;
  std::vector<CellTimes> cells_;
  int working_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

void ComputeMissingRuns(const Workload& work) { WorkPool(work).Run(); }

}  // namespace qdlab
