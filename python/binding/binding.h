#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <functional>
#include <mutex>
#include <string>
#include <string_view>

#include "qdlab/core/instance.h"
#include "qdlab/core/oracle.h"
#include "qdlab/core/parameter.h"
#include "qdlab/python/binding/array.h"

// What the parts of qdlab._core share. The module is thin: its defaults, conveniences and result
// types are in the Python package.

namespace qdlab {

class Registry;

// The built-in problems and methods.
[[nodiscard]] const Registry& TheRegistry();

// HDF5 need not be built for threads, so a call holds this while it uses a result file.
[[nodiscard]] std::mutex& ResultFilesMutex();

// What the Python classes Oracle and Problem have in common: questions about a point.
class Answerer {
 public:
  using Question = std::function<py::object(Oracle& oracle, ConstSpan x)>;

  virtual ~Answerer() = default;
  [[nodiscard]] virtual const Shape& shape() const = 0;
  // `x` is the point as the user gave it.
  virtual py::object Ask(py::handle x, const Question& question) = 0;
};

// Raises the exception of this name in qdlab._errors.
[[noreturn]] void Raise(const char* kind, std::string_view message);

// Text whose bytes may come from a user's file, and so need not be UTF-8.
[[nodiscard]] py::str TextOf(std::string_view text);
[[nodiscard]] py::dict DictOf(const Counts& counts);

// Numbers, booleans and words by name. Throws InputError, which names `owner`.
[[nodiscard]] Settings SettingsOf(const py::dict& given, const std::vector<Parameter>& parameters,
                                  const std::string& owner);

// Does the work on another thread, without the GIL. Meanwhile this thread calls `tick` and runs
// Python's signal handlers. If either raises, as Ctrl-C does, the flag is set, and the exception is
// thrown once the work has returned.
void RunInterruptibly(const std::function<void(const std::atomic<bool>& cancel)>& work,
                      const std::function<void()>& tick = {});

// Called before and after each call of the Python class Oracle, with the GIL held. Either may be
// empty, and `after` must not throw.
struct QuestionHooks {
  std::function<void()> before;
  std::function<void()> after;
};

// A Method::solve that calls run(oracle, start, seed), which returns the last line of the protocol
// as a word and a text. The caller holds the GIL.
[[nodiscard]] Status SolveInPython(const py::function& run, Oracle& oracle, ConstSpan start,
                                   const QuestionHooks& hooks = {});

// The message of CheckDerivatives, with a step that suits the precision of the problem's functions.
[[nodiscard]] std::string WrongDerivatives(const Problem& problem, ConstSpan x);

// The problem, start and best known value of a qdlab.Problem. Valid while that object is.
[[nodiscard]] const Instance& InstanceOf(py::handle problem);

void BindQuestions(py::module_& module);
void BindOracle(py::module_& module);
void BindProblem(py::module_& module);
void BindCatalogue(py::module_& module);
void BindCompose(py::module_& module);
void BindBlackBoxes(py::module_& module);
void BindMinimize(py::module_& module);
void BindSuites(py::module_& module);
void BindStudies(py::module_& module);
void BindFits(py::module_& module);

}  // namespace qdlab
