#include "qdlab/model/parse/comma_check.h"

#include <fmt/format.h>

#include "qdlab/support/table/cells.h"

namespace qdlab::ampl {

std::string_view CommaCheck::TextFrom(Place place) const {
  const Source::File& file = source_.FileAt(place);
  return std::string_view(file.text).substr(place - file.first);
}

std::string_view CommaCheck::TextOf(const Run& run) const {
  return TextFrom(run.begin).substr(0, run.end - run.begin);
}

void CommaCheck::Add(const Token& item, Role role) {
  const bool joined = run_.items > 0 && item.place == run_.end + 1 && item.quote == 0 &&
                      TextFrom(run_.end).starts_with(',');
  if (joined) {
    run_.spans_records |= at_record_start_;
  } else {
    CloseRun(role == Role::kValue);
    run_ = {.begin = item.place, .begins_record = at_record_start_};
  }
  run_.end = item.place + static_cast<Place>(item.text.size());
  run_.has_value |= role == Role::kValue;
  ++run_.items;
  at_record_start_ = false;
  // Refused at once, before the shifted records can cause a message that misleads.
  if (run_.items > 1 && run_.has_value && !run_.InOneRecord() &&
      !TextFrom(run_.end).starts_with(',') && IsNumber(TextOf(run_))) {
    Refuse(run_);
  }
}

void CommaCheck::CloseRun(bool value_follows) {
  if (run_.items > 0) ++closed_runs_;
  if (run_.items < 2) return;
  // The subscripts of one entry, as in `1,2 0.5`.
  if (run_.InOneRecord() && !run_.has_value && (value_follows || at_record_start_)) return;
  if (!IsNumber(TextOf(run_))) {
    commas_separate_ = true;
    return;
  }
  if (!run_.has_value) {
    if (!doubtful_) doubtful_ = run_;
    return;
  }
  // One whole record that is set off from the next, as the lines of a CSV file are.
  const std::string_view rest = TextFrom(run_.end);
  const std::size_t next = rest.find_first_not_of(" \t");
  const bool set_off = next == std::string_view::npos ||
                       std::string_view(",;#\n").find(rest[next]) != std::string_view::npos;
  if (!run_.InOneRecord() || !at_record_start_ || !set_off) Refuse(run_);
}

void CommaCheck::Finish() {
  BeginRecord();
  CloseRun(/*value_follows=*/false);
  // Nobody writes `set I := 1,2;` for a set of one number.
  if (doubtful_ && !commas_separate_ && closed_runs_ > 1) Refuse(*doubtful_);
}

void CommaCheck::Refuse(const Run& run) const {
  source_.Fail(run.begin,
               fmt::format("in data a comma separates, so {} would be {} numbers; write decimals "
                           "with a point and thousands without a mark, or put a space after a "
                           "comma that separates",
                           TextOf(run), run.items));
}

}  // namespace qdlab::ampl
