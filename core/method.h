#pragma once

#include <functional>
#include <string>
#include <vector>

#include "qdlab/core/options.h"
#include "qdlab/core/problem.h"

namespace qdlab {

class Oracle;
class Run;

struct Method {
  std::string name;
  std::string description;
  // Part of every stored run's key: raise it with any change that alters an iterate or a count.
  int version = 1;
  std::vector<Parameter> parameters;
  bool randomized = true;    // The result may depend on Options::seed.
  bool counts_qps = true;    // False for an outside solver, whose `qps` is left empty.
  bool reproducible = true;  // False for an outside solver, whose bits we cannot promise.
  // Descends from run.current() and says why it stopped. The settings hold every parameter. On a
  // constrained problem it is called again for each penalty weight, unless `own_constraints`.
  std::function<Status(Run& run, const Settings& settings)> descend;
  // In place of `descend`, for a solver that sees only the oracle. It is called once. The result is
  // the best point that it evaluated, and an iteration is an improvement of that point.
  std::function<Status(Oracle& oracle, ConstSpan start, const Settings& settings)> solve = {};
  // `descend` sees to the constraints itself. It is called once, with no penalty in f.
  bool own_constraints = false;
  // The start is moved inside the bounds before it is evaluated.
  bool keeps_bounds = false;
  // `solve` has no stop test that can be trusted in any units. So where it says stationary, `fast`
  // goes on from its point, and the claim stands only if that gains next to nothing. This work
  // counts as the stop check, and changes no point.
  bool claims_need_check = false;
};

// Completes a method with the parameters that `declare` states (see OptionReader), and with a
// `descend` that calls descend(run, options) with the struct that `declare` fills.
template <typename Declare, typename Descend>
[[nodiscard]] Method DescentMethod(Declare declare, Descend descend, Method method) {
  method.parameters = ParametersOf(declare);
  method.descend = [=](Run& run, const Settings& settings) {
    OptionReader reader(settings);
    return descend(run, declare(reader));
  };
  return method;
}

[[nodiscard]] const Method& FullMethod();         // Kiwiel (1984b).
[[nodiscard]] const Method& RandomMethod();       // Algorithm 2.1.
[[nodiscard]] const Method& CurvilinearMethod();  // Algorithm 2.1 with Step 4'.
[[nodiscard]] const Method& DemyanovMethod();     // After Demyanov, Gamidov and Sivelina (1983).
[[nodiscard]] const Method& FeasibleMethod();     // Feasible directions, after Kiwiel (1984c).
[[nodiscard]] const Method& DcaMethod();          // One w of B(x), and no anticipation.
[[nodiscard]] const Method& BdcaMethod();         // After Aragon Artacho and Vuong (2020).
[[nodiscard]] const Method& PraMethod();          // After Pang, Razaviyayn and Alvarado (2017).
[[nodiscard]] const Method& FastMethod();

// One run. Stopping is a result; bad options or a start of the wrong length throw InputError.
[[nodiscard]] Summary Minimize(const Problem& problem, ConstSpan start, const Options& options = {},
                               const Method& method = FastMethod());

}  // namespace qdlab
