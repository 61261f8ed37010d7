// Linear fits on Gaussian predictors with t(2) noise, beside quantreg and GLPK where they are
// found; and how the time and memory of a formula fit grow.

#include <fmt/format.h>
#ifdef QDLAB_WITH_GLPK
#include <glpk.h>
#endif

#include <algorithm>
#include <cmath>
#include <fstream>
#include <numeric>
#include <optional>
#include <utility>

#include "qdlab/bench/measure.h"
#include "qdlab/fit/fit.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

struct PeerFit {
  double seconds = kInfinity;
  double objective = kNan;
  std::string name;
};

void WriteTable(const std::string& path, int rows, int predictors) {
  Rng rng(rows);
  PendingFile file(path);
  std::string text = "y";
  for (int j = 0; j < predictors; ++j) text += fmt::format(",x{}", j + 1);
  for (int i = 0; i < rows; ++i) {
    const double normal = rng.Normal();
    double y = normal / std::sqrt(-std::log(1 - rng.Uniform()));
    std::string cells;
    for (int j = 0; j < predictors; ++j) {
      const double x = rng.Normal();
      y += x;
      cells += fmt::format(",{:.8g}", x);
    }
    text += fmt::format("\n{:.8g}{}", y, cells);
    if (text.size() > (1U << 20U)) file.Append(std::exchange(text, {}));
  }
  file.Append(text);
  file.Commit();
}

std::optional<PeerFit> FitByQuantreg(const std::string& path) {
  try {
    RunProgram({"env", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "Rscript",
                std::string(QDLAB_SOURCE_DIR) + "/bench/quantreg.R", path},
               path + ".out");
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
  const std::vector<std::string> cells = Split(ReadFile(path + ".out", 1000), ',');
  return PeerFit{ParseNumber(cells.at(0)).value_or(kNan), ParseNumber(cells.at(1)).value_or(kNan),
                 "quantreg " + cells.at(2)};
}

// The dual LP: maximize y'(u - v) subject to X'(u - v) = 0, sum(u + v) = 1 and u, v >= 0. Only the
// simplex method is timed, in its primal and its dual form.
std::optional<PeerFit> FitByGlpk([[maybe_unused]] const FitData& data) {
#ifdef QDLAB_WITH_GLPK
  const int n = static_cast<int>(data.x.columns);
  glp_prob* lp = glp_create_prob();
  glp_set_obj_dir(lp, GLP_MAX);
  glp_add_rows(lp, n + 1);
  for (int j = 1; j <= n + 1; ++j) glp_set_row_bnds(lp, j, GLP_FX, j > n ? 1 : 0, 0);
  std::vector<int> indices(n + 2);
  std::iota(indices.begin(), indices.end(), 0);
  Vector column(n + 2, 1);
  for (std::size_t i = 0; i < data.x.rows; ++i) {
    for (const double sign : {1, -1}) {
      const int k = glp_add_cols(lp, 1);
      for (int j = 0; j < n; ++j) column[j + 1] = sign * data.x(i, j);
      glp_set_mat_col(lp, k, n + 1, indices.data(), column.data());
      glp_set_col_bnds(lp, k, GLP_LO, 0, 0);
      glp_set_obj_coef(lp, k, sign * data.y[i]);
    }
  }
  PeerFit best;
  for (const int method : {GLP_PRIMAL, GLP_DUALP}) {
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    options.meth = method;
    options.tm_lim = 10'000;
    const double seconds = BestSeconds([&] {
      glp_std_basis(lp);
      glp_simplex(lp, &options);
    });
    if (glp_get_status(lp) == GLP_OPT && seconds < best.seconds) {
      best = {seconds, glp_get_obj_val(lp), method == GLP_PRIMAL ? "GLPK primal" : "GLPK dual"};
    }
  }
  glp_delete_prob(lp);
  return best;
#else
  return std::nullopt;
#endif
}

void CompareFits(const std::string& path, int rows, int predictors) {
  WriteTable(path, rows, predictors);
  FitSpec spec = ParseFitSpec({{"response", "y"}});
  std::ifstream file(path);
  const FitData data = ReadFitData(file, path, spec);
  for (const Loss::Kind kind : {Loss::Kind::kL1, Loss::Kind::kLinf}) {
    spec.loss.kind = kind;
    FitResult fit;
    double seconds = kInfinity;
    std::optional<PeerFit> peer;
    // A slow spell of the host can outlast all the repeats of a short fit, ours or the peer's.
    for (int turn = 0; turn < (rows <= 10'000 ? 3 : 1); ++turn) {
      seconds = std::min(seconds, BestSeconds([&] { fit = Fit(data, spec, {.jobs = 1}); }, 0.5));
      const std::optional<PeerFit> latest =
          kind == Loss::Kind::kL1 ? FitByQuantreg(path) : FitByGlpk(data);
      if (latest && (!peer || latest->seconds < peer->seconds)) peer = latest;
    }
    const std::string ours =
        fmt::format("{} {} x {}: {:.3g} s", Name(kind), rows, predictors, seconds);
    if (!peer) {
      fmt::print("{}; its peer was not found\n", ours);
      continue;
    }
    if (!(fit.objective <= peer->objective * (1 + 1e-9)))
      throw std::logic_error(ours + ", but the peer's fit is better");
    PrintAtMost(fmt::format("{} over {:.3g} s of {}", ours, peer->seconds, peer->name),
                seconds / peer->seconds, kind == Loss::Kind::kL1 ? 0.5 : 0.2);
  }
}

// y = 10 exp(-0.3 t) + noise.
void WriteDecay(const std::string& path, int rows) {
  Rng rng(rows);
  std::ofstream file(path);
  file << "t,y\n";
  for (int i = 0; i < rows; ++i) {
    const double t = rng.Uniform(0, 10);
    file << fmt::format("{:.8g},{:.8g}\n", t, 10 * std::exp(-0.3 * t) + 0.3 * rng.Normal());
  }
}

void BenchFormula(const std::string& path) {
  const auto run = [&] {
    return RunProgram({QDLAB_PROGRAM, "fit", path, "--response", "y", "--formula", "a*exp(-b*t)",
                       "--start", "a=5,b=0.1", "--jobs", "1"});
  };
  const auto time_command = [&](int rows) {
    WriteDecay(path, rows);
    return LeastOf([&] { return run().seconds; }, 2);
  };
  const double small = time_command(10'000);
  const double large = time_command(100'000);
  PrintAtMost(fmt::format("formula with reading: {:.2f} s at 100,000 rows over {:.2f} s at 10,000",
                          large, small),
              large / small, 13);
  WriteDecay(path, 1'000'000);
  const Usage usage = run();
  PrintAtMost(
      fmt::format("its peak memory in MB at 1,000,000 rows, which take {:.1f} s", usage.seconds),
      usage.peak_megabytes, 300);
}

void BenchFits() {
  const TemporaryFolder folder;
  const std::string path = folder.path() / "table.csv";
  // These go first, since a child's peak memory counts what its parent held when it began.
  BenchFormula(path);
  Usage usage;
  const auto time_command = [&](int rows) {
    WriteTable(path, rows, 20);
    return LeastOf(
        [&] {
          return (usage = RunProgram({QDLAB_PROGRAM, "fit", path, "--response", "y"})).seconds;
        },
        /*budget=*/8);
  };
  const double small = time_command(100'000);
  const double large = time_command(1'000'000);
  PrintAtMost(fmt::format("l1 with reading: {:.2f} s at 1,000,000 x 20 over {:.2f} s at 100,000",
                          large, small),
              large / small, 12);
  PrintAtMost(
      fmt::format("its peak memory, {:.0f} MB, over the matrix's 160", usage.peak_megabytes),
      usage.peak_megabytes / 160, 3);
  CompareFits(path, 1000, 10);
  CompareFits(path, 10'000, 20);
  CompareFits(path, 100'000, 20);
}

}  // namespace
}  // namespace qdlab

int main() { return qdlab::RunBenchmark(qdlab::BenchFits); }
