// The nonconvex fits, with default options and one thread, beside scikit-learn, quantreg and
// robustbase where they are found. Times are CPU seconds of the fit alone, without reading.
//
// Usage: nonconvex_fit_bench [FOLDER]    The tables are left in the folder, if one is given.
// QDLAB_SKLEARN_PYTHON may name a Python that has scikit-learn.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <optional>
#include <stdexcept>

#include "qdlab/bench/fit_tables.h"
#include "qdlab/bench/measure.h"
#include "qdlab/fit/fit.h"
#include "qdlab/support/file.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

// Objectives that differ by a smaller share are equal but for rounding.
constexpr double kRounding = 1e-9;

std::filesystem::path table_folder;

struct Outcome {
  double seconds = kNan;
  double objective = kNan;
  Vector coefficients;
};

// A table on disk, which both sides read.
struct Case {
  explicit Case(const BenchTable& table)
      : name(table.Name()), path(table_folder / (name + ".csv")) {
    table.Write(path);
  }

  std::string name;
  std::string path;
};

// Columns of a file in ../shared, if it is there.
std::optional<BenchTable> SharedTable(const std::string& file, const std::string& columns = "") {
  const std::filesystem::path path = std::filesystem::path(QDLAB_SOURCE_DIR) / "../shared" / file;
  std::ifstream input(path);
  if (!input) return std::nullopt;
  FitKeys keys = {{"loss", "kmeans"}};
  if (!columns.empty()) keys["columns"] = columns;
  return BenchTable{path.stem(), ReadFitData(input, file, ParseFitSpec(keys)).x};
}

Outcome FitByUs(const Case& table, const Loss& loss) {
  const bool clusters = loss.kind == Loss::Kind::kKmeans;
  const FitSpec spec = {.loss = loss, .response = clusters ? "" : "c1", .intercept = !clusters};
  std::ifstream input(table.path);
  const FitData data = ReadFitData(input, table.path, spec);
  FitResult fit;
  const double seconds = LeastOf([&] {
    const std::clock_t began = std::clock();
    fit = Fit(data, spec, {.jobs = 1});
    return static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
  });
  fmt::print("{:<8} {:<38} {:<14.10g} {:6.3f} s, {:4} starts, {}\n", Name(loss.kind),
             table.name + (clusters ? fmt::format(", k = {}", loss.k) : ""), fit.objective, seconds,
             fit.starts, Name(fit.status));
  std::fflush(stdout);
  if (!ClaimsStationarity(fit.status)) throw std::logic_error("that fit is not stationary");
  return {seconds, fit.objective, fit.coefficients};
}

// Runs a script of this folder that prints "seconds,objective".
std::optional<Outcome> FitByPeer(std::string_view peer, const std::string& interpreter,
                                 const std::string& script,
                                 const std::vector<std::string>& arguments) {
  std::vector<std::string> words = {"env", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1",
                                    interpreter,
                                    std::string(QDLAB_SOURCE_DIR) + "/bench/" + script};
  words.insert(words.end(), arguments.begin(), arguments.end());
  const std::string output = table_folder / "peer.out";
  try {
    RunProgram(words, output);
  } catch (const std::runtime_error&) {
    fmt::print("{:<8} {} was not found, or failed\n", "", peer);
    return std::nullopt;
  }
  const std::vector<std::string> cells = Split(ReadFile(output, 1000), ',');
  const Outcome outcome = {ParseNumber(cells.at(0)).value_or(kNan),
                           ParseNumber(cells.at(1)).value_or(kNan)};
  fmt::print("{:<8} {:<38} {:<14.10g} {:6.3f} s\n", "", peer, outcome.objective, outcome.seconds);
  return outcome;
}

std::optional<Outcome> FitByR(std::string_view peer, const std::vector<std::string>& arguments) {
  return FitByPeer(peer, "Rscript", "regression_peers.R", arguments);
}

// Debian's own Python is the one that sees Debian's scikit-learn.
std::optional<Outcome> FitByScikitLearn(const Case& table, int k, int starts) {
  const char* const python = std::getenv("QDLAB_SKLEARN_PYTHON");
  return FitByPeer(fmt::format("KMeans(n_init={})", starts), python ? python : "/usr/bin/python3",
                   "kmeans_peer.py", {table.path, std::to_string(k), std::to_string(starts)});
}

// Our results over a peer's, case by case.
struct Ratios {
  Vector times;
  int higher = 0;

  void Add(const Outcome& ours, const std::optional<Outcome>& peer) {
    if (!peer) return;
    times.push_back(ours.seconds / peer->seconds);
    higher += ours.objective <= peer->objective * (1 + kRounding) ? 0 : 1;
  }
};

void BenchKmeans() {
  struct Clustered {
    std::optional<BenchTable> table;
    Vector least;  // For k = 10 and 20: the least that HG-means, KMeans or release 1 has found.
  };
  std::vector<Clustered> tables = {
      {SharedTable("data/iris.csv", "sepal_length,sepal_width,petal_length,petal_width"),
       {25.83405, 14.23435}},
      {SharedTable("data/tsplib1060.csv"), {1.75484e9, 7.917946e8}},
      {SharedTable("data/image.csv"), {9795192, 5128280}}};
  for (BenchTable& table : ClusterTables()) tables.push_back({std::move(table), {}});
  Ratios ratios;
  Vector excesses;
  for (const auto& [table, least] : tables) {
    if (!table) continue;
    const Case written(*table);
    for (const int k : {10, 20}) {
      const Outcome ours = FitByUs(written, {.kind = Loss::Kind::kKmeans, .k = k});
      ratios.Add(ours, FitByScikitLearn(written, k, 100));
      if (!least.empty()) excesses.push_back(100 * (ours.objective / least[k / 10 - 1] - 1));
    }
  }
  if (!ratios.times.empty()) {
    PrintAtMost(fmt::format("kmeans: cases of {} that end above KMeans", ratios.times.size()),
                ratios.higher, 0);
    PrintAtMost("kmeans: time over KMeans's, geometric mean", GeometricMean(ratios.times), 2);
  }
  if (!excesses.empty()) {
    PrintAtMost("kmeans: percent above the least known value, worst case",
                std::ranges::max(excesses), 0.1);
  }
}

void BenchKmeansGrowth() {
  const Loss loss = {.kind = Loss::Kind::kKmeans, .k = 5};
  const std::vector<BenchTable> small = LargeClusterTables(10'000);
  const std::vector<BenchTable> large = LargeClusterTables(100'000);
  Vector growths;
  Ratios ratios;
  for (std::size_t j = 0; j < small.size(); ++j) {
    const double before = FitByUs(Case(small[j]), loss).seconds;
    const Case written(large[j]);
    const Outcome ours = FitByUs(written, loss);
    growths.push_back(ours.seconds / before);
    ratios.Add(ours, FitByScikitLearn(written, loss.k, 10));
  }
  PrintAtMost("kmeans: time at 100,000 rows over that at 10,000, worst case",
              std::ranges::max(growths), 13);
  if (ratios.times.empty()) return;
  PrintAtMost("kmeans: cases at 100,000 rows that end above KMeans", ratios.higher, 0);
  PrintAtMost("kmeans: time at 100,000 rows over KMeans's, worst case",
              std::ranges::max(ratios.times), 1);
}

void BenchCensored() {
  std::vector<BenchTable> tables = CensoredTables();
  if (std::optional<BenchTable> mroz = SharedTable(
          "data/mroz.csv", "hours,nwifeinc,education,experience,expersq,age,youngkids,oldkids")) {
    tables.push_back(std::move(*mroz));
  }
  Ratios ratios;
  for (const BenchTable& table : tables) {
    const Case written(table);
    const Outcome ours = FitByUs(written, {.kind = Loss::Kind::kCensored});
    ratios.Add(ours, FitByR("crq", {written.path, "censored"}));
  }
  if (ratios.times.empty()) return;
  PrintAtMost(fmt::format("censored: cases of {} that end above crq", ratios.times.size()),
              ratios.higher, 0);
  PrintAtMost("censored: time over crq's, geometric mean", GeometricMean(ratios.times), 0.5);
  PrintAtMost("censored: time over crq's, worst case", std::ranges::max(ratios.times), 0.5);
}

void BenchCapped() {
  constexpr double kCap = 1.5;
  // With what `qdlab fit --loss capped --cap 1.5` of release 1 reaches on each table.
  const std::vector<std::pair<BenchTable, double>> tables = {
      {LeverageTable(1000), 593.0999635411191},    {LeverageTable(10'000), 6173.545012125381},
      {LeverageTable(100'000), 61788.35530823016}, {ShiftedTable(1000), 710.8917539523375},
      {ShiftedTable(10'000), 7311.064562552587},   {HeavyTailTable(1000), 828.952570155408},
      {HeavyTailTable(10'000), 8516.479727775679}};
  Ratios ratios;
  int higher = 0;
  for (const auto& [table, first_release] : tables) {
    const Case written(table);
    const Outcome ours = FitByUs(written, {.kind = Loss::Kind::kCapped, .cap = kCap});
    ratios.Add(ours, FitByR("ltsReg", {written.path, "capped", fmt::format("{}", kCap)}));
    higher += ours.objective <= first_release * (1 + kRounding) ? 0 : 1;
  }
  PrintAtMost(fmt::format("capped: cases of {} that end above release 1", tables.size()), higher,
              0);
  if (ratios.times.empty()) return;
  PrintAtMost("capped: time over ltsReg's, worst case", std::ranges::max(ratios.times), 2);
}

void BenchTrimmed() {
  constexpr int kKeep = 7500;
  const Case written(LeverageTable(10'000));
  const Outcome ours = FitByUs(written, {.kind = Loss::Kind::kTrimmed, .keep = kKeep});
  static_cast<void>(FitByR("ltsReg", {written.path, "trimmed", std::to_string(kKeep)}));
  double error = 0;
  for (const double value : ours.coefficients) error = std::max(error, std::abs(value - 1));
  // The standard error of each is about 0.01.
  PrintAtMost("trimmed: largest error in the planted coefficients, which are 1", error, 0.05);
  PrintAtMost("trimmed: seconds", ours.seconds, 2);
}

// With one predictor, some line through two rows is a global minimum, unless the best predictions
// are all 0.
double LeastCensoredLoss(const Matrix& cells) {
  Vector y(cells.rows);
  Vector z(cells.rows);
  std::vector<std::pair<double, double>> points;
  for (std::size_t i = 0; i < cells.rows; ++i) points.emplace_back(cells(i, 1), y[i] = cells(i, 0));
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  const Loss loss = {.kind = Loss::Kind::kCensored};
  double least = LossValue(loss, y, z);
  for (const auto& [x0, y0] : points) {
    for (const auto& [x1, y1] : points) {
      if (x1 >= x0) break;
      for (std::size_t i = 0; i < z.size(); ++i)
        z[i] = y0 + (cells(i, 1) - x0) * (y1 - y0) / (x1 - x0);
      least = std::min(least, LossValue(loss, y, z));
    }
  }
  return least;
}

void BenchCounts() {
  for (const std::optional<BenchTable>& table :
       {std::optional(CountTable()), SharedTable("cases/solver/counts.csv", "spent,late")}) {
    if (!table) continue;
    const Loss loss = {.kind = Loss::Kind::kCensored};
    const Outcome tied = FitByUs(Case(*table), loss);
    const Outcome free = FitByUs(Case(WithContinuousPredictor(*table)), loss);
    PrintAtMost(table->kind + ": share above the minimum by enumeration",
                tied.objective / LeastCensoredLoss(table->cells) - 1, kRounding);
    PrintAtMost(table->kind + ": time over that with a continuous predictor",
                tied.seconds / free.seconds, 10);
  }
}

void BenchNonconvexFits() {
  const TemporaryFolder temporary;
  if (table_folder.empty()) table_folder = temporary.path();
  BenchKmeans();
  BenchKmeansGrowth();
  BenchCensored();
  BenchCapped();
  BenchTrimmed();
  BenchCounts();
}

}  // namespace
}  // namespace qdlab

int main(int count, char** words) {
  if (count > 1) qdlab::table_folder = words[1];
  return qdlab::RunBenchmark(qdlab::BenchNonconvexFits);
}
