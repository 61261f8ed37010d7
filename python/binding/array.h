#pragma once

#include <pybind11/pybind11.h>

#include <cstdint>
#include <span>
#include <string_view>

#include "qdlab/core/kernels.h"

// NumPy's arrays, through Python's buffer protocol and NumPy's own Python calls. Do not include
// pybind11/numpy.h: it compiles in the layout of NumPy's C structures, which changed in NumPy 2, so
// that a module built with pybind11 before 2.12 gives wrong numbers there.

namespace qdlab {

namespace py = pybind11;

// The entries of anything like an array, as doubles in C order. It copies only if it must.
class Array {
 public:
  Array() = default;
  // Throws InputError, which names `what`, for entries that are not real numbers.
  explicit Array(py::handle value, std::string_view what = "the array");

  // Valid while this object is.
  [[nodiscard]] ConstSpan entries() const { return entries_; }
  [[nodiscard]] Vector Copy() const { return {entries_.begin(), entries_.end()}; }
  [[nodiscard]] int ndim() const { return dimensions_; }

 private:
  py::object array_;
  ConstSpan entries_;
  int dimensions_ = 0;
};

// The same, but throws InputError if it has more than one dimension.
[[nodiscard]] Array VectorOf(py::handle value, std::string_view what);

// A float, or an array with one entry. Throws InputError, which names `what`, for anything else.
[[nodiscard]] double NumberOf(py::handle value, std::string_view what);

// Every array that leaves C++ is such a copy, so none can outlive its memory.
[[nodiscard]] py::object CopyOf(ConstSpan values);
[[nodiscard]] py::object CopyOf(std::span<const std::int32_t> values);
[[nodiscard]] py::object CopyOf(std::span<const std::int64_t> values);

}  // namespace qdlab
