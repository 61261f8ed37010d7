#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "qdlab/model/parse/fingerprint.h"
#include "qdlab/model/parse/source.h"

namespace qdlab::ampl {

struct Token {
  // A fault has its message for a text. It is reported only when it becomes the current token,
  // since until then it may turn out to be the start of a file's name or of data.
  enum class Kind : std::uint8_t { kEnd, kName, kNumber, kString, kSign, kFault };

  std::string_view text;  // Without its outer quotes.
  double number = 0;
  Place place = 0;
  Kind kind = Kind::kEnd;
  char quote = 0;  // Around a string, or a name between backquotes. Neither is ever a keyword.

  [[nodiscard]] bool Is(std::string_view word) const { return text == word && quote == 0; }
  [[nodiscard]] bool IsOneOf(std::initializer_list<std::string_view> words) const {
    return std::any_of(words.begin(), words.end(), [&](std::string_view word) { return Is(word); });
  }
  [[nodiscard]] bool IsReserved() const {
    return IsOneOf(
        {"if", "then", "else", "in", "by", "and", "or", "not", "div", "mod", "Infinity"});
  }
  // The text, with each doubled quote made single.
  [[nodiscard]] std::string Unquoted() const;
};

// The number that the whole of a word in the data spells, such as -1.5d3 or +Infinity.
[[nodiscard]] std::optional<double> DataNumber(std::string_view word);

// The tokens of a file, with one of lookahead beyond the current one.
class Lexer {
 public:
  // A formula's names come from a table: they may hold dots and non-ASCII letters, or be quoted.
  // In data, a name may also hold + and -, and begin with a digit; and a number has its sign.
  enum class Names { kModel, kFormula, kData };

  // Holds on to `source`, and to `fingerprint`, to which it adds each token that is taken.
  Lexer(const Source& source, const Source::File& file, Names names,
        Fingerprint* fingerprint = nullptr);
  Lexer(const Source& source, Names names) : Lexer(source, source.main(), names) {}

  [[nodiscard]] const Source& source() const { return *source_; }
  [[nodiscard]] const Token& current() const { return current_; }
  [[nodiscard]] const Token& next() const { return next_; }

  // A copy with which to look further ahead. What it takes does not enter the fingerprint.
  [[nodiscard]] Lexer Ahead() const;

  Token Take();
  // Takes the current token if it is `word`.
  bool Accept(std::string_view word) {
    if (!current_.Is(word)) return false;
    Take();
    return true;
  }
  void Expect(std::string_view word);
  Token ExpectName();
  // Takes the current token, such as `include`, and returns the name of a file that follows it:
  // a string, or all up to a blank or a semicolon.
  Token TakeFileName();
  // Takes all up to the next semicolon, whatever it is.
  void SkipStatement();
  // Reads the current token again, and those after it, by other rules.
  void Switch(Names names);

  [[noreturn]] void Fail(Place place, std::string_view cause) const { source_->Fail(place, cause); }
  // Fails at the current token, saying what should have stood there.
  [[noreturn]] void Expected(std::string_view what) const;
  // Fails for a part of AMPL that the reader does not have. `advice` says what to write instead.
  [[noreturn]] void Unsupported(Place place, std::string_view construct,
                                std::string_view advice = {}) const;

 private:
  Token Advance();
  void Restart(std::size_t at);
  Token Scan();
  void SkipBlanks();
  void ScanNumber(Token& token);
  void ScanQuoted(Token& token);
  void ScanDataWord(Token& token);
  void ScanSign(Token& token);
  [[nodiscard]] bool InName(std::size_t at) const;
  [[nodiscard]] char At(std::size_t at) const { return at < text_.size() ? text_[at] : '\0'; }

  const Source* source_;
  std::string_view text_;
  Place first_;  // The place of the text's first byte.
  Names names_;
  Fingerprint* fingerprint_;
  std::size_t at_ = 0;
  std::size_t last_end_ = 0;
  Token current_;
  Token next_;
};

}  // namespace qdlab::ampl
