#include "qdlab/support/encoding.h"

#include <fmt/format.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <utility>

#include "qdlab/core/error.h"
#include "qdlab/support/text.h"

namespace qdlab {
namespace {

using std::string_view_literals::operator""sv;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// The mark of UTF-32LE begins with that of UTF-16LE, so it stands first.
constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kByteOrderMarks = {
    {{kUtf8Mark, "UTF-8"},
     {"\xFF\xFE\0\0"sv, "UTF-32LE"},
     {"\0\0\xFE\xFF"sv, "UTF-32BE"},
     {"\xFF\xFE", "UTF-16LE"},
     {"\xFE\xFF", "UTF-16BE"}}};

// In blocks of a fixed size, which compilers turn into vector instructions.
bool IsAllAscii(std::string_view bytes) {
  constexpr std::size_t kBlock = 64;
  char bits = 0;
  for (; bytes.size() >= kBlock; bytes.remove_prefix(kBlock)) {
    for (std::size_t k = 0; k < kBlock; ++k) bits = static_cast<char>(bits | bytes[k]);
  }
  for (const char c : bytes) bits = static_cast<char>(bits | c);
  return (bits & 0x80) == 0;
}

void ReplaceAll(std::string& text, std::string_view from, std::string_view to) {
  std::string replaced;
  std::size_t done = 0;
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
    replaced.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  if (done > 0) text = std::move(replaced.append(text, done));
}

}  // namespace

TextDecoder::TextDecoder(std::string file, Encoding encoding)
    : file_(std::move(file)), encoding_(std::move(encoding)) {}

void TextDecoder::Open(std::string_view first_part) {
  for (const auto& [mark, name] : kByteOrderMarks) {
    if (!first_part.starts_with(mark)) continue;
    encoding_ = {std::string(name), ""};
    break;
  }
  if (encoding_.name.empty()) encoding_.name = "UTF-8";
  iconv_t converter = iconv_open("UTF-8", encoding_.name.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(
        fmt::format("{}: unknown encoding '{}'; give one that `iconv -l` lists, such as "
                    "windows-1252, latin1 or utf-16le",
                    Printable(file_), Printable(encoding_.name)));
  }
  converter_.reset(converter, iconv_close);
}

// Fills `text`, which is empty. False if it stopped at bytes that are no character.
bool TextDecoder::Convert(std::string& text) {
  // iconv would take a seventh of the time of reading a large table, only to copy it.
  if (encoding_.name == "UTF-8" && IsAllAscii(bytes_)) {
    text.swap(bytes_);
    return true;
  }
  std::array<char, std::size_t{1} << 15> buffer{};
  char* in = bytes_.data();
  std::size_t in_left = bytes_.size();
  int stop = E2BIG;
  while (stop == E2BIG) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    const bool failed = iconv(converter_.get(), &in, &in_left, &out, &out_left) == SIZE_MAX;
    stop = failed ? errno : 0;
    text.append(buffer.data(), out);
  }
  bytes_.erase(0, bytes_.size() - in_left);
  return stop != EILSEQ;
}

void TextDecoder::TidyLines(std::string& text) {
  if (text.empty()) return;
  if (std::exchange(after_return_, text.ends_with('\r')) && text[0] == '\n') text.erase(0, 1);
  ReplaceAll(text, "\r\n", "\n");
  ReplaceAll(text, "\r", "\n");
  ReplaceAll(text, kUtf8Mark, "");  // Files that were joined have marks in the middle too.
}

void TextDecoder::Decode(std::string_view part, bool last, std::string& text) {
  if (!converter_) Open(part);
  bytes_ += part;
  std::string added;
  const bool valid = Convert(added) && (bytes_.empty() || !last);
  if (last) {
    // Encodings with combining accents, such as windows-1258, hold their last letter back.
    std::array<char, 16> held{};
    char* out = held.data();
    std::size_t out_left = held.size();
    iconv(converter_.get(), nullptr, nullptr, &out, &out_left);
    added.append(held.data(), out);
  }
  TidyLines(added);
  const std::string_view sound = std::string_view(added).substr(0, added.find('\0'));
  for (std::size_t at = 0; (at = sound.find('\n', at)) != std::string_view::npos; ++at) ++line_;
  if (sound.size() < added.size()) Refuse("a zero byte");
  if (!valid) Refuse(fmt::format("the byte 0x{:02X}", static_cast<unsigned char>(bytes_[0])));
  text += added;
  if (last && text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
}

void TextDecoder::Refuse(std::string_view fault) const {
  const std::string advice =
      encoding_.option.empty()
          ? ""
          : fmt::format(", or name its encoding, such as windows-1252 or utf-16le, with {}",
                        encoding_.option);
  throw InputError(fmt::format("{}, line {}: {} is not {} text; save the file as UTF-8{}",
                               Printable(file_), line_, fault, Printable(encoding_.name), advice));
}

std::string DecodeText(std::string_view bytes, const std::string& file, const Encoding& encoding) {
  constexpr std::size_t kPartBytes = std::size_t{1} << 16;  // So that no copy is large.
  TextDecoder decoder(file, encoding);
  std::string text;
  text.reserve(bytes.size());
  for (; bytes.size() > kPartBytes; bytes.remove_prefix(kPartBytes)) {
    decoder.Decode(bytes.substr(0, kPartBytes), /*last=*/false, text);
  }
  decoder.Decode(bytes, /*last=*/true, text);
  return text;
}

}  // namespace qdlab
