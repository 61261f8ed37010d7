#pragma once

#include "qdlab/core/kernels.h"

// Kernels that treat each entry by itself, for the metric's long vectors. They are in kernels.cc.

namespace qdlab {

// x *= factor.
void Rescale(double factor, Span x);

// out = x + factor y. `out` may be x.
void AddMultiple(ConstSpan x, double factor, ConstSpan y, Span out);

// y += the sum of weights[k] times the vector that begins at vectors[k] and is as long as y.
void AddVectors(std::span<const double* const> vectors, ConstSpan weights, Span y);

// x[k] *= factors[k], for as many entries as there are factors.
void MultiplyEntries(ConstSpan factors, Span x);

// out[k] = x[k] / scales[k]^2.
void DivideBySquares(ConstSpan x, ConstSpan scales, Span out);

// out = x / a - y / b. `out` may be x or y.
void SubtractQuotients(ConstSpan x, double a, ConstSpan y, double b, Span out);

}  // namespace qdlab
