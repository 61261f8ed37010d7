#include "qdlab/python/binding/array.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "qdlab/core/error.h"

namespace qdlab {
namespace {

// What each evaluation of a Python function needs of NumPy, looked up once and never released.
struct NumPyCalls {
  py::handle ndarray;
  py::handle empty;
};

NumPyCalls NumPy() {
  // The GIL guards it. An initializer with an import in it could deadlock with another thread.
  static NumPyCalls calls;
  if (!calls.empty) {
    const py::module_ numpy = py::module_::import("numpy");
    calls = {py::object(numpy.attr("ndarray")).release(),
             py::object(numpy.attr("empty")).release()};
  }
  return calls;
}

// An array's memory, which stays in place while someone holds the array.
struct ArrayMemory {
  void* data;
  std::size_t bytes;
  int dimensions;
  bool doubles;  // In the machine's own byte order and alignment.
};

// Empty if the entries do not lie in C order.
std::optional<ArrayMemory> MemoryOf(py::handle array) {
  Py_buffer view;
  if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) != 0) {
    PyErr_Clear();
    return std::nullopt;
  }
  const ArrayMemory memory = {view.buf, static_cast<std::size_t>(view.len), view.ndim,
                              view.format[0] == 'd' && view.format[1] == '\0'};
  PyBuffer_Release(&view);
  return memory;
}

template <typename T, typename... Type>
py::object NewArray(std::span<const T> values, Type... type) {
  py::object array = NumPy().empty(values.size(), type...);
  std::ranges::copy(values, static_cast<T*>(MemoryOf(array).value().data));
  return array;
}

}  // namespace

Array::Array(py::handle value, std::string_view what)
    : array_(py::reinterpret_borrow<py::object>(value)) {
  // A subclass may mean more than its memory shows, as a masked array does.
  const bool plain = value.get_type().is(NumPy().ndarray);
  std::optional<ArrayMemory> memory = plain ? MemoryOf(array_) : std::nullopt;
  if (!memory || !memory->doubles) {
    array_ = py::module_::import("qdlab._arguments").attr("real_array")(value, what);
    memory = MemoryOf(array_);
  }
  entries_ = {static_cast<const double*>(memory.value().data),
              memory.value().bytes / sizeof(double)};
  dimensions_ = memory.value().dimensions;
}

Array VectorOf(py::handle value, std::string_view what) {
  Array array(value, what);
  if (array.ndim() > 1) {
    throw InputError(fmt::format("{} must be a vector, but has {} dimensions", what, array.ndim()));
  }
  return array;
}

double NumberOf(py::handle value, std::string_view what) {
  if (PyFloat_Check(value.ptr())) return PyFloat_AsDouble(value.ptr());
  const Array array(value, what);
  const std::size_t size = array.entries().size();
  if (size == 1) return array.entries()[0];
  throw InputError(fmt::format("{} must be a number, but has {} entries", what, size));
}

py::object CopyOf(ConstSpan values) { return NewArray(values); }
py::object CopyOf(std::span<const std::int32_t> values) { return NewArray(values, "int32"); }
py::object CopyOf(std::span<const std::int64_t> values) { return NewArray(values, "int64"); }

}  // namespace qdlab
