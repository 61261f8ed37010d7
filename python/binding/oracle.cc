// The class Oracle, through which a method that is written in Python makes its run.

#include <fmt/format.h>
#include <pthread.h>
#include <sys/mman.h>

#include <atomic>
#include <cerrno>
#include <cmath>
#include <memory>
#include <mutex>
#include <new>
#include <optional>
#include <system_error>
#include <thread>

#include "qdlab/core/error.h"
#include "qdlab/experiments/outside/protocol.h"
#include "qdlab/python/binding/binding.h"

namespace qdlab {
namespace {

constexpr const char* kUncountedCopy =
    "the oracle was passed to another process, where its evaluations cannot be counted; evaluate "
    "in this process or in its threads, as with workers=1";

// How many forks lie between this process and the one that imported the module.
std::atomic<int> fork_depth = 0;

// Tells whether a forked copy of an object has been used. The flag lies in memory that the copies
// share, so the original learns of it even if the user's code swallows the copy's exception.
class ForkAlarm {
 public:
  ForkAlarm() {
    void* const memory =
        mmap(nullptr, sizeof(*raised_), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw std::system_error(errno, std::generic_category(), "mmap");
    raised_ = new (memory) std::atomic<bool>(false);
  }
  ForkAlarm(const ForkAlarm&) = delete;
  ForkAlarm& operator=(const ForkAlarm&) = delete;
  ~ForkAlarm() { munmap(raised_, sizeof(*raised_)); }

  void Raise() { *raised_ = true; }
  // Raises the alarm if this is a forked copy, and says whether any copy has raised it.
  [[nodiscard]] bool Check() {
    if (fork_depth != depth_) Raise();
    return *raised_;
  }

 private:
  const int depth_ = fork_depth;
  std::atomic<bool>* raised_ = nullptr;
};

std::string WhyRunEnded(const Summary& summary) {
  if (summary.status == Status::kTarget) return "reached the target";
  return summary.message.empty() ? std::string(Name(summary.status)) : summary.message;
}

// The oracle of one run. A method may keep this object, so it is told when the oracle has gone.
class RunOracle final : public Answerer {
 public:
  RunOracle(Oracle& oracle, QuestionHooks hooks) : oracle_(&oracle), hooks_(std::move(hooks)) {}

  [[nodiscard]] const Shape& shape() const override { return oracle().shape(); }
  [[nodiscard]] Oracle& oracle() const {
    if (oracle_ == nullptr) throw InputError("this oracle's run is over");
    return *oracle_;
  }

  py::object Ask(py::handle x, const Question& question) override {
    return Serve([&](Oracle& asked) {
      const std::int64_t work = asked.counts().f_evals + asked.counts().grad_evals;
      try {
        return question(asked, VectorOf(x, "the point").entries());
      } catch (const std::exception&) {
        // Once work has been counted, the point was accepted and the fault is the problem's.
        bad_point_ = asked.counts().f_evals + asked.counts().grad_evals == work;
        throw;
      }
    });
  }

  // Whether it was a point that the oracle refused.
  [[nodiscard]] bool bad_point() const { return bad_point_; }

  void Count(const std::string& name, py::handle amount) {
    Serve([&](Oracle& asked) {
      // Up to here a double holds every whole number.
      constexpr double kLargestAmount = 0x1p53;
      const double given = PyLong_CheckExact(amount.ptr()) ? PyLong_AsDouble(amount.ptr())
                                                           : NumberOf(amount, "the amount");
      if (PyErr_Occurred() != nullptr) throw py::error_already_set();
      if (!(std::abs(given) <= kLargestAmount) || given != std::floor(given)) {
        throw InputError(fmt::format("a count's amount must be a whole number, got {}", given));
      }
      asked.Count(name, static_cast<std::int64_t>(given));
      return py::none();
    });
  }

  [[noreturn]] void RefusePickle() {
    copied_.Raise();
    throw InputError(kUncountedCopy);
  }

  // Waits for a question that another thread is asking. Returns why the oracle refused a call,
  // which fails the run, or nothing if it has refused none.
  std::string Close() {
    const std::unique_lock lock = Lock();
    oracle_ = nullptr;
    return copied_.Check() ? kUncountedCopy : refusal_;
  }

 private:
  // One call, from its start to its answer or its exception.
  class Turn {
   public:
    explicit Turn(RunOracle& owner) : owner_(owner) {
      if (owner_.hooks_.before) owner_.hooks_.before();
      owner_.asker_ = std::this_thread::get_id();
    }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn() {
      owner_.asker_ = {};
      if (owner_.hooks_.after) owner_.hooks_.after();
    }

   private:
    RunOracle& owner_;
  };

  // Python code that runs during a question lets other threads in, so they queue here.
  std::unique_lock<std::mutex> Lock() {
    std::unique_lock lock(mutex_, std::try_to_lock);
    if (lock.owns_lock()) return lock;
    const py::gil_scoped_release released;
    lock.lock();
    return lock;
  }

  template <typename Call>
  py::object Serve(const Call& call) {
    // First, since a forked copy must touch neither the mutex nor what the hooks write.
    if (copied_.Check()) throw InputError(kUncountedCopy);
    if (asker_ == std::this_thread::get_id()) {
      throw InputError("the oracle was called from inside one of its own answers");
    }
    const std::unique_lock lock = Lock();
    Oracle& asked = oracle();
    if (!refusal_.empty()) throw InputError(refusal_);
    const Turn turn(*this);
    try {
      return call(asked);
    } catch (const RunEnded&) {
      Raise("BudgetSpent", WhyRunEnded(asked.summary()));
    } catch (const InputError& error) {
      refusal_ = error.what();
      throw;
    } catch (const py::error_already_set& error) {
      const py::object bad_input = py::module_::import("qdlab._errors").attr("InputError");
      if (error.matches(bad_input)) refusal_ = py::str(error.value());
      throw;
    }
  }

  Oracle* oracle_;
  QuestionHooks hooks_;
  ForkAlarm copied_;
  std::mutex mutex_;
  std::thread::id asker_;  // The GIL guards it.
  std::string refusal_;
  bool bad_point_ = false;
};

}  // namespace

Status SolveInPython(const py::function& run, Oracle& oracle, ConstSpan start,
                     const QuestionHooks& hooks) {
  const py::object handle = py::cast(std::make_unique<RunOracle>(oracle, hooks));
  auto& asked = handle.cast<RunOracle&>();
  std::pair<std::string, std::string> ending;
  try {
    ending = run(handle, CopyOf(start), oracle.options().seed).cast<decltype(ending)>();
  } catch (...) {
    asked.Close();
    throw;
  }
  if (const std::string refusal = asked.Close(); !refusal.empty()) {
    if (asked.bad_point()) return RecordBadQuestion(oracle, refusal);
    return Conclude(oracle, "fail", refusal).value();
  }
  return Conclude(oracle, ending.first, ending.second).value();
}

void BindOracle(py::module_& module) {
  pthread_atfork(nullptr, nullptr, [] { ++fork_depth; });
  py::class_<RunOracle, Answerer>(
      module, "Oracle",
      "All that a method sees of its problem. The first call at a point costs one f_eval, and the "
      "first for a derivative there one grad_eval. When the run is over, every call raises "
      "BudgetSpent. Threads may share it, but other processes may not.")
      .def_property_readonly(
          "max_evals",
          [](const RunOracle& self) -> std::optional<std::int64_t> {
            const std::int64_t evals = self.oracle().options().budget.evals;
            return evals == Budget::kUnlimited ? std::nullopt : std::optional(evals);
          },
          "The run's limit on f_evals, or None.")
      .def("count", &RunOracle::Count, py::arg("name"), py::arg("amount") = 1,
           "Adds to a count of the method's own work. 'qps' is the built-in count of QPs. Call it "
           "before the work, since it ends the run rather than pass a budget.")
      .def("__reduce_ex__", [](RunOracle& self, int /*protocol*/) { self.RefusePickle(); })
      // A library that copies its arguments then still asks the one oracle.
      .def("__copy__", [](const py::object& self) { return self; })
      .def("__deepcopy__", [](const py::object& self, py::handle /*memo*/) { return self; });
}

}  // namespace qdlab
