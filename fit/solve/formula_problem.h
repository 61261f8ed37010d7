#pragma once

#include <memory>
#include <span>

#include "qdlab/fit/solve/screening.h"
#include "qdlab/model/formula.h"

namespace qdlab {

// The loss of a formula on some rows of a table, in form (1.1). It has the groups of
// RegressionProblem, and those of the formula itself. A trimmed loss keeps `loss.keep` of these
// rows, which may be none. The problem does not hold on to its arguments.
[[nodiscard]] std::shared_ptr<const Problem> FormulaProblem(const Formula& formula,
                                                            const FitData& data, const Loss& loss,
                                                            std::span<const std::size_t> rows);

// The screened problem at x. The `size` rows that are nearest to a kink, of their loss or of the
// formula, go in as groups. It holds on to the formula and the data.
[[nodiscard]] ScreenedProblem ScreenFormula(const Formula& formula, const FitData& data,
                                            const Loss& loss, ConstSpan x, std::size_t size);

}  // namespace qdlab
