#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

#include "qdlab/core/options.h"
#include "qdlab/experiments/outside/child_process.h"

namespace qdlab {

// OwnCounts in a form that can lie in shared memory.
class FlatCounts {
 public:
  void Assign(const OwnCounts& counts);
  // Leaves out whatever a crashing method has spoilt.
  [[nodiscard]] OwnCounts Get() const;

 private:
  struct Entry {
    std::array<char, kLongestCountName + 1> name;
    std::int64_t count;
  };
  std::size_t size_ = 0;
  std::array<Entry, kMostOwnCounts> entries_{};
};

// A Budget likewise.
class FlatBudget {
 public:
  FlatBudget() = default;
  explicit FlatBudget(const Budget& budget);
  [[nodiscard]] Budget Get() const { return {iterations_, qps_, evals_, seconds_, own_.Get()}; }

 private:
  std::int64_t iterations_ = 0;
  std::int64_t qps_ = 0;
  std::int64_t evals_ = 0;
  double seconds_ = 0;
  FlatCounts own_;
};

// Memory that the harness shares with one Python worker. The worker makes a whole run on an oracle
// of its own, since a message for each evaluation would cost several times a small problem's
// evaluation. It notes its counts and its improvements here as it goes, so they outlive a crash.
//
// The two sides take turns, and tell each other by a line of text. Only the atomics are read while
// the other side works.
class Journal {
 public:
  // The run that the worker is to make, from start().
  struct Order {
    int cell = 0;
    std::int64_t replicate = 0;
    int variables = 0;
    FlatBudget budget;
    std::optional<double> target;
    std::uint64_t seed = 0;
    std::uint64_t fingerprint = 0;  // See ProblemFingerprint.
  };

  // The parts of the worker's summary that its improvements do not give.
  struct State {
    Counts counts;
    FlatCounts own_counts;
    Access access = Access::kUnknown;
    Status status = Status::kBudget;
    Limit limit = Limit::kNone;
    double seconds = 0;
    std::array<char, 400> message{};
    std::array<char, kLongestCountName> cut_by{};
  };

  struct Header {
    Order order;
    State state;
    std::size_t logged = 0;  // Entries.
    std::atomic<std::int64_t> work = 0;
    std::atomic<bool> busy = false;   // The worker is in qdlab's code, and not in the method's.
    std::atomic<bool> ended = false;  // The state's status and message are final.
  };

  // New memory, for problems of up to this many variables. Throws std::system_error.
  explicit Journal(int variables);
  // The memory that the harness has handed over.
  Journal(Descriptor file, int variables);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  [[nodiscard]] int descriptor() const { return file_.get(); }
  [[nodiscard]] Header& header() const { return *static_cast<Header*>(memory_); }
  [[nodiscard]] Span start(int variables) const;

  // The harness's side. Drain empties the log, and calls `visit` for each improvement in it.
  void Begin(const Order& order, ConstSpan point);
  void Drain(int variables, const std::function<void(const Iteration&)>& visit);
  // Gives the summary the worker's counts and, if its run has ended, the status too.
  void Report(Summary& summary) const;

  // The worker's side. Log returns false if the log is now full, and must be drained.
  [[nodiscard]] bool Log(const Iteration& iteration);
  void Note(const Summary& summary, double seconds, bool ended);

 private:
  [[nodiscard]] std::byte* Entry(std::size_t index, std::size_t variables) const;
  [[nodiscard]] std::size_t Capacity(std::size_t variables) const;

  Descriptor file_;
  std::size_t log_offset_;
  std::size_t bytes_;
  void* memory_ = nullptr;
};

}  // namespace qdlab
