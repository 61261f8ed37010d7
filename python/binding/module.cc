#include <fmt/format.h>

#include <chrono>
#include <future>
#include <system_error>

#include "qdlab/core/error.h"
#include "qdlab/python/binding/binding.h"
#include "qdlab/python/binding/worker.h"

namespace qdlab {
namespace {

// How soon Ctrl-C is noticed.
constexpr std::chrono::milliseconds kSignalTick(50);

void SetError(const char* kind, std::string_view message) {
  PyErr_SetObject(py::module_::import("qdlab._errors").attr(kind).ptr(), TextOf(message).ptr());
}

// pybind11 asks for this signature.
void TranslateError(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param)
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    SetError("InputError", error.what());
  } catch (const std::system_error& error) {
    PyErr_SetObject(PyExc_OSError,
                    py::make_tuple(error.code().value(), TextOf(error.what())).ptr());
  }
}

}  // namespace

void Raise(const char* kind, std::string_view message) {
  SetError(kind, message);
  throw py::error_already_set();
}

py::str TextOf(std::string_view text) {
  PyObject* const decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  if (decoded == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(decoded);
}

py::dict DictOf(const Counts& counts) {
  py::dict dict;
  for (const CountField& field : kCountFields) dict[TextOf(field.name)] = counts.*field.member;
  return dict;
}

Settings SettingsOf(const py::dict& given, const std::vector<Parameter>& parameters,
                    const std::string& owner) {
  Settings settings;
  for (const auto& entry : given) {
    const auto name = entry.first.cast<std::string>();
    const Parameter* const parameter = FindParameter(parameters, name);
    if (parameter == nullptr) {
      settings[name] = 0;  // Whoever resolves the settings names the nearest parameter.
    } else if (parameter->kind == Parameter::Kind::kWord) {
      settings[name] = WordValue(*parameter, std::string(py::str(entry.second)), owner);
    } else if (py::hasattr(entry.second, "__float__")) {
      settings[name] = NumberOf(entry.second, fmt::format("'{}' of {}", name, owner));
    } else {
      throw InputError(fmt::format("'{}' of {} must be a number, got {}", name, owner,
                                   std::string(py::repr(entry.second))));
    }
  }
  return settings;
}

void RunInterruptibly(const std::function<void(const std::atomic<bool>&)>& work,
                      const std::function<void()>& tick) {
  std::atomic<bool> cancel = false;
  std::future<void> result = std::async(std::launch::async, [&] { work(cancel); });
  const auto has_returned = [&] {
    const py::gil_scoped_release released;
    return result.wait_for(kSignalTick) == std::future_status::ready;
  };
  try {
    while (!has_returned()) {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (tick) tick();
    }
  } catch (const py::error_already_set&) {
    cancel = true;
    const py::gil_scoped_release released;
    result.wait();
    throw;
  }
  result.get();
}

}  // namespace qdlab

PYBIND11_MODULE(_core, module) {
  module.doc() = "The compiled part of qdlab. Use it through the package.";
  module.attr("version") = QDLAB_VERSION;
  pybind11::register_local_exception_translator(qdlab::TranslateError);
  qdlab::BindQuestions(module);
  qdlab::BindOracle(module);
  qdlab::BindProblem(module);
  qdlab::BindCatalogue(module);
  qdlab::BindCompose(module);
  qdlab::BindBlackBoxes(module);
  qdlab::BindMinimize(module);
  qdlab::BindSuites(module);
  qdlab::BindStudies(module);
  qdlab::BindFits(module);
  qdlab::BindWorker(module);
}
