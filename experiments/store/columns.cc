#include "qdlab/experiments/store/columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <set>
#include <span>

#include "qdlab/experiments/store/format.h"
#include "qdlab/experiments/suite/hash.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

using hdf5::Element;
constexpr std::size_t kHashWidth = 16;

template <typename T>
constexpr Element kElementOf = std::is_same_v<T, double>        ? Element::kReal
                               : std::is_same_v<T, std::string> ? Element::kText
                                                                : Element::kInteger;

// The part of a record that has members of class Part.
template <typename Part, typename Record>
auto& PartOf(Record& run) {
  if constexpr (std::is_same_v<Part, Counts>) {
    return run.summary.counts;
  } else if constexpr (std::is_same_v<Part, Summary>) {
    return run.summary;
  } else {
    return run;
  }
}

template <typename T, typename Part>
Column StoredColumn(std::string name, T Part::*member) {
  return {std::move(name), kElementOf<T>,
          [member](const RunRecord& run) { return ColumnValue(PartOf<Part>(run).*member); },
          [member](RunRecord& run, const ColumnValue& value) {
            PartOf<Part>(run).*member = std::get<T>(value);
            return true;
          }};
}

template <typename Get>
Column DerivedColumn(std::string name, Get get, std::size_t width = 0) {
  return {std::move(name), kElementOf<std::invoke_result_t<Get, const RunRecord&>>, std::move(get),
          nullptr, width};
}

// `names` are those of the enumeration's values, in their order.
template <typename Enum>
Column EnumColumn(std::string name, Enum Summary::*member,
                  std::span<const std::string_view> names) {
  std::size_t width = 0;
  for (const std::string_view one : names) width = std::max(width, one.size());
  return {std::move(name), Element::kText,
          [=](const RunRecord& run) { return std::string(Name(run.summary.*member)); },
          [=](RunRecord& run, const ColumnValue& value) {
            const auto found = std::ranges::find(names, std::get<std::string>(value));
            if (found != names.end())
              run.summary.*member = static_cast<Enum>(found - names.begin());
            return found != names.end();
          },
          width};
}

bool IsCount(double value) { return value >= 0 && value < 0x1p63 && value == std::floor(value); }

// Real, because NaN is the only "none" that every reader leaves out of a mean.
Column QpColumn(const Study& study, std::string name, std::int64_t Counts::*member) {
  return {std::move(name), Element::kReal,
          [&study, member](const RunRecord& run) {
            const auto count = static_cast<double>(run.summary.counts.*member);
            return study.MethodOf(run.cell).counts_qps ? count : kNan;
          },
          [member](RunRecord& run, const ColumnValue& value) {
            const double count = std::get<double>(value);
            const bool possible = IsCount(count);
            run.summary.counts.*member = possible ? static_cast<std::int64_t>(count) : 0;
            return possible || std::isnan(count);
          }};
}

// Real for the same reason.
Column OwnCountColumn(const Study& study, std::string heading, const std::string& name) {
  return {.name = std::move(heading),
          .get =
              [&study, name](const RunRecord& run) {
                const auto count = static_cast<double>(CountOf(run.summary.own_counts, name));
                return study.MethodOf(run.cell).own_counts.contains(name) ? count : kNan;
              },
          .set =
              [name](RunRecord& run, const ColumnValue& value) {
                const double count = std::get<double>(value);
                if (IsCount(count)) run.summary.own_counts[name] = static_cast<std::int64_t>(count);
                return IsCount(count) || std::isnan(count);
              },
          .own_count = name};
}

Column StartHashColumn() {
  return {"start_hash", Element::kText,
          [](const RunRecord& run) { return HashText(run.start_hash); },
          [](RunRecord& run, const ColumnValue& value) {
            const auto& text = std::get<std::string>(value);
            return std::from_chars(text.data(), text.data() + text.size(), run.start_hash, 16).ec ==
                   std::errc();
          },
          kHashWidth};
}

// A text of the run's problem or method, which `index` picks from `cases`.
template <typename Case>
Column LabelColumn(const Study& study, std::string name, const std::vector<Case>& cases,
                   int Cell::*index, auto member) {
  std::size_t width = 1;
  for (const Case& entry : cases) width = std::max(width, (entry.*member).size());
  return DerivedColumn(
      std::move(name),
      [&study, &cases, index, member](const RunRecord& run) {
        return cases[study.cells[run.cell].*index].*member;
      },
      width);
}

// A problem's or a method's parameters: numbers, and words as text.
using ParameterValues = std::map<std::string, ColumnValue>;

template <typename Case>
std::vector<ParameterValues> ValuesOf(const std::vector<Case>& cases) {
  std::vector<ParameterValues> values;
  for (const Case& one : cases) {
    const Settings settings = AllSettings(one);
    values.emplace_back(one.words.begin(), one.words.end())
        .insert(settings.begin(), settings.end());
  }
  return values;
}

// One parameter of the run's problem or method, which `index` picks from `cases`. The column holds
// text if the parameter is a word for any of them.
Column ParameterColumn(const Study& study, std::string heading, const std::string& name,
                       const std::vector<ParameterValues>& cases, int Cell::*index) {
  const bool text = std::ranges::any_of(cases, [&](const ParameterValues& values) {
    return values.contains(name) && std::holds_alternative<std::string>(values.at(name));
  });
  std::vector<ColumnValue> by_case;
  std::size_t width = text ? 1 : 0;
  for (const ParameterValues& values : cases) {
    ColumnValue& value = by_case.emplace_back(values.contains(name) ? values.at(name) : kNan);
    if (!text) continue;
    if (const double* number = std::get_if<double>(&value)) value = CsvNumber(*number);
    width = std::max(width, std::get<std::string>(value).size());
  }
  return {std::move(heading), text ? Element::kText : Element::kReal,
          [&study, index, by_case = std::move(by_case)](const RunRecord& run) {
            return by_case[study.cells[run.cell].*index];
          },
          nullptr, width};
}

// The column of a parameter or an own count has its bare name, unless that is taken.
void AddNamedColumns(const Study& study, std::vector<Column>& columns) {
  std::set<std::string> taken = {"seconds"};
  for (const Column& column : columns) taken.insert(column.name);
  const auto claim = [&](std::string heading, const char* prefix) {
    while (!taken.insert(heading).second) heading.insert(0, prefix);
    return heading;
  };
  const auto add = [&](const std::vector<ParameterValues>& cases, int Cell::*index,
                       const char* prefix) {
    ParameterValues every;
    for (const ParameterValues& values : cases) every.insert(values.begin(), values.end());
    for (const auto& entry : every) {
      columns.push_back(
          ParameterColumn(study, claim(entry.first, prefix), entry.first, cases, index));
    }
  };
  add(ValuesOf(study.methods), &Cell::method, "method_");
  // A fit's m is `problem_m` in every file, whichever methods it holds.
  taken.insert({"delta", "m"});
  add(ValuesOf(study.problems), &Cell::problem, "problem_");
  Names counts;
  for (const MethodCase& method : study.methods) {
    counts.insert(method.own_counts.begin(), method.own_counts.end());
  }
  taken.insert({"offsets", "thinned", "run"});  // These stand beside the histories' columns.
  for (const std::string& name : counts) {
    columns.push_back(OwnCountColumn(study, claim(name, "count_"), name));
  }
}

}  // namespace

std::vector<Column> RunColumns(const Study& study, int format) {
  const auto problem_label = [&](std::string name, std::string ProblemCase::*member) {
    return LabelColumn(study, std::move(name), study.problems, &Cell::problem, member);
  };
  const auto method_label = [&](std::string name, std::string MethodCase::*member) {
    return LabelColumn(study, std::move(name), study.methods, &Cell::method, member);
  };
  const auto integer = [](std::string name, auto get) {
    return DerivedColumn(std::move(name), [get](const RunRecord& run) {
      return static_cast<std::int64_t>(get(run));
    });
  };
  const auto draw = [&study](const RunRecord& run) {
    return DrawOf(study.ProblemOf(run.cell).design, run.replicate);
  };
  std::vector<Column> columns = {
      DerivedColumn(
          "run_id", [&](const RunRecord& run) { return RunId(study, run); }, kHashWidth),
      problem_label("study", &ProblemCase::study),
      problem_label("problem", &ProblemCase::label),
      method_label("method", &MethodCase::label),
      StoredColumn("replicate", &RunRecord::replicate),
      integer("instance", [=](const RunRecord& run) { return draw(run).instance; }),
      integer("start", [=](const RunRecord& run) { return draw(run).start; }),
      integer("repeat", [=](const RunRecord& run) { return draw(run).repeat; }),
      integer("seed", [&](const RunRecord& run) { return RunSeed(study, run); }),
      EnumColumn("status", &Summary::status, kStatusNames),
      EnumColumn("certificate", &Summary::certificate, kCertificateNames),
      StoredColumn("f", &Summary::f),
      StoredColumn("violation", &Summary::violation),
      StoredColumn("best_known", &RunRecord::best_known),
  };
  for (const CountField& count : CountsOfFormat(format)) {
    const std::string name(count.name);
    columns.push_back(count.of_qps ? QpColumn(study, name, count.member)
                                   : StoredColumn(name, count.member));
  }
  if (format > 1) columns.push_back(EnumColumn("access", &Summary::access, kAccessNames));
  const std::vector<Column> details = {
      StoredColumn("log2_tuples_first", &Summary::log2_tuples_first),
      StoredColumn("log2_tuples_mean", &Summary::log2_tuples_mean),
      StoredColumn("log2_tuples_peak", &Summary::log2_tuples_peak),
      StoredColumn("tied_points", &Summary::tied_points),
      StoredColumn("anticipated_steps", &Summary::anticipated_steps),
      StoredColumn("stationarity", &Summary::stationarity),
      StoredColumn("penalty", &Summary::penalty),
      StoredColumn("f_start", &Summary::f_start),
      StoredColumn("start_violation", &RunRecord::start_violation),
      StartHashColumn(),
      EnumColumn("limit", &Summary::limit, kLimitNames),
      StoredColumn("message", &Summary::message),
      integer("reproducible", [&](const RunRecord& run) { return IsReproducible(study, run); }),
      problem_label("problem_name", &ProblemCase::name),
      method_label("method_name", &MethodCase::name),
      integer("variables",
              [&](const RunRecord& run) { return study.ProblemOf(run.cell).variables; }),
      integer("maximize", [&](const RunRecord& run) { return study.ProblemOf(run.cell).maximize; }),
  };
  columns.insert(columns.end(), details.begin(), details.end());
  AddNamedColumns(study, columns);
  columns.push_back(StoredColumn("seconds", &Summary::seconds));
  return columns;
}

std::int64_t OwnCountAt(const RunRecord& run, std::string_view name, std::size_t entry) {
  const auto found = run.own_history.find(name);
  return found == run.own_history.end() ? 0 : found->second.at(entry);
}

double HistoryColumn::Get(const Study& study, const RunRecord& run, std::size_t entry) const {
  if (real != nullptr) return run.history[entry].*real;
  const MethodCase& method = study.MethodOf(run.cell);
  if (count == nullptr) {
    return method.own_counts.contains(own_count)
               ? static_cast<double>(OwnCountAt(run, own_count, entry))
               : kNan;
  }
  if (count == &Improvement::qps && !method.counts_qps) return kNan;
  return static_cast<double>(run.history[entry].*count);
}

bool HistoryColumn::Set(const Study& study, RunRecord& run, std::size_t entry, double value) const {
  if (real != nullptr) {
    run.history[entry].*real = value;
    return true;
  }
  if (std::isnan(Get(study, run, entry))) return std::isnan(value);
  if (!IsCount(value)) return false;
  if (count != nullptr) {
    run.history[entry].*count = static_cast<std::int64_t>(value);
  } else {
    std::vector<std::int64_t>& counts = run.own_history[own_count];
    counts.resize(run.history.size());
    counts[entry] = static_cast<std::int64_t>(value);
  }
  return true;
}

std::vector<HistoryColumn> HistoryColumns(const Study& study, int format) {
  std::vector<HistoryColumn> columns = {
      {.name = "f", .real = &Improvement::f},
      {.name = "iterations", .element = Element::kInteger, .count = &Improvement::iterations},
      {.name = "qps", .count = &Improvement::qps},
      {.name = "f_evals", .element = Element::kInteger, .count = &Improvement::f_evals},
      {.name = "grad_evals", .element = Element::kInteger, .count = &Improvement::grad_evals}};
  if (format >= 3) {
    columns.push_back({.name = "hessian_evals",
                       .element = Element::kInteger,
                       .count = &Improvement::hessian_evals});
  }
  for (const Column& column : RunColumns(study, format)) {
    if (!column.own_count.empty())
      columns.push_back({.name = column.name, .own_count = column.own_count});
  }
  columns.push_back({.name = "seconds", .real = &Improvement::seconds});
  return columns;
}

bool SameValue(const ColumnValue& first, const ColumnValue& second) {
  const auto* const x = std::get_if<double>(&first);
  const auto* const y = std::get_if<double>(&second);
  if (x == nullptr || y == nullptr) return first == second;
  return std::isnan(*x) ? std::isnan(*y) : *x == *y && std::signbit(*x) == std::signbit(*y);
}

std::string ShowValue(const ColumnValue& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return "'" + Printable(*text) + "'";
  return std::visit([](const auto& number) { return fmt::format("{}", number); }, value);
}

std::string CsvValue(const ColumnValue& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return CsvText(*text);
  if (const auto* real = std::get_if<double>(&value)) return CsvNumber(*real);
  return std::to_string(std::get<std::int64_t>(value));
}

bool DependsOnClock(const Study& study, const RunRecord& run) {
  const std::optional<Budget>& each_start = study.MethodOf(run.cell).restart;
  return (each_start && each_start->seconds < kInfinity) ||
         (run.summary.limit == Limit::kSeconds && study.BudgetOf(run.cell).seconds < kInfinity);
}

bool IsReproducible(const Study& study, const RunRecord& run) {
  return study.MethodOf(run.cell).reproducible && !DependsOnClock(study, run);
}

}  // namespace qdlab
