#pragma once

#include <cstdint>
#include <vector>

#include "qdlab/model/graph/gradient_tape.h"

namespace qdlab::ampl {

// The Hessian of a weighted sum of a tape's slots, in the form of SecondDerivatives. Each nonlinear
// operation gives up to three terms, whose forms are the gradients of its operands.
class HessianTape {
 public:
  // Whether its forms are few enough to be listed.
  [[nodiscard]] static bool IsWorthMaking(const Graph& graph, const Tape& tape);

  // Holds on to `tape`.
  HessianTape(const Graph& graph, const Tape& tape) : HessianTape(graph, tape, List(graph, tape)) {}

  // `weights` has one entry for each slot, and is overwritten.
  void Differentiate(const Point& point, Span weights, SecondDerivatives& out) const;

 private:
  struct Operation {
    std::int32_t slot;
    std::int32_t a, b;  // The forms of its operands; -1 for a constant, or for none.
  };
  struct Listing {
    std::vector<Operation> operations;
    std::vector<NodeId> operands;  // By form.
  };

  [[nodiscard]] static Listing List(const Graph& graph, const Tape& tape);
  HessianTape(const Graph& graph, const Tape& tape, Listing listing);

  const Tape& tape_;
  std::vector<Operation> operations_;
  GradientTape forms_;
};

}  // namespace qdlab::ampl
